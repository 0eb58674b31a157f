"""An instance of a library's cell, as gates and latches of a network."""

from collections.abc import Mapping

from kc.formats.common import cells
from kc.formats.common.gates import AND, AND_NOT, BUFFER, ITE, NOT, ONE, OR, ZERO, Gate
from kc.formats.common.network import NO_CLOCK, Network, Register
from kc.formats.common.undefined import UNDEFINED
from kc.formats.library.cell import Cell, Function, Storage
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Graph


def add(network: Network, cell: Cell, pins: Mapping[str, str], initial: int | None, line: int) -> None:
    """`pins` are joined to signals of the network. `initial` is the value that its file gives to a state."""
    error = network.source.error
    for pin in pins:
        output = cell.outputs.get(pin) or cell.outputs.get(pin.partition("[")[0])
        if isinstance(output, str):
            raise error(f"kc cannot read the cell {cell.name}, since {output}", line)
        if pin not in cell.outputs and pin not in cell.inputs:
            raise error(f"cell {cell.name} has no pin {pin}", line)
    outputs = {
        pins[pin]: output
        for pin, output in cell.outputs.items()
        if pin in pins and isinstance(output, Function)
    }
    if outputs:
        _Instance(network, cell, pins, outputs, line).add(initial)


class _Instance:
    def __init__(
        self, network: Network, cell: Cell, pins: Mapping[str, str], outputs: dict[str, Function], line: int
    ) -> None:
        self.network, self.cell, self.outputs, self.line = network, cell, outputs, line
        self.stem = next(iter(outputs))  # which no other instance drives, and so names the inner signals
        self.signals = {pin: signal for pin, signal in pins.items() if pin in cell.inputs}  # and the states

    def add(self, initial: int | None) -> None:
        for storage in self.cell.storages:
            shown = next(
                (signal for signal, output in self.outputs.items() if output.wire == storage.state), None
            )
            if shown:  # the latch takes the name of the signal that it drives
                del self.outputs[shown]
            self.signals[storage.state] = shown or f"{self.stem}#{storage.state}"
            self.signals[storage.inverse] = f"{self.stem}#not {storage.state}"
        for storage in self.cell.storages:
            self._add_storage(storage, storage.initial if initial is None else initial)
        for signal, function in self.outputs.items():
            self.network.add_gate(signal, function.gate, self._operands(function), self.line)

    def _add_storage(self, storage: Storage, initial: int | None) -> None:
        roles = {"C": storage.clock, "D": storage.data, "R": storage.clear, "S": storage.preset}
        pins = {pin: self._signal(f"{storage.state} {pin}", role) for pin, role in roles.items() if role}
        state, inverse = self.signals[storage.state], self.signals[storage.inverse]
        if storage.clear and storage.preset:
            pins |= self._in_conflict(storage, pins)
        else:
            self.network.add_gate(inverse, NOT, [state], self.line)
        if storage.clock and NO_CLOCK in self._operands(storage.clock):
            self.network.add_register(Register(state, pins["D"], self.line, initial))
        else:
            name, pins = self._as_latch(storage.state, pins) if storage.is_latch else self._as_flip_flop(pins)
            cells.add(self.network, name, pins | {"Q": state}, initial, self.line)

    def _in_conflict(self, storage: Storage, pins: dict[str, str]) -> dict[str, str]:
        """Drives the inverse. Returns other signals for some pins, since clear wins in Yosys's cells."""
        name, controls = storage.state, [pins["R"], pins["S"]]
        state, inverse = self.signals[name], self.signals[storage.inverse]
        of_state, of_inverse = storage.in_conflict
        if of_state == "N":
            self.network.add_gate(inverse, NOT, [state], self.line)
            both = self._gate(f"{name} both", AND, controls)
            alone = {pin: self._gate(f"{name} {pin} alone", AND_NOT, [pins[pin], both]) for pin in "RS"}
            if "D" not in pins:
                return alone
            if storage.is_latch:
                return alone | {"C": self._gate(f"{name} closed", AND_NOT, [pins["C"], both])}
            return alone | {"D": self._gate(f"{name} kept", ITE, [both, state, pins["D"]])}
        operands = [state, *controls, UNDEFINED] if of_inverse == "X" else [state, *controls]
        self.network.add_gate(inverse, _INVERSES[of_inverse], operands, self.line)
        if of_state == "L":
            return {}
        if of_state == "H":
            return {"R": self._gate(f"{name} alone", AND_NOT, controls)}
        unknown = self._gate(f"{name} unknown", AND, [pins["S"], UNDEFINED])
        return {"R": self._gate(f"{name} alone", AND_NOT, [pins["R"], unknown])}

    def _as_flip_flop(self, pins: dict[str, str]) -> tuple[str, dict[str, str]]:
        """Yosys's cell with just these controls, and its pins."""
        if "C" not in pins:
            return "$_SR_PP_", dict.fromkeys("RS", self._gate("never", ZERO, [])) | pins
        if "S" not in pins:
            return "$_DFF_PP0_" if "R" in pins else "$_DFF_P_", pins
        if "R" in pins:
            return "$_DFFSR_PPP_", pins
        return "$_DFF_PP1_", {"C": pins["C"], "D": pins["D"], "R": pins["S"]}

    def _as_latch(self, state: str, pins: dict[str, str]) -> tuple[str, dict[str, str]]:
        """A clear or a preset opens the latch and forces its data. So Yosys reads one in Verilog."""
        if pins.keys() == {"C", "D"}:
            return "$_DLATCH_P_", {"E": pins["C"], "D": pins["D"]}
        enable = self._gate(f"{state} open", OR, [pins[pin] for pin in "CRS" if pin in pins])
        data = self._gate(f"{state} set", OR, [pins[pin] for pin in "DS" if pin in pins])
        if "R" in pins:
            data = self._gate(f"{state} cleared", AND_NOT, [data, pins["R"]])
        return "$_DLATCH_P_", {"E": enable, "D": data}

    def _signal(self, role: str, function: Function) -> str:
        operands = self._operands(function)
        return operands[0] if function.gate is BUFFER else self._gate(role, function.gate, operands)

    def _gate(self, role: str, gate: Gate, operands: list[str]) -> str:
        self.network.add_gate(signal := f"{self.stem}#{role}", gate, operands, self.line)
        return signal

    def _operands(self, function: Function) -> list[str]:
        return [self.signals.get(name) or self._open(name) for name in function.operands]

    def _open(self, pin: str) -> str:
        """The signal of a pin that the instance leaves out."""
        output = self.cell.outputs.get(pin)
        if isinstance(output, Function) and self.signals.keys() >= set(output.operands):
            return self._signal(pin, output)  # one output may be a function of another
        if pin not in self.cell.defaults:
            raise self.network.source.error(f"pin {pin} of cell {self.cell.name} is not connected", self.line)
        return self._gate(pin, ONE if self.cell.defaults[pin] else ZERO, [])


def _inverse(graph: Graph, edges: list[int]) -> int:
    """Over a state, its clear, its preset, and the inverse's value while both of those act."""
    state, clear, preset, in_conflict = edges
    return graph.choose(graph.conjoin(clear, preset), in_conflict, state ^ 1)


_INVERSES: dict[str, Gate] = {
    "L": lambda graph, edges: _inverse(graph, [*edges, FALSE]),
    "H": lambda graph, edges: _inverse(graph, [*edges, TRUE]),
    "X": _inverse,
}
