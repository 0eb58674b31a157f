"""Uniform models from the factored form, so that a function whose cover is too large can be sampled too."""

from collections.abc import Callable
from random import Random

from kc.encode.cone import problem_for
from kc.logic.netlist import Netlist, Output
from kc.native._core import Budget, Sampler
from kc.pipeline.counting import factored_form


def sampler(netlist: Netlist, output: Output, seed: int, budget: Budget) -> Callable[[], list[int]] | None:
    """A function that draws a value for each input, or None if the output has no models."""
    problem = problem_for(netlist, output, budget)
    form = factored_form(problem, budget)
    if not form.cubes:
        return None
    rng = Random(seed)
    cubes = Sampler(form, rng.getrandbits(64), budget)

    def draw() -> list[int]:
        point = [rng.getrandbits(1) for _ in netlist.inputs]
        for literal in cubes.draw(budget):
            variable, is_negated = divmod(literal, 2)
            point[problem.support[variable]] = 1 - is_negated
        return point

    return draw
