"""Logic on 0, 1 and unknown, as a simulator has it: a value is known only if no unknown could change it."""

from collections.abc import Iterable, Sequence

# In this order, AND is the minimum, and NOT is the distance from HIGH.
LOW, UNKNOWN, HIGH = 0, 1, 2

Gates = Sequence[Sequence[int]]


def level_of(bit: int | None) -> int:
    return UNKNOWN if bit is None else HIGH * bit


def bit_of(level: int) -> int | None:
    return None if level == UNKNOWN else level // HIGH


class Evaluation:
    """The level of each node of a graph, at these levels of its inputs."""

    def __init__(self, gates: Gates, inputs: Sequence[int]) -> None:
        self._gates, self._first_gate = gates, len(inputs) + 1
        self._levels = levels = bytearray([LOW, *inputs])
        for a, b in gates:
            left = HIGH - levels[a >> 1] if a & 1 else levels[a >> 1]
            right = HIGH - levels[b >> 1] if b & 1 else levels[b >> 1]
            levels.append(left if left < right else right)

    def level(self, edge: int) -> int:
        return HIGH - self._levels[edge >> 1] if edge & 1 else self._levels[edge >> 1]

    def reasons(self, roots: Iterable[int]) -> set[int]:
        """Inputs whose levels alone give the roots theirs, which must be known."""
        needed: set[int] = set()
        pending = [root >> 1 for root in roots]
        while pending:
            if (node := pending.pop()) in needed:
                continue
            needed.add(node)
            if node >= self._first_gate:
                operands = self._gates[node - self._first_gate]
                if self._levels[node] == HIGH:
                    pending += (edge >> 1 for edge in operands)
                else:  # one operand at 0 is enough, and best one that is needed anyway
                    lows = [edge >> 1 for edge in operands if self.level(edge) == LOW]
                    pending.append(lows[-1] if lows[-1] in needed else lows[0])
        return {node - 1 for node in needed if 0 < node < self._first_gate}
