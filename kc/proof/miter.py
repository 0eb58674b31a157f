"""Two netlists in one graph, with their ports matched."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from kc.errors import InputError
from kc.logic.netlist import Netlist, Output
from kc.native._core import Graph
from kc.proof.target import bounds

MOST_NAMED = 5  # ports in a message


@dataclass(frozen=True)
class Matching:
    """For each input and each output of the first netlist, the index of its partner in the second."""

    inputs: Sequence[int]
    outputs: Sequence[int]
    by: str


def match(a: Netlist, b: Netlist, by: str | None) -> Matching:
    if by not in (None, "name", "order"):
        raise InputError(f"ports are matched by name or by order, not by {by!r}")
    inputs, inputs_by = _match_ports("inputs", a.inputs, b.inputs, by)
    outputs, outputs_by = _match_ports("outputs", a.outputs, _outputs_as_in(a, b), by)
    return Matching(inputs, outputs, inputs_by if inputs_by == outputs_by else "name and order")


def _outputs_as_in(a: Netlist, b: Netlist) -> Sequence[str]:
    """The outputs of `b`. Tools keep a latch's name but not its driver's, so that is taken from `a`."""
    drivers = {latch.state: latch.next_state for latch in a.latches}
    renamed = {latch.next_state: drivers[latch.state] for latch in b.latches if latch.state in drivers}
    names = [renamed.get(name, name) for name in b.outputs]
    return names if sorted(names) == sorted(a.outputs) != sorted(b.outputs) else b.outputs


def _match_ports(
    kind: str, ours: Sequence[str], theirs: Sequence[str], by: str | None
) -> tuple[list[int], str]:
    place, known = {name: index for index, name in enumerate(theirs)}, set(ours)
    if by != "order" and known == place.keys():
        return [place[name] for name in ours], "name"
    same_number = len(ours) == len(theirs)
    if same_number and (by == "order" or (by is None and known.isdisjoint(theirs))):
        return list(range(len(ours))), "order"
    if by == "order":
        unmatched = ours[len(theirs) :], theirs[len(ours) :]
    else:
        unmatched = (
            [name for name in ours if name not in place],
            [name for name in theirs if name not in known],
        )
    sides = zip(("first", "second"), unmatched, strict=True)
    causes = [f"only the {side} has {_some(names)}" for side, names in sides if names]
    hint = " (their numbers agree, so they can be matched by order)" if same_number else ""
    raise InputError(f"the {kind} do not match: {'; '.join(causes)}{hint}")


def _some(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def combine(a: Netlist, b: Netlist, matching: Matching) -> tuple[Netlist, list[list[int]]]:
    """A netlist with the inputs of `a` and no outputs, and for each pair the must and may of each side.

    The sides share their hidden variables. That is sound since each edge is quantified on its own.
    """
    width = len(a.inputs)
    graph = Graph(max(len(a.variables), len(b.variables)))
    ours = _graft(graph, a, range(width))
    theirs = _graft(graph, b, sorted(range(width), key=matching.inputs.__getitem__))
    pairs = [[*edges, *theirs[partner]] for edges, partner in zip(ours, matching.outputs, strict=True)]
    hidden = [f"hidden {index}" for index in range(width, graph.inputs)]
    projection = tuple(range(width)) if hidden else None
    return Netlist("difference", graph, (*a.inputs, *hidden), (), projection), pairs


def _graft(graph: Graph, netlist: Netlist, places: Sequence[int]) -> list[tuple[int, int]]:
    spare = iter(range(len(places), graph.inputs))
    columns = (netlist.columns.get(variable) for variable in range(len(netlist.variables)))
    inputs = [graph.input(next(spare) if column is None else places[column]) for column in columns]
    roots = [edge for output in netlist.functions for edge in (output.function, output.dont_care)]
    images = iter(graph.graft(netlist.graph, inputs, roots))
    return [bounds(graph, Output(name, next(images), next(images))) for name in netlist.outputs]


def difference(a: Netlist, b: Netlist, by: str | None) -> Netlist:
    """The miter, with the ports of `a`: an output is 1 where one side must be 1 and the other must be 0."""
    both, pairs = combine(a, b, match(a, b, by))
    if both.projection is not None:
        raise ValueError("a netlist with hidden variables has no miter; compile it to covers first")
    graph, outputs = both.graph, []
    for name, (must, may, other_must, other_may) in zip(a.outputs, pairs, strict=True):
        differs = graph.disjoin(graph.conjoin(must, other_may ^ 1), graph.conjoin(other_must, may ^ 1))
        outputs.append(Output(name, differs))
    return replace(both, functions=tuple(outputs))
