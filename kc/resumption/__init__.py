"""A checkpoint's records fit only the graph that its run began on.

Where the input now reads to another graph, the run goes on with the earlier one, once the two are proved
equivalent.
"""

import logging
from collections.abc import Mapping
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
    from kc.solvers.effort import ProofContext

    width = len(earlier.variables)
    graph = Graph(width + len(present.variables))
    shared = {variables[name]: k for k, name in enumerate(earlier.variables) if name in variables}
    places = [shared.get(name, k) for k, name in enumerate(present.variables, width)]
    new = {output.name: output for output in present.grafted(graph, list(map(graph.input, places)))}
    names = {}  # by what is to be proved: that an edge lies between two others
    for old in earlier.grafted(graph, list(map(graph.input, range(width)))):
        if old.name in outputs:
            bounds = new[outputs[old.name]].bounds(graph)
            for edge, counterpart in zip(old.bounds(graph), bounds, strict=True):
                names[edge, edge, *((counterpart, counterpart) if same_dont_cares else bounds)] = old.name
    found = find_difference(
        Netlist("both", graph, ("",) * graph.inputs, ()), list(names), ProofContext(budget)
    )
    return None if found is None else list(names.values())[found[0]]


def _ports(netlist: Netlist) -> tuple[object, ...]:
    return netlist.variables, netlist.inputs, netlist.outputs
