"""One output as a CNF with the same number of models."""

from collections.abc import Iterator

from kc.formats.common import aliases
from kc.formats.common.names import legal
from kc.formats.common.writing import NOT_IN_A_WORD, products
from kc.formats.source import PARTIAL
from kc.logic.sop import TwoLevel

_NO_NAME = (
    rf"{NOT_IN_A_WORD}|\A(?=[-+0-9]+\Z|(?i:var(?:iable)?s|clauses|literals)\b)"  # to a comment's reader
)


def write(dsop: TwoLevel) -> Iterator[bytes]:
    """A product of sums is a CNF as it stands. Otherwise a further variable equals each cube."""
    [cover] = dsop.values()
    width = len(dsop.inputs)
    numbers = [str(variable) for variable in range(1, width + 1)]
    cubes = (
        [f"{'-' * (not positive)}{number}" for number, positive in cube] for cube in products(cover, numbers)
    )
    if dsop.is_negated:
        yield _header(dsop, numbers, width, len(cover))
        yield from (_clause(*map(_negation, cube)) for cube in cubes)
        return
    yield _header(dsop, numbers, width + len(cover), cover.literals + len(cover) + 1)
    for variable, cube in enumerate(cubes, width + 1):
        yield b"".join(_clause(f"-{variable}", literal) for literal in cube)
        yield _clause(str(variable), *map(_negation, cube))
    yield _clause(*map(str, range(width + 1, width + len(cover) + 1)))


def _header(dsop: TwoLevel, numbers: list[str], variables: int, clauses: int) -> bytes:
    lines = [f"c {PARTIAL}"] * (not dsop.complete)
    if list(dsop.inputs) != numbers:
        labels = legal(dsop.inputs, _NO_NAME)
        lines += (f"c {number} {label}" for number, label in zip(numbers, labels, strict=True))
        lines += aliases.comments("c", labels, dsop.inputs)
    lines.append(f"p cnf {variables} {clauses}")
    if variables > len(numbers):
        lines.append(" ".join(["c p show", *numbers, "0"]))
    return "".join(f"{line}\n" for line in lines).encode()


def _negation(literal: str) -> str:
    return literal[1:] if literal[0] == "-" else f"-{literal}"


def _clause(*literals: str) -> bytes:
    return " ".join([*literals, "0\n"]).encode()
