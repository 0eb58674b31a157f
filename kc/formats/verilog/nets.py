"""The kinds of net, the pulls and the three-state gates, which Yosys refuses or gives another meaning.

Each is rewritten, line for line, as something that Yosys passes on: an attribute, or a module of kc's.
"""

import re
from collections.abc import Callable
from itertools import count

from kc.formats.verilog.outline import without_comments

KIND_ATTRIBUTE = "kc_net"

_KINDS = {"wand": "wand", "triand": "wand", "wor": "wor", "trior": "wor", "tri0": "tri0", "tri1": "tri1"}
_PLAIN_KINDS = ("tri", "uwire")
_PULLS = {"pulldown": "tri0", "pullup": "tri1"}
_THREE_STATE = {
    "bufif0": "enable ? 1'bz : data & data",
    "bufif1": "enable ? data & data : 1'bz",
    "notif0": "enable ? 1'bz : ~data",
    "notif1": "enable ? ~data : 1'bz",
}
_PRIMITIVES = (*_PULLS, *_THREE_STATE)

_WORD = r"(?<![\w$.`])({})(?![\w$])"
_ESCAPED = r"\\\S+"  # an identifier that is matched only to be passed over
_STRENGTH = r"(?:supply|strong|pull|weak|highz)[01]"
_USUAL_PULL = r"\s*\(\s*pull[01]\s*(?:,\s*pull[01]\s*)?\)"
_DECLARATION = re.compile(
    rf"{_ESCAPED}|(?:\b(input|output|inout)(\s+))?" + _WORD.format("|".join([*_KINDS, *_PLAIN_KINDS]))
)
_STATEMENT = re.compile(
    rf"{_ESCAPED}|{_WORD.format('|'.join(_PRIMITIVES))}"
    rf"(?:{_USUAL_PULL})?(?:\s*#\s*(?:[\w.]+|\([^()]*\)))?([^;]*)"
)
_UNREAD = re.compile(rf"{_ESCAPED}|\(\s*({_STRENGTH})\s*[,)]|" + _WORD.format(r"r?tran(?:if[01])?|trireg"))
_NUMBER = re.compile(rf"{_ESCAPED}|('[sS]?[bBoOdDhH]\s*[\da-fA-FxXzZ?_]+|'[zZ](?!\w))(?=(\s*[:,])?)")


def rewritten(text: str) -> str:
    """The same text if it has none of these. Its macros must be expanded."""
    if not re.search("|".join([*_KINDS, *_PLAIN_KINDS, *_PRIMITIVES]), text):
        return text
    used, numbers = set[str](), count()

    def declaration(found: re.Match[str]) -> str:
        direction, blanks, kind = found.groups("")
        attribute = _attribute(_KINDS[kind]) if kind in _KINDS else ""
        return f"{attribute}{direction}{blanks}wire"

    def statement(found: re.Match[str]) -> str:
        used.add(gate := found[1])
        instances = (_instance(gate, part, f"\\kc${gate}${next(numbers)} ") for part in _parts(found[2]))
        return "\n" * found.string.count("\n", found.start(), found.start(2)) + "; ".join(instances)

    text = _replaced(_STATEMENT, statement, _replaced(_DECLARATION, declaration, text))
    return text + "".join(map(_module, sorted(used)))


def unread(code: str) -> str | None:
    """The first strength or switch, other than the usual strength of a pull. Yosys may ignore these."""
    if not re.search(rf"{_STRENGTH}|tran|trireg", code):
        return None
    found = _UNREAD.finditer(re.sub(rf"\bpull(?:up|down){_USUAL_PULL}", "", code))
    return next((match[1] or match[2] for match in found if match.lastindex), None)


def with_0_for_z(text: str) -> str:
    """In each number that may be a value. One with other digits before a colon or a comma is a label."""

    def number(found: re.Match[str]) -> str:
        is_label = found[2] is not None and re.search(r"'s?[bodh].*[\da-f]", found[1], re.IGNORECASE)
        return found[1] if is_label else re.sub("[zZ?]", "0", found[1])

    return _replaced(_NUMBER, number, text) if re.search(r"'\w*\s*\w*[zZ?]", text) else text


def _replaced(pattern: re.Pattern[str], replacement: Callable[[re.Match[str]], str], text: str) -> str:
    """Outside comments and strings, wherever a group of the pattern matches."""
    pieces, end = list[str](), 0
    for found in pattern.finditer(without_comments(text)):
        if found.lastindex:
            pieces += text[end : found.start()], replacement(found)
            end = found.end()
    return "".join(pieces) + text[end:]


def _parts(instances: str) -> list[str]:
    """Parted at the commas outside all brackets."""
    parts, depth = [""], 0
    for token in re.findall(rf"{_ESCAPED}|.", instances, re.DOTALL):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token == "," and not depth:
            parts.append("")
        else:
            parts[-1] += token
    return parts


def _instance(gate: str, text: str, spare_name: str) -> str:
    head, bracket, pins = text.partition("(")
    is_one_pull = gate in _PULLS and "[" not in head
    width = f"#($bits({' '.join(pins.split())} )" if is_one_pull else ""
    return f"\\kc${gate} {width} {head if head.strip() else spare_name + head}{bracket}{pins}"


def _module(gate: str) -> str:
    if gate in _PULLS:
        body = f"(y); parameter WIDTH = 1; {_attribute(_PULLS[gate])}inout [WIDTH-1:0] y;"
    else:
        body = f"(output y, input data, enable); assign y = {_THREE_STATE[gate]};"
    return f"\nmodule \\kc${gate} {body} endmodule"


def _attribute(kind: str) -> str:
    return f'(* {KIND_ATTRIBUTE} = "{kind}" *) '
