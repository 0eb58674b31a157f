"""Between two Verilog modules a bus pairs by position, as when their ports are connected."""

from dataclasses import replace

from kc.equivalence.specification import OF_THE_SECOND
from kc.logic.netlist import TRUE, Drive, Netlist
from kc.logic.renaming import renamed
from kc.words import some


def connected(a: Netlist, b: Netlist) -> tuple[Netlist, Netlist, list[str]]:
    """The second side with the first's name for each bit of a port that both have, and notes on that."""
    ours = {port.name: port for port in a.design.ports}
    names, differing = dict[str, str](), []
    for port in b.design.ports:
        if (partner := ours.get(port.name)) and partner.bits != port.bits:
            spare = port.bits[len(partner.bits) :]
            names |= {bit: bit + OF_THE_SECOND for bit in spare if bit in partner.bits}
            names |= dict(zip(port.bits, partner.bits, strict=False))
            differing.append(f"{port.name}[{partner.left}:{partner.right}] with [{port.left}:{port.right}]")
    notes = []
    if names:
        notes.append(f"buses are matched by position, from the least significant bit: {some(differing)}")
        b = renamed(b, lambda name: names.get(name, name))
    return _without_idle_inouts(a, b), _without_idle_inouts(b, a), notes


def _without_idle_inouts(netlist: Netlist, other: Netlist) -> Netlist:
    """An inout that is never driven is a plain input, if the other side has it as one."""
    inputs = set(other.inputs).difference(other.outputs).intersection(netlist.inputs)
    idle = {name for name, drive in netlist.drives.items() if drive == Drive(floats=TRUE) and name in inputs}
    if not idle:
        return netlist
    return replace(
        netlist, functions=tuple(output for output in netlist.functions if output.name not in idle)
    )
