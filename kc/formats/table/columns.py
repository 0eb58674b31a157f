"""What each column of a table is: a signal, a bus, a gap, comments, or the numbers of the rows."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from kc.formats import limits
from kc.formats.source import Source
from kc.formats.table.buses import Bits, Field, bits_of, named_base
from kc.formats.table.sheet import Sheet
from kc.formats.table.values import DIVIDERS, bus_of, is_number, is_value, mark_of
from kc.words import some

_MOST_SPELLINGS = 3  # of 0, 1 and don't-care. A column with more words, and no value, holds comments
_COMMENT_HEADER = re.compile("comment|remark|note|descri|meaning", re.IGNORECASE)  # how their header begins
_LEAST_NUMBERED = 3  # rows; fewer cannot show that a column numbers them
_NUMBERS_HEADER = re.compile(r"|#|no\.?|nr\.?|row|line|index|idx|id|case|test", re.IGNORECASE)


class Columns(NamedTuple):
    signals: list[Bits]
    gaps: list[int]  # the places of the empty columns and the dividers between those
    notes: list[str]


def columns_of(source: Source, sheet: Sheet) -> Columns:
    fields = _fields(source, sheet)
    gaps = [field.place for field in fields if {field.name, *field.cells} <= {"", *DIVIDERS}]
    comments = [field for field in fields if field.place not in gaps and _holds_comments(source, field)]
    skipped = {*gaps, *(field.place for field in comments)}
    kept = [field for field in fields if field.place not in skipped]
    if not kept:
        raise source.error("no column holds values such as 0 and 1", sheet.rows[0].line)
    first, *others = kept
    gaps = [place for place in gaps if first.place < place < kept[-1].place]
    notes = [f"column {some([field.label for field in comments])} holds no truth values, and is ignored"]
    notes *= bool(comments)
    is_only_input, signals = _is_only_input(sheet, others, gaps), []
    if _numbers_rows(source, sheet, first, others, gaps, is_only_input):
        advice = f"; if it is an input, give --base {first.name}=10" if first.name.isidentifier() else ""
        notes.append(f"column {first.label} is taken for the numbers of the rows, and ignored{advice}")
        gaps = [place for place in gaps if place > others[0].place]
    elif is_only_input and _has_numbers(first):
        signals.append(bits_of(source, first, sheet.usual_base, may_be_numbers=True))
    else:
        others.insert(0, first)
    signals += _signals(source, sheet, others)
    source.limit(sum(len(bits.marks) for bits in signals) * len(sheet.rows), limits.TABLE_CELLS, "bits")
    notes += (note for bits in signals for note in bits.notes)
    names = {"", *(field.name for field in fields), *(field.stem for field in fields)}
    if unknown := [name for name, _ in source.hints.bases if name not in names]:
        notes.append(f"--base names {some(unknown)}, but there is no such column")
    return Columns(signals, gaps, notes)


def _fields(source: Source, sheet: Sheet) -> list[Field]:
    header = [" ".join(cell.removeprefix("'").split()) for cell in sheet.header.cells] if sheet.header else []
    lines = [row.line for row in sheet.rows]
    width = max(len(header), *(len(row.cells) for row in sheet.rows))
    source.limit(width * len(lines), limits.TABLE_CELLS, "cells", lines[0])
    grid = list(zip_longest(*(row.cells for row in sheet.rows), fillvalue=""))
    grid += [("",) * len(lines)] * (width - len(grid))
    header = _with_buses_spread(header + [""] * (width - len(header)), grid)
    return [Field(place, name, grid[place], lines) for place, name in enumerate(header)]


def _with_buses_spread(header: list[str], grid: Sequence[Sequence[str]]) -> list[str]:
    """Logisim's CSV names a bus once, above the first of its columns. So does a merged cell."""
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


def _signals(source: Source, sheet: Sheet, fields: Iterable[Field]) -> Iterator[Bits]:
    for field in fields:
        if sheet.header and not field.name:
            line = next(line for line, cell in zip(field.lines, field.cells, strict=True) if cell)
            raise source.error(f"the header has no name for column {field.label}", line)
        yield bits_of(source, field, sheet.usual_base)


def _holds_comments(source: Source, field: Field) -> bool:
    words = set(field.cells)
    if bus_of(field.name) or named_base(source, field):
        return False
    if any(is_value(word) or is_number(word) for word in words):
        return False
    has_gaps = "" in words and len(words) > 1
    return has_gaps or len(words) > _MOST_SPELLINGS or bool(_COMMENT_HEADER.match(field.name))


def _is_only_input(sheet: Sheet, others: Sequence[Field], gaps: Sequence[int]) -> bool:
    """Whether the outputs begin right after the first column."""
    if len(others) <= 1:
        return bool(others)
    start = others[0].place
    if sheet.input_cells is not None:
        return sheet.input_cells <= start
    return bool(gaps) and gaps[-1] < start


def _has_numbers(field: Field) -> bool:
    """One number among bits is more likely a slip, unless it is the 2 of 0, 1 and 2."""
    numbers = {cell for cell in field.cells if not mark_of(cell)}
    return len(numbers) > 1 or bool(_rising(field.cells))


def _numbers_rows(
    source: Source, sheet: Sheet, first: Field, others: Sequence[Field], gaps: list[int], is_only_input: bool
) -> bool:
    """Whether the first column is no input. Rising numbers could be either."""
    if bus_of(first.name) or named_base(source, first) or len(others) < 2:
        return False
    if sheet.header and not first.name and tuple(first.cells) in (("0",), ("0", "1")):  # as pandas saves
        return True
    if not (numbers := _rising(first.cells)):
        return False
    has_label = sheet.header and _NUMBERS_HEADER.fullmatch(first.name)
    if has_label or first.cells[0][0] == "m" or _spell(_signals(source, sheet, others), numbers):
        return True
    if is_only_input:
        return False
    told = source.hints.inputs
    if gaps or sheet.input_cells or sheet.above or told not in (None, numbers[-1].bit_length()):
        return True
    cause = f"column {first.label} could number the rows or be the input"
    raise source.error(
        f"{cause}; leave an empty column before the outputs", (sheet.header or sheet.rows[0]).line
    )


def _rising(cells: Sequence[str]) -> list[int]:
    """The numbers, if they rise as 0, 1, 2 or m1, m4, m5 do."""
    if len(cells) < _LEAST_NUMBERED or all(map(is_value, islice(cells, _LEAST_NUMBERED))):
        return []
    if not all(re.fullmatch("m?[0-9]{1,18}", cell) for cell in cells):
        return []
    numbers = [int(cell.removeprefix("m")) for cell in cells]
    return numbers if numbers == sorted(set(numbers)) else []


def _spell(columns: Iterable[Bits], numbers: list[int]) -> bool:
    """Whether the first bits of each row are its number in binary, counted from 0 or from 1."""
    values = [0] * len(numbers)
    for marks in (marks for bits in columns for marks in bits.marks):
        if marks.strip("01") or values[-1] > numbers[-1]:
            return False
        values = [2 * value + (mark == "1") for value, mark in zip(values, marks, strict=True)]
        if numbers in (values, [value + 1 for value in values]):
            return True
    return False
