"""Which rows of a table are its title, its header and its values."""

from itertools import pairwise
from typing import NamedTuple

from kc.formats.source import Source
from kc.formats.table.rows import BLANKS, Grid, Row
from kc.formats.table.values import is_number, is_value

_SAMPLE = 300  # rows that show whether a table has numbers


class Sheet(NamedTuple):
    header: Row | None
    rows: list[Row]
    above: Row | None = None  # the row above the header, which may say where the outputs begin
    notes: tuple[str, ...] = ()
    input_cells: int | None = None  # how many cells of a row are those of inputs, where that is known
    usual_base: int | None = None  # of the numbers in such a file, where its kind has one


def sheet_of(source: Source, grid: Grid) -> Sheet:
    rows = grid.rows
    start = _first_values(source, rows)
    end = _end_of_values(rows, start)
    titles, body = rows[:start], rows[start:end]
    header = titles.pop() if titles and _is_header(titles[-1], body[0]) else None
    notes = [*grid.notes, *_on_header(header, body[0])]
    if titles := [row for row in titles if not row.is_comment]:
        notes.append(f"the text above line {(header or body[0]).line} is taken for a title, and ignored")
    if rest := [row for row in rows[end:] if not row.is_comment]:
        notes.append(f"the text below the table, from line {rest[0].line} on, is ignored")
    repeats = (header.cells,) if header and not header.is_mostly_values else ()
    body = [row for row in body if row.cells not in repeats and not (row.cells[0] and row.is_comment)]
    if not body:
        raise source.error("every row of values is a comment", rows[start].line)
    if not header and _is_transposed(body):
        raise source.error("each row seems to be a signal; kc needs a column for each", body[0].line)
    is_logisims = grid.separator in (BLANKS, "|") and header and any(".." in name for name in header.cells)
    above = titles[-1] if titles and header else None
    return Sheet(header, body, above, tuple(notes), usual_base=16 if is_logisims else None)


def _first_values(source: Source, rows: list[Row]) -> int:
    """The place of the first row below the header."""
    for place, row in enumerate(rows[:-1]):
        if row.names_a_bus:  # hexadecimal values look like names
            return place + 1
        if row.is_mostly_values:
            break
    start = next((place for place, row in enumerate(rows) if row.is_mostly_values), None)
    if start is None:
        start = next((place for place, row in enumerate(rows) if row.is_mostly_numbers), None)
    if start is None:
        raise source.error("there is no row of values such as 0 and 1", rows[-1].line if rows else 1)
    if _holds_names(rows, start):
        return start + 1
    while start > 0 and _belongs_to_values(rows, start - 1):
        start -= 1
    return start


def _holds_names(rows: list[Row], place: int) -> bool:
    """Whether what looks like values is a header such as X, Y and F."""
    row, below = rows[place], rows[place + 1 :]
    cells = row.filled
    if not below or row.has_digit or len(set(cells)) < len(cells):
        return False
    if row.is_words_like(below[0]) or (_has_numbers([row]) and _has_numbers(below)):
        return False
    if below[0].has_digit and not all(map(is_value, cells)):
        return True
    has_header = place > 0 and _is_header(rows[place - 1], row)
    return not has_header and not set(cells) <= {cell for other in below for cell in other.cells}


def _belongs_to_values(rows: list[Row], place: int) -> bool:
    """A faulty row below a header does. Numbers above nothing but truth values are names, as pins have."""
    row, below = rows[place], rows[place + 1 : place + 1 + _SAMPLE]
    has_header = place > 0 and _is_header(rows[place - 1], below[0])
    if has_header and row.has_digit:
        return True
    is_all_numbers = len(row.filled) > 1 and all(is_value(cell) or is_number(cell) for cell in row.filled)
    return (is_all_numbers or (has_header and row.is_mostly_numbers)) and _has_numbers(below)


def _has_numbers(rows: list[Row]) -> bool:
    """Other than truth values and words of bits."""
    return any(is_number(cell) and not is_value(cell) for row in rows for cell in row.filled)


def _end_of_values(rows: list[Row], start: int) -> int:
    """The place after the last row. What follows is narrower than the table, and holds no values."""
    width = len(rows[start].cells)
    for place in range(len(rows), start + 1, -1):
        row = rows[place - 1]
        is_text = len(row.filled) == 1 or (len(row.cells) != width and not row.is_mostly_numbers)
        if not is_text or is_value(row.filled[0]):
            return place
    return start + 1


def _is_header(row: Row, first: Row) -> bool:
    """A title is one cell, or a few above groups of columns."""
    needed = sum(map(is_value, first.filled))
    return row.names_a_bus or len(row.filled) >= max(needed - 1, 2)


def _on_header(header: Row | None, first: Row) -> list[str]:
    if header is None:
        return ["there is no header, so the columns are numbered"]
    is_like_the_rows = all(map(is_value, header.filled)) and not first.has_digit
    if is_like_the_rows or any(map(is_number, header.filled)):
        return [f"line {header.line} is taken for the header; if it holds values, put names above it"]
    return []


def _is_transposed(rows: list[Row]) -> bool:
    """Whether each row is a name and then a value for each point."""
    points = len(rows[0].filled) - 1
    names = sorted(row.filled[0] for row in rows)
    are_names = all(name.isidentifier() for name in names) and all(a != b for a, b in pairwise(names))
    has_digits = all(Row(row.line, row.filled[1:]).has_digit for row in rows)
    return are_names and has_digits and points.bit_count() == 1 and 2 < points < 1 << len(rows)
