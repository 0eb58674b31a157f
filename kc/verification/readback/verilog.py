"""The Verilog that kc writes: declarations, assignments, tables, tri-state drivers and latches."""

import re
from collections.abc import Iterator

from kc.formats.source import Source
from kc.logic.design import Port
from kc.logic.factored import Compiled, ports_in
from kc.logic.interface import Reset
from kc.logic.netlist import Latch
from kc.verification.readback.assignments import NAME, SIGNAL, Logic
from kc.verification.readback.products import Gates, Written, real_name_in

_STATEMENT = re.compile(
    rf"""\s*+(?: //[^\n]*
    | wire\ (?P<wire>{NAME});
    | assign\ (?P<pad>{SIGNAL})\ =\ (?P<enable>{NAME})\ \?\ (?P<data>{NAME})\ :\ 1'bz;
    | function\ (?P<table>{NAME})\(input\ \[(?P<last>[0-9]+):0\]\ point\);\s+casez\ \(point\)
        (?P<items>(?:\s++\S++\ {NAME}\ =\ 1'b[01];)++)\s+endcase\s+endfunction
        \s+assign\ (?P<result>{SIGNAL})\ =\ (?P=table)\(\{{(?P<operands>[^;]+)\}}\);
    | assign\ (?P<signal>{SIGNAL})\ =(?P<value>[^;]+);
    | (?P<role>input|output|inout|reg)\ (?P<signed>signed\ )?
        (?:\[(?P<left>-?[0-9]+):(?P<right>-?[0-9]+)\]\ )?(?P<port>{NAME});
    | (?P<pull>pullup|pulldown)\((?P<pulled>{SIGNAL})\);
    | always\ (?P<event>[^\n]+)\ begin\s+(?P<branches>(?:if\ \([^\n]+;\s+else\ )*)
        (?P<state>{SIGNAL})\ <=\ (?P<next>{NAME});\s+end
    | initial\ begin\s+(?P<started>{SIGNAL})\ <=\ 1'b(?P<initial>[01]);\s+end
    | module\ {NAME}\((?P<ports>[^;]*)\);
    )""",
    re.VERBOSE,
)
_EVENTS = {
    "re": rf"@\(posedge ({SIGNAL})\)",
    "fe": rf"@\(negedge ({SIGNAL})\)",
    "ah": rf"@\* if \(({SIGNAL})\)",
    "al": rf"@\* if \(!({SIGNAL})\)",
    "as": r"@\*()",
}
_PULLS = {"pullup": "tri1", "pulldown": "tri0"}


class _Module:
    """Its signals are spelled as in the file."""

    def __init__(self, source: Source) -> None:
        self.ports: list[Port] = []
        self.latches: dict[str, Latch] = {}
        self.drivers: dict[str, tuple[str, str]] = {}  # by tri-state port: its enable, and its data
        self.pulls: dict[str, str] = {}
        self.resets: dict[str, list[Reset]] = {}  # by state
        self.assignments: list[re.Match[str]] = []
        listed, registers = list[str](), list[str]()
        for found in _statements(source):
            if found["signal"] or found["table"]:
                self.assignments.append(found)
            elif found["role"] == "reg":
                registers += _port(found).bits
            elif found["role"]:
                self.ports.append(_port(found))
            elif found["pad"] and found["pad"] not in self.drivers:
                self.drivers[found["pad"]] = found["enable"], found["data"]
            elif found["pull"]:
                self.pulls[found["pulled"]] = _PULLS[found["pull"]]
            elif (state := found["state"]) and state not in self.latches:
                event, self.resets[state] = _resets(source, found["event"], found["branches"], state)
                self.latches[state] = Latch(state, found["next"], None, *_event(source, event))
            elif (state := found["started"]) in self.latches:
                self.latches[state] = self.latches[state]._replace(initial=int(found["initial"]))
            elif found["ports"] is not None:
                listed = re.findall(NAME, found["ports"])
            elif found["event"] or found["started"] or found["pad"]:
                raise source.error("a latch or a port is driven twice, or not at all")
        if listed != [port.name for port in self.ports] or sorted(self.latches) != sorted(registers):
            raise source.error("the declarations do not agree with the ports and the latches")
        if any(
            found["signal"] in self.drivers or found["result"] in self.drivers for found in self.assignments
        ):
            raise source.error("a tri-state port is driven twice")


def read(source: Source, logic: Compiled) -> Gates:
    """In the order of `logic`, whose ports the module must declare. Clocks stand before the states."""
    module, real_name = _Module(source), real_name_in(source)
    expected = ports_in(logic)
    clocks = _take_clocks(module, len(module.ports) - len(expected), source)
    names: dict[str, str] = {}  # by signal, where its port has the name that it should
    inputs, outputs = dict[str, str](), dict[str, str]()  # the signal in the place of each of `logic`
    for ours, theirs in zip(expected, module.ports, strict=True):
        if ours._replace(name="", bits=()) != theirs._replace(name="", bits=()):
            raise source.error(f"it has other ports: {ours.name} is declared otherwise")
        names |= zip(theirs.bits, ours.bits, strict=True) if _label(theirs.name) == ours.name else ()
        inputs |= zip(ours.bits, theirs.bits, strict=True) if ours.direction != "output" else ()
        outputs |= zip(ours.bits, theirs.bits, strict=True) if ours.direction != "input" else ()

    def name_of(signal: str) -> str:
        return names.get(signal) or real_name(_label(signal))

    columns = [*(inputs[name] for name in logic.inputs if name in inputs), *clocks, *module.latches]
    for latch, resets in zip(logic.latches, module.resets.values(), strict=False):
        found = tuple(reset._replace(signal=name_of(reset.signal)) for reset in resets)
        if found != logic.interface.resets.get(latch.state, ()):
            raise source.error(f"latch {latch.state} has other asynchronous controls")
    gates = _logic_of(module, columns, source)
    drivers = _drivers(module, logic, outputs, source)
    ports = [name for name in logic if name in outputs or name in drivers]
    signals = [drivers.get(name) or outputs[name] for name in ports]
    labels = [name_of(outputs[name]) if name in outputs else name for name in ports]
    latches = [
        latch._replace(clock=latch.clock and name_of(latch.clock)) for latch in module.latches.values()
    ]
    next_states = [latch.next_state for latch in latches]
    written = Written(list(map(name_of, columns)), labels + next_states, [], latches)
    return Gates(written, gates.graph, list(map(gates.edge_of, signals + next_states)))


def _take_clocks(module: _Module, count: int, source: Source) -> list[str]:
    """The last inputs, beyond those of the logic."""
    inputs = [port for port in module.ports if port.direction == "input"]
    if not 0 <= count <= len(inputs):
        raise source.error("it has other ports")
    clocks = inputs[len(inputs) - count :]
    module.ports = [port for port in module.ports if port not in clocks]
    return [bit for port in clocks for bit in port.bits]


def _logic_of(module: _Module, inputs: list[str], source: Source) -> Logic:
    logic = Logic(source, inputs)
    for found in module.assignments:
        if found["table"]:
            table = found["items"], found["table"], int(found["last"]) + 1, found["operands"]
            logic.assign(found["result"], logic.of_table(*table))
        else:
            logic.assign(found["signal"], logic.of_expression(found["value"]))
    return logic


def _drivers(module: _Module, logic: Compiled, outputs: dict[str, str], source: Source) -> dict[str, str]:
    """The signal for the data of each tri-state output of `logic`, and for each enable."""
    enables, signals = logic.interface.enables, dict[str, str]()
    pulls = {
        outputs[one.name]: one.pull for one in logic.interface.tri_states if one.pull and one.name in enables
    }
    if module.drivers.keys() != {outputs[name] for name in enables} or module.pulls != pulls:
        raise source.error("it has other tri-state drivers")
    for name, enable in enables.items():
        wire, signals[name] = module.drivers[outputs[name]]
        if signals.setdefault(enable, wire) != wire:
            raise source.error(f"port {name} has another enable")
    return signals


def _port(declaration: re.Match[str]) -> Port:
    name, left, right = declaration["port"], int(declaration["left"] or 0), int(declaration["right"] or 0)
    indices = range(right, left + 1) if left >= right else range(right, left - 1, -1)
    bits = tuple(f"{name}[{index}]" for index in indices) if declaration["left"] else (name,)
    return Port(name, declaration["role"], left, right, bool(declaration["signed"]), bits)


def _label(signal: str) -> str:
    return signal.removeprefix("\\").replace(" ", "")


def _statements(source: Source) -> Iterator[re.Match[str]]:
    text, at = source.text, 0
    while found := _STATEMENT.match(text, at):
        at = found.end()
        yield found
    if text[at:].strip() != "endmodule":
        raise source.error("expected a declaration, an assignment or endmodule", text.count("\n", 0, at) + 2)


def _resets(source: Source, event: str, branches: str, state: str) -> tuple[str, list[Reset]]:
    """The event of the clock alone, and the controls. Each is tested at the level that its edge leads to."""
    branch = rf"if \((!?)({SIGNAL})\) {re.escape(state)} <= 1'b([01]);\s+else "
    resets = [
        Reset(signal, int(not sign), int(value)) for sign, signal, value in re.findall(branch, branches)
    ]
    edges = "".join(f" or {('negedge', 'posedge')[level]} {signal}" for signal, level, _ in resets)
    if re.sub(branch, "", branches) or (resets and not event.endswith(f"{edges})")):
        raise source.error(f"the branches of latch {state} are not those of its events")
    return event.replace(edges, "", 1), resets


def _event(source: Source, event: str) -> tuple[str, str | None]:
    for kind, pattern in _EVENTS.items():
        if found := re.fullmatch(pattern, event):
            return kind, found[1] or None
    raise source.error(f"{event} is no clock")
