"""What a written file does not keep of the design."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kc.formats.common.writing import NOT_IN_A_SYMBOL, NOT_IN_A_WORD, ports_of
from kc.logic.factored import Compiled, ports_in
from kc.logic.netlist import Netlist
from kc.logic.sop import Sop
from kc.words import some

# The formats that do not record the ports they rename, with the characters that they cannot hold in a name.
LOSES_NAMES = {
    "blif": NOT_IN_A_WORD,
    "blif-gates": NOT_IN_A_WORD,
    "aiger": NOT_IN_A_SYMBOL,
    "aag": NOT_IN_A_SYMBOL,
}
CLOCKLESS = ("aiger", "aag")


def losses(dsop: Compiled, netlist: Netlist, format: str, keep_latches: bool) -> Iterator[str]:
    """A note for each, where `dsop` was compiled from `netlist`."""
    written = dsop if keep_latches else replace(dsop, latches=())
    if format in LOSES_NAMES:
        ports = ports_of(written, LOSES_NAMES[format], wires_through=True)
        pairs = zip(
            [*dsop.inputs, *dsop], ports.columns + ports.outputs, strict=False
        )  # less any next states
        if renamed := [f"{name} as {label}" for name, label in pairs if name != label]:
            yield f"{format} cannot hold every name, so the file has {some(renamed)}"
    if format == "dimacs" and list(dsop) != ["f"]:
        yield f"DIMACS has no name for its output, so {some(list(dsop))} reads back as f"
    negated = [name for name, cover in dsop.items() if isinstance(cover, Sop) and cover.is_negated]
    if negated and format in ("pla", "esop"):
        yield f"by #.phase, the rows give the complement of {some(negated)}; ABC ignores that line"
    if format == "verilog":
        yield from _on_ports(written, netlist)
    if not keep_latches:
        return
    controls = zip(netlist.latches, netlist.controls, strict=False)
    if any(control.overrides and latch.state not in dsop.interface.resets for latch, control in controls):
        yield "asynchronous sets and resets are written as logic, and so change a state only at its clock"
    if format in CLOCKLESS and any(latch.kind for latch in dsop.latches):
        yield "AIGER has one implicit clock, so the latches lose their own"
    if format == "verilog" and not all(latch.kind for latch in dsop.latches):
        yield "latches that name no clock are written on the rising edge of a new input"


def _on_ports(logic: Compiled, netlist: Netlist) -> Iterator[str]:
    interface = logic.interface
    floating = [one.name for one in netlist.design.tri_states if one.name in logic]
    if lost := [name for name in floating if name not in interface.enables]:
        yield f"no port floats under --ports bits, --project or --factored; these drive: {some(lost)}"
    if interface.enables:
        yield f"the module keeps the tri-states of {some(list(interface.enables))}, with further covers"
    ports = ports_in(logic)
    names = {port.name for port in ports}
    if changed := [port.name for port in interface.declared if port.name not in names]:
        yield f"the module lacks some or all bits of the port {some(changed)}"
    apart = [port.name for port in ports if not port.is_vector and re.search(r"\[-?[0-9]+\]$", port.name)]
    if interface.gathers_buses and apart:
        yield f"a bus needs one direction, a name of its own and no gap, so these stay apart: {some(apart)}"
