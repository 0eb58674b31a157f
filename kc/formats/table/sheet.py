"""From the text of a truth table to its header and its rows of cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from kc.formats import limits
from kc.formats.source import Source
from kc.formats.table.values import DIVIDERS, bus_of, is_value

_BLANKS = " "
_SEPARATORS = (",", ";", "\t", "|", _BLANKS, ":", "&")
_SAMPLE = 300  # lines that choose the separator; any title is shorter
_RULE = re.compile(r"[-=~+|:_\s]*?[-=~_]{3}[-=~+|:_\s]*+|\s*```.*")
_MARKDOWN_RULE = re.compile(r"[|\s]*+:?-++:?(?:[|\s]++:?-++:?)++[|\s]*+")
_COMMENT = re.compile(r"#(?![A-Z][A-Z/0]{2,}[!?]?\Z|#{3,}\Z)|//")  # but not a spreadsheet's #N/A or ####


class Row(NamedTuple):
    line: int
    cells: Sequence[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell and cell not in DIVIDERS]

    @property
    def has_digit(self) -> bool:
        return "0" in self.cells or "1" in self.cells

    @property
    def is_mostly_values(self) -> bool:
        values = sum(map(is_value, self.filled))
        return values > 1 and 2 * values > len(self.filled)


class Sheet(NamedTuple):
    header: Row | None
    rows: list[Row]
    above: Row | None = None  # the row above the header, which may say where the outputs begin
    notes: tuple[str, ...] = ()


def has_rows(source: Source) -> bool:
    sample = list(islice(_rows(source, _separator(source), is_strict=False), _SAMPLE))
    return any(row.is_mostly_values or _names_a_bus(row) for row in sample)


def sheet_of(source: Source) -> Sheet:
    rows, cells = [], 0
    for row in _rows(source, _separator(source)):
        cells += len(row.cells)
        source.limit(cells, limits.TABLE_CELLS, "cells", row.line)
        rows.append(row)
    start = _first_values(source, rows)
    end = _end_of_values(rows, start)
    titles, body = rows[:start], rows[start:end]
    header = titles.pop() if titles and _is_header(titles[-1], body[0]) else None
    notes = [] if header else ["there is no header, so the columns are numbered"]
    if titles := [row for row in titles if not _COMMENT.match(row.filled[0])]:
        notes.append(f"the text above line {(header or body[0]).line} is taken for a title, and ignored")
    if rest := [row for row in rows[end:] if not _COMMENT.match(row.filled[0])]:
        notes.append(f"the text below the table, from line {rest[0].line} on, is ignored")
    repeats = (header.cells,) if header and not header.is_mostly_values else ()
    body = [row for row in body if row.cells not in repeats and not _COMMENT.match(row.cells[0])]
    if not body:
        raise source.error("every row of values is a comment", rows[start].line)
    return Sheet(header, body, titles[-1] if titles and header else None, tuple(notes))


def _separator(source: Source) -> str:
    """The one that leaves the most cells with values in them, and the fewest with anything else."""
    if named := re.match(r'"?sep=(.)"?$', source.text, re.MULTILINE):  # as Excel takes it
        return named[1]

    def score(separator: str) -> int:
        sample = islice(_rows(source, separator, is_strict=False), _SAMPLE)
        return sum(map(_score, sample))

    return max(_SEPARATORS, key=score)


def _score(row: Row) -> int:
    if row.is_mostly_values:
        return sum(1 if is_value(cell) else -1 for cell in row.filled)
    return len(row.filled) if _names_a_bus(row) else 0


def _rows(source: Source, separator: str, is_strict: bool = True) -> Iterator[Row]:
    """Those with anything in them, apart from rules."""
    is_below_text = False
    for line, cells in _split(source, separator, is_strict):
        row = Row(line, [cell.strip() for cell in cells])
        text = separator.join(row.cells)
        is_rule = _RULE.fullmatch(text) or (
            is_below_text and separator == "|" and _MARKDOWN_RULE.fullmatch(text)
        )
        is_below_text = not (is_rule or row.has_digit)
        if not is_rule and any(cell and cell not in DIVIDERS for cell in row.cells):
            yield row


def _split(source: Source, separator: str, is_strict: bool) -> Iterator[tuple[int, list[str]]]:
    if separator == _BLANKS:
        for line, text in source.lines():
            yield line, re.findall(r"\|\|?|[^\s|]+", text.partition("#")[0].replace('"', ""))
    elif separator == "|":
        for line, text in source.lines():
            yield line, [_without_markup(cell) for cell in re.split(r"(?<!\\)\|", text.strip().strip("|"))]
    else:
        reader = csv.reader(
            (f"{text}\n" for _, text in source.lines()), delimiter=separator, skipinitialspace=True
        )
        line = 1
        try:
            for cells in reader:
                yield line, cells
                line = reader.line_num + 1
        except csv.Error as error:
            if is_strict:
                raise source.error(f"broken CSV: {error}", line) from None


def _without_markup(cell: str) -> str:
    """Markdown's emphasis, code and mathematics, and the quotes of CSV."""
    cell = cell.strip()
    marked = re.fullmatch(r'(\*\*?|`|\$|")(.+?)\1|""', cell)
    return (marked[2] or "" if marked else cell).replace("\\|", "|").replace("\\_", "_")


def _names_a_bus(row: Row) -> bool:
    return any(map(bus_of, row.cells)) and len(row.filled) > 1 and not _COMMENT.match(row.filled[0])


def _first_values(source: Source, rows: list[Row]) -> int:
    """The place of the first row below the header."""
    for place, row in enumerate(rows[:-1]):
        if _names_a_bus(row):  # hexadecimal values look like names
            return place + 1
        if row.is_mostly_values:
            break
    start = next((place for place, row in enumerate(rows) if row.is_mostly_values), None)
    if start is None:
        raise source.error("there is no row of values such as 0 and 1", rows[-1].line if rows else 1)
    first, above, below = rows[start], rows[start - 1 : start], rows[start + 1 : start + 2]
    has_header = start > 0 and _is_header(above[0], first)
    could_be_names = not first.has_digit and len(set(first.filled)) == len(first.filled)
    is_unlike_the_next = below and below[0].has_digit and not all(map(is_value, first.filled))
    if below and could_be_names and (is_unlike_the_next or not has_header):  # such as X, Y and F
        return start + 1
    while start > 1 and rows[start - 1].has_digit and _is_header(rows[start - 2], first):
        start -= 1  # a row with many faults is no header
    return start


def _end_of_values(rows: list[Row], start: int) -> int:
    """The place after the last row. What follows is narrower than the table, and holds no values."""
    width = len(rows[start].cells)
    for place in range(len(rows), start + 1, -1):
        row = rows[place - 1]
        is_text = len(row.filled) == 1 or (len(row.cells) != width and not row.is_mostly_values)
        if not is_text or is_value(row.filled[0]):
            return place
    return start + 1


def _is_header(row: Row, first: Row) -> bool:
    """A title is one cell, or a few above groups of columns."""
    needed = sum(map(is_value, first.filled))
    return _names_a_bus(row) or len(row.filled) >= max(needed - 1, 2)
