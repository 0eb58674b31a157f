"""From rows of cells to named columns of bits."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from kc.formats import limits
from kc.formats.source import Source
from kc.formats.table.sheet import Sheet
from kc.formats.table.values import DIVIDERS, bus_of, is_bits, is_value, mark_of, word_of
from kc.words import some

_MOST_SPELLINGS = 3  # of 0, 1 and don't-care. A column with more words, and no value, holds comments
_COMMENT_HEADER = re.compile("comment|remark|note|descri|meaning", re.IGNORECASE)  # how their header begins
_LEAST_NUMBERED = 3  # rows; fewer cannot show that a column numbers them


@dataclass
class Columns:
    names: list[str] = field(default_factory=list)  # empty where the header has none
    marks: list[str] = field(default_factory=list)  # of each, from top to bottom
    dividers: set[int] = field(default_factory=set)  # the columns that follow an empty column or a divider
    heading: int | None = None  # the column above which it says "outputs"
    notes: list[str] = field(default_factory=list)


def columns_of(source: Source, sheet: Sheet) -> Columns:
    header = [" ".join(cell.removeprefix("'").split()) for cell in sheet.header.cells] if sheet.header else []
    above = sheet.above.cells if sheet.above else ()
    lines = [row.line for row in sheet.rows]
    width = max(len(header), *(len(row.cells) for row in sheet.rows))
    source.limit(width * len(lines), limits.TABLE_CELLS, "cells", lines[0])
    grid = list(zip_longest(*(row.cells for row in sheet.rows), fillvalue=""))
    grid += [("",) * len(lines)] * (width - len(grid))
    header = _with_buses_spread(header + [""] * (width - len(header)), grid)
    columns, ignored = Columns(), []
    for place, (name, cells) in enumerate(zip(header, grid, strict=True)):
        label = name or f"number {place + 1}"
        if place < len(above) and re.match("out", above[place], re.IGNORECASE) and columns.heading is None:
            columns.heading = len(columns.names)
        if name in ("", *DIVIDERS) and set(cells) <= {"", *DIVIDERS}:
            columns.dividers.add(len(columns.names))
        elif not bus_of(name) and (
            _holds_comments(name, cells) or (not columns.names and _numbers_rows(cells))
        ):
            ignored.append(label)
        elif sheet.header and not name:
            if columns.names or len(lines) >= _LEAST_NUMBERED or cells != ("0", "1")[: len(lines)]:
                line = next(line for line, cell in zip(lines, cells, strict=True) if cell)
                raise source.error(f"the header has no name for column {label}", line)
        else:
            _add(source, columns, name, label, cells, lines)
    columns.dividers -= {0, len(columns.names)}
    if ignored:
        columns.notes.append(f"column {some(ignored)} holds no truth values, and is ignored")
    return columns


def _with_buses_spread(header: list[str], grid: Sequence[Sequence[str]]) -> list[str]:
    """Logisim's CSV names a bus once, above the first of its columns."""
    spread = list(header)
    for place, name in enumerate(header):
        stem, indices = bus_of(name) or ("", range(0))
        others = range(place + 1, place + len(indices))
        if (
            others
            and others.stop <= len(header)
            and all(not header[k] and mark_of(grid[k][0]) for k in others)
        ):
            spread[place : others.stop] = [f"{stem}[{index}]" for index in indices]
    return spread


def _holds_comments(name: str, cells: Sequence[str]) -> bool:
    words = set(cells)
    if any(is_value(word) or word.isdigit() for word in words):
        return False
    has_gaps = "" in words and len(words) > 1
    return has_gaps or len(words) > _MOST_SPELLINGS or bool(_COMMENT_HEADER.match(name))


def _numbers_rows(cells: Sequence[str]) -> bool:
    """Whether they rise as 0, 1, 2 or m1, m4, m5 do."""
    if len(cells) < _LEAST_NUMBERED or all(map(is_value, islice(cells, _LEAST_NUMBERED))):
        return False
    if not all(re.fullmatch("m?[0-9]{1,18}", cell) for cell in cells):
        return False
    numbers = [int(cell.removeprefix("m")) for cell in cells]
    return numbers == sorted(set(numbers))


def _add(
    source: Source, columns: Columns, name: str, label: str, cells: Sequence[str], lines: Sequence[int]
) -> None:
    """One column, or one for each bit of a bus."""
    spellings = set(cells)
    stem, indices = bus_of(name) or (name, _bits_of_words(spellings))
    width = max(len(indices), 1)
    source.limit(width, limits.WORD_BITS, f"bits in column {label}", lines[0])
    source.limit((len(columns.names) + width) * len(lines), limits.TABLE_CELLS, "bits", lines[0])
    words = {cell: word_of(cell, width) or "" for cell in spellings}
    if width > 1 and all(map(is_bits, spellings)) and any(len(cell) == width for cell in spellings):
        words |= {cell: "" for cell in spellings if 1 < len(cell) < width}  # they may have lost their zeros
    if not all(words.values()):
        line, cell = next(pair for pair in zip(lines, cells, strict=True) if not words[pair[1]])
        raise source.error(f"column {label} {_fault(cell, width)}", line)
    marks = "".join(map(words.__getitem__, cells))
    columns.names += [stem and f"{stem}[{index}]" for index in indices] or [name]
    columns.marks += (marks[bit::width] for bit in range(width))


def _bits_of_words(spellings: set[str]) -> range:
    """The indices of a column whose values are all words such as 010, and none for any other."""
    width = max(map(len, spellings))
    are_words = width > 1 and all(is_bits(cell) and len(cell) == width for cell in spellings)
    return range(width - 1, -1, -1) if are_words else range(0)


def _fault(cell: str, width: int) -> str:
    if not cell:
        return "is empty here; write 0, 1, or x for a don't-care"
    if is_bits(cell):
        return f"holds {cell}, unlike its other rows; has a spreadsheet dropped leading zeros?"
    return f"holds {cell}, and not " + (
        "0, 1 or x" if width == 1 else f"{width} bits in binary or hexadecimal"
    )
