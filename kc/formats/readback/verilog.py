"""The Verilog that kc writes: assignments of one operator each, and a process for each latch."""

import re
from collections.abc import Iterator

from kc.formats import aliases
from kc.formats.readback.products import Product, Signals, Written
from kc.formats.source import Source
from kc.logic.netlist import Latch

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


def read(source: Source) -> Written:
    ports: dict[str, list[str]] = {"input": [], "output": [], "reg": []}
    latches: dict[str, Latch] = {}
    listed, signals = [], None
    for found in _statements(source):
        if found["signal"]:
            signals = signals or Signals(source, ports["input"] + ports["reg"], "~")
            signals.define(found["signal"], _value(signals, found["value"]))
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
    real = aliases.real_names(source.text)

    def name_of(identifier: str) -> str:
        label = identifier.removeprefix("\\").rstrip()
        return real.get(label, label)

    return Written(
        list(map(name_of, inputs)),
        list(map(name_of, outputs)),
        (signals or Signals(source, inputs, "~")).covers(outputs),
        [latch._replace(clock=latch.clock and name_of(latch.clock)) for latch in latches.values()],
    )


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
