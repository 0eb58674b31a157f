"""The last stage of a compilation with `share`. Each group of outputs is minimised as one task.

The groups follow from the covers alone, so the rows are the same however many workers there are.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import starmap
from typing import TYPE_CHECKING, NamedTuple

from kc import effort
from kc.compilation.given import as_gates, as_read, is_valid, restricted, used_columns
from kc.compilation.minimize.shared import Joined, Placed, SharedRows, share_rows
from kc.formats.pla import count_rows
from kc.logic.netlist import GivenCover, Netlist
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.logic.sop import Sop, TwoLevel
from kc.native._core import Budget, Cubes
from kc.runtime.workers import Call, Workers

if TYPE_CHECKING:
    from kc.compilation.checkpoint import CompileJournal

AHEAD = 2  # groups for each worker that may be begun before the oldest is done


class Start(NamedTuple):
    """Covers to minimise. Each output for which `opposites` has a cover may change to that polarity."""

    dsop: TwoLevel
    opposites: Sequence[Cubes | None] = ()


class Sharing:
    """It minimises from several starts. The journal has the groups of all of them, in that order."""

    def __init__(
        self,
        netlist: Netlist,
        problem_of: Callable[[int], Problem],
        options: Options,
        workers: Workers,
        journal: "CompileJournal | None",
    ) -> None:
        self._netlist, self._problem_of, self._options = netlist, problem_of, options
        self._workers, self._journal = workers, journal
        self._recorded = deque(journal.groups if journal else ())
        self._bound = 0

    def shared(self, alone: TwoLevel, opposites: Mapping[str, Cubes]) -> TwoLevel:
        """Covers with no more rows than those of the outputs `alone`, which must be whole.

        Where their polarity is free, `opposites` has the covers of the other one that are worth a try.
        """
        if self._options.phase == "auto":
            best, bound = self._in_any_polarity(alone, opposites), 0  # a bound holds for one polarity only
        else:
            best, bound = self._in_their_polarity(alone), self._bound
        return _with_proof(best, bound) if self._options.effort == 2 else best

    def _in_their_polarity(self, alone: TwoLevel) -> TwoLevel:
        (best,) = self._minimised(Start(alone))
        return self._from_input(alone, _polarities(alone), best)

    def _in_any_polarity(self, alone: TwoLevel, opposites: Mapping[str, Cubes]) -> TwoLevel:
        """The true outputs are minimised just as without `phase`, so the result is no worse than that."""
        true = {
            name: _replaced(cover, Placed(opposites[name], cover.support))
            for name, cover in alone.items()
            if cover.is_negated and name in opposites
        }
        as_true = replace(alone, covers={**alone, **true})
        plain, searched = self._minimised(Start(as_true), Start(alone, [*map(opposites.get, alone)]))
        best = min(self._from_input(as_true, _polarities(as_true), plain), searched, key=count_rows)
        for polarities in (False, True), (True, False):
            best = self._from_input(alone, [polarities] * len(alone), best)
        return _as_proved(best, alone)

    def _minimised(self, *starts: Start) -> list[TwoLevel]:
        """The workers take the groups of all the starts together."""
        groups = [groups_of(_placed(start.dsop)) for start in starts]
        tasks = [(start, group, len(own)) for start, own in zip(starts, groups, strict=True) for group in own]
        results = deque(self._recorded.popleft() for _ in range(min(len(tasks), len(self._recorded))))
        for result in self._workers.map(starmap(self._call, tasks[len(results) :]), AHEAD):
            results.append(result)
            if self._journal:
                self._journal.record_group(result)
        self._bound = max([self._bound, *(result.bound for result in results)])
        return [
            _with_rows(start.dsop, [(group, results.popleft()) for group in own])
            for start, own in zip(starts, groups, strict=True)
        ]

    def _call(self, start: Start, group: list[int], groups: int) -> Call[SharedRows]:
        """A start's `groups` divide the allowances between them."""
        placed = _placed(start.dsop)
        problems = [self._problem_of(k).in_polarity(placed[k].is_negated) for k in group]
        others = [start.opposites[k] for k in group] if start.opposites else []
        return partial(share_rows, problems, [placed[k] for k in group], others, self._options, 1 / groups)

    def _from_input(self, alone: TwoLevel, polarities: Sequence[Sequence[bool]], best: TwoLevel) -> TwoLevel:
        """Starts again from the input's own rows, if they are valid and fewer than those of `best`.

        Each output takes the first of its `polarities` in which the input lists it.
        """
        if not self._options.effort:
            return best
        covers, checks = {}, []
        for index, (name, cover) in enumerate(alone.items()):
            if not (found := next(self._given(index, polarities[index]), None)):
                return best
            given, is_negated = found
            support = tuple(sorted({*cover.support, *used_columns(given)}))
            cubes = restricted(given, support)
            covers[name] = _replaced(cover, Placed(cubes, support, is_negated))
            checks.append(partial(is_valid, given, cubes, self._options))
        start = replace(alone, covers=covers)
        if count_rows(start) >= count_rows(best) or not all(check() for check in checks):
            return best
        return _as_proved(self._minimised(Start(start))[0], alone)

    def _given(self, index: int, polarities: Sequence[bool]) -> Iterator[tuple[GivenCover, bool]]:
        """Rows that the input lists come before those that are read off its gates."""
        for is_negated in polarities:
            if given := as_read(self._netlist, self._netlist.functions[index].negated(is_negated)):
                yield given, is_negated
        for is_negated in polarities:
            if given := as_gates(self._problem_of(index).in_polarity(is_negated)):
                yield given, is_negated


def _with_rows(start: TwoLevel, results: Iterable[tuple[list[int], SharedRows]]) -> TwoLevel:
    """Each group's outputs get the covers of its result."""
    covers, names = dict(start), list(start)
    for group, result in results:
        for output, cover in zip(group, result.covers, strict=True):
            covers[names[output]] = _replaced(start[names[output]], cover)
    # Outputs of different groups may have had cubes in common, and have lost more than they gained.
    return min(replace(start, covers=covers), start, key=count_rows)


def _polarities(dsop: TwoLevel) -> list[list[bool]]:
    """For each output, just the one that it has."""
    return [[cover.is_negated] for cover in dsop.values()]


def _replaced(cover: Sop, placed: Placed) -> Sop:
    minimum = cover.minimum and len(placed.cubes) == len(cover)
    return replace(
        cover, packed=placed.cubes, support=placed.support, is_negated=placed.is_negated, minimum=minimum
    )


def _as_proved(dsop: TwoLevel, alone: TwoLevel) -> TwoLevel:
    """A cover is minimal if it has as few cubes as one that was proved so."""
    return replace(
        dsop,
        covers={name: _replaced(alone[name], cover) for name, cover in zip(dsop, _placed(dsop), strict=True)},
    )


def _with_proof(dsop: TwoLevel, bound: int) -> TwoLevel:
    """No PLA has fewer rows than some of its outputs need."""
    bound = max([bound, *(len(cover) for cover in dsop.values() if cover.minimum)])
    if count_rows(dsop) > bound:
        return dsop
    if len(dsop) == 1:
        dsop = replace(dsop, covers={name: replace(cover, minimum=True) for name, cover in dsop.items()})
    return replace(dsop, minimum_rows=True)


def _placed(dsop: TwoLevel) -> list[Placed]:
    return [Placed(cover.packed, cover.support, cover.is_negated) for cover in dsop.values()]


def groups_of(covers: Sequence[Placed]) -> list[list[int]]:
    """Mostly there is one. Where that would be too large, outputs with similar inputs stay together.

    An output that is too large even alone is in no group, and keeps its cover.
    """
    groups: list[list[int]] = []
    cubes, inputs = 0, set[int]()
    for output in sorted(range(len(covers)), key=lambda output: covers[output].support):
        own_cubes, own_inputs = len(covers[output].cubes), set(covers[output].support)
        if not _fits(own_cubes, len(own_inputs), 1):
            continue
        cubes, inputs = cubes + own_cubes, inputs | own_inputs
        if not groups or not _fits(cubes, len(inputs), len(groups[-1]) + 1):
            groups.append([])
            cubes, inputs = own_cubes, own_inputs
        groups[-1].append(output)
    return [sorted(group) for group in groups]


def _fits(cubes: int, inputs: int, outputs: int) -> bool:
    cells = cubes * (inputs + outputs)
    return cubes <= effort.GROUP_CUBES and outputs <= effort.GROUP_OUTPUTS and cells <= effort.GROUP_CELLS


def would_gain(dsop: TwoLevel, budget: Budget) -> bool:
    """Whether a brief annealing finds that sharing saves a row. It may save some even if this does not."""
    covers = _placed(dsop)
    several = (group for group in groups_of(covers) if len(group) > 1)
    sample = [covers[output] for output in next(several, [])]
    if sum(len(cover.cubes) for cover in sample) > effort.MOST_SHARING_ADVICE_CUBES:
        return False
    pla = Joined(sample, budget).pla
    anneal = pla.anneal_exclusive if any(cover.is_exclusive for cover in dsop.values()) else pla.anneal
    return len(anneal(None, 0, effort.SHARING_ADVICE_PER_ROW * len(pla), budget)) < len(pla)
