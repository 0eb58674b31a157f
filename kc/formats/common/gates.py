"""The gates that several readers know."""

# ruff: noqa: E731 - this file is a table, and a line for each gate keeps it one.

from collections.abc import Callable
from functools import lru_cache, reduce

from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Cubes, Graph

# A gate builds its function in a graph, given an edge for each operand.
Gate = Callable[[Graph, list[int]], int]


def negated(gate: Gate) -> Gate:
    return lambda graph, edges: gate(graph, edges) ^ 1


def sum_of(graph: Graph, cubes: Cubes, edges: list[int]) -> int:
    """`Graph.sum_of`, in steps short enough for Ctrl-C and the budget to interrupt it."""
    step = 1 + (1 << 19) // (cubes.width + 1)
    return graph.any_of([graph.sum_of(cubes.slice(k, k + step), edges) for k in range(0, len(cubes), step)])


def cover(cubes: Cubes) -> Gate:
    return lambda graph, edges: sum_of(graph, cubes, edges)


@lru_cache(maxsize=1 << 16)
def lookup(table: int) -> Gate:
    """The gate whose value is a bit of `table`. The first operand is the lowest bit of the index."""

    def gate(graph: Graph, edges: list[int]) -> int:
        values = [table >> point & 1 for point in range(1 << len(edges))]
        for edge in edges:
            pairs = zip(values[::2], values[1::2], strict=True)
            values = [low if low == high else graph.choose(edge, high, low) for low, high in pairs]
        return values[0]

    return gate


ZERO: Gate = lambda graph, edges: FALSE
ONE: Gate = lambda graph, edges: TRUE
BUFFER: Gate = lambda graph, edges: edges[0]
AND: Gate = Graph.all_of
OR: Gate = Graph.any_of
XOR: Gate = lambda graph, edges: reduce(graph.differ, edges, FALSE)
AND_NOT: Gate = lambda graph, edges: graph.conjoin(edges[0], edges[1] ^ 1)
IMPLIES: Gate = lambda graph, edges: graph.any_of([edges[0] ^ 1, edges[1]])
ITE: Gate = lambda graph, edges: graph.choose(*edges)
NOT, NAND, NOR, XNOR = map(negated, (BUFFER, AND, OR, XOR))
