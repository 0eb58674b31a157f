"""Checkpoints of kc 0.1, which hold only a hash of their graph.

That graph is made anew, by reading the design as 0.1 did. `Hints.as_release_0_1` asks the readers for that:
Verilog goes through BLIF, Liberty's flip-flops know fewer conflicts, and a dense PLA gets a gate for each
row. That reading had faults, so it is used only once it is proved to agree with the present one.
"""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from kc.errors import InputError
from kc.formats.source import Path
from kc.logic.netlist import Netlist
from kc.logic.selection import Names, select
from kc.native._core import Budget
from kc.resumption import Matches, differing_output, log
from kc.runtime.journal import digest_of, manifest_of


def reread(
    netlist: Netlist, outputs: Names | None, project: Names | None, folder: Path, budget: Budget
) -> Netlist:
    """These outputs of a netlist fresh from its reader, as 0.1 read them if the folder is of 0.1."""
    design, hints = netlist.design, netlist.design.hints
    if design.source is None or not (manifest := manifest_of(folder)) or "graph" in manifest:
        return select(netlist, outputs)
    earlier = hints._replace(as_release_0_1=True)
    if not (design.is_verilog or hints.libraries):  # only the first builds read a dense PLA row by row
        chosen = select(netlist, outputs)
        if digest_of(select(chosen, project=project)) == manifest.get("input"):
            return chosen
        by_rows = select(design.source(None, earlier, budget), chosen.outputs)
        return by_rows if digest_of(select(by_rows, project=project)) == manifest.get("input") else chosen
    log.info("the checkpoint is of kc 0.1, so its reading of the design is compared with the present one")
    try:
        released = design.source(None, earlier, budget)
    except InputError:
        raise _refusal("cannot read this design", folder) from None
    present = netlist
    if design.has_undefined and not hints.dont_care_x:  # any value is right for an x
        present = design.source(None, hints._replace(dont_care_x=True), budget)
    if (matched := _matched(released, present)) is None:
        raise _refusal("gave this design other ports", folder)
    chosen = select(released, outputs)
    if (output := differing_output(chosen, present, *matched, budget)) is not None:
        raise _refusal(f"misread output {output} of this design", folder)
    # No hash covers the initial values, so they can be the present ones.
    initials = {latch.state: latch.initial for latch in present.latches}
    latches = tuple(
        latch._replace(initial=initials.get(matched[0].get(latch.state, ""), latch.initial))
        for latch in released.latches
    )
    return replace(chosen, latches=latches, notes=netlist.notes)


def _refusal(fault: str, folder: Path) -> InputError:
    return InputError(f"the checkpoint is of kc 0.1, which {fault}; use a new folder", os.fspath(folder))


def _matched(released: Netlist, present: Netlist) -> tuple[Matches, Matches] | None:
    """The matches of the variables, and those of the outputs. None if a port has none.

    A latch may lack one, since either reading keeps some that no port depends on.
    """
    sides = list(zip(_ports(released), _ports(present), strict=True))
    variables, outputs = found = [_by_name(old, new, {}) for old, new in sides]
    if any(not len(old) == len(new) == len(pairs) for (old, new), pairs in zip(sides, found, strict=True)):
        return None
    old, new = ({latch.state: latch.next_state for latch in side.latches} for side in (released, present))
    states = _by_name(list(old), list(new), present.wires)
    return variables | states, outputs | {old[state]: new[match] for state, match in states.items()}


def _ports(netlist: Netlist) -> tuple[Sequence[str], Sequence[str]]:
    """The inputs and the outputs, without those of the latches, which come last."""
    end = -len(netlist.latches) or None
    return netlist.variables[:end], netlist.outputs[:end]


def _by_name(old: Sequence[str], new: Sequence[str], wires: Mapping[str, int]) -> dict[str, str]:
    """Yosys may name a latch for any wire that carries it, and may add an index to a vector of one bit."""
    matches = {name: name for name in {*old} & {*new}}
    spare = {wires.get(name, name): name for name in new if name not in matches}
    for name in old:
        for spelling in name, re.sub(r"\[-?\d+\]$", "", name):
            if name not in matches and (signal := wires.get(spelling, spelling)) in spare:
                matches[name] = spare.pop(signal)
    return matches
