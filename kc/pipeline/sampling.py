"""Uniform models from the factored form, so that a function whose cover is too large can be sampled too."""

from collections.abc import Callable
from random import Random

from kc.encode.cone import problem_for
from kc.logic.factored import Measure
from kc.logic.netlist import Netlist, Output
from kc.native._core import Budget
from kc.pipeline.counting import factored_form


def sampler(netlist: Netlist, output: Output, seed: int, budget: Budget) -> Callable[[], list[int]] | None:
    """A function that draws a value for each input, or None if the output has no models."""
    problem = problem_for(netlist, output, budget)
    measure, rng = Measure(factored_form(problem, budget), budget), Random(seed)

    def draw() -> list[int]:
        point = [rng.getrandbits(1) for _ in netlist.inputs]
        for literal in measure.draw(rng):
            point[problem.support[literal >> 1]] = ~literal & 1
        return point

    return draw if measure.models() else None
