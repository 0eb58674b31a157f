"""The unit of work. It is a pure function of its arguments, and may run in any thread or on any machine."""

from concurrent.futures import Executor
from dataclasses import replace
from math import inf

from kc.compilation import minimize
from kc.compilation.engines import choice
from kc.compilation.engines.batch import Batch, CubeRange, Frontier, Task
from kc.compilation.engines.forecast import estimate, forecast
from kc.compilation.engines.job import Job
from kc.compilation.minimize.disjoint import anneal_batch
from kc.logic.netlist import GivenCover
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.native._core import Budget, Cubes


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
        return anneal_batch(task.advance(job), job)
    candidates = choice.candidates(job)
    first = minimize.smallest(candidates, given, job) if options.effort else next(candidates)
    if options.overlap:
        return replace(first, models=_models(job))
    if isinstance(first.rest, CubeRange) and options.effort:
        # Every batch takes long to anneal, so even the first is left to the workers.
        return replace(first, cubes=Cubes(problem.width), rest=replace(first.rest, start=0))
    if isinstance(first.rest, Frontier):
        # The ceiling follows the memory, so it may decide whether there is a cover, but never its cubes.
        return replace(anneal_batch(first, job), forecast=_forecast_beyond(ceiling, job))
    return first


def _models(job: Job) -> int | None:
    """Those of any cover, where there are no don't-cares and the portfolio has a winner to count."""
    total = None if job.problem.has_dont_cares else job.portfolio.total(limit=0)
    return total and total.models


def _forecast_beyond(ceiling: float, job: Job) -> float:
    """The careful forecast if the quick estimate exceeds the ceiling, and else 0."""
    if ceiling == inf or (estimate(job) or 0) <= ceiling:
        return 0
    return forecast(job) or 0
