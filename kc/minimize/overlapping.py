"""The fewest cubes that may overlap. They come out prime and irredundant."""

from kc.engines.job import Job
from kc.engines.step import Step
from kc.errors import BudgetExceeded
from kc.minimize.disjoint import size
from kc.native import _core

MOST_PRIMES = 1 << 22


def smallest_overlapping(seeds: list[Step], job: Job) -> Step:
    """Each seed must be a whole cover. There need be none."""
    budget, patience = job.budget, job.options.by_effort(0, 1 << 27, 1 << 31)
    if diagram := job.diagram:
        steps = job.allowance(0, 1 << 25, 1 << 29)
        improved = [(seed.engine, diagram.improve(seed.cubes, steps, budget)) for seed in seeds]
        if finished := [Step(engine, cubes) for engine, cubes in improved if cubes is not None]:
            return min(finished, key=size)
        if (cubes := diagram.primes(False, MOST_PRIMES, patience, budget)) is not None:
            return Step("tree", cubes)
    elif (cubes := _core.primes(*job.problem.bounds(), patience, budget)) is not None:
        return Step("dual", _core.drop_redundant(cubes, budget))
    raise BudgetExceeded(
        f"output {job.problem.name} has no overlapping cover of a size that can be minimised;"
        " try kc count or --project"
    )
