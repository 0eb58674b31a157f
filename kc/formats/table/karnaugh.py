r"""Karnaugh maps, rewritten as a table with a row for each point.

    AB\CD  00  01  11  10
    00      1   0   0   1

The labels may come in any order, and may also be products such as A'B. Several maps give several outputs.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from kc.formats.common.names import numbered
from kc.formats.source import Source
from kc.formats.table.rows import BLANKS, Grid, Row
from kc.formats.table.sheet import Sheet
from kc.formats.table.values import is_number, is_value, without_decimals
from kc.words import plural

_MOST_ROWS = 64  # of a map; people stop at 8
_LITERAL = re.compile(r"([!~¬/]?)([A-Za-z][0-9]*)(['\N{RIGHT SINGLE QUOTATION MARK}\N{COMBINING OVERLINE}]?)")
_SLASH = re.compile(r"\\+|(?<=[\w\s])/")
_TITLE = re.compile(r"[#\s]*(\w+)\s*(?:\([\w\s,]*\))?\s*[=:]?")  # F, or F(A, B, C) =


class _Axis(NamedTuple):
    codes: list[str]  # of each label, in bits
    names: list[str]  # of those bits, if the labels are products

    @property
    def width(self) -> int:
        return len(self.codes[0])


class _Map(NamedTuple):
    header: Row
    body: list[Row]
    down: list[str]  # the inputs that the rows stand for; a name is empty if the map has none
    across: list[str]
    cells: dict[str, tuple[str, int]]  # by point, each with its line
    title: str
    lines: set[int]  # that it takes up


def sheet_of(source: Source, grid: Grid) -> Sheet | None:
    """None if the grid is no map."""
    rows, maps, place = grid.rows, list[_Map](), 0
    while place < len(rows):
        if found := _map_at(source, grid, place):
            maps.append(found)
            place += sum(line >= rows[place].line for line in found.lines)
        elif rows[place].is_mostly_values:
            if not maps:
                return None
            raise source.error("this row belongs to no Karnaugh map", rows[place].line)
        else:
            place += 1
    return _joined(source, grid, maps) if maps else None


def _joined(source: Source, grid: Grid, maps: list[_Map]) -> Sheet:
    first = maps[0]
    if other := next((one for one in maps if (one.down, one.across) != (first.down, first.across)), None):
        cause = f"this Karnaugh map has other inputs than that on line {first.header.line}"
        raise source.error(cause, other.header.line)
    inputs = _filled_in("x", first.down + first.across)
    outputs = _filled_in("y", [one.title for one in maps]) if maps[1:] else [first.title or "f"]
    rows = [
        Row(line, [*point, *(one.cells[point][0] or "~" for one in maps)])
        for point, (_, line) in first.cells.items()
    ]
    down, across = ", ".join(inputs[: len(first.down)]), ", ".join(inputs[len(first.down) :])
    notes = [*grid.notes, f"read as a Karnaugh map, with {down} down the side and {across} along the top"]
    used = {line for one in maps for line in one.lines}
    if rest := [row for row in grid.rows if row.line not in used and not row.is_comment]:
        notes.append(f"the text around the map, as on line {rest[0].line}, is ignored")
    header = Row(first.header.line, inputs + outputs)
    return Sheet(header, rows, notes=tuple(notes), input_cells=len(inputs), usual_base=2)


def _filled_in(prefix: str, names: Sequence[str]) -> list[str]:
    return numbered(prefix, len(names), {place: name for place, name in enumerate(names) if name})


def _map_at(source: Source, grid: Grid, place: int) -> _Map | None:
    """The map whose labels are in this row. One with a corner such as AB\\CD can be nothing else."""
    header = grid.rows[place]
    if (top := _top_of(header)) is None:
        if re.fullmatch(r"[\w ,]+\\+[\w ,]+", header.filled[0]) and any(map(is_number, header.filled)):
            raise source.error(
                "the labels of a Karnaugh map must give each point once, as 00 01 11 10 do", header.line
            )
        return None
    corner, across = top
    is_sure = bool(_SLASH.search(corner))
    below = grid.rows[place + 1 : place + 2 + _MOST_ROWS]
    caption, below = ([], below) if corner else _without_caption(below, len(across.codes))
    body, down = _side_of(below, header, len(across.codes), grid.separator == BLANKS)
    if down is None and is_sure:
        cause = f"below this line, a Karnaugh map needs a row for each label, with {len(across.codes)} cells"
        raise source.error(cause, header.line)
    if down is None or (across.width == 1 and not (is_sure or across.names)):
        return None
    if is_sure:
        side, top_names = _SLASH.split(corner, maxsplit=1)
    else:
        side, top_names = corner or "".join(row.cells[0] for row in caption), ""
    lines = {row.line for row in (header, *caption, *body)}
    above = [row for row in grid.rows[max(place - 2, 0) : place] if not row.is_mostly_values]
    if side and not (top_names or across.names) and above and _names_in(above[-1].filled[0], across.width):
        top_names = above[-1].filled[0]
        lines.add(above.pop().line)
    title = _TITLE.fullmatch(" ".join(above[-1].filled)) if above else None
    if title:
        lines.add(above[-1].line)
    cells = {
        code + other: (cell, row.line)
        for code, row in zip(down.codes, body, strict=True)
        for other, cell in zip(across.codes, row.cells[1:], strict=True)
    }
    names = [_names(source, axis, text, header.line) for axis, text in ((down, side), (across, top_names))]
    return _Map(header, body, names[0], names[1], cells, title[1] if title else "", lines)


def _top_of(row: Row) -> tuple[str, _Axis] | None:
    """The text of the corner, and the labels that follow it."""
    cells = row.filled
    for bits in range(len(cells).bit_length() - 1, 0, -1):
        corner, labels = cells[: -(1 << bits)], cells[-(1 << bits) :]
        if not any(map(is_number, corner)) and (axis := _axis(labels)):
            return " ".join(corner), axis
    return None


def _without_caption(rows: list[Row], count: int) -> tuple[list[Row], list[Row]]:
    """Any name of the inputs down the side, and the rows. It stands above their labels or to the left."""
    for place, row in enumerate(rows):
        name = row.filled[0]
        if not name.isidentifier() or is_value(name):
            continue
        if len(row.filled) == 1 and place == 0:
            return [Row(row.line, [name])], rows[1:]
        if len(row.filled) == count + 2:
            rest = Row(row.line, ["" if cell == name else cell for cell in row.cells])
            return [Row(row.line, [name])], [*rows[:place], rest, *rows[place + 1 :]]
    return [], rows


def _side_of(rows: list[Row], header: Row, count: int, is_packed: bool) -> tuple[list[Row], _Axis | None]:
    """The rows of the map, each as its label and `count` cells, and the axis of those labels.

    Cells line up with the header, so that they may be empty, unless only blanks part them.
    """
    stop = max(place for place, cell in enumerate(header.cells) if cell) + 1
    body: list[Row] = []
    for row in rows:
        cells = row.filled if is_packed else [*row.cells, *[""] * (stop - len(row.cells))]
        start = 0 if is_packed else stop - count - 1
        label_and_values = cells[start : start + count + 1]
        if start < 0 or any(cells[:start]) or any(cells[start + count + 1 :]):
            break
        if len(label_and_values) <= count or not all(is_value(cell) for cell in label_and_values[1:] if cell):
            break
        body.append(Row(row.line, label_and_values))
    for bits in range(len(body).bit_length() - 1, 0, -1):
        if axis := _axis([row.cells[0] for row in body[: 1 << bits]]):
            return body[: 1 << bits], axis
    return [], None


def _axis(labels: Sequence[str]) -> _Axis | None:
    """If the labels give each point of some inputs once. A spreadsheet may have dropped leading zeros."""
    width, names = len(labels).bit_length() - 1, []
    labels = list(map(without_decimals, labels))
    if all(re.fullmatch("[01]+", label) for label in labels):
        codes = [label.zfill(width) for label in labels]
    else:
        products = [_LITERAL.findall(label) for label in labels]
        names = [name for _, name, _ in products[0]]
        if any(_LITERAL.sub("", label).strip(" .*·&") for label in labels):
            return None
        if any([name for _, name, _ in product] != names for product in products):
            return None
        codes = ["".join("0" if before or after else "1" for before, _, after in one) for one in products]
    is_complete = len(set(codes)) == len(codes) and all(len(code) == width for code in codes)
    return _Axis(codes, names) if is_complete else None


def _names(source: Source, axis: _Axis, text: str, line: int) -> list[str]:
    if axis.names or not text.strip():
        return axis.names or [""] * axis.width
    if names := _names_in(text, axis.width):
        return names
    cause = f"the labels have {plural(axis.width, 'bit')}, so `{text.strip()}` must be as many names"
    raise source.error(f"{cause}; write the corner of a Karnaugh map as AB\\CD or as a b\\c d", line)


def _names_in(text: str, width: int) -> list[str]:
    """`a b`, `a, b`, `AB` and `x1x0` are each two names."""
    words = re.findall(r"\w+", text)
    if len(words) == 1 and width > 1:
        words = re.findall(r"[^\W\d_]_?[0-9]*", words[0])
    return words if len(words) == width and all(word.isidentifier() for word in words) else []
