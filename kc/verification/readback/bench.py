"""The bench files that kc writes."""

import re

from kc.formats.source import Source
from kc.verification.readback.products import NOT, Signals, Written, real_name_in, renamed

_PORT = re.compile(r"(INPUT|OUTPUT)\((\S+)\)")
_GATE = re.compile(r"(\S+) = (?:(AND|OR|BUFF|NOT)\((.+)\)|(vdd|gnd))")


def read(source: Source) -> Written:
    lines = [text for _, text in source.lines() if not text.startswith("#")]
    ports = list(filter(None, map(_PORT.fullmatch, lines)))
    inputs, outputs = ([port[2] for port in ports if port[1] == side] for side in ("INPUT", "OUTPUT"))
    signals = Signals(source, inputs)
    for text in lines[len(ports) :]:
        if not (gate := _GATE.fullmatch(text)):
            raise source.error(f"{text} is no gate")
        kind, operands = gate[2] or gate[4], gate[3].split(", ") if gate[3] else []
        if kind in ("NOT", "BUFF") and len(operands) > 1:
            raise source.error(f"{text} has several operands")
        if kind in ("AND", "vdd", "NOT"):
            signals.define(gate[1], [signals.product(NOT * (kind == "NOT") + name for name in operands)])
        else:
            signals.define(gate[1], signals.sum(operands))
    return renamed(Written(inputs, outputs, signals.covers(outputs)), real_name_in(source))
