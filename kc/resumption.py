"""Checkpoints of kc 0.1, which made another graph of Verilog and of some library cells.

A checkpoint fits only the graph that its run began on, so such a design is read again as it was then.
That reading had faults. It is used only once it is proved to agree with the present one.
"""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from kc.errors import InputError
from kc.logic.netlist import FALSE, Netlist
from kc.logic.selection import Names, select
from kc.native._core import Budget, Graph
from kc.runtime.journal import has_first_reading

Partners = dict[str, str]  # for a name in the released reading, that in the present one
Span = tuple[int, int]  # the edges for where an output must be 1, and for where it may be

log = logging.getLogger("kc")


def for_checkpoint(
    netlist: Netlist, outputs: Names | None, folder: str | os.PathLike[str], budget: Budget
) -> Netlist:
    """These outputs of a netlist fresh from its reader, on the graph that the folder's run began on."""
    design, hints = netlist.design, netlist.design.hints
    if not (design.source and (design.is_verilog or hints.libraries) and has_first_reading(folder)):
        return select(netlist, outputs)
    log.info("the checkpoint is of kc 0.1, so its reading of the design is compared with the present one")
    try:
        released = design.source(None, hints._replace(is_through_blif=True), budget)
    except InputError:
        raise _refusal("cannot read this design", folder) from None
    present = netlist
    if design.has_undefined and not hints.dont_care_x:  # any value is right for an x
        present = design.source(None, hints._replace(dont_care_x=True), budget)
    if (matched := _matched(released, present)) is None:
        raise _refusal("gave this design other ports", folder)
    chosen = select(released, outputs)
    if (output := _misread_output(chosen, present, *matched, budget)) is not None:
        raise _refusal(f"misread output {output} of this design", folder)
    # No hash covers the initial values, so they can be the present ones.
    initials = {latch.state: latch.initial for latch in present.latches}
    latches = tuple(
        latch._replace(initial=initials.get(matched[0].get(latch.state, ""), latch.initial))
        for latch in released.latches
    )
    return replace(chosen, latches=latches, notes=netlist.notes)


def _refusal(fault: str, folder: str | os.PathLike[str]) -> InputError:
    return InputError(f"the checkpoint is of kc 0.1, which {fault}; use a new folder", os.fspath(folder))


def _matched(released: Netlist, present: Netlist) -> tuple[Partners, Partners] | None:
    """The partners of the variables, and those of the outputs. None if a port has none.

    A latch may lack one, since either reading keeps some that no port depends on.
    """
    sides = list(zip(_ports(released), _ports(present), strict=True))
    variables, outputs = found = [_partners(old, new, {}) for old, new in sides]
    if any(not len(old) == len(new) == len(pairs) for (old, new), pairs in zip(sides, found, strict=True)):
        return None
    old, new = ({latch.state: latch.next_state for latch in side.latches} for side in (released, present))
    states = _partners(list(old), list(new), present.wires)
    return variables | states, outputs | {old[state]: new[partner] for state, partner in states.items()}


def _ports(netlist: Netlist) -> tuple[Sequence[str], Sequence[str]]:
    """The inputs and the outputs, without those of the latches, which come last."""
    end = -len(netlist.latches) or None
    return netlist.variables[:end], netlist.outputs[:end]


def _partners(old: Sequence[str], new: Sequence[str], wires: Mapping[str, int]) -> Partners:
    """Yosys may name a latch for any wire that carries it, and may add an index to a vector of one bit."""
    partners = {name: name for name in {*old} & {*new}}
    spare = {wires.get(name, name): name for name in new if name not in partners}
    for name in old:
        for spelling in name, re.sub(r"\[-?\d+\]$", "", name):
            if name not in partners and (signal := wires.get(spelling, spelling)) in spare:
                partners[name] = spare.pop(signal)
    return partners


def _misread_output(
    released: Netlist, present: Netlist, variables: Partners, outputs: Partners, budget: Budget
) -> str | None:
    """One that somewhere lacks the value that `present` defines for it. A state without a partner is free."""
    from kc.equivalence.search import find_difference
    from kc.solvers.effort import ProofContext

    width = len(released.variables)
    graph = Graph(width + len(present.variables))
    shared = {variables[name]: k for k, name in enumerate(released.variables) if name in variables}
    old = _spans(released, graph, range(width))
    new = _spans(present, graph, [shared.get(name, k) for k, name in enumerate(present.variables, width)])
    names, pairs = [name for name in old if name in outputs], []
    for name in names:
        (old_must, old_may), (must, may) = old[name], new[outputs[name]]
        wrong = graph.disjoin(graph.conjoin(must, old_must ^ 1), graph.conjoin(may ^ 1, old_may))
        pairs.append((wrong, wrong, FALSE, FALSE))
    found = find_difference(Netlist("both", graph, ("",) * graph.inputs, ()), pairs, ProofContext(budget))
    return None if found is None else names[found[0]]


def _spans(netlist: Netlist, graph: Graph, places: Sequence[int]) -> dict[str, Span]:
    """Copies the outputs into `graph`, whose inputs at these places stand for the variables."""
    roots = [edge for output in netlist.functions for edge in (output.function, output.dont_care)]
    edges = graph.graft(netlist.graph, list(map(graph.input, places)), roots)
    return {
        name: (graph.conjoin(function, dont_care ^ 1), graph.disjoin(function, dont_care))
        for name, function, dont_care in zip(netlist.outputs, edges[::2], edges[1::2], strict=True)
    }
