"""From RTLIL's modules to one flat circuit. Connected ports become one net, as they do in a simulator."""

from collections.abc import Callable, Iterator, Mapping

from kc.errors import InputError
from kc.formats import limits
from kc.formats.common import cells
from kc.formats.common.network import Network
from kc.formats.common.undefined import UNDEFINED
from kc.formats.library import Library
from kc.formats.source import Source
from kc.formats.verilog import arrays
from kc.formats.verilog.lowering import processes, values
from kc.formats.verilog.lowering.circuit import Circuit, Register
from kc.formats.verilog.lowering.memories import Memories
from kc.formats.verilog.lowering.operators import result_of
from kc.formats.verilog.nets import KIND_ATTRIBUTE
from kc.formats.verilog.outline import Outline
from kc.formats.verilog.rtlil import CONSTANTS, Attributes, Bits, Cell, Module, Wire, X, Z, digits_of

_CHECKS = "$assert", "$assume", "$cover", "$live", "$fair", "$check"
_DROPPED = dict.fromkeys(_CHECKS, "assertions and assumptions") | {"$print": "calls of $display and $write"}
_NO_SOURCE = Source(b"", "a cell")


def bit_names(module: Module, wire: Wire) -> list[str]:
    """Bit 0 of `a` gives way to a wire with the escaped name `a[0]`."""
    if len(wire.bits) == 1:
        return [spelled(wire.name)]
    names = (f"{wire.name}[{index}]" for index in wire.indices)
    return [spelled(f"{name}_1" if name in module.wires else name) for name in names]


def spelled(name: str) -> str:
    """A name of RTLIL's as the source has it."""
    return name.removeprefix("\\")


class Flattening:
    """`multiplier_for` may give a module of gates to stand for a `$mul`.

    The `outlines` say what RTLIL does not: which names are variables, and where an array begins.
    """

    def __init__(
        self,
        circuit: Circuit,
        modules: Mapping[str, Module],
        library: Library,
        multiplier_for: Callable[[Cell], Module | None],
        outlines: Mapping[str, Outline],
    ) -> None:
        self.circuit, self._modules, self._library = circuit, modules, library
        self._multiplier_for, self._outlines = multiplier_for, outlines
        self._dropped = dict.fromkeys(_DROPPED.values(), 0)
        self._named: list[tuple[Module, Wire, Bits]] = []
        self._stated: dict[int, int] = {}  # by an attribute `init`, which may be on any alias of a register
        self._entered: set[str] = set()  # the modules around the present instance
        self._missing: dict[str, Bits] = {}  # for a module, the bits of the words that Yosys has made up
        for name, module in modules.items():
            arrays.restore_indices(module)
            if outline := outlines.get(module.source_name):
                words = arrays.missing_words(module, arrays.ranges_in(outline.body))
                self._missing[name] = [bit for word in words for bit in word]

    def add_top(self, top: Module) -> Bits:
        """Returns the net of each of its bits."""
        nets = self._add(top, "", {})
        for net, value in self._stated.items():
            for alias in self.circuit.upstream(net):
                self.circuit.initials.setdefault(alias, value)
        for module, wire, bits in self._named:
            self._add_unassigned(module, wire, bits)
        for things, count in self._dropped.items():
            if count:
                self.circuit.note(f"{things} are dropped; the design has {count}")
        return nets

    def _add(self, module: Module, prefix: str, ports: Mapping[int, int]) -> Bits:
        circuit = self.circuit
        if len(circuit.drivers) + module.size > limits.FLATTENED_PINS:
            cause = f"the flattened design is over the limit of {limits.FLATTENED_PINS:,} nets"
            raise circuit.error(cause, module.attributes)
        net_of = [*range(CONSTANTS), *circuit.wires(module.size - CONSTANTS)]
        for bit, net in ports.items():
            net_of[bit] = net

        def nets(bits: Bits) -> Bits:
            return [net_of[bit] for bit in bits]

        for wire in module.wires.values():
            if wire.name[0] == "\\":
                self._declare(module, wire, prefix, net_of[wire.bits.start : wire.bits.stop])
        for target, source in module.connections:
            for net, driver in zip(nets(target), nets(source), strict=True):
                circuit.drive(net, driver, {})
        memories = Memories(circuit, module.memories, lambda name: prefix + spelled(name))
        for cell in module.cells:
            self._add_cell(cell, {pin: nets(bits) for pin, bits in cell.pins.items()}, prefix, memories)
        for process in module.processes:
            processes.add_logic(circuit, process, nets)
        for process in module.processes:
            processes.add_storage(circuit, process, nets, memories)
        memories.finish()
        for bit in self._missing.get(module.name, ()):
            circuit.drivers[net_of[bit]] = values.buffer, (X,)
        return net_of

    def _declare(self, module: Module, wire: Wire, prefix: str, nets: Bits) -> None:
        circuit, attributes = self.circuit, wire.attributes
        self._named.append((module, wire, nets))
        for net, name in zip(nets, bit_names(module, wire), strict=True):
            circuit.name(net, prefix + name, attributes)
        if attributes.get("keep", "0") != "0":
            circuit.kept += nets
        if kind := _kind_in(attributes):
            for net in nets:
                circuit.set_kind(net, kind, attributes)
        if attributes.get("init", '"')[0] != '"':
            for net, digit in zip(nets, reversed(digits_of(attributes["init"])), strict=False):
                self._stated[net] = int(digit) if digit in "01" else X

    def _add_unassigned(self, module: Module, wire: Wire, nets: Bits) -> None:
        """A variable that nothing assigns is x and not z."""
        circuit = self.circuit
        idle = [net for net in nets if circuit.drivers[net] is None] if wire.direction != "input" else []
        outline = self._outlines.get(module.source_name) if idle else None
        if outline and outline.declares_variable(spelled(wire.name)):
            for net in idle:
                circuit.drive(net, circuit.initials.get(net, X), wire.attributes)

    def _add_cell(self, cell: Cell, pins: dict[str, Bits], prefix: str, memories: Memories) -> None:
        circuit, module = self.circuit, self._modules.get(cell.kind)
        if module and "blackbox" not in module.attributes:
            self._add_instance(module, f"{prefix}{spelled(cell.name)}.", pins, cell.attributes)
        elif cell.kind[0] == "\\":
            self._add_library_cell(cell, pins)
        elif pull := _kind_in(cell.attributes):
            for net, driver in zip(pins["A"], pins["Y"], strict=True):
                circuit.set_kind(net, pull, cell.attributes)
                circuit.drive(driver, Z, cell.attributes)
        elif (result := result_of(circuit, cell, pins, self._product)) is not None:
            for net, driver in zip(pins["Y"], result, strict=True):
                circuit.drive(net, driver, cell.attributes)
        elif cell.kind in ("$memrd", "$memrd_v2"):
            memories.add_read_port(cell, pins)
        elif cell.kind in ("$meminit", "$meminit_v2"):
            memories.add_contents(cell, pins)
        elif cell.kind in _DROPPED:
            self._dropped[_DROPPED[cell.kind]] += 1
        else:
            error_net = circuit.error_net(f"kc cannot read {cell.kind}", cell.attributes)
            for net in pins.get("Y", pins.get("Q", ())):
                circuit.drive(net, error_net, cell.attributes)

    def _add_instance(self, module: Module, prefix: str, pins: Mapping[str, Bits], place: Attributes) -> None:
        """A port shares the net outside, unless it must keep one of its own.

        A variable must, to keep its name. So must an asynchronous control, which may be tied to another.
        """
        circuit = self.circuit
        variables, controls = _variables(module), _asynchronous_controls(module)
        ports: dict[int, int] = {}
        for wire in module.ports:
            for bit, outer in zip(wire.bits, pins.get(spelled(wire.name), ()), strict=False):
                if bit in variables:
                    ports[bit] = circuit.wire()
                    circuit.drive(outer, ports[bit], place)
                elif outer < CONSTANTS or (bit in controls and wire.direction == "input"):
                    ports[bit] = circuit.wire()
                    circuit.drive(ports[bit], outer, place)
                else:
                    ports[bit] = outer
        if module.name in self._entered:
            raise circuit.error(f"module {module.source_name} contains itself", place)
        self._entered.add(module.name)
        self._add(module, prefix, ports)
        self._entered.remove(module.name)

    def _product(self, cell: Cell, a: Bits, b: Bits) -> Bits | None:
        if (module := self._multiplier_for(cell)) is None:
            return None
        first, second, result = (wire.bits for wire in module.ports)
        net_of = self._add(module, "", dict(zip([*first, *second], a + b, strict=True)))
        return net_of[result.start : result.stop]

    def _add_library_cell(self, cell: Cell, pins: Mapping[str, Bits]) -> None:
        """The library builds it in a network of its own, in which each pin's signal is a net's number."""
        circuit, name = self.circuit, spelled(cell.kind)
        signals = {pin: str(net) for pin, net in _single_pins(pins)}
        network = Network(_NO_SOURCE)
        try:
            if name in self._library:
                self._library.add(network, name, signals, cell.parameters, None, 0)
            elif cells.pins_of(name):
                cells.add(network, name, signals, None, 0)
            elif signals:
                cause = f"module {name} is a black box, with no logic; {self._library.advice()}"
                raise InputError(cause)
            else:
                circuit.note(f"cell {name} is unknown but has no connection, and is ignored")
        except InputError as error:
            if error.file not in (None, _NO_SOURCE.file):  # a fault in the library itself
                raise
            raise circuit.error(error.cause, cell.attributes) from None
        _copy(network, circuit, cell.attributes)


def _kind_in(attributes: Attributes) -> str:
    return attributes.get(KIND_ATTRIBUTE, "").strip('"')


def _variables(module: Module) -> set[int]:
    events = (event for process in module.processes for event in process.events)
    return {bit for event in events for bits, _ in event.updates for bit in bits}


def _asynchronous_controls(module: Module) -> set[int]:
    """With the clocks of their blocks."""
    signals = ([bit for event in process.events for bit in event.signal] for process in module.processes)
    return {bit for bits in signals if len(bits) > 1 for bit in bits}


def _single_pins(pins: Mapping[str, Bits]) -> Iterator[tuple[str, int]]:
    for pin, nets in pins.items():
        for index, net in enumerate(nets):
            yield pin if len(nets) == 1 else f"{pin}[{index}]", net


def _copy(network: Network, circuit: Circuit, place: Attributes) -> None:
    """Add the gates and latches of one cell to the circuit."""
    inner = {UNDEFINED: X}

    def net_of(signal: str | int) -> int:
        if isinstance(signal, int) or signal.isdigit():
            return int(signal)
        if signal not in inner:
            inner[signal] = circuit.wire()
        return inner[signal]

    for signal, (gate, operands, _) in network.drivers.items():
        circuit.drive(net_of(signal), circuit.node(values.of_gate(gate), *map(net_of, operands)), place)
    for signal, register in network.registers.items():
        overrides = [
            (net_of(control) if level else circuit.invert(net_of(control)), net_of(value))
            for control, level, value in register.overrides
        ]
        state = circuit.wire()
        output, _, role = signal.partition("#")
        shown = int(output)
        if role:  # no output shows the state as it is
            shown = net_of(signal)
            circuit.name(shown, f"{circuit.names.get(int(output), output)}_{role.rstrip('#')}", place)
        clock = None if register.clock is None else net_of(register.clock)
        data = net_of(register.data)
        circuit.registers[state] = Register(shown, data, register.kind, clock, overrides, register.initial)
        circuit.drive(net_of(signal), state, place)
        circuit.kept.append(state)
    for note in network.notes:
        circuit.note(note)
