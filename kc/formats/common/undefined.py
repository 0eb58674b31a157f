"""Where an undefined value, Verilog's x, reaches a signal.

A gate's output is defined where its defined operands decide it, as in a simulator: `0 & x` is 0, and
`x ? 1 : 1` is 1. Each prime implicant of the gate, or of its negation, is one way to decide it.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product

from kc.formats.common.gates import Gate
from kc.logic.netlist import FALSE, Output
from kc.native._core import Graph

UNDEFINED = "$undef"  # Yosys's name for the signal
MOST_OPERANDS = 7  # as many as Yosys's flip-flops have; a wider gate reads x as 0, which matches less

Drivers = Mapping[str, tuple[Gate, Sequence[str], int]]
Rails = tuple[int, int]  # the edges for where a signal is 0, and for where it is 1
Prime = list[tuple[int, int]]  # some operands by their index, each with its value


class Undefined:
    """`edges` has every signal with x read as 0, and `reached` are those that an x leads to."""

    def __init__(self, graph: Graph, drivers: Drivers, edges: Mapping[str, int], reached: set[str]) -> None:
        self._graph, self._drivers, self._edges, self._reached = graph, drivers, edges, reached
        self._rails: dict[str, Rails] = {UNDEFINED: (FALSE, FALSE)}

    def with_dont_cares(self, output: Output) -> Output:
        """With a don't-care wherever it is undefined."""
        if output.name not in self._reached:
            return output
        dont_care = self._graph.disjoin(output.dont_care, self.unknown(output.name))
        return Output(output.name, self._rails[output.name][1], dont_care)

    def unknown(self, signal: str) -> int:
        """The edge for where it is undefined."""
        if signal not in self._reached:
            return FALSE
        self._build(signal)
        zero, one = self._rails[signal]
        return self._graph.conjoin(zero ^ 1, one ^ 1)

    def _build(self, root: str) -> None:
        stack = [root]
        while stack:
            if (signal := stack.pop()) in self._rails:
                continue
            gate, operands, _ = self._drivers[signal]
            if missing := [name for name in operands if name in self._reached and name not in self._rails]:
                stack += signal, *missing
            elif len(operands) > MOST_OPERANDS:
                self._rails[signal] = self._plain(signal)
            else:
                self._rails[signal] = through(
                    self._graph, gate, [self._rails.get(k) or self._plain(k) for k in operands]
                )

    def _plain(self, signal: str) -> Rails:
        return self._edges[signal] ^ 1, self._edges[signal]


def through(graph: Graph, gate: Gate, operands: Sequence[Rails]) -> Rails:
    """Where the gate is known to be 0, and where to be 1."""

    def holds(primes: Iterable[Prime]) -> int:
        return graph.any_of([graph.all_of([operands[k][value] for k, value in prime]) for prime in primes])

    zero, one = map(holds, _primes(gate, len(operands)))
    return zero, one


@lru_cache(maxsize=1 << 12)
def _primes(gate: Gate, width: int) -> list[list[Prime]]:
    """Those that make the gate 0, and those that make it 1."""
    values: dict[tuple[int | None, ...], int | None] = {}  # of each cube, if it has one throughout
    for cube in product((0, 1, None), repeat=width):  # a cube comes after its two halves
        if None in cube:
            at = cube.index(None)
            low, high = (values[(*cube[:at], value, *cube[at + 1 :])] for value in (0, 1))
            values[cube] = low if low == high else None
        else:
            values[cube] = gate(Graph(0), [value or 0 for value in cube])
    primes: list[list[Prime]] = [[], []]
    for cube, value in values.items():
        literals = [(at, bit) for at, bit in enumerate(cube) if bit is not None]
        if value is not None and all(
            values[(*cube[:at], None, *cube[at + 1 :])] is None for at, _ in literals
        ):
            primes[value].append(literals)
    return primes
