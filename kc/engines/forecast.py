"""How many cubes a cover will have, without listing them."""

from kc.engines import tree
from kc.engines.job import Job
from kc.native import _core
from kc.native._core import Factored

COUNTLESS = 1e300


def forecast(job: Job) -> float | None:
    """The size of a cover that is known to exist, or else an estimate. None if even that is too hard."""
    if isinstance(job.structure, Factored):
        return job.structure.cubes
    return next(tree.trees(job.structure, job)).cubes if job.structure else estimate(job)


def estimate(job: Job) -> float | None:
    """From a sample of the search. It is unbiased or low, so by Markov's inequality seldom far too high."""
    return _core.estimate(job.problem.circuit(), 1 << 25, job.budget)


def in_words(cubes: float) -> str:
    if cubes >= COUNTLESS:
        return f"over {COUNTLESS:.0e}"
    return f"{cubes:,.0f}" if cubes < 1e6 else f"about {cubes:.1e}"
