"""A truth table as gates: a multiplexer for each node of its reduced decision diagram.

That takes a gate or so for every ten points of a random table, and next to none for a regular one.
"""

from collections.abc import Sequence
from functools import cache

from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Graph

AS_VALUES = bytes.maketrans(b"01", b"\0\1")


def function_with(graph: Graph, table: bytes, inputs: Sequence[int]) -> int:
    """`table` has a byte for each point, which is 0 or not. The highest bit of a point is inputs[0]."""

    @cache
    def expand(values: bytes) -> int:
        """Shannon's expansion of a table over the last inputs."""
        if len(values) == 1:
            return TRUE if values[0] else FALSE
        half = len(values) // 2
        low, high = expand(values[:half]), expand(values[half:])
        return low if low == high else graph.choose(graph.input(inputs[-half.bit_length()]), high, low)

    root = expand(table)
    expand.cache_clear()  # it refers to itself, and the collector is paused
    return root
