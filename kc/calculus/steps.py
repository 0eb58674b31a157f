"""Moves as a person reads them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from kc.calculus.rules import Move
from kc.calculus.trail import Clause

_ALIGNED_ROWS = 200  # a trace can be endless for all practical purposes, so the table looks only so far ahead
_LISTED_CUBES = 8  # so that a step stays about one line


@dataclass(frozen=True)
class Step:
    """One use of a rule, and the state after it."""

    number: int  # from 1
    rule: str  # End1, End0, Unit, Back1, Back0, DecX or DecYS
    trail: tuple[str, ...]  # a decision carries its level: ("a@1", "!b", "c@2")
    cubes: tuple[str, ...]  # all so far: ("a & !b", "c")
    conflict: str | None  # the clause that was false; for Back1, the blocking clause: "!a | b"
    reason: str | None  # the clause that propagated the trail's last literal; for Back0, the learned one


def describe(moves: Iterable[Move], names: Sequence[str]) -> Iterator[Step]:
    """The moves as steps, with `names[k]` for variable k + 1."""

    def word(literal: int) -> str:
        return "!" * (literal < 0) + names[abs(literal) - 1]

    def either(clause: Clause | None) -> str | None:
        return None if clause is None else " | ".join(map(word, clause)) or "0"

    cubes: tuple[str, ...] = ()
    for number, (rule, state, conflict, reason) in enumerate(moves, 1):
        trail = tuple(word(literal) + ("" if why else f"@{level}") for literal, level, why in state.trail)
        cubes += tuple(" & ".join(map(word, cube)) or "1" for cube in state.m[len(cubes) :])
        yield Step(number, rule, trail, cubes, either(conflict), either(reason))


def table(steps: Iterable[Step]) -> Iterator[str]:
    """A heading and a line for each step, in aligned columns. Of many cubes, the latest are listed."""
    rows = map(_cells, steps)
    batch = [("step", "rule", "trail", "cubes so far"), *islice(rows, _ALIGNED_ROWS)]
    numbers = trails = 0
    while batch:
        numbers = max(numbers, *(len(number) for number, _, _, _ in batch))
        trails = max(trails, *(len(trail) for _, _, trail, _ in batch))
        for number, rule, trail, cubes in batch:
            yield f"{number:>{numbers}}  {rule:5}  {trail:{trails}}  {cubes}".rstrip()
        batch = list(islice(rows, _ALIGNED_ROWS))


def _cells(step: Step) -> tuple[str, str, str, str]:
    earlier = len(step.cubes) - _LISTED_CUBES
    cubes = (f"({earlier} earlier)",) * (earlier > 0) + step.cubes[-_LISTED_CUBES:]
    return str(step.number), step.rule, " ".join(step.trail), " | ".join(cubes)
