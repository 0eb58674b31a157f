"""A checkpoint's records fit only the graph that its run began on.

Where the input now reads to another graph, the run goes on with the earlier one, once the two are proved
equivalent.
"""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace

from kc.formats.source import Path
from kc.logic.netlist import Netlist
from kc.native._core import Budget, Graph
from kc.runtime.journal import stored_netlist

Matches = Mapping[str, str]  # for a name in the earlier netlist, that in the present one

log = logging.getLogger("kc")


def resumed(netlist: Netlist, folder: Path, budget: Budget) -> Netlist:
    """The netlist on the folder's graph. One that does not fit stays as it is, for the journal to refuse."""
    stored = stored_netlist(folder, unless=netlist)
    if stored is None or _ports(stored) != _ports(netlist):
        return netlist
    log.info("the checkpoint has another graph, which is compared with the present one")
    variables, outputs = ({name: name for name in side} for side in (netlist.variables, netlist.outputs))
    if differing_output(stored, netlist, variables, outputs, budget, same_dont_cares=True) is not None:
        return netlist
    graph, forms, covers = stored.graph, {}, {}
    for old, new in zip(stored.functions, netlist.functions, strict=True):
        if (form := netlist.form_of(new)) is not None:
            forms[graph, old.function] = form
        if given := netlist.covers.get((netlist.graph, new)):
            covers[graph, old] = given
    return replace(netlist, graph=graph, functions=stored.functions, forms=forms, covers=covers)


def differing_output(
    earlier: Netlist,
    present: Netlist,
    variables: Matches,
    outputs: Matches,
    budget: Budget,
    same_dont_cares: bool = False,
) -> str | None:
    """One that somewhere lacks the value that `present` defines for it. An unmatched variable is free."""
    from kc.equivalence.search import find_difference
    from kc.solvers.effort import Crew

    width = len(earlier.variables)
    graph = Graph(width + len(present.variables))
    shared = {variables[name]: k for k, name in enumerate(earlier.variables) if name in variables}
    old = _bounds(earlier, graph, range(width))
    new = _bounds(present, graph, [shared.get(name, k) for k, name in enumerate(present.variables, width)])
    names = {}  # by what is to be proved: that an edge lies between two others
    for name in filter(outputs.__contains__, old):
        bounds = new[outputs[name]]
        for edge, counterpart in zip(old[name], bounds, strict=True):
            names[edge, edge, *((counterpart, counterpart) if same_dont_cares else bounds)] = name
    found = find_difference(Netlist("both", graph, ("",) * graph.inputs, ()), list(names), budget, Crew())
    return None if found is None else list(names.values())[found[0]]


def _ports(netlist: Netlist) -> tuple[object, ...]:
    return netlist.variables, netlist.inputs, netlist.outputs


def _bounds(netlist: Netlist, graph: Graph, places: Sequence[int]) -> dict[str, tuple[int, int]]:
    """Where each output must and may be 1, copied into `graph` with its variables at these inputs."""
    roots = [edge for output in netlist.functions for edge in (output.function, output.dont_care)]
    edges = graph.graft(netlist.graph, list(map(graph.input, places)), roots)
    return {
        name: (graph.conjoin(function, dont_care ^ 1), graph.disjoin(function, dont_care))
        for name, function, dont_care in zip(netlist.outputs, edges[::2], edges[1::2], strict=True)
    }
