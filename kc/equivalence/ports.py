"""What an output shows, which may be x or z, and when two outputs differ."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from kc.equivalence.vcd import Shown
from kc.logic.netlist import FALSE, Drive, Netlist
from kc.native._core import Graph
from kc.solvers.target import Image

_PULLED = {"": "z", "tri0": "pull0", "tri1": "pull1"}


class Span(NamedTuple):
    """The edges for where a signal must be 1 and where it may be. In between it is undefined."""

    must: int
    may: int

    def inverted_if(self, is_inverted: int) -> "Span":
        return Span(self.may ^ 1, self.must ^ 1) if is_inverted else self

    def mapped(self, image: Image) -> "Span":
        return Span(image(self.must), image(self.may))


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

    def span(self, graph: Graph) -> Span:
        free = graph.disjoin(self.dont_care, self.floats)
        return Span(graph.conjoin(self.function, free ^ 1), graph.disjoin(self.function, free))

    def shown(self, bit_at: Callable[[int], int | None]) -> Shown:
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


def paired(graph: Graph, ours: Signal, theirs: Signal) -> tuple[Span, Span]:
    """Two spans that differ just where the signals do.

    Where an x or a z is the cause, they are the other side's value and its inverse. So a simulation sees the
    difference only once that value is known.
    """
    spans = ours.span(graph), theirs.span(graph)
    floating = graph.differ if ours.pull == theirs.pull else graph.disjoin
    is_odd = graph.any_of([ours.unknown, theirs.unknown, floating(ours.floats, theirs.floats)])
    if (is_odd := graph.all_of([is_odd, ours.dont_care ^ 1, theirs.dont_care ^ 1])) == FALSE:
        return spans
    value = graph.choose(graph.disjoin(ours.unknown, ours.floats), theirs.function, ours.function)
    first, second = (
        Span(*(graph.choose(is_odd, value ^ side, edge) for edge in span)) for side, span in enumerate(spans)
    )
    return first, second


def differing(graph: Graph, pair: Sequence[int]) -> int:
    """The edge for where one side of a pair must be 1 and the other must be 0. It is added to `graph`."""
    return graph.disjoin(*excesses(graph, pair))


def excesses(graph: Graph, pair: Sequence[int]) -> tuple[int, int]:
    """Its two halves: where the first side must be 1, and where the second must."""
    must, may, other_must, other_may = pair
    return graph.conjoin(must, other_may ^ 1), graph.conjoin(other_must, may ^ 1)
