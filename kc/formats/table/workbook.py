"""Excel's workbooks, through openpyxl. Each sheet that holds a table could be the top."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook

from kc.errors import Error
from kc.formats import limits
from kc.formats.source import Source
from kc.formats.table.reader import read_grid
from kc.formats.table.rows import Row, without_rules
from kc.logic.netlist import Netlist
from kc.words import some

_EXACT_DIGITS = 15  # of a number in a spreadsheet; any further ones become 0


def read(source: Source) -> Netlist:
    """In an error, the line is the number of a row."""
    sheets = {sheet.title: sheet for sheet in _loaded(source, with_values=True).worksheets}
    if source.top is not None and source.top not in sheets:
        raise source.error(f"there is no sheet {source.top}; there are {some(list(sheets))}")
    tops = [source.top] if source.top else [name for name in sheets if _holds_table(source, sheets[name])]
    if not (tops := tops or list(sheets)[:1]):
        raise source.error("the workbook has no sheet of cells")
    rows = list(_rows(source, sheets[tops[0]]))
    _require_exact(source, sheets[tops[0]])
    netlist = read_grid(source, without_rules(source, rows))
    notes = [f"read the sheet {tops[0]}, and not {some(tops[1:])}; see --top"] if tops[1:] else []
    design = netlist.design._replace(tops=tuple(tops))
    return replace(netlist, notes=(*notes, *netlist.notes), design=design)


def _loaded(source: Source, with_values: bool) -> Any:
    """With the last value of each formula, or else with the formula."""
    try:
        with ZipFile(BytesIO(source.data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        source.limit(size, limits.EXPANDED_BYTES, "bytes, once expanded,")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            return load_workbook(BytesIO(source.data), data_only=with_values, keep_links=False)
    except (Error, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part causes
        raise source.error(f"this is no workbook, or a damaged one: {error}") from None


def _holds_table(source: Source, sheet: Any) -> bool:
    return any(row.is_mostly_numbers or row.names_a_bus for row in _rows(source, sheet))


def _rows(source: Source, sheet: Any) -> Iterator[Row]:
    source.limit(sheet.max_row * sheet.max_column, limits.TABLE_CELLS, f"cells in sheet {sheet.title}")
    rows = [list(map(_text, cells)) for cells in sheet.iter_rows()]
    for merged in sheet.merged_cells.ranges:
        text = rows[merged.min_row - 1][merged.min_col - 1]
        if re.fullmatch("[-01xX]+", text):  # a value holds for all its cells, but a heading does not
            for row, column in merged.cells:
                rows[row - 1][column - 1] = text
    return (Row(line, cells) for line, cells in enumerate(rows, 1) if any(cells))


def _text(cell: Any) -> str:
    """As the spreadsheet shows it. A format such as 0000 keeps a word's leading zeros."""
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("0+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value).strip()


def _require_exact(source: Source, sheet: Any) -> None:
    """No number may have lost digits, and no formula may lack its value."""
    formulas = _loaded(source, with_values=False)[sheet.title]
    for cell in (cell for cells in sheet.iter_rows() for cell in cells):
        if isinstance(cell.value, int | float) and abs(cell.value) >= 10**_EXACT_DIGITS:
            cause = f"cell {cell.coordinate} has over {_EXACT_DIGITS} digits, which a spreadsheet rounds"
            raise source.error(f"{cause}; format the column as text, and type it again", cell.row)
        is_blank = cell.value is None and cell.data_type == "n"  # a formula that gives "" has another type
        if is_blank and formulas.cell(cell.row, cell.column).data_type == "f":
            cause = f"the formula in cell {cell.coordinate} has no stored value"
            raise source.error(f"{cause}; open the workbook in a spreadsheet, and save it", cell.row)
