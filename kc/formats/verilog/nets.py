"""The kinds of net, the pulls and the gates that Yosys refuses or gives another meaning.

Each is rewritten, line for line, as something that Yosys passes on: an attribute, or a module of kc's.
"""

import re
from collections.abc import Container
from itertools import count

from kc.formats.verilog.editing import ESCAPED, parts, replaced

KIND_ATTRIBUTE = "kc_net"  # on a wire, or on an operator that stands for a pull

_KINDS = {"wand": "wand", "triand": "wand", "wor": "wor", "trior": "wor", "tri0": "tri0", "tri1": "tri1"}
_PLAIN_KINDS = ("tri", "uwire")
_PULLS = {"pulldown": "tri0", "pullup": "tri1"}
# A gate makes x of a z, as `data & data` does.
_THREE_STATE = {
    "bufif0": "enable ? 1'bz : data & data",
    "bufif1": "enable ? data & data : 1'bz",
    "notif0": "enable ? 1'bz : ~data",
    "notif1": "enable ? ~data : 1'bz",
}
_PRIMITIVES = (*_PULLS, *_THREE_STATE, "buf")

_WORD = r"(?<![\w$.`])({})(?![\w$])"
_STRENGTH = r"(?:supply|strong|pull|weak|highz)[01]"
_USUAL_PULL = r"\s*\(\s*pull[01]\s*(?:,\s*pull[01]\s*)?\)"
_DELAY = r"\s*#\s*(?:[\w.]+|\([^()]*\))"
_DIRECTION = r"\b(input|output|inout)\b"
_KIND = _WORD.format("|".join([*_KINDS, *_PLAIN_KINDS]))
_DECLARATION = re.compile(rf"{ESCAPED}|(?:{_DIRECTION}(\s+))?{_KIND}")
# The ports of a header that share a declaration, up to the next direction or the end of the list.
_PORTS = re.compile(
    rf"{ESCAPED}|(?<=[(,])(\s*{_DIRECTION}\s+{_KIND}(?:\s*signed\b)?(?:\s*\[[^\]]*\])?)"
    rf"((?:{ESCAPED}|(?!,\s*{_DIRECTION})[^;()])*)"
)
_STATEMENT = re.compile(
    rf"{ESCAPED}|{_WORD.format('|'.join(_PRIMITIVES))}(?:{_USUAL_PULL})?(?:{_DELAY})?((?:{ESCAPED}|[^;])*+)"
)
_INSTANCE = re.compile(rf"((?:{ESCAPED}|\[[^\]]*\]|[^(])*+)\((.*)\)(\s*)", re.DOTALL)
_SWITCH = _WORD.format(r"r?tran(?:if[01])?|trireg|r?[npc]mos(?=\s*[(#]|\s+\w+\s*[(\[])")
_UNREAD = re.compile(rf"{ESCAPED}|\bpull(?:up|down){_USUAL_PULL}|\(\s*({_STRENGTH})\s*[,)]|{_SWITCH}")


def rewritten(text: str) -> str:
    """The same text if it has none of these. Its macros must be expanded."""
    if not re.search("|".join([*_KINDS, *_PLAIN_KINDS, *_PRIMITIVES]), text):
        return text
    three_state_gates, numbers = set[str](), count()

    def statement(found: re.Match[str]) -> str:
        gate, listed = found[1], parts(found[2])
        instances = [instance for part in listed if (instance := _INSTANCE.fullmatch(part))]
        if len(instances) < len(listed):  # Yosys will say what is wrong
            return found[0]
        line_ends = "\n" * found.string.count("\n", found.start(), found.start(2))
        if gate in _PULLS:
            return f"assign {line_ends}" + ",".join(_pull(gate, instance) for instance in instances)
        if gate == "buf":
            return f"buf {line_ends}" + ",".join(map(_buffer, instances))
        three_state_gates.add(gate)
        named = (
            instance[0] if instance[1].strip() else f"\\kc${gate}${next(numbers)} {instance[0]}"
            for instance in instances
        )
        return f"\\kc${gate} {line_ends}" + ",".join(named)

    text = replaced(_PORTS, _declared_singly, text)
    text = replaced(_DECLARATION, _declaration, text)
    text = replaced(_STATEMENT, statement, text)
    return text + "".join(map(_module, sorted(three_state_gates)))


def unread(code: str, modules: Container[str]) -> tuple[str, int] | None:
    """The first strength or switch and its offset. A module may have the name of a switch."""
    if not re.search(rf"{_STRENGTH}|tran|trireg|mos", code):
        return None
    words = ((match[1] or match[2], match.start()) for match in _UNREAD.finditer(code) if match.lastindex)
    return next(((word, offset) for word, offset in words if word not in modules), None)


def _declared_singly(ports: re.Match[str]) -> str:
    """Yosys gives an attribute to only the first port of a declaration."""
    declaration, names = ports[1], ports[4]
    return declaration + f", {' '.join(declaration.split())} ".join(parts(names))


def _declaration(found: re.Match[str]) -> str:
    direction, blanks, kind = found.groups("")
    attribute = _attribute(_KINDS[kind]) if kind in _KINDS else ""
    return f"{attribute}{direction}{blanks}wire"


def _pull(gate: str, instance: re.Match[str]) -> str:
    """An assignment through an operator with an attribute, which takes a net of any width."""
    net = " ".join(instance[2].split())
    line_ends = "\n" * instance[0].count("\n")
    return f"{net} = ~{_attribute(_PULLS[gate])}{net} {line_ends}"


def _buffer(instance: re.Match[str]) -> str:
    """Yosys takes a `buf` for a wire, which would pass a z on."""
    name, pins, blanks = instance.groups()
    *outputs, data = parts(pins)
    return f"{name}({','.join([*outputs, f'~(~({data}))'])}){blanks}"


def _module(gate: str) -> str:
    ports = "output wire y, input wire data, enable"
    return f"\nmodule \\kc${gate} ({ports}); assign y = {_THREE_STATE[gate]}; endmodule"


def _attribute(kind: str) -> str:
    return f'(* {KIND_ATTRIBUTE} = "{kind}" *) '
