"""The polarities in which the outputs of a PLA share the fewest rows.

A flip is from the polarity that an output has in the given rows, which may itself be the complement.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from kc import effort
from kc.compilation.minimize.rows import Means, Minimised, fewest_rows, trial
from kc.native._core import Budget, Diagram, Pla, Specification

Flips = Sequence[bool]  # for each output


class Opposites(NamedTuple):
    """Rows for the other polarity of each output that `is_free`."""

    pla: Pla
    is_free: Sequence[bool]


def first_flips(negations: Sequence[bool], is_mostly_one: Sequence[bool]) -> list[Flips]:
    """Where the search starts: as given, all true, all complemented, and each output's larger set of points.

    The last suits a ROM, in which a row can serve the more outputs, the more of them are 1.
    """
    as_given = [False] * len(negations)
    all_complemented = [not is_negated for is_negated in negations]
    larger_sets = [not is_larger for is_larger in is_mostly_one]
    starts: Iterable[Flips] = as_given, negations, all_complemented, larger_sets
    return list(dict.fromkeys(map(tuple, starts)))


def is_mostly_one(diagram: Diagram, width: int, budget: Budget) -> bool:
    return 2 * diagram.weigh([1] * (2 * width), budget) >= 1 << width


def best_flips(
    given: Pla, opposites: Opposites, starts: list[Flips], spec: Specification, overlap: bool, means: Means
) -> tuple[Pla, Flips]:
    """Rows that cost no more than those given, and the outputs that they have flipped."""

    def minimised(
        minimise: Callable[[Pla, Specification, bool, Means], Minimised], pla: Pla, flips: Flips
    ) -> tuple[Pla, Flips]:
        _flip(spec, flips)
        best = minimise(pla, spec, overlap, means)
        _flip(spec, flips)
        return best.pla, flips

    steps = effort.POLARITIES_PER_PAIR.at(means.effort), means.steps(effort.SEARCHING_POLARITIES)
    found = given.search_phases(opposites.pla, spec, opposites.is_free, starts, overlap, *steps, means.budget)
    # The search's quick pass can be wrong by a few rows, so its best results get a closer look.
    most = effort.MOST_FINALIST_RATIO * len(found[0][0]) + 1
    finalists = [
        (pla, flips) for pla, flips in found[: effort.FINALISTS.at(means.effort)] if len(pla) <= most
    ]
    winner = _cheapest([minimised(trial, *finalist) for finalist in finalists]) if finalists[1:] else found[0]
    return _cheapest([(given, [False] * len(opposites.is_free)), minimised(fewest_rows, *winner)])


def _cheapest(results: list[tuple[Pla, Flips]]) -> tuple[Pla, Flips]:
    return min(results, key=lambda result: result[0].cost)


def _flip(spec: Specification, flips: Flips) -> None:
    for output, is_flipped in enumerate(flips):
        if is_flipped:
            spec.complement(output)
