"""The unit of work. It is a pure function of its arguments, and may run in any thread or on any machine."""

from dataclasses import replace
from math import inf

from kc import engines
from kc.engines.forecast import estimate, forecast
from kc.engines.job import Job
from kc.engines.step import Lane, Part, Step, Territory
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.minimize.disjoint import polish_batch, smallest_disjoint
from kc.native._core import Budget, Cubes


def advance(problem: Problem, options: Options, part: Part | None, ceiling: float, budget: Budget) -> Step:
    """The next step of `part`, or the first step of the cover. Beyond `ceiling` cubes, a cover is refused."""
    job = Job(problem, options, budget)
    if part:
        return _polished(part.advance(job), job)
    step = _begin(job)
    if isinstance(step.rest, Lane) and options.effort:
        # Every batch takes long to polish, so even the first is left to the workers.
        return replace(step, cubes=Cubes(problem.width), rest=replace(step.rest, start=0))
    if isinstance(step.rest, Territory) and not options.overlap and ceiling < inf:
        step = replace(step, forecast=_forecast_beyond(ceiling, job))
    return _polished(step, job) if step.rest and step.forecast <= ceiling else step


def _polished(step: Step, job: Job) -> Step:
    return replace(step, cubes=polish_batch(step, job)) if job.options.effort else step


def _begin(job: Job) -> Step:
    options, problem = job.options, job.problem
    if not options.effort:
        return next(engines.seeds(job))
    seeds = []
    for seed in engines.seeds(job):
        seeds.append(seed)
        if len(seed.cubes) <= 1 and not seed.rest and not problem.has_dont_cares:
            break  # nothing can beat it
    whole = [seed for seed in seeds if not seed.rest]
    if options.overlap:
        from kc.minimize.overlapping import smallest_overlapping

        best = smallest_overlapping(whole, job)
    elif whole:
        best = smallest_disjoint(whole, job)
    else:
        return min(seeds, key=lambda seed: seed.forecast)
    if options.effort < 2:
        return best
    from kc.minimize.exact import minimum

    function = problem.graph, problem.must, problem.may, problem.width
    cubes, proved = minimum(*function, best.cubes, not options.overlap, job.budget)
    return replace(best, cubes=cubes, minimum=proved)


def _forecast_beyond(ceiling: float, job: Job) -> float:
    """The cover's size if the quick estimate and the careful forecast both exceed the ceiling, and else 0."""
    return (forecast(job) or 0) if (estimate(job) or 0) > ceiling else 0
