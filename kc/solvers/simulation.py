"""Simulation in Python's integers, which keeps each gate's values, and the sweeper's unit of effort."""

from collections.abc import Sequence

PATTERNS = 1024  # up to this width, an operation on integers costs little more than interpreting it
QUERY_STEPS = 100_000  # for each unit of effort; about a millisecond, which decides most pairs of gates


class Simulation:
    """The value of each node at many points, a bit for each."""

    def __init__(self, gates: Sequence[Sequence[int]], inputs: Sequence[int], patterns: int) -> None:
        self.inputs, self.ones = inputs, (1 << patterns) - 1
        self.values = values = [0, *inputs]
        ones = self.ones
        for a, b in gates:
            left, right = values[a >> 1], values[b >> 1]
            values.append((left ^ ones if a & 1 else left) & (right ^ ones if b & 1 else right))

    def value(self, edge: int) -> int:
        return self.values[edge >> 1] ^ self.ones if edge & 1 else self.values[edge >> 1]
