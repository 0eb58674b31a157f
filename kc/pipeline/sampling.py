"""Uniform models from the factored form, so that a function whose cover is too large can be sampled too."""

from collections.abc import Callable
from random import Random

from kc.encode.cone import problem_for
from kc.logic.netlist import Netlist, Output
from kc.native._core import Budget, Completion, Sampler
from kc.pipeline.workers import Workers
from kc.portfolio import Portfolio
from kc.portfolio.question import Goal, Question


def sampler(netlist: Netlist, output: Output, seed: int, budget: Budget) -> Callable[[], list[int]] | None:
    """A function that draws a value for each input, or None if the output has no models."""
    problem = problem_for(netlist, output, budget).without_dont_cares()
    question = Question(problem, Goal.SAMPLES)
    with Workers(budget) as workers:
        form = Portfolio(question, budget, workers.pool).form()
    if not form.cubes:
        return None
    rng = Random(seed)
    cubes = Sampler(form, rng.getrandbits(64), budget)
    determined = set(question.layout.determined if question.layout else ())
    completion = Completion(problem.circuit, budget) if determined else None

    def draw() -> list[int]:
        point = [rng.getrandbits(1) for _ in netlist.inputs]
        values = [point[column] for column in problem.support]
        for literal in cubes.draw(budget):
            variable, is_negated = divmod(literal, 2)
            values[variable] = 1 - is_negated
        if completion:
            literals = [2 * k + 1 - value for k, value in enumerate(values) if k not in determined]
            values = completion.complete(literals, budget)
        for column, value in zip(problem.support, values, strict=True):
            point[column] = value
        return point

    return draw
