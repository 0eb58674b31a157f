"""The libraries of SIS and ABC: `GATE nand2 2 Y=!(A*B);`, and `LATCH` with its `SEQ` and `CONTROL`."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from kc.formats.library.cell import Cell, Function, Storage, function_of
from kc.formats.source import Source

_START = re.compile(r"(?<![^\s;])(?:GATE|LATCH)(?=\s)")
_ENTRY = re.compile(r'(GATE|LATCH)\s++("[^"]*+"|\S++)\s++\S++\s++([^\s=;]++)\s*+=([^;=]*+);(.*)', re.DOTALL)
# For each type of SEQ: whether the cell is a latch, and what its clock is of the control.
_TYPES = {
    "RISING_EDGE": (False, ""),
    "FALLING_EDGE": (False, "!"),
    "ACTIVE_HIGH": (True, ""),
    "ACTIVE_LOW": (True, "!"),
}


class _Entry(NamedTuple):
    kind: str
    name: str
    output: str
    formula: str
    rest: str  # the pins, and how a latch is clocked
    line: int


def cells_in(source: Source) -> dict[str, Callable[[], Cell]]:
    """A gate with several outputs has an entry for each."""
    entries: dict[str, list[_Entry]] = {}
    for entry in _entries(source):
        entries.setdefault(entry.name, []).append(entry)
    return {name: partial(_cell, source, own) for name, own in entries.items()}


def _entries(source: Source) -> Iterator[_Entry]:
    text = re.sub("#.*", "", source.text)
    starts = [found.start() for found in _START.finditer(text)]
    line, previous = 1, 0
    for start, end in zip(starts, [*starts[1:], len(text)], strict=False):
        line, previous = line + text.count("\n", previous, start), start
        if not (found := _ENTRY.fullmatch(text, start, end)):
            raise source.error("expected GATE NAME AREA OUTPUT=FORMULA;", line)
        kind, name, output, formula, rest = found.groups()
        yield _Entry(kind, name.strip('"'), output, formula, rest, line)


def _cell(source: Source, entries: list[_Entry]) -> Cell:
    first = entries[0]
    functions = {entry.output: function_of(source, entry.formula, entry.line) for entry in reversed(entries)}
    inputs = {pin for function in functions.values() for pin in function.operands}
    inputs |= set(re.findall(r"\bPIN\s+([^\s*]+)", first.rest))
    if first.kind == "GATE":
        return Cell(first.name, sorted(inputs), functions)
    sequence = re.search(rf"\bSEQ\s+\S+\s+(\S+)\s+({'|'.join(_TYPES)})\b", first.rest)
    if not sequence:
        raise source.error(
            f"latch {first.name} needs SEQ INPUT OUTPUT and one of {', '.join(_TYPES)}", first.line
        )
    (is_latch, polarity), state = _TYPES[sequence[2]], sequence[1]
    control = re.search(r"\bCONTROL\s+(\w+)", first.rest)
    pin = control[1] if control else "clock"
    storage = Storage(
        state, "", functions[first.output], function_of(source, polarity + pin, first.line), is_latch
    )
    stored = function_of(source, f'"{state}"', first.line)
    outputs: dict[str, Function | str] = {first.output: stored, state: stored}
    return Cell(first.name, [*sorted(inputs - {state, pin}), pin], outputs, (storage,))
