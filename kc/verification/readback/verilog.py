"""The Verilog that kc writes: assignments of one operator each, and a process for each latch."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from kc.formats.source import Source
from kc.logic.netlist import FALSE, TRUE, Latch
from kc.native._core import Graph
from kc.verification.readback.products import Product, Signals, Written, real_name_in

_NAME = r"(?:\\\S+[ ]|[A-Za-z_][\w$]*)"
_STATEMENT = re.compile(
    rf"""\s*+(?: //[^\n]*
    | wire\ {_NAME};
    | assign\ (?P<signal>{_NAME})\ =\ (?P<value>[^;]+);
    | (?P<role>input|output|reg)\ (?P<port>{_NAME});
    | always\ (?P<event>[^\n]+)\ begin\s+(?P<state>{_NAME})\ <=\ (?P<next>{_NAME});\s+end
    | initial\ begin\s+(?P<started>{_NAME})\ <=\ 1'b(?P<initial>[01]);\s+end
    | module\ {_NAME}\((?P<ports>[^;]*)\);
    )""",
    re.VERBOSE,
)
_EVENTS = {
    "re": rf"@\(posedge ({_NAME})\)",
    "fe": rf"@\(negedge ({_NAME})\)",
    "ah": rf"@\* if \(({_NAME})\)",
    "al": rf"@\* if \(!({_NAME})\)",
    "as": r"@\*()",
}


class _Module(NamedTuple):
    """Its signals are identifiers as they are written, and its ports have their real names."""

    ports: Written  # without covers
    inputs: list[str]
    outputs: list[str]
    assignments: list[tuple[str, str]]


def read(source: Source) -> Written:
    module = _module(source)
    signals = Signals(source, module.inputs, "~")
    for signal, value in module.assignments:
        signals.define(signal, _value(signals, value))
    return replace(module.ports, covers=signals.covers(module.outputs))


def read_gates(source: Source) -> tuple[Written, Graph, list[int]]:
    """The ports, and the edge of each output, where the gates may have any number of levels."""
    module = _module(source)
    graph = Graph(len(module.inputs))
    edges = {"1'b0": FALSE, "1'b1": TRUE} | {name: graph.input(k) for k, name in enumerate(module.inputs)}

    def edge_of(operand: str) -> int:
        if (signal := operand.removeprefix("~")) not in edges:
            raise source.error(f"signal {signal} has no driver")
        return edges[signal] ^ (signal != operand)

    for signal, value in module.assignments:
        if signal in edges:
            raise source.error(f"signal {signal} is driven twice")
        operator, gate = (" & ", graph.all_of) if " & " in value else (" | ", graph.any_of)
        edges[signal] = gate(list(map(edge_of, value.split(operator))))
    return module.ports, graph, list(map(edge_of, module.outputs))


def _module(source: Source) -> _Module:
    ports: dict[str, list[str]] = {"input": [], "output": [], "reg": []}
    latches: dict[str, Latch] = {}
    listed, assignments = [], []
    for found in _statements(source):
        if found["signal"]:
            assignments.append((found["signal"], found["value"]))
        elif found["role"]:
            ports[found["role"]].append(found["port"])
        elif found["event"] and found["state"] not in latches:
            latches[found["state"]] = Latch(
                found["state"], found["next"], None, *_event(source, found["event"])
            )
        elif found["started"] in latches:
            latches[found["started"]] = latches[found["started"]]._replace(initial=int(found["initial"]))
        elif found["ports"] is not None:
            listed = re.findall(_NAME, found["ports"])
        elif found["event"] or found["started"]:
            raise source.error("a latch is driven twice, or not at all")
    if listed != ports["input"] + ports["output"] or list(latches) != ports["reg"]:
        raise source.error("the declarations do not agree with the ports and the latches")
    inputs = ports["input"] + ports["reg"]
    outputs = ports["output"] + [latch.next_state for latch in latches.values()]
    real_name = real_name_in(source)

    def name_of(identifier: str) -> str:
        return real_name(identifier.removeprefix("\\").rstrip())

    clocked = [latch._replace(clock=latch.clock and name_of(latch.clock)) for latch in latches.values()]
    named = Written(list(map(name_of, inputs)), list(map(name_of, outputs)), [], clocked)
    return _Module(named, inputs, outputs, assignments)


def _statements(source: Source) -> Iterator[re.Match[str]]:
    text, at = source.text, 0
    while found := _STATEMENT.match(text, at):
        at = found.end()
        yield found
    if text[at:].strip() != "endmodule":
        raise source.error("expected a declaration, an assignment or endmodule", text.count("\n", 0, at) + 2)


def _value(signals: Signals, value: str) -> list[Product]:
    if value in ("1'b0", "1'b1"):
        return [()] if value == "1'b1" else []
    return [signals.product(value.split(" & "))] if " & " in value else signals.sum(value.split(" | "))


def _event(source: Source, event: str) -> tuple[str, str | None]:
    for kind, pattern in _EVENTS.items():
        if found := re.fullmatch(pattern, event):
            return kind, found[1] or None
    raise source.error(f"{event} is no clock")
