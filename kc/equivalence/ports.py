"""Four-valued outputs with don't-cares, and the miter of two of them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from kc.equivalence.vcd import LogicValue
from kc.logic.netlist import FALSE, Drive, Netlist
from kc.native._core import Graph
from kc.solvers.target import Image

_PULLED = {"": "z", "tri0": "pull0", "tri1": "pull1"}


class Interval(NamedTuple):
    """A signal with don't-cares: the edges for where it must be 1 (its on-set) and where it may be."""

    must: int
    may: int

    def inverted_if(self, is_inverted: int) -> "Interval":
        return Interval(self.may ^ 1, self.must ^ 1) if is_inverted else self

    def mapped(self, image: Image) -> "Interval":
        return Interval(image(self.must), image(self.may))


class Signal(NamedTuple):
    """An output or a state. Its x matches nothing, since that of a specification has become a don't-care."""

    function: int
    dont_care: int = FALSE
    unknown: int = FALSE
    floats: int = FALSE
    pull: str = ""

    @property
    def edges(self) -> tuple[int, int, int, int]:
        return self.function, self.dont_care, self.unknown, self.floats

    def mapped(self, image: Image) -> "Signal":
        function, dont_care, unknown, floats = map(image, self.edges)
        return Signal(function, dont_care, unknown, floats, self.pull)

    def interval(self, graph: Graph) -> Interval:
        free = graph.disjoin(self.dont_care, self.floats)
        return Interval(graph.conjoin(self.function, free ^ 1), graph.disjoin(self.function, free))

    def shown(self, bit_at: Callable[[int], int | None]) -> LogicValue:
        """Given the value of each edge, or None for one that is not known."""
        function, dont_care, unknown, floats = map(bit_at, self.edges)
        if dont_care != 0:
            return None
        if unknown == 1:
            return "x"
        if floats == 1:
            return _PULLED[self.pull]
        return function if floats == 0 else None


def signals_of(netlist: Netlist) -> dict[str, Signal]:
    return {
        name: Signal(function, dont_care, *netlist.drives.get(name, Drive()))
        for name, function, dont_care in netlist.functions
    }


def paired(graph: Graph, ours: Signal, theirs: Signal) -> tuple[Interval, Interval]:
    """Two intervals that differ just where the signals do.

    Where an x or a z is the cause, they are the other side's value and its inverse. So a simulation sees the
    difference only once that value is known.
    """
    intervals = ours.interval(graph), theirs.interval(graph)
    floating = graph.differ if ours.pull == theirs.pull else graph.disjoin
    has_x_or_z = graph.any_of([ours.unknown, theirs.unknown, floating(ours.floats, theirs.floats)])
    if (has_x_or_z := graph.all_of([has_x_or_z, ours.dont_care ^ 1, theirs.dont_care ^ 1])) == FALSE:
        return intervals
    value = graph.choose(graph.disjoin(ours.unknown, ours.floats), theirs.function, ours.function)
    first, second = (
        Interval(*(graph.choose(has_x_or_z, value ^ side, edge) for edge in interval))
        for side, interval in enumerate(intervals)
    )
    return first, second


def miter_of(graph: Graph, pair: Sequence[int]) -> int:
    """The edge for where one side of a pair must be 1 and the other must be 0. It is added to `graph`."""
    return graph.disjoin(*miter_halves(graph, pair))


def miter_halves(graph: Graph, pair: Sequence[int]) -> tuple[int, int]:
    """Its two halves: where the first side must be 1, and where the second must."""
    must, may, other_must, other_may = pair
    return graph.conjoin(must, other_may ^ 1), graph.conjoin(other_must, may ^ 1)
