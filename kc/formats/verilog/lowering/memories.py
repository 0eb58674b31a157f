"""The memories of one instance of a module. Each bit is a register, and beyond the last word lies x."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

from kc.formats import limits
from kc.formats.verilog.lowering.circuit import Circuit, Propagation, Register
from kc.formats.verilog.lowering.operators import indexed, unless_unknown
from kc.formats.verilog.rtlil import ONE, ZERO, Attributes, Bits, Cell, Memory, X


class WritePort(NamedTuple):
    address: Bits
    data: Bits
    enables: Bits
    kind: str | None
    clock: int | None
    place: Attributes


class Memories:
    """Ports are added first, and `finish` then builds the words. `name_of` spells a name of RTLIL's."""

    def __init__(
        self, circuit: Circuit, memories: Mapping[str, Memory], name_of: Callable[[str], str]
    ) -> None:
        self._circuit, self._memories, self._name_of = circuit, memories, name_of
        self._words = {name: self._declared(name, memory) for name, memory in memories.items()}
        self._writers: dict[str, list[WritePort]] = {name: [] for name in memories}
        self._contents: list[tuple[Cell, Mapping[str, Bits]]] = []

    def add_read_port(self, cell: Cell, pins: Mapping[str, Bits]) -> None:
        circuit, name, address = self._circuit, _memory_of(cell), pins["ADDR"]
        steps = [1 << k for k in range(len(address))]
        if (first := self._memories[name].addresses.start) < 0:  # so the address is signed
            steps[-1] *= -1
        columns = zip(*self._words[name], strict=True)
        word = [indexed(circuit, column, address, steps, X)(-first) for column in columns]
        for net, bit in zip(pins["DATA"], unless_unknown(circuit, word, address), strict=True):
            circuit.drive(net, bit, cell.attributes)

    def add_write_port(self, name: str, port: WritePort) -> None:
        self._writers[name].append(port)

    def add_contents(self, cell: Cell, pins: Mapping[str, Bits]) -> None:
        self._contents.append((cell, pins))

    def finish(self) -> None:
        for cell, pins in sorted(self._contents, key=lambda entry: entry[0].number("PRIORITY")):
            self._fill(cell, pins)
        for name, ports in self._writers.items():
            if ports:
                self._add_registers(name, ports)
            else:
                for net in (net for word in self._words[name] for net in word):
                    self._circuit.drive(net, self._circuit.initials.get(net, X), {})

    def _declared(self, name: str, memory: Memory) -> list[range]:
        name = self._name_of(name)
        if (size := memory.width * len(memory.addresses)) > limits.PORTS:
            cause = f"{size:,} bits in memory {name} are over the limit of {limits.PORTS:,}"
            raise self._circuit.error(cause, memory.attributes)
        words = [self._circuit.wires(memory.width) for _ in memory.addresses]
        for address, word in zip(memory.addresses, words, strict=True):
            for column, net in enumerate(word):
                index = f"[{column}]" * (memory.width > 1)
                self._circuit.name(net, f"{name}[{address}]{index}", memory.attributes)
        return words

    def _fill(self, cell: Cell, pins: Mapping[str, Bits]) -> None:
        name, constant = _memory_of(cell), Propagation(self._circuit, {}).constant
        memory = self._memories[name]
        address = list(map(constant, pins["ADDR"]))
        enables = list(map(constant, pins.get("EN", [ONE] * memory.width)))
        if not {*address, *enables} <= {ZERO, ONE}:
            cause = f"the initial contents of memory {self._name_of(name)} are not constant"
            raise self._circuit.error(cause, cell.attributes)
        first = sum(bit << k for k, bit in enumerate(address)) - memory.addresses.start
        for place, net in enumerate(pins["DATA"]):
            offset, column = divmod(place, memory.width)
            row = (first + offset) % (1 << len(address))  # a negative address wraps around
            if enables[column] and row < len(memory.addresses):
                self._circuit.initials[self._words[name][row][column]] = net

    def _add_registers(self, name: str, ports: list[WritePort]) -> None:
        circuit, first, label = self._circuit, ports[0], self._name_of(name)
        for port in ports:
            if (port.kind, port.clock) != (first.kind, first.clock):
                raise circuit.error(f"memory {label} is written on two clocks", port.place)
            if port.place is not first.place:
                circuit.note(f"where two blocks write one word of {label} at once, the later wins")
        decoders = [self._decoder(port, self._memories[name].addresses.start < 0) for port in ports]
        for address, word in zip(self._memories[name].addresses, self._words[name], strict=True):
            for column, net in enumerate(word):
                data = net
                for port, writes in zip(ports, decoders, strict=True):
                    data = circuit.choose(writes(address, port.enables[column]), port.data[column], data)
                state = circuit.wire()
                circuit.registers[state] = Register(net, data, first.kind, first.clock)
                circuit.drive(net, state, first.place)

    def _decoder(self, port: WritePort, is_signed: bool) -> Callable[[int, int], int]:
        """For an address and an enable, the net for when the port writes there."""
        circuit, width = self._circuit, len(port.address)
        literals = [(circuit.invert(net), net) for net in port.address]
        lowest = -(1 << width - 1) if is_signed else 0

        @cache
        def is_at(address: int) -> int:
            if address not in range(lowest, lowest + (1 << width)):
                return ZERO
            return circuit.all_of(pair[address >> k & 1] for k, pair in enumerate(literals))

        return lambda address, enable: circuit.all_of([enable, is_at(address)])


def _memory_of(cell: Cell) -> str:
    return cell.parameters["MEMID"][1:-1]
