"""Exact arithmetic on a DSOP in factored form, in time that follows its nodes and not its cubes."""

from collections.abc import Iterator, Sequence
from math import lcm
from typing import TYPE_CHECKING

from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Budget, Factored, Graph

if TYPE_CHECKING:
    from fractions import Fraction
    from random import Random

GUARD, SUM, PRODUCT = range(3)
EMPTY, EVERYTHING = range(2)


def nodes_of(form: Factored) -> tuple[int, Iterator[tuple[int, int, int]]]:
    """The root, and the kind and operands of each node after the two constants."""
    words = iter(memoryview(bytes(form)).cast("I"))
    return next(words), zip(words, words, words, strict=True)


def as_edge(form: Factored, graph: Graph, variables: Sequence[int]) -> int:
    """The same function as gates, with an edge standing for each variable."""
    root, nodes = nodes_of(form)
    edges = [FALSE, TRUE]
    for kind, a, b in nodes:
        first = variables[a >> 1] ^ (a & 1) if kind == GUARD else edges[a]
        edges.append(graph.disjoin(first, edges[b]) if kind == SUM else graph.conjoin(first, edges[b]))
    return edges[root]


class Measure:
    """The probability of each part of a form, as `numerators[part] / base ** exponents[part]`.

    One base for all spares the greatest common divisors, which would take nearly all the time.
    """

    def __init__(self, form: Factored, budget: Budget, chances: Sequence["Fraction"] | None = None) -> None:
        """`chances` has each variable's probability of being 1. The default is 1/2."""
        self.width = form.width
        self._words = memoryview(bytes(form)).cast("I")
        self.root, nodes = nodes_of(form)
        self.base = base = 2 if chances is None else lcm(*(chance.denominator for chance in chances))
        ones = [1] * form.width if chances is None else [int(chance * base) for chance in chances]
        self.numerators, self.exponents = numerators, exponents = [0, 1], [0, 0]
        for kind, a, b in nodes:
            if kind == GUARD:
                numerators.append(numerators[b] * (base - ones[a >> 1] if a & 1 else ones[a >> 1]))
                exponents.append(exponents[b] + 1)
            elif kind == PRODUCT:
                numerators.append(numerators[a] * numerators[b])
                exponents.append(exponents[a] + exponents[b])
            else:
                exponents.append(exponent := max(exponents[a], exponents[b]))
                numerators.append(self._scaled(a, exponent) + self._scaled(b, exponent))
            if len(numerators) % 8192 == 0:
                budget.check()

    def models(self) -> int:
        """Over the form's own variables. Only for the default chances."""
        return self._scaled(self.root, self.width)

    def probability(self) -> "Fraction":
        from fractions import Fraction

        return Fraction(self.numerators[self.root], self.base ** self.exponents[self.root])

    def draw(self, rng: "Random") -> Iterator[int]:
        """The literals of one cube, which is drawn in proportion to its probability."""
        pending = [self.root]
        while pending:
            if (part := pending.pop()) == EVERYTHING:
                continue
            kind, a, b = self._words[3 * part - 5 : 3 * part - 2]
            if kind == GUARD:
                yield a
                pending.append(b)
            elif kind == PRODUCT:
                pending += a, b
            else:
                pending.append(
                    a if rng.randrange(self.numerators[part]) < self._scaled(a, self.exponents[part]) else b
                )

    def _scaled(self, part: int, exponent: int) -> int:
        shortfall = exponent - self.exponents[part]
        if self.base == 2:
            return self.numerators[part] << shortfall
        return self.numerators[part] * int(self.base**shortfall)
