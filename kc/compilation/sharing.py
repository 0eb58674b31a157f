"""The last stage of a compilation with `share`. Each group of outputs is minimised as one task.

The groups follow from the covers alone, so the rows are the same however many workers there are.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from kc import effort
from kc.compilation.given import as_gates, as_read, is_valid, restricted, used_columns
from kc.compilation.minimize.shared import Joined, Placed, share_rows
from kc.formats.pla import count_rows
from kc.logic.netlist import Netlist
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.logic.sop import Sop, TwoLevel
from kc.native._core import Budget, Cubes
from kc.runtime.workers import Workers

if TYPE_CHECKING:
    from kc.compilation.checkpoint import CompileJournal

AHEAD = 2  # groups for each worker that may be begun before the oldest is done


def share(
    alone: TwoLevel,
    netlist: Netlist,
    problem_of: Callable[[int], Problem],
    options: Options,
    workers: Workers,
    journal: "CompileJournal | None",
) -> TwoLevel:
    """Covers with no more rows than those of the outputs `alone`, which must be whole."""
    results = list(journal.groups) if journal else []

    def minimised(start: TwoLevel, done: int) -> TwoLevel:
        """The first `done` results are those of an earlier start."""
        placed, covers, names = _placed(start), dict(start), list(start)
        groups = groups_of(placed)
        portion = 1 / max(len(groups), 1)
        calls = (
            partial(share_rows, [*map(problem_of, group)], [placed[k] for k in group], options, portion)
            for group in groups[len(results) - done :]
        )
        for result in workers.map(calls, AHEAD):
            results.append(result)
            if journal:
                journal.record_group(result)
        for group, result in zip(groups, results[done:], strict=False):
            for output, cover in zip(group, result.covers, strict=True):
                covers[names[output]] = _replaced(alone[names[output]], *cover)
        # Outputs of different groups may have had cubes in common, and have lost more than they gained.
        return min(replace(start, covers=covers), start, key=count_rows)

    best = minimised(alone, 0)
    if options.effort and (given := _smaller_start(alone, netlist, problem_of, options.overlap, best)):
        best = minimised(given, len(groups_of(_placed(alone))))
    bound = max((result.bound for result in results), default=0)
    return _with_proof(best, bound) if options.effort == 2 else best


def _smaller_start(
    alone: TwoLevel, netlist: Netlist, problem_of: Callable[[int], Problem], overlap: bool, best: TwoLevel
) -> TwoLevel | None:
    """The input's own rows, if they are valid and fewer than those of `best`."""
    covers, checks = {}, []
    for index, output in enumerate(netlist.functions):
        if not (given := as_read(netlist, output) or as_gates(problem_of(index))):
            return None
        support = tuple(sorted({*alone[output.name].support, *used_columns(given)}))
        cubes = restricted(given, support)
        covers[output.name] = _replaced(alone[output.name], cubes, support)
        checks.append(partial(is_valid, given, cubes, overlap))
    start = replace(alone, covers=covers)
    return start if count_rows(start) < count_rows(best) and all(check() for check in checks) else None


def _replaced(cover: Sop, cubes: Cubes, support: tuple[int, ...]) -> Sop:
    return replace(cover, packed=cubes, support=support, minimum=cover.minimum and len(cubes) == len(cover))


def _with_proof(dsop: TwoLevel, bound: int) -> TwoLevel:
    """No PLA has fewer rows than some of its outputs need."""
    bound = max([bound, *(len(cover) for cover in dsop.values() if cover.minimum)])
    if count_rows(dsop) > bound:
        return dsop
    if len(dsop) == 1:
        dsop = replace(dsop, covers={name: replace(cover, minimum=True) for name, cover in dsop.items()})
    return replace(dsop, minimum_rows=True)


def _placed(dsop: TwoLevel) -> list[Placed]:
    return [Placed(cover.packed, cover.support) for cover in dsop.values()]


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
    return len(pla.anneal(None, 0, effort.SHARING_ADVICE_PER_ROW * len(pla), budget)) < len(pla)
