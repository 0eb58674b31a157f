"""The cone that one proof is about, and the walks over a graph that the proofs share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from kc.logic.netlist import Netlist, Output
from kc.native._core import Graph

Point = dict[int, bool]  # values for some inputs of a graph; the others are free
Image = Callable[[int], int]  # from an edge of one graph to its copy in another


@dataclass(frozen=True)
class Target:
    """Edges of a graph, in each of which the `hidden` inputs are quantified existentially."""

    graph: Graph
    roots: Sequence[int]
    hidden: frozenset[int]
    origin: Sequence[int]  # for each input, its index in the graph that this one was cut from

    def lift(self, point: Point) -> Point:
        return {self.origin[index]: value for index, value in point.items()}


def cone_of(netlist: Netlist, roots: Sequence[int], also: Iterable[int] = ()) -> Target:
    """The cone of `roots`, whose inputs include the variables `also`."""
    graph, origin, images = netlist.graph.cone([*roots, *map(netlist.graph.input, also)])
    hidden = frozenset(index for index, variable in enumerate(origin) if variable not in netlist.columns)
    return Target(graph, images[: len(roots)], hidden, origin)


def bounds(graph: Graph, output: Output) -> tuple[int, int]:
    """The edges for where `output` must be 1 and where it may be. They are added to `graph`."""
    function, dont_care = output.function, output.dont_care
    return graph.conjoin(function, dont_care ^ 1), graph.disjoin(function, dont_care)


def named(netlist: Netlist, point: Point) -> dict[str, int]:
    """A value for each of `netlist.inputs`, from values for some of its variables."""
    return {netlist.variables[variable]: int(point.get(variable, False)) for variable in netlist.columns}


def conjuncts_of(graph: Graph, root: int, gates: Sequence[Sequence[int]] = ()) -> list[int]:
    """The operands of the tree of AND gates at `root`. Pass `graph.gates()` to save a copy."""
    gates, first_gate = gates or graph.gates(), graph.inputs + 1
    seen, pending, leaves = set(), [root], []
    while pending:
        if (edge := pending.pop()) not in seen:
            seen.add(edge)
            if edge & 1 or edge >> 1 < first_gate:
                leaves.append(edge)
            else:
                pending += gates[(edge >> 1) - first_gate]
    return leaves


def embed(graph: Graph, other: Graph, inputs: Sequence[int]) -> Image:
    """Copy all of `other` into `graph`, with these edges for its inputs."""
    nodes = graph.graft(other, inputs, range(0, 2 * (1 + other.inputs + len(other)), 2))
    return lambda edge: nodes[edge >> 1] ^ edge & 1


def reachable(roots: Iterable[int], successors: Callable[[int], Iterable[int]]) -> set[int]:
    found, pending = set(), list(roots)
    while pending:
        if (node := pending.pop()) not in found:
            found.add(node)
            pending += successors(node)
    return found
