"""Models drawn from the factored form, so that a function whose cover is too large can be sampled too."""

from collections.abc import Callable, Sequence
from random import Random

from kc.counting.weighing import IntegerWeights
from kc.encode.cone import problem_for
from kc.errors import InputError
from kc.logic.factored import literal_of
from kc.logic.netlist import Netlist, Output
from kc.logic.weights import Weights
from kc.native._core import Budget, Factored, ModelExtender, Sampler
from kc.portfolio import Portfolio
from kc.portfolio.question import Goal, Question
from kc.runtime.workers import Workers

Draw = Callable[[], list[int]]  # gives a value for each input

MOST_SAMPLES = 100_000_000  # a longer list of dicts fits in no memory


def require_sample_size(count: object) -> None:
    if not (isinstance(count, int) and 0 <= count <= MOST_SAMPLES):
        raise InputError(f"the number of samples must be a whole number from 0 to {MOST_SAMPLES:,}")


def sampler(
    netlist: Netlist, output: Output, seed: int, budget: Budget, weights: Weights | None = None
) -> Draw | None:
    """Draws uniformly, or in proportion to weight. None if the output has no model that could be drawn."""
    whole = IntegerWeights(weights or {}, netlist.inputs, budget)
    whole.require_nonnegative()
    problem = problem_for(netlist, output, budget).without_dont_cares()
    unbiased = {variable for variable, column in enumerate(problem.support) if whole.is_unbiased(column)}
    question = Question(problem, Goal.FORM, omissible=unbiased)
    with Workers(budget) as workers:
        form = Portfolio(question, budget, workers.pool).form()
    draw = form_sampler(form, problem.support, whole, Random(seed), budget)
    determined = set(question.decomposed.determined if question.decomposed else ())
    if draw is None or not determined:
        return draw
    completion = ModelExtender(problem.circuit, budget)

    def draw_and_complete() -> list[int]:
        point = draw()
        free = [
            literal_of(k, point[column]) for k, column in enumerate(problem.support) if k not in determined
        ]
        for column, value in zip(problem.support, completion.extend(free, budget), strict=True):
            point[column] = value
        return point

    return draw_and_complete


def form_sampler(
    form: Factored, support: Sequence[int], weights: IntegerWeights, rng: Random, budget: Budget
) -> Draw | None:
    """A cube by its weight, and then a coin for each input that it leaves free."""
    pairs = weights.pairs
    if (0, 0) in pairs:
        return None
    is_uniform = all(map(weights.is_unbiased, support))
    cubes = Sampler(form, [] if is_uniform else weights.of_literals(support), rng.getrandbits(64), budget)

    def toss(zero: int, one: int) -> int:
        return rng.getrandbits(1) if zero == one else int(rng.randrange(zero + one) < one)

    def draw() -> list[int]:
        point = [toss(zero, one) for zero, one in pairs]
        for literal in cubes.draw(budget):
            variable, is_negated = divmod(literal, 2)
            point[support[variable]] = 1 - is_negated
        return point

    return draw if cubes.can_draw else None
