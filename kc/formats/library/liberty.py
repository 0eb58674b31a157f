"""Liberty libraries. Of each cell kc reads the pins' functions, and its flip-flops and latches.

Nearly all of such a file is timing, which one search from brace to brace skips.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from kc.formats.expr.formula import LIBERTY
from kc.formats.library.cell import Cell, Function, Storage, function_of
from kc.formats.source import Source

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_COMMENT = r"/\*.*?\*/|//[^\n]*+"
_UP_TO_A_BRACE = re.compile(rf'(?:[^{{}}"/]++|{_STRING}|{_COMMENT}|/(?!\*))*+', re.DOTALL)
_NOISE = re.compile(rf"({_STRING})|{_COMMENT}|\\(?=[ \t]*\n)", re.DOTALL)
_STATEMENT = re.compile(
    rf'(?<!\w)(\w++)\s*+(?::\s*+({_STRING}|[^;\n]*+)|\(((?:{_STRING}|[^()"])*+)\)(\s*+\Z)?)|{_STRING}',
    re.DOTALL,
)
_DEEPEST = 3  # a library holds cells, and those hold pins
_OPPOSITE = {"L": "H", "H": "L"}
# For each group that stores a bit, the attributes that give its clock and its data.
_STORAGES = {"ff": ("clocked_on", "next_state"), "latch": ("enable", "data_in")}
_UNSUPPORTED = {
    "statetable": "a state table",
    "ff_bank": "a bank of flip-flops",
    "latch_bank": "a bank of latches",
    "bus": "a bus",
    "bundle": "a bundle of pins",
}


@dataclass
class _Group:
    kind: str
    names: list[str]
    line: int
    attributes: dict[str, tuple[str, int]] = field(default_factory=dict)  # each with its line
    groups: list["_Group"] = field(default_factory=list)

    def word(self, attribute: str) -> str:
        return self.attributes.get(attribute, ("", 0))[0]


def cells_in(source: Source) -> dict[str, Callable[[], Cell]]:
    """A cell's functions are parsed once it is used, so that an unsupported one affects no other."""
    groups = [group for library in _outline(source).groups for group in (library, *library.groups)]
    cells = [group for group in groups if group.kind == "cell" and group.names]
    return {group.names[0]: partial(_cell, source, group) for group in reversed(cells)}


def _outline(source: Source) -> _Group:
    text, start, line = source.text, 0, 1
    path = [_Group("file", [], 1)]
    skipped = 0  # the depth within groups that are too deep to matter
    while True:
        found = _UP_TO_A_BRACE.match(text, start)
        assert found  # it can be empty
        brace = text[found.end() : found.end() + 1]
        opened = None if skipped else _read_statements(path[-1], found[0], line)
        start, line = found.end() + 1, line + text.count("\n", start, found.end())
        if brace == "{" and (skipped or len(path) > _DEEPEST):
            skipped += 1
        elif brace == "{" and opened:
            path[-1].groups.append(opened)
            path.append(opened)
        elif brace == "}" and skipped:
            skipped -= 1
        elif brace == "}" and path[1:]:
            path.pop()
        elif brace or path[1:]:
            raise source.error(_fault(brace, path[-1]), line if brace else path[-1].line)
        else:
            return path[0]


def _fault(brace: str, group: _Group) -> str:
    causes = {"{": "expected NAME (...) before {", "}": "this } closes nothing"}
    causes |= {'"': "this string never ends", "/": "this comment never ends"}
    return causes.get(brace, f"this {group.kind} is never closed; is the file cut short?")


def _read_statements(group: _Group, text: str, line: int) -> _Group | None:
    """Adds the attributes. Returns the group whose heading ends the text, if one does."""
    text, start = _NOISE.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), text), 0
    for found in _STATEMENT.finditer(text):
        name, value, arguments, is_last = found.groups()
        start, line = found.start(), line + text.count("\n", start, found.start())
        if value is not None:
            group.attributes[name] = (_plain(value), line)
        elif is_last is not None:
            return _Group(name, [word for word in map(_plain, arguments.split(",")) if word], line)
    return None


def _plain(value: str) -> str:
    return re.sub(r"\\\s*\n|\\(?=\")", "", value.strip().removeprefix('"').removesuffix('"')).strip()


def _cell(source: Source, cell: _Group) -> Cell:
    pins = {name: group for group in cell.groups if group.kind in ("pin", "pg_pin") for name in group.names}
    storages = tuple(_storage(source, group) for group in cell.groups if group.kind in _STORAGES)
    unsupported = next(
        (_UNSUPPORTED[group.kind] for group in cell.groups if group.kind in _UNSUPPORTED), None
    )
    outputs: dict[str, Function | str] = {}
    for name, pin in pins.items():
        if pin.kind == "pin" and pin.word("direction") in ("output", "inout"):
            if unsupported:
                outputs[name] = f"it has {unsupported}"
            elif pin.word("three_state"):
                outputs[name] = f"its output {name} can float"
            elif function := _function(source, pin, "function"):
                outputs[name] = function
            elif pin.word("direction") == "output":
                outputs[name] = f"the library gives no function for its output {name}"
    if unsupported:  # a bus may hold outputs
        outputs |= dict.fromkeys(_wide_pins(cell), f"it has {unsupported}")
    inputs = [
        name for name, pin in pins.items() if name not in outputs and pin.word("direction") != "internal"
    ]
    return Cell(cell.names[0], inputs, outputs, () if unsupported else storages)


def _wide_pins(cell: _Group) -> Iterator[str]:
    return (name for group in cell.groups if group.kind in ("bus", "bundle") for name in group.names)


def _function(source: Source, group: _Group, attribute: str) -> Function | None:
    return function_of(source, *group.attributes[attribute], LIBERTY) if group.word(attribute) else None


def _storage(source: Source, group: _Group) -> Storage:
    if len(group.names) != 2:
        raise source.error(f"expected {group.kind} (STATE, INVERSE)", group.line)
    clock, data, clear, preset = (
        _function(source, group, attribute) for attribute in (*_STORAGES[group.kind], "clear", "preset")
    )
    if group.word("clocked_on_also") or group.word("enable_also"):
        raise source.error(f"this {group.kind} has a second clock, which kc cannot read", group.line)
    if (clock is None) != (data is None):
        raise source.error(
            "this {} needs both {} and {}".format(group.kind, *_STORAGES[group.kind]), group.line
        )
    conflict = _in_conflict(source, group) if clear and preset else ("L", "H")
    return Storage(
        group.names[0], group.names[1], data, clock, group.kind == "latch", clear, preset, conflict
    )


def _in_conflict(source: Source, group: _Group) -> tuple[str, str]:
    """Where the library leaves it open, clear wins, as it does in Yosys."""
    state, inverse = group.word("clear_preset_var1") or "L", group.word("clear_preset_var2")
    if source.hints.as_release_0_1:  # which knew only L and H
        state = state if state in _OPPOSITE else "L"
        inverse = inverse if inverse in _OPPOSITE else ""
    inverse = inverse or _OPPOSITE.get(state, state)
    if not ({state, inverse} <= {"L", "H", "X"} or state == inverse == "N"):
        cause = f"kc cannot read a {group.kind} whose clear_preset_var1 is {state} and var2 is {inverse}"
        raise source.error(cause, group.line)
    return state, inverse
