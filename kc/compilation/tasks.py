"""The unit of work. It is a pure function of its arguments, and may run in any thread or on any machine."""

from concurrent.futures import Executor
from dataclasses import replace
from math import inf

from kc.compilation import minimize
from kc.compilation.engines import choice
from kc.compilation.engines.batch import Batch, CubeRange, Frontier, Task
from kc.compilation.engines.forecast import estimate, forecast
from kc.compilation.engines.job import Job
from kc.compilation.given import is_valid, restricted
from kc.compilation.minimize import disjoint, exclusive
from kc.errors import BudgetExceeded
from kc.logic.netlist import GivenCover
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.native._core import Budget, Cubes


class NoOverlappingCover(BudgetExceeded):
    """Every such cover is too large to minimise. The run adds the output's name, and advice."""


def advance(
    problem: Problem,
    options: Options,
    task: Task | None,
    given: GivenCover | None,
    ceiling: float,
    budget: Budget,
    pool: Executor | None,
) -> Batch:
    """The next batch of `task`, or the first of the cover. Beyond `ceiling` cubes, a cover is refused."""
    job = Job(problem, options, budget, pool)
    if task:
        return _annealed(task.advance(job), job)
    return as_first(best_of(candidates_for(job, given), given, job), ceiling, job)


def candidates_for(job: Job, given: GivenCover | None) -> list[Batch]:
    if job.options.esop and given and given.is_esop and job.options.engine == "auto" and not job.diagram():
        # SAT, which is all that is left, can take any time over XORs.
        cubes = restricted(given, job.problem.support)
        if is_valid(given, cubes, job.options):
            return [Batch("input", cubes)]
    candidates = choice.candidates(job)
    return minimize.gather(candidates, job) if job.options.effort else [next(candidates)]


def best_of(candidates: list[Batch], given: GivenCover | None, job: Job) -> Batch | None:
    return minimize.smallest(candidates, given, job) if job.options.effort else candidates[0]


def as_first(first: Batch | None, ceiling: float, job: Job) -> Batch:
    """The best candidate as the first batch of the output's cover."""
    if first is None:
        raise NoOverlappingCover
    if job.options.overlap or job.options.esop:
        first = replace(first, models=_models(job))
    if job.options.overlap:
        return first
    if isinstance(first.rest, CubeRange) and job.options.effort:
        # Every batch takes long to anneal, so even the first is left to the workers.
        return replace(first, cubes=Cubes(job.problem.width), rest=replace(first.rest, start=0))
    if isinstance(first.rest, Frontier):
        # The ceiling follows the memory, so it may decide whether there is a cover, but never its cubes.
        return replace(_annealed(first, job), forecast=_forecast_beyond(ceiling, job))
    return first


def _annealed(batch: Batch, job: Job) -> Batch:
    return (exclusive.anneal_batch if job.options.esop else disjoint.anneal_batch)(batch, job)


def _models(job: Job) -> int | None:
    """Those of any cover, where there are no don't-cares and the portfolio has a winner to count."""
    total = None if job.problem.has_dont_cares else job.portfolio.total(limit=0)
    return total and total.models


def _forecast_beyond(ceiling: float, job: Job) -> float:
    """The careful forecast if the quick estimate exceeds the ceiling, and else 0."""
    if ceiling == inf or (estimate(job) or 0) <= ceiling:
        return 0
    return forecast(job) or 0
