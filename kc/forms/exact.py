"""What each input contributes to a weighted count, from one pass up a factored form and one down."""

from fractions import Fraction

from kc.counting.weighing import IntegerWeights, quotient
from kc.logic.polling import polled
from kc.native._core import Budget, Factored, heaviest_cube, weigh_cofactors, weigh_marginals, weigh_models


def marginals(form: Factored, weights: IntegerWeights, budget: Budget) -> list[Fraction] | None:
    """For each input, the share of the weight in which it is 1. None if that weight is 0."""
    shares = weigh_marginals(form, weights.of_literals(range(form.width)), budget)
    return None if shares is None else [quotient(*share) for share in polled(shares, budget)]


def sensitivities(form: Factored, weights: IntegerWeights, budget: Budget) -> list[Fraction]:
    """For each input, the derivative of the weight as that of its 1 rises and that of its 0 falls."""
    _, given = weigh_cofactors(form, weights.of_literals(range(form.width)), budget)
    cofactors = polled(zip(given[0::2], given[1::2], weights.scales, strict=True), budget)
    return [quotient((one - zero) * scale, weights.denominator) for one, zero, scale in cofactors]


def most_probable(form: Factored, weights: IntegerWeights, budget: Budget) -> list[int] | None:
    """A model of the largest weight. None if no model weighs anything."""
    weights.require_nonnegative()
    literals = weights.of_literals(range(form.width))
    if weigh_models(form, literals, budget) == 0:
        return None
    point = [int(one > zero) for zero, one in weights.pairs]
    for literal in heaviest_cube(form, literals, budget):
        variable, is_negated = divmod(literal, 2)
        point[variable] = 1 - is_negated
    return point
