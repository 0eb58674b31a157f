"""The fewest cubes that may overlap. They come out prime and irredundant."""

from kc import effort
from kc.compilation.engines.batch import Batch
from kc.compilation.engines.job import Job
from kc.compilation.minimize.disjoint import size
from kc.compilation.minimize.rows import minimised_alone
from kc.native import _core
from kc.native._core import Diagram


def smallest_overlapping(candidates: list[Batch], job: Job) -> Batch | None:
    """Each candidate must be a whole cover. There need be none. None if every cover is too large."""
    diagram = job.exact_diagram()
    return _with_diagram(candidates, diagram, job) if diagram else _by_sat(job)


def _with_diagram(candidates: list[Batch], diagram: Diagram, job: Job) -> Batch | None:
    steps = job.allowance(effort.MAKING_PRIME)
    primed = []
    for candidate in candidates:
        cubes = diagram.make_prime(candidate.cubes, steps, job.budget)
        if cubes is not None:
            primed.append(Batch(candidate.engine, cubes))
    if not primed:
        cubes = diagram.primes(False, effort.MOST_PRIMES, job.allowance(effort.LAST_PRIMES), job.budget)
        if cubes is None:
            return None
        primed.append(Batch("tree", cubes))

    best = min(primed, key=size)
    searched, bound = minimised_alone(best.cubes, diagram, job)
    # The search leaves its cubes prime only if its steps suffice.
    cubes = diagram.make_prime(searched, steps, job.budget) or best.cubes
    return Batch(best.engine, cubes, minimum=job.options.effort == 2 and len(cubes) <= bound)


def _by_sat(job: Job) -> Batch | None:
    cubes = _core.primes(*job.problem.bounds, job.budget).advance(job.allowance(effort.LAST_PRIMES))
    return None if cubes is None else Batch("dual", _core.drop_redundant(cubes, job.budget))
