"""Which side is the specification. Only its x and its unstated initial values match anything.

Those of the other side, the implementation, may turn out to be any value, and a proof must hold for each.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from kc.equivalence.checker import Checker
from kc.equivalence.ports import signals_of
from kc.logic.netlist import FALSE, TRUE, Drive, Netlist, Output
from kc.native._core import Graph
from kc.solvers.target import embed

SIDES = ("first", "second")
OF_THE_SECOND = " of the second"  # after a name that the first side may have too

Roles = tuple[bool, bool]  # for each side, whether it is a specification


def roles_of(spec: str | None, a: Netlist, b: Netlist) -> Roles:
    spec = spec or SIDES[b.design.is_verilog and not a.design.is_verilog]
    return spec != SIDES[1], spec != SIDES[0]


def has_x(netlist: Netlist) -> bool:
    return any(drive.unknown for drive in netlist.drives.values())


def in_role(netlist: Netlist, is_specification: bool) -> Netlist:
    """A specification has a don't-care in place of each x."""
    if not (is_specification and has_x(netlist)):
        return netlist
    unknown = {name: drive.unknown for name, drive in netlist.drives.items()}
    functions = tuple(
        Output(name, function, netlist.graph.disjoin(dont_care, unknown.get(name, 0)))
        for name, function, dont_care in netlist.functions
    )
    drives = {name: drive._replace(unknown=0) for name, drive in netlist.drives.items()}
    return replace(
        netlist, functions=functions, drives={name: drive for name, drive in drives.items() if any(drive)}
    )


def with_stuck_x(netlist: Netlist, checker: Checker) -> Netlist:
    """A register with no initial value that is only ever given x is stuck at x, and so is its fan-out.

    Synthesis replaces it with an x.
    """
    index_of = {name: index for index, name in enumerate(netlist.variables)}
    unstated = {latch.next_state: index_of[latch.state] for latch in netlist.latches if latch.initial is None}
    stuck: set[int] = set()
    while unstated and (found := _unchanging(netlist, unstated, checker)):
        stuck.update(map(unstated.pop, found))
        netlist = with_own_graph(netlist)
        graph, drives = netlist.graph, dict(netlist.drives)
        functions = [output.function for output in netlist.functions]
        for name, varies in zip(netlist.outputs, _varying(graph, functions, stuck), strict=True):
            if varies != FALSE:
                unknown, floats, pull = drives.get(name, Drive())
                drives[name] = Drive(graph.disjoin(unknown, graph.conjoin(varies, floats ^ 1)), floats, pull)
        netlist = replace(netlist, drives=drives)
    return netlist


def _unchanging(netlist: Netlist, states: Mapping[str, int], checker: Checker) -> list[str]:
    """Those of these next states that equal their variable wherever they are defined."""
    graph, signals = with_own_graph(netlist).graph, signals_of(netlist)
    changes = []
    for name, state in states.items():
        function, dont_care, unknown, _ = signals[name].edges
        changes.append(graph.all_of([graph.differ(function, graph.input(state)), dont_care ^ 1, unknown ^ 1]))
    possible = checker.sweep(graph, changes).unproved
    return [name for index, name in enumerate(states) if index not in possible]


def _varying(graph: Graph, edges: Sequence[int], variables: Collection[int]) -> list[int]:
    """For each edge, where it has one value if all these variables are 0, and another if all are 1."""
    cone, support, roots = graph.cone(edges)
    low, high = (
        graph.graft(cone, [value if k in variables else graph.input(k) for k in support], roots)
        for value in (FALSE, TRUE)
    )
    return list(map(graph.differ, low, high))


def with_own_graph(netlist: Netlist) -> Netlist:
    """A copy with the same numbering. The user's graph must not grow, since checkpoints know it by a hash."""
    graph = Graph(netlist.graph.inputs)
    graph.graft(netlist.graph, list(map(graph.input, range(graph.inputs))), [])
    return replace(netlist, graph=graph)


def with_choices(netlist: Netlist) -> tuple[Netlist, list[str]]:
    """A register that takes an x takes the value of a further input. Also gives those registers.

    The new inputs come last, in the same order.
    """
    x_registers = [latch for latch in netlist.latches if netlist.drives.get(latch.next_state, (0,))[0]]
    if not x_registers:
        return netlist, []
    old, graph = netlist.graph, Graph(netlist.graph.inputs + len(x_registers))
    image = embed(graph, old, list(map(graph.input, range(old.inputs))))
    drives = {
        name: drive._replace(unknown=image(drive.unknown), floats=image(drive.floats))
        for name, drive in netlist.drives.items()
    }
    functions = {
        name: Output(name, image(function), image(free)) for name, function, free in netlist.functions
    }
    for place, latch in enumerate(x_registers, old.inputs):
        output, unknown = functions[latch.next_state], drives.pop(latch.next_state).unknown
        functions[output.name] = output._replace(
            function=graph.choose(unknown, graph.input(place), output.function)
        )
    controls = tuple(
        control._replace(
            clock=control.clock and image(control.clock),
            overrides=tuple((image(acts), image(value)) for acts, value in control.overrides),
        )
        for control in netlist.controls
    )
    widened = replace(
        netlist,
        graph=graph,
        variables=(*netlist.variables, *(f"x in {latch.state}" for latch in x_registers)),
        functions=tuple(functions.values()),
        controls=controls,
        wires={name: image(edge) for name, edge in netlist.wires.items()},
        drives=drives,
    )
    return widened, [latch.state for latch in x_registers]
