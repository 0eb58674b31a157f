"""A DSOP in factored form, as gates."""

from collections.abc import Sequence

from kc.logic.netlist import FALSE, TRUE
from kc.logic.polling import polled
from kc.native._core import Budget, Factored, Graph

GUARD, SUM, PRODUCT = range(3)


def as_edge(form: Factored, graph: Graph, variables: Sequence[int], budget: Budget) -> int:
    """The same function in `graph`, with an edge standing for each variable."""
    words = iter(memoryview(bytes(form)).cast("I"))
    root = next(words)
    edges = [FALSE, TRUE]
    for kind, a, b in polled(zip(words, words, words, strict=True), budget):
        first = variables[a >> 1] ^ (a & 1) if kind == GUARD else edges[a]
        edges.append(graph.disjoin(first, edges[b]) if kind == SUM else graph.conjoin(first, edges[b]))
    return edges[root]
