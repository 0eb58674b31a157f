"""Covers as nested gates, in which common parts exist once."""

from collections.abc import Iterator, Mapping, Sequence

from kc.logic.sop import Sop
from kc.native._core import Budget, nest

Literal = tuple[str, bool]  # a signal, and whether it is positive
Gate = tuple[str, str, list[Literal]]  # a signal, `&`, `|` or `^`, and the operands

# Steps for finding what covers share. They are about five seconds' worth, and do for some thousands of cubes.
# What is left after them is still factored, one output at a time.
EXTRACTION_STEPS = 100_000_000


def nested_gates(covers: Mapping[str, Sop], columns: Sequence[str], fresh: Iterator[str]) -> Iterator[Gate]:
    """Each after its operands. `covers` are by the signal that each drives, which no other gate reads."""
    for is_exclusive, plus in (False, "|"), (True, "^"):
        alike = {signal: cover for signal, cover in covers.items() if cover.is_exclusive == is_exclusive}
        cubes, supports = (
            [cover.packed for cover in alike.values()],
            [cover.support for cover in alike.values()],
        )
        gates, roots = nest(len(columns), cubes, supports, is_exclusive, EXTRACTION_STEPS, Budget())
        signals = list(columns)
        for is_sum, operands in gates:
            signals.append(next(fresh))
            yield signals[-1], plus if is_sum else "&", [(signals[lit >> 1], not lit & 1) for lit in operands]
        for (signal, cover), root in zip(alike.items(), roots, strict=True):
            yield signal, "&", [(signals[root >> 1], root & 1 == cover.is_negated)]
