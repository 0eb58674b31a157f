"""What each input contributes to a weighted count, from one pass up a factored form and one down."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from kc.counting.run import Count, exact_counts
from kc.counting.weighing import WholeWeights, quotient
from kc.errors import VerificationError
from kc.forms.factoring import factor_output
from kc.logic.assumptions import assuming
from kc.logic.netlist import Netlist, Output
from kc.logic.polling import polled
from kc.logic.weights import Weights
from kc.native._core import Budget, Factored, weigh_cofactors, weigh_marginals
from kc.runtime.workers import Workers

# For each input, the share of the weight in which it is 1. None if that weight is 0.
Marginals = list[Fraction] | None


def marginals(form: Factored, weights: WholeWeights, budget: Budget) -> Marginals:
    shares = weigh_marginals(form, weights.of_literals(range(form.width)), budget)
    return None if shares is None else [quotient(*share) for share in polled(shares, budget)]


def sensitivities(form: Factored, weights: WholeWeights, budget: Budget) -> list[Fraction]:
    """For each input, the derivative of the weight as that of its 1 rises and that of its 0 falls."""
    _, given = weigh_cofactors(form, weights.of_literals(range(form.width)), budget)
    cofactors = polled(zip(given[0::2], given[1::2], weights.scales, strict=True), budget)
    return [quotient((one - zero) * scale, weights.denominator) for one, zero, scale in cofactors]


def marginals_of(
    netlist: Netlist, output: Output, weights: Weights | None, count: Count, workers: Workers
) -> Marginals:
    """Of an output that is counted. An input that its form leaves out takes a count of its own."""
    if _amount(count) == 0:
        return None
    budget, whole = workers.budget, WholeWeights(weights or {}, netlist.inputs, workers.budget)
    unbiased = set(filter(whole.is_unbiased, range(len(netlist.inputs))))
    form, left_out = factor_output(netlist, output, unbiased, budget, workers.pool)
    shares = marginals(form, whole, budget)
    assert shares is not None  # the form weighs what the output does, but for a factor that is not 0
    for column in left_out:
        [part] = exact_counts(_where_one(netlist, output, column, budget), weights, workers)
        shares[column] = _amount(part) / _amount(count)
    return shares


def verify_marginals(
    netlist: Netlist,
    output: Output,
    weights: Weights | None,
    count: Count,
    shares: Sequence[Fraction],
    budget: Budget,
) -> None:
    """Counts again with dd and python-sat, once for each input, and raises unless the two agree."""
    from kc.verification.counts import recount

    for column, share in enumerate(shares):
        if recount(_where_one(netlist, output, column, budget), weights, budget) != [share * _amount(count)]:
            raise VerificationError(
                f"two independent marginals of {netlist.inputs[column]} disagree", output.name
            )


def _where_one(netlist: Netlist, output: Output, column: int, budget: Budget) -> Netlist:
    return assuming(replace(netlist, functions=(output,)), {netlist.inputs[column]: 1}, budget)


def _amount(count: Count) -> Fraction:
    return Fraction(count.at_least) if count.weight is None else count.weight
