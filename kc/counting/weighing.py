"""Weights as the core takes them: integers, with one denominator for each input."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from numbers import Rational
from typing import NamedTuple

from kc.errors import InputError
from kc.logic.polling import polled
from kc.logic.weights import UNWEIGHTED, Weights
from kc.native import _core
from kc.native._core import Budget
from kc.portfolio.question import Total


class IntegerWeights:
    """The weights of a netlist's inputs. An input that has none weighs 1 for either value."""

    def __init__(self, weights: Weights, inputs: Sequence[str], budget: Budget) -> None:
        self._inputs = inputs
        self.pairs: list[tuple[int, int]] = []  # of 0, and of 1
        self.scales: list[int] = []  # what each pair was multiplied by
        for name in polled(inputs, budget):
            zero, one = weights.get(name, UNWEIGHTED)
            scale = lcm(zero.denominator, one.denominator)
            self.pairs.append((_times(zero, scale), _times(one, scale)))
            self.scales.append(scale)
        self.denominator = _core.product(self.scales, budget)

    def of_literals(self, support: Iterable[int]) -> list[int]:
        """In the core's order, where a variable's positive literal comes first."""
        return [weight for column in support for weight in reversed(self.pairs[column])]

    def is_unbiased(self, column: int) -> bool:
        zero, one = self.pairs[column]
        return zero == one

    def require_nonnegative(self) -> None:
        for name, pair in zip(self._inputs, self.pairs, strict=True):
            if min(pair) < 0:
                raise InputError(f"{name} has a negative weight, so the models have no probabilities")

    def fraction(self, total: Total, support: Sequence[int], budget: Budget) -> Fraction:
        """The true weight over all inputs, from the total over `support`."""
        weight = total.weight if support else total.models  # without literals there were no weights to give
        inside = set(support)
        totals = [sum(pair) for column, pair in enumerate(self.pairs) if column not in inside]
        return quotient(_core.product([weight, *totals], budget), self.denominator)


def quotient(numerator: int, denominator: int) -> Fraction:
    """`Fraction(numerator, denominator)`, quick however long they are."""
    if denominator < 0:
        numerator, denominator = -numerator, -denominator
    return Fraction(_LowestTerms(*_core.lowest_terms(numerator, denominator)))  # type: ignore[call-overload,no-any-return]


def _times(weight: Fraction, scale: int) -> int:
    return weight.numerator * (scale // weight.denominator)


@Rational.register
class _LowestTerms(NamedTuple):
    """Fraction takes a Rational as it is. Its own search for a common divisor would take quadratic time."""

    numerator: int
    denominator: int
