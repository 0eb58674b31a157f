"""The frame of a module: its ports, its tri-state drivers and its latches."""

import re
from collections.abc import Iterator, Sequence

from kc.formats.common.writing import Ports
from kc.formats.source import PARTIAL
from kc.formats.verilog.writing import styles
from kc.formats.verilog.writing.names import Names, identifier
from kc.logic.design import Port
from kc.logic.factored import Compiled, Forms
from kc.logic.interface import Reset
from kc.logic.netlist import Latch

_EVENTS = {
    "re": "@(posedge {})",
    "fe": "@(negedge {})",
    "ah": "@* if ({})",
    "al": "@* if (!{})",
    "as": "@*",
}
_PULLS = {"tri0": "pulldown", "tri1": "pullup"}


def write(logic: Compiled, style: str = "rows") -> Iterator[bytes]:
    names, enables = Names(logic), logic.interface.enables
    # Latches that name no clock share a new input.
    new_clock = None if all(latch.kind for latch in logic.latches) else names.fresh("clock")
    wires = {output: names.fresh(f"{_as_word(output)}_value") for output in enables}
    inner = [*enables.values(), *(latch.next_state for latch in logic.latches)]
    wires |= {output: names.fresh(output) for output in dict.fromkeys(inner)}
    driven = {name: signal for name in logic if (signal := wires.get(name) or names.outputs.get(name))}
    signals = Ports([names.inputs[name] for name in logic.inputs], driven, [], [], [], [])
    clocks = [*names.clocks.values(), *filter(None, [new_clock])]
    yield _lines([f"// {PARTIAL}"] * (not logic.complete), names.comments(), list(_ports(names, clocks)))
    yield _lines(
        [f"  reg {_declared(port)};" for port in names.registers],
        [f"  reg {names.inputs[state]};" for state in names.inner_states],
        [f"  wire {wire};" for wire in wires.values()],
    )
    if isinstance(logic, Forms) or style == "nested":
        body = styles.nested(logic, signals, names.prefix("term"))
    elif style == "casez":
        body = styles.tables(logic, signals, lambda output: names.fresh(f"{_as_word(output)}_table"))
    else:
        body = styles.rows(logic, signals, names.prefix("part"))
    yield from map(str.encode, body)
    yield _lines(list(_drivers(logic, names, wires)))
    for latch in logic.latches:
        clock = names.inputs.get(latch.clock or "") or names.clocks.get(latch.clock or "") or new_clock
        resets = logic.interface.resets.get(latch.state, ())
        yield _process(latch, names, wires[latch.next_state], clock or "", resets).encode()
    yield b"endmodule\n"


def _lines(*groups: list[str]) -> bytes:
    return "".join(f"{line}\n" for group in groups for line in group).encode()


def _as_word(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "_", name).strip("_")


def _ports(names: Names, clocks: list[str]) -> Iterator[str]:
    """The header names them and the body declares them, since ABC reads no other form."""
    ports = [(identifier(port.name), f"{port.direction} {_declared(port)}") for port in names.ports]
    inputs_end = max((k for k, port in enumerate(names.ports, 1) if port.direction == "input"), default=0)
    ports[inputs_end:inputs_end] = ((clock, f"input {clock}") for clock in clocks)
    yield f"module {names.module}("
    yield ",\n".join(f"  {name}" for name, _ in ports)
    yield ");"
    yield from (f"  {declaration};" for _, declaration in ports)


def _declared(port: Port) -> str:
    span = f"[{port.left}:{port.right}] " * port.is_vector
    return "signed " * port.is_signed + span + identifier(port.name)


def _drivers(logic: Compiled, names: Names, wires: dict[str, str]) -> Iterator[str]:
    enables = logic.interface.enables
    for output, enable in enables.items():
        yield f"  assign {names.outputs[output]} = {wires[enable]} ? {wires[output]} : 1'bz;"
    for one in logic.interface.tri_states:
        if one.pull and one.name in enables:
            yield f"  {_PULLS[one.pull]}({names.outputs[one.name]});"


def _process(latch: Latch, names: Names, next_state: str, clock: str, resets: Sequence[Reset]) -> str:
    state, edges, branches = names.inputs[latch.state], "", ""
    for signal, level, value in resets:
        edges += f" or {'posedge' if level else 'negedge'} {names.inputs[signal]}"
        branches += f"if ({'!' * (not level)}{names.inputs[signal]}) {state} <= 1'b{value};\n    else "
    event = _EVENTS[latch.kind or "re"].format(clock + edges)
    start = "" if latch.initial is None else f"  initial begin\n    {state} <= 1'b{latch.initial};\n  end\n"
    return f"  always {event} begin\n    {branches}{state} <= {next_state};\n  end\n{start}"
