"""Other names for the signals of a netlist."""

from collections.abc import Callable
from dataclasses import replace

from kc.logic.netlist import Netlist


def renamed(netlist: Netlist, name_of: Callable[[str], str]) -> Netlist:
    """`name_of` must keep apart the names that are."""
    latches = tuple(
        latch._replace(
            state=name_of(latch.state),
            next_state=name_of(latch.next_state),
            clock=latch.clock and name_of(latch.clock),
        )
        for latch in netlist.latches
    )
    ports = tuple(port._replace(bits=tuple(map(name_of, port.bits))) for port in netlist.design.ports)
    tri_states = tuple(one._replace(name=name_of(one.name)) for one in netlist.design.tri_states)
    return replace(
        netlist,
        variables=tuple(map(name_of, netlist.variables)),
        functions=tuple(output._replace(name=name_of(output.name)) for output in netlist.functions),
        latches=latches,
        wires={name_of(name): edge for name, edge in netlist.wires.items()},
        drives={name_of(name): drive for name, drive in netlist.drives.items()},
        design=netlist.design._replace(ports=ports, tri_states=tri_states),
    )
