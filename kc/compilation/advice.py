"""What to try where a cover is too large. Another kind of cover is advised only if it is small."""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import replace

from kc import effort
from kc.compilation.engines import choice, tree
from kc.compilation.engines.job import Job
from kc.compilation.given import as_gates
from kc.errors import BudgetExceeded
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.native._core import Budget


def general(options: Options) -> list[str]:
    """The remedies that the options allow. Nothing tells whether they help."""
    return ["kc count"] if options.phase else ["kc count", "--project"]


def factored(options: Options) -> str:
    """A factored form has no cubes, and so refuses the flags that shape them."""
    flags = [f"--{name}" for name in ("overlap", "share", "phase", "esop") if getattr(options, name)]
    without = f" and without {' or '.join(flags)}" if flags else ""
    return f"write it factored with -o FILE.nnf{without}"


def helpful(
    flags: Collection[str], problems: Iterable[Problem], options: Options, ceiling: float, budget: Budget
) -> list[str]:
    """Those of the flags under which all the problems together are forecast to stay below the ceiling."""
    most = min(ceiling, effort.MOST_ADVISED_CUBES)
    cubes = dict.fromkeys(flags, 0.0)
    with suppress(BudgetExceeded):
        for problem in problems if cubes else ():
            job = Job(problem, options, budget)
            sizes = {flag: _FORECASTS[flag](job) for flag in cubes}
            cubes = {flag: cubes[flag] + size for flag, size in sizes.items() if size is not None}
            cubes = {flag: total for flag, total in cubes.items() if total <= most}
            if not cubes:
                break
        return list(cubes)
    return []


def _has_quick_diagram(job: Job) -> bool:
    return job.portfolio.diagram(effort.ADVICE_LIMIT, job.allowance(effort.SECOND_DIAGRAM)) is not None


def _exclusive(job: Job) -> float | None:
    return choice.expansion(job.required_diagram(), job).cubes if _has_quick_diagram(job) else None


def _overlapping(job: Job) -> float | None:
    if given := as_gates(job.problem):
        return len(given.cubes)
    cover = tree.primes(job.required_diagram(), job) if _has_quick_diagram(job) else None
    return None if cover is None else len(cover)


def _in_either_polarity(job: Job) -> float | None:
    if job.problem.has_hidden or not _has_quick_diagram(job):
        return None
    if job.options.overlap:
        covers = (tree.primes(job.required_diagram(), job, is_negated) for is_negated in (False, True))
        return min((len(cover) for cover in covers if cover is not None), default=None)
    quick = replace(job.options, effort=0)  # a better tree would keep the refusal waiting for seconds
    sides = (Job(job.problem.in_polarity(is_negated), quick, job.budget) for is_negated in (False, True))
    diagrams = ((side.diagram(), side) for side in sides)
    return min((next(tree.trees(diagram, side)).cubes for diagram, side in diagrams if diagram), default=None)


_FORECASTS: dict[str, Callable[[Job], float | None]] = {
    "--esop": _exclusive,
    "--phase auto": _in_either_polarity,
    "--overlap": _overlapping,
}
