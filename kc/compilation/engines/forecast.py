"""How many cubes a cover will have, without listing them."""

from kc import effort
from kc.compilation.engines import tree
from kc.compilation.engines.job import Job
from kc.native import _core
from kc.native._core import Factored

MOST_SPELLED_OUT = 1e6  # cubes; more digits than that tell a reader nothing


def forecast(job: Job) -> float | None:
    """The size of a cover that is known to exist, or else an estimate. None if even that is too hard."""
    structure = job.structure()
    if structure is None:
        return estimate(job)
    form = structure if isinstance(structure, Factored) else next(tree.trees(structure, job))
    return form.cubes


def estimate(job: Job) -> float | None:
    """From a sample of the search. It is unbiased or low, so by Markov's inequality seldom far too high."""
    return _core.estimate(job.problem.circuit, effort.ESTIMATE, job.budget)


def in_words(cubes: float) -> str:
    if cubes >= Factored.SATURATED:
        return f"over {Factored.SATURATED:.0e}"
    return f"{cubes:,.0f}" if cubes < MOST_SPELLED_OUT else f"about {cubes:.1e}"
