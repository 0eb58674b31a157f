"""What a module needs besides its logic to take the place of its source: ports, tri-states and resets."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from kc.logic.design import Column, Port, TriState
from kc.logic.netlist import Netlist
from kc.native._core import Graph

_MOST_CONTROLS = 4  # inputs that may set or reset one flip-flop; each of their points is tried
_BIT = re.compile(r"(.+)\[(0|-?[1-9][0-9]{0,8})\]")


class Reset(NamedTuple):
    """While the input `signal` is at `level`, a flip-flop holds `value`."""

    signal: str
    level: int
    value: int


class Interface(NamedTuple):
    """With the empty one, each input and then each output is a port of one bit."""

    declared: tuple[Port, ...] = ()  # by the source
    tri_states: tuple[TriState, ...] = ()
    gathers_buses: bool = False  # whether a[0] and a[1] become a bus even if none is declared
    # For each tri-state output whose driver is compiled, the further output that says when it drives.
    enables: Mapping[str, str] = {}

    resets: Mapping[str, tuple[Reset, ...]] = {}  # the asynchronous ones of each state; the first wins

    def chosen(self, format: str, ports: str | None) -> "Interface":
        """What a writer and `--ports` leave of it."""
        if format != "verilog":
            return NO_INTERFACE
        return (
            Interface(resets=self.resets)
            if ports == "bits"
            else self._replace(gathers_buses=ports == "buses")
        )

    def ports(self, inputs: Sequence[str], outputs: Sequence[str]) -> list[Port]:
        """In order, for these signals. A declared bus that lacks some of its bits falls into single ones."""
        ports: list[Port] = []
        known = {
            "input": set(inputs),
            "output": set(outputs),
            "inout": set(inputs).intersection(self.enables),
        }
        for port in self.declared:
            ports += _remains(port, known)
        for direction, names in ("input", inputs), ("output", outputs):
            listed = {bit for port in ports if port.direction in (direction, "inout") for bit in port.bits}
            ports += (_scalar(name, direction) for name in names if name not in listed)
        return _gathered(ports) if self.gathers_buses else ports


NO_INTERFACE = Interface()


def interface_of(netlist: Netlist) -> Interface:
    """Under a projection, nothing says any more when an output drives."""
    design, outputs = netlist.design, set(netlist.outputs)
    buses = tuple(filter(None, map(_of_column, design.columns)))
    is_whole = len(netlist.inputs) == len(netlist.variables)
    tri_states = tuple(one for one in design.tri_states if is_whole and one.name in outputs)
    if any(bus.bits[1:] for bus in buses):
        return Interface(buses)
    return Interface(design.ports, tri_states, resets=dict(_resets(netlist)) if is_whole else {})


def _resets(netlist: Netlist) -> Iterator[tuple[str, tuple[Reset, ...]]]:
    """Of each flip-flop whose controls come straight from inputs, and force constants."""
    known: dict[object, tuple[Reset, ...]] = {}  # the bits of a register share their controls
    for latch, (_, _, overrides) in zip(netlist.latches, netlist.controls, strict=False):
        if overrides and overrides not in known:
            known[overrides] = _as_resets(netlist, overrides)
        resets = known.get(overrides, ())
        if resets and latch.kind in ("re", "fe") and all(reset.signal != latch.clock for reset in resets):
            yield latch.state, resets


def _as_resets(netlist: Netlist, overrides: Sequence[tuple[int, int]]) -> tuple[Reset, ...]:
    """Empty if no chain of `else if`, each on one input, forces the same values."""
    cone, support, roots = netlist.graph.cone([edge for override in overrides for edge in override])
    if len(support) > _MOST_CONTROLS:
        return ()
    forced: dict[tuple[int, ...], int | None] = {}  # at each point of the support
    for point in product((0, 1), repeat=len(support)):
        edges = Graph(0).graft(cone, point, roots)
        forced[point] = next(
            (value for acts, value in zip(edges[-2::-2], edges[::-2], strict=True) if acts), None
        )
    resets = []
    while any(value is not None for value in forced.values()):
        for place, level in product(range(len(support)), (0, 1)):
            values = {value for point, value in forced.items() if point[place] == level}
            is_open = any(point[place] != level for point in forced)
            if is_open and len(values) == 1 and (value := values.pop()) is not None:
                resets.append(Reset(netlist.variables[support[place]], level, value))
                forced = {point: value for point, value in forced.items() if point[place] != level}
                break
        else:
            return ()
    return tuple(resets)


def _of_column(column: Column) -> Port | None:
    if len(column.bits) == 1:
        return _scalar(column.bits[0], column.direction)
    first, last = _BIT.fullmatch(column.bits[0]), _BIT.fullmatch(column.bits[-1])
    return (
        first
        and last
        and Port(first[1], column.direction, int(first[2]), int(last[2]), False, column.bits[::-1])
    )


def _scalar(name: str, direction: str) -> Port:
    return Port(name, direction, 0, 0, False, (name,))


def _remains(port: Port, known: Mapping[str, Collection[str]]) -> Iterator[Port]:
    """An inout that is not driven here is an input."""
    choices = ("inout", "input") if port.direction == "inout" else (port.direction,)
    directions = [next((one for one in choices if bit in known[one]), None) for bit in port.bits]
    if directions[0] and len(set(directions)) == 1:
        yield port._replace(direction=directions[0])
    else:
        yield from (_scalar(bit, one) for bit, one in zip(port.bits, directions, strict=True) if one)


def _gathered(ports: list[Port]) -> list[Port]:
    """A bus stands where its first bit did. It needs a name of its own, one direction, and no gap."""
    stems: dict[str, list[tuple[int, Port]]] = {}
    for port in ports:
        if len(port.bits) == 1 and (found := _BIT.fullmatch(port.bits[0])):
            stems.setdefault(found[1], []).append((int(found[2]), port))
    taken, buses = {port.name for port in ports}, dict[Port, Port]()
    for stem, members in stems.items():
        indices, bits = zip(*sorted(members), strict=True)
        is_whole = indices == tuple(range(indices[0], indices[0] + len(bits)))
        if is_whole and stem not in taken and len({bit.direction for bit in bits}) == 1:
            names = tuple(bit.bits[0] for bit in bits)
            buses |= dict.fromkeys(bits, Port(stem, bits[0].direction, indices[-1], indices[0], False, names))
    return list(dict.fromkeys(buses.get(port, port) for port in ports))
