"""Weights as the core takes them: whole numbers, with one denominator for each input."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from numbers import Rational
from typing import NamedTuple

from kc.logic.polling import polled
from kc.logic.weights import UNWEIGHTED, Weights
from kc.native import _core
from kc.native._core import Budget
from kc.portfolio.question import Total


class WholeWeights:
    """The weights of a netlist's inputs. An input that has none weighs 1 for either value."""

    def __init__(self, weights: Weights, inputs: Sequence[str], budget: Budget) -> None:
        self._pairs: list[tuple[int, int]] = []  # of 0, and of 1
        scales = []
        for name in polled(inputs, budget):
            zero, one = weights.get(name, UNWEIGHTED)
            scale = lcm(zero.denominator, one.denominator)
            self._pairs.append((int(zero * scale), int(one * scale)))
            scales.append(scale)
        self._denominator = _core.product(scales, budget)

    def of_literals(self, support: Sequence[int]) -> list[int]:
        """In the core's order, where a variable's positive literal comes first."""
        return [weight for column in support for weight in reversed(self._pairs[column])]

    def fraction(self, total: Total, support: Sequence[int], budget: Budget) -> Fraction:
        """The true weight over all inputs, from the total over `support`."""
        weight = total.weight if support else total.models  # without literals there were no weights to give
        inside = set(support)
        totals = [sum(pair) for column, pair in enumerate(self._pairs) if column not in inside]
        numerator = _core.product([weight, *totals], budget)
        return Fraction(_LowestTerms(*_core.lowest_terms(numerator, self._denominator)))  # type: ignore[call-overload,no-any-return]


@Rational.register
class _LowestTerms(NamedTuple):
    """Fraction takes a Rational as it is. Its own search for a common divisor would take quadratic time."""

    numerator: int
    denominator: int
