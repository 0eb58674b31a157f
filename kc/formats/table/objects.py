"""Truth tables from Python: rows, an array, a data frame, or a function of bits."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import isnan
from numbers import Real
from typing import Any

from kc.errors import InputError
from kc.formats import limits
from kc.formats.common.names import numbered
from kc.formats.source import Source
from kc.formats.table.frames import frame_of, is_pandas
from kc.formats.table.reader import netlist_of
from kc.formats.table.rows import Row
from kc.formats.table.sheet import Sheet
from kc.formats.table.values import is_value
from kc.logic.design import Hints
from kc.logic.netlist import Netlist
from kc.logic.selection import Names
from kc.native._core import decimal
from kc.words import plural, some

Ports = int | Names | None  # how many, or their names
Grid = list[list[str]]

MOST_ARGUMENTS = 20  # of a function, which is called at each point


class _Number(str):
    """A cell that was given as a number above 1 or below 0, and not as text."""


def table_of(data: Any, inputs: Ports, outputs: Ports, hints: Hints) -> Netlist:
    """In an error, the line is the number of a row from 1, with any header."""
    ins, outs = _ports(inputs), _ports(outputs)
    levels, notes = 0, tuple[str, ...]()
    if callable(data):
        ins = _parameters(data) if ins is None else ins
        header, rows = _called(data, _names(ins, "x"))
    elif is_pandas(data):
        header, rows, levels, notes = frame_of(data, _cell, counts_columns=isinstance(ins, int))
    else:
        header, rows = _listed(data)
    if not rows:
        raise InputError("the table has no rows")
    if not callable(data) and all(len(row) == 1 for row in rows):
        ins, header, rows = _with_points(ins, header, rows)
    if ins is not None or outs is not None:
        header, rows = _without_gaps(header, rows)
    elif levels and all(header):  # as in a file, a gap follows the inputs
        header, *rows = ([*row[:levels], "", *row[levels:]] for row in (header, *rows))
    width: int | None
    if header and not callable(data) and (isinstance(ins, list) or isinstance(outs, list)):
        header, rows, width = _picked(header, rows, ins, outs)
    else:
        header, width = _renamed(header, len(rows[0]), ins, outs)
    has_header = isinstance(data, Sequence) and len(data) > len(rows)
    numbered_rows = [Row(line, row) for line, row in enumerate(rows, 1 + has_header)]
    # The mark keeps a name from losing an apostrophe of its own.
    names = Row(1, [name and f"'{name}" for name in header]) if header else None
    has_numbers = any(isinstance(cell, _Number) for row in rows for cell in row)
    sheet = Sheet(
        names, numbered_rows, notes=notes, input_cells=width, usual_base=10 if has_numbers else None
    )
    return replace(netlist_of(Source(b"", "<table>", hints=hints), sheet), name="table")


def _ports(given: Ports) -> int | list[str] | None:
    if isinstance(given, int) and not 0 <= given <= limits.PORTS:
        raise InputError(f"a table has from 0 to {limits.PORTS:,} inputs, and outputs")
    if given is None or isinstance(given, int):
        return given
    if isinstance(given, str):
        return given.replace(",", " ").split()
    if isinstance(given, Collection) and all(isinstance(name, str) and name for name in given):
        return list(given)
    raise TypeError("inputs and outputs are each a number of columns, or their names")


def _names(ports: int | list[str], prefix: str) -> list[str]:
    return numbered(prefix, ports, {}) if isinstance(ports, int) else ports


def _count(ports: int | list[str]) -> int:
    return ports if isinstance(ports, int) else len(ports)


def _cell(value: object) -> str:
    value = value.item() if hasattr(value, "item") else value  # one of NumPy's scalars
    if value is None:
        return "-"
    if isinstance(value, Real) and value in (0, 1):
        return "1" if value else "0"
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        return _Number(decimal(int(value)))
    return "" if isinstance(value, float) and isnan(value) else str(value).strip()


def _parameters(function: Callable[..., object]) -> list[str]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        raise InputError("the function does not name its arguments; give inputs=") from None
    if any(parameter.kind == parameter.VAR_POSITIONAL for parameter in parameters):
        raise InputError("the function takes any number of arguments; give inputs=")
    return [p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]


def _called(function: Callable[..., object], inputs: list[str]) -> tuple[list[str], Grid]:
    """The function gives one value, a sequence of them, or a mapping from the outputs' names."""
    if len(inputs) > MOST_ARGUMENTS:
        raise InputError(f"a function may have {MOST_ARGUMENTS} inputs, and not {len(inputs):,}")
    names: list[str] | None = None
    rows = []
    for point in product((0, 1), repeat=len(inputs)):
        result = function(*point)
        if isinstance(result, Iterable) and not isinstance(result, str | Mapping):
            values = list(result)
            result = dict(zip(_names(len(values), "y"), values, strict=True))
        by_name = result if isinstance(result, Mapping) else {"f": result}
        names = list(by_name) if names is None else names
        cells = [_cell(by_name.get(name)) for name in names]
        if by_name.keys() != set(names) or not set(cells) <= {"0", "1", "-", "x"}:
            place = " ".join(f"{name}={bit}" for name, bit in zip(inputs, point, strict=True))
            raise InputError(
                f"at {place} the function gives {result!r}, and not 0, 1 or None for each output"
            )
        rows.append([*map(str, point), *cells])
    return [*inputs, *map(str, names or ())], rows


def _listed(data: Any) -> tuple[list[str], Grid]:
    """The header, if there is one, and the rows."""
    if isinstance(data, Mapping):
        if len({len(column) for column in data.values()}) > 1:
            raise InputError("the columns differ in length")
        return list(map(str, data)), [list(map(_cell, row)) for row in zip(*data.values(), strict=True)]
    if isinstance(data, str | bytes) or not isinstance(data, Iterable):
        raise TypeError(f"expected rows, an array, a data frame or a function, not {type(data).__name__}")
    given = data.tolist() if hasattr(data, "tolist") else list(data)
    if given and all(isinstance(row, Mapping) for row in given):
        keys = list(dict.fromkeys(key for row in given for key in row))
        return list(map(str, keys)), [[_cell(row.get(key, "")) for key in keys] for row in given]
    rows = list(map(_cells, given))
    has_header = rows and not isinstance(given[0], str) and _is_header(given[0], rows)
    return (rows[0], rows[1:]) if has_header else ([], rows)


def _cells(row: object) -> list[str]:
    """A string has a character for each cell, and may have a blank where the outputs begin."""
    if isinstance(row, str):
        return [character.strip() for character in row]
    return list(map(_cell, row)) if isinstance(row, Iterable) else [_cell(row)]


def _is_header(first: object, rows: Grid) -> bool:
    if not isinstance(first, Iterable) or not all(isinstance(cell, str) for cell in first):
        return False
    head, below = Row(1, rows[0]), Row(2, rows[1] if rows[1:] else [])
    if head.has_digit or head.is_words_like(below):
        return False
    return below.has_digit or not all(map(is_value, head.filled))


def _with_points(
    ins: int | list[str] | None, header: list[str], rows: Grid
) -> tuple[int | list[str], list[str], Grid]:
    """One column lists the values at the points 0, 1, 2 and so on."""
    width = len(rows).bit_length() - 1
    ins = width if ins is None else ins
    if len(rows) != 1 << width or _count(ins) != width or width > limits.TABLE_INPUTS:
        raise InputError(f"{plural(len(rows), 'value')} are not one for each point of the inputs")
    points = product("01", repeat=width)
    names = [*_names(ins, "x"), *(header or ["f"])]
    return width, names, [[*point, *row] for point, row in zip(points, rows, strict=True)]


def _without_gaps(header: list[str], rows: Grid) -> tuple[list[str], Grid]:
    gaps = {k for k in range(len(rows[0])) if not any("".join(row[k : k + 1]) for row in (header, *rows))}
    header, *rows = ([cell for k, cell in enumerate(row) if k not in gaps] for row in (header, *rows))
    return header, rows


def _picked(
    header: list[str], rows: Grid, ins: int | list[str] | None, outs: int | list[str] | None
) -> tuple[list[str], Grid, int]:
    """Names choose among the columns of a header. A side that is not named takes the others."""
    chosen = [name for ports in (ins, outs) if isinstance(ports, list) for name in ports]
    if unknown := [name for name in chosen if name not in header]:
        raise InputError(f"there is no column {some(unknown)}")
    others = [name for name in header if name and name not in chosen]
    inputs = ins if isinstance(ins, list) else others[:ins]
    outputs = outs if isinstance(outs, list) else others[:outs]
    places = [header.index(name) for name in inputs + outputs]
    rows = [[row[place] if place < len(row) else "" for place in places] for row in rows]
    return inputs + outputs, rows, len(inputs)


def _renamed(
    header: list[str], columns: int, ins: int | list[str] | None, outs: int | list[str] | None
) -> tuple[list[str], int | None]:
    """The header with the names that were given, and the number of inputs if that is known."""
    if ins is None and outs is None:
        return header, None
    width = columns - _count(outs or 0) if ins is None else _count(ins)
    if not 0 < width < columns or (outs is not None and width + _count(outs) != columns):
        raise InputError(f"the inputs and outputs do not fit a table of {plural(columns, 'column')}")
    header = header or _names(width, "x") + _names(columns - width, "y")
    inputs = ins if isinstance(ins, list) else header[:width]
    return inputs + (outs if isinstance(outs, list) else header[width:]), width
