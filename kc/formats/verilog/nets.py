"""The net types, the pulls and the gates that Yosys refuses or gives another meaning.

Each is rewritten, line for line, as something that Yosys passes on: an attribute, or a module of kc's.
"""

import re
from collections.abc import Container
from itertools import count

from kc.formats.verilog.editing import ESCAPED, RANGE_AND_PINS, parts, replaced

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
_PLAIN_GATES = "and", "nand", "or", "nor", "xor", "xnor", "not"

_WORD = r"(?<![\w$.`])({})(?![\w$])"
_STRENGTH = r"(?:supply|strong|pull|weak|highz)[01]"
_USUAL_PULL = r"\s*\(\s*pull[01]\s*(?:,\s*pull[01]\s*)?\)"
_DELAY = r"\s*#\s*(?:[\w.]+|\([^()]*\))"
_DIRECTION = r"\b(input|output|inout)\b"
_KIND = _WORD.format("|".join([*_KINDS, *_PLAIN_KINDS]))
_DECLARATION = re.compile(rf"{ESCAPED}|`default_nettype\s+\w+|(?:{_DIRECTION}(\s+))?{_KIND}")
# The ports of a header that share a declaration, up to the next direction or the end of the list.
_PORTS = re.compile(
    rf"{ESCAPED}|(?<=[(,])(\s*{_DIRECTION}\s+{_KIND}(?:\s*signed\b)?(?:\s*\[[^\]]*\])?)"
    rf"((?:{ESCAPED}|(?!,\s*{_DIRECTION})[^;()])*)"
)
_AFTER_A_GATE = rf"(?:{_USUAL_PULL})?(?:{_DELAY})?((?:{ESCAPED}|[^;])*+)"
_STATEMENT = f"{ESCAPED}|{_WORD}{_AFTER_A_GATE}"  # to be filled in with the names of the gates
_INSTANCE = re.compile(rf"((?:{ESCAPED}|\[[^\]]*\]|[^(])*+)\((.*)\)(\s*)", re.DOTALL)
_SWITCH = _WORD.format(r"r?tran(?:if[01])?|trireg|r?[npc]mos(?=\s*[(#]|\s+\w+\s*[(\[])")
_UNSUPPORTED = re.compile(rf"{ESCAPED}|\bpull(?:up|down){_USUAL_PULL}|\(\s*({_STRENGTH})\s*[,)]|{_SWITCH}")


def rewritten(text: str) -> str:
    """The same text if it has none of these. Its macros must be expanded."""
    if re.search("|".join([*_KINDS, *_PLAIN_KINDS]), text):
        text = replaced(_PORTS, _declared_singly, text)
        text = replaced(_DECLARATION, _declaration, text)
    gates = [*_PULLS, *_THREE_STATE, "buf"]
    if re.search(RANGE_AND_PINS, text):  # Yosys has no arrays of gates
        gates += _PLAIN_GATES
    if not re.search("|".join(gates), text):
        return text
    statements = _Statements()
    text = replaced(re.compile(_STATEMENT.format("|".join(gates))), statements.rewritten, text)
    return text + "".join(statements.modules.values())


def unsupported(code: str, modules: Container[str]) -> tuple[str, int] | None:
    """The first strength or switch and its offset. A module may have the name of a switch."""
    if not re.search(rf"{_STRENGTH}|tran|trireg|mos", code):
        return None
    words = (
        (match[1] or match[2], match.start()) for match in _UNSUPPORTED.finditer(code) if match.lastindex
    )
    return next(((word, offset) for word, offset in words if word not in modules), None)


def _declared_singly(ports: re.Match[str]) -> str:
    """Yosys gives an attribute to only the first port of a declaration."""
    declaration, names = ports[1], ports[4]
    return declaration + f", {' '.join(declaration.split())} ".join(parts(names))


def _declaration(found: re.Match[str]) -> str:
    direction, blanks, kind = found.groups("")
    attribute = _attribute(_KINDS[kind]) if kind in _KINDS else ""
    return f"{attribute}{direction}{blanks}wire"


class _Statements:
    """Those that make instances of gates. `modules` gathers the text of each that stands for one."""

    def __init__(self) -> None:
        self.modules: dict[str, str] = {}
        self._numbers = count()

    def rewritten(self, statement: re.Match[str]) -> str:
        """Yosys is left to say what is wrong with one."""
        gate, listed = statement[1], parts(statement[2])
        instances = [instance for part in listed if (instance := _INSTANCE.fullmatch(part))]
        pin_counts = {len(parts(instance[2])) for instance in instances}
        is_array = any(re.search(r"\]\s*$", re.sub(ESCAPED, "", instance[1])) for instance in instances)
        line_ends = "\n" * statement.string.count("\n", statement.start(), statement.start(2))
        if len(instances) < len(listed):
            return statement[0]
        if gate in _PULLS and pin_counts == {1}:
            return f"assign {line_ends}" + ",".join(_pull(gate, instance) for instance in instances)
        if len(pin_counts) == 1 and (is_array or gate in _THREE_STATE):
            if module := self._module_for(gate, *pin_counts):
                return f"{module} {line_ends}" + ",".join(map(self._named, instances))
        elif gate == "buf" and min(pin_counts) > 1:
            return f"buf {line_ends}" + ",".join(map(_buffer, instances))
        return statement[0]

    def _module_for(self, gate: str, pin_count: int) -> str | None:
        """Its name, if the gate can have that many pins."""
        inputs = ", ".join(f"a{k}" for k in range(1, pin_count))
        if gate in _THREE_STATE and pin_count == 3:
            inputs, body = "data, enable", f"assign y = {_THREE_STATE[gate]};"
        elif gate in ("buf", "not") and pin_count == 2:
            body = "assign y = a1 & a1;" if gate == "buf" else "assign y = ~a1;"
        elif gate in _PLAIN_GATES and gate != "not" and pin_count > 1:
            body = f"{gate} (y, {inputs});"
        else:
            return None
        name = f"\\kc${gate}${pin_count}"
        self.modules[name] = f"\nmodule {name} (output wire y, input wire {inputs}); {body} endmodule"
        return name

    def _named(self, instance: re.Match[str]) -> str:
        return instance[0] if instance[1].strip() else f"\\kc$gate${next(self._numbers)} {instance[0]}"


def _pull(gate: str, instance: re.Match[str]) -> str:
    """An assignment through an operator with an attribute, which takes a net of any width."""
    net = " ".join(instance[2].split())
    line_ends = "\n" * instance[0].count("\n")
    return f"{net} = ~{_attribute(_PULLS[gate])}{net} {line_ends}"


def _buffer(instance: re.Match[str]) -> str:
    """Yosys takes a `buf` for a wire, which would pass a z on."""
    name, pins, blanks = instance.groups()
    *outputs, data = parts(pins)
    return f"{name}({','.join(outputs)}, ~(~({data}))){blanks}"


def _attribute(kind: str) -> str:
    return f'(* {KIND_ATTRIBUTE} = "{kind}" *) '
