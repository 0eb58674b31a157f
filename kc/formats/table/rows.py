"""From the text of a table to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from kc.formats import limits
from kc.formats.source import Source
from kc.formats.table.values import DIVIDERS, bus_of, is_bits, is_number, is_value
from kc.words import some

BLANKS = " "
_SEPARATORS = (",", ";", "\t", "|", BLANKS, ":", "&")
_NAMED_SEPARATOR = re.compile(r'"?sep=(.)"?$', re.MULTILINE)  # a first line, as Excel takes it
_SAMPLE = 300  # lines that choose the separator; any title is shorter
_NUMBERED_X = re.compile("[xX][01]+")
_RULE = re.compile(r"[-=~+|:_\s]*?[-=~_]{3}[-=~+|:_\s]*+|\s*```.*")
_MARKDOWN_RULE = re.compile(r"[|\s]*+:?-++:?(?:[|\s]++:?-++:?)++[|\s]*+")
_COMMENT = re.compile(r"#(?![A-Z][A-Z/0]{2,}[!?]?\Z|#{3,}\Z)|//")  # but not a spreadsheet's #N/A or ####
# Between blanks: a bar, a comment, a quoted name, a name that may hold a # as CS# does, or a value.
_WORD = re.compile(r'(\|\|?)|#.*|"([^"|]*)"|([A-Za-z_/!][^\s|"]*|[^\s|#"]+)')


class Row(NamedTuple):
    line: int
    cells: Sequence[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell and cell not in DIVIDERS]

    @property
    def has_digit(self) -> bool:
        """Whether a cell is 0, 1, or a word of bits that has one of those and is no name such as x1."""
        return any(
            is_bits(cell) and cell.strip("-xX") and not _NUMBERED_X.fullmatch(cell) for cell in self.cells
        )

    def is_words_like(self, other: "Row") -> bool:
        """Whether its cells are words of bits, and as long as the other's."""
        lengths = [list(map(len, row.filled)) for row in (self, other)]
        return all(map(is_bits, self.filled)) and lengths[0] == lengths[1]

    @property
    def is_mostly_values(self) -> bool:
        return self._is_most(sum(map(is_value, self.filled)))

    @property
    def is_mostly_numbers(self) -> bool:
        """Values count as numbers."""
        return self._is_most(sum(is_value(cell) or is_number(cell) for cell in self.filled))

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(self.filled[0]))

    @property
    def names_a_bus(self) -> bool:
        return any(map(bus_of, self.cells)) and len(self.filled) > 1 and not self.is_comment

    def _is_most(self, cells: int) -> bool:
        return cells > 1 and 2 * cells > len(self.filled)


class Grid(NamedTuple):
    """The rows with anything in them, apart from rules."""

    rows: list[Row]
    separator: str = ""  # a workbook has none
    notes: tuple[str, ...] = ()


def has_rows(source: Source) -> bool:
    return any(row.is_mostly_values or row.names_a_bus for row in _sample(source, _separator(source)))


def grid_of(source: Source) -> Grid:
    separator = _separator(source)
    rows = islice(_split(source, separator, is_strict=True), bool(_NAMED_SEPARATOR.match(source.text)), None)
    return without_rules(source, rows, separator)


def without_rules(source: Source, rows: Iterable[Row], separator: str = "") -> Grid:
    """Dashes below a row of values are don't-cares if they are laid out like it."""
    kept: list[Row] = []
    as_rows, as_rules, cells = [], [], 0
    is_in_body = False  # below the header, and any rule under that
    for row in rows:
        if not row.filled:
            continue
        cells += len(row.cells)
        source.limit(cells, limits.TABLE_CELLS, "cells", row.line)
        text = (separator or BLANKS).join(row.cells)
        # Markdown needs a rule below the header, and one dash for each column will do.
        is_markdown = separator == "|" or text.startswith("|")
        is_first_rule = is_markdown and not is_in_body and _MARKDOWN_RULE.fullmatch(text)
        if not (is_first_rule or _RULE.fullmatch(text)):
            is_in_body = is_in_body or (
                bool(kept) and len(kept[-1].cells) == len(row.cells) and row.has_digit
            )
            kept.append(row)
            continue
        if kept and is_in_body and _could_follow(row, kept[-1]):
            lengths = zip(map(len, row.filled), map(len, kept[-1].filled), strict=True)
            if all(ours in (1, theirs) for ours, theirs in lengths):
                as_rows.append(str(row.line))
                kept.append(row)
            else:
                as_rules.append(str(row.line))
        is_in_body = is_in_body or bool(kept and kept[-1].filled[1:])
    notes = [f"the dashes on line {some(as_rows)} are read as don't-cares, and not as a rule"] * bool(as_rows)
    if as_rules:
        notes.append(f"the dashes on line {some(as_rules)} are taken for a rule; write x for a don't-care")
    return Grid(kept, separator, tuple(notes))


def _could_follow(dashes: Row, above: Row) -> bool:
    has_only_dashes = not "".join(dashes.filled).strip("-")
    return has_only_dashes and len(dashes.filled) == len(above.filled) and above.is_mostly_numbers


def _separator(source: Source) -> str:
    """The one that leaves the most cells with values in them, and the fewest with anything else."""
    if named := _NAMED_SEPARATOR.match(source.text):
        return named[1]
    return max(_SEPARATORS, key=lambda separator: sum(map(_score, _sample(source, separator))))


def _score(row: Row) -> int:
    if row.is_mostly_numbers:
        return sum(1 if is_value(cell) or is_number(cell) else -1 for cell in row.filled)
    return len(row.filled) if row.names_a_bus else 0


def _sample(source: Source, separator: str) -> list[Row]:
    rows = (row for row in _split(source, separator, is_strict=False) if row.filled)
    return without_rules(source, islice(rows, _SAMPLE), separator).rows


def _split(source: Source, separator: str, is_strict: bool) -> Iterator[Row]:
    if separator == BLANKS:
        for line, text in source.lines():
            yield Row(line, [word for groups in _WORD.findall(text) if (word := "".join(groups).strip())])
    elif separator == "|":
        for line, text in source.lines():
            yield Row(line, list(map(_without_markup, re.split(r"(?<!\\)\|", text.strip().strip("|")))))
    else:
        reader = csv.reader(
            (f"{text}\n" for _, text in source.lines()), delimiter=separator, skipinitialspace=True
        )
        line = 1
        try:
            for cells in reader:
                yield Row(line, [cell.strip() for cell in cells])
                line = reader.line_num + 1
        except csv.Error as error:
            if is_strict:
                raise source.error(f"broken CSV: {error}", line) from None


def _without_markup(cell: str) -> str:
    """Markdown's emphasis, code and mathematics, and the quotes of CSV."""
    cell = cell.strip()
    marked = re.fullmatch(r'(\*\*?|`|\$|")(.+?)\1|""', cell)
    return (marked[2] or "" if marked else cell).replace("\\|", "|").replace("\\_", "_").strip()
