"""Two netlists in one graph, with their ports matched."""

from collections.abc import Sequence
from dataclasses import replace

from kc.equivalence.matching import Matching, match
from kc.equivalence.ports import Signal, miter_of, paired, signals_of
from kc.logic.netlist import Netlist, Output
from kc.native._core import Graph
from kc.solvers.target import embed


def combine(a: Netlist, b: Netlist, matching: Matching) -> tuple[Netlist, list[list[int]]]:
    """A netlist with the matched inputs and no outputs, and for each pair the must and may of each side.

    The sides share their hidden variables. That is sound since each edge is quantified on its own.
    """
    width = len(matching.inputs)
    graph = Graph(width + max(len(side.variables) - len(side.inputs) for side in (a, b)))
    ours = _graft(graph, a, range(len(a.inputs)), width)
    theirs = _graft(graph, b, matching.places, width)
    intervals = (
        paired(graph, signal, theirs[partner]) for signal, partner in zip(ours, matching.outputs, strict=True)
    )
    pairs = [[*first, *second] for first, second in intervals]
    hidden = [f"hidden {index}" for index in range(width, graph.inputs)]
    projection = tuple(range(width)) if hidden else None
    return Netlist("difference", graph, (*matching.inputs, *hidden), (), projection), pairs


def _graft(graph: Graph, netlist: Netlist, places: Sequence[int], width: int) -> list[Signal]:
    spare = iter(range(width, graph.inputs))
    columns = (netlist.columns.get(variable) for variable in range(len(netlist.variables)))
    inputs = [graph.input(next(spare) if column is None else places[column]) for column in columns]
    image = embed(graph, netlist.graph, inputs)
    return [signal.mapped(image) for signal in signals_of(netlist).values()]


def difference(a: Netlist, b: Netlist, by: str | None) -> Netlist:
    """The miter, with the outputs of `a`: each is 1 where one side must be 1 and the other must be 0."""
    both, pairs = combine(a, b, match(a, b, by))
    if both.projection is not None:
        raise ValueError("a netlist with hidden variables has no miter; compile it to covers first")
    roots = [miter_of(both.graph, pair) for pair in pairs]
    return replace(both, functions=tuple(map(Output, a.outputs, roots)))
