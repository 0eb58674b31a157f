"""The cubes in a file that kc has just written, for `--verify` to prove.

The readers of any file make a graph, in which cubes cannot be told apart, and some are slow or need Yosys.
These keep each cube, and take nothing but the forms that the writers use. They share no code with those.
"""

import csv
import re
from collections.abc import Callable

from kc.formats import json, pla
from kc.formats.source import Source
from kc.native._core import Cubes
from kc.verification.readback import aiger, bench, blif, dimacs, equations, verilog
from kc.verification.readback.products import NAMELESS, Written, narrowed, real_name_in

__all__ = ["NAMELESS", "Written", "read"]


def read(source: Source, format: str, as_sums: bool = False) -> Written:
    """`format` names a writer. With `as_sums`, the covers are those of the outputs' complements."""
    if format in _READERS_OF_EITHER_FORM:
        return _READERS_OF_EITHER_FORM[format](source, as_sums)
    return _READERS[format](source)


def _pla(source: Source) -> Written:
    table = pla.read_rows(source)
    if table.has_dont_cares or table.notes:
        raise source.error(next(iter(table.notes), "the table has don't-cares"))
    names, covers = list(table.cubes), list(map(narrowed, table.cubes.values()))
    negated = {place for place, name in enumerate(names) if name in table.negated}
    return Written(table.inputs, names, covers, negated=negated, exclusive=range(len(names) * table.is_esop))


def _json(source: Source) -> Written:
    _, inputs, covers, _ = json.read_rows(source)
    return Written(inputs, [name for name, _ in covers], [narrowed(cubes) for _, cubes in covers])


def _csv(source: Source) -> Written:
    lines = [text for _, text in source.lines() if not text.startswith("#")]
    header = next(csv.reader(lines), [])
    if header.count("") != 1:
        raise source.error("the header has no one empty cell")
    width, real_name = header.index(""), real_name_in(source)
    names = [real_name(cell.removeprefix("'")) for cell in header if cell]
    marks = "[1~]" if lines[2:] else "[01~]"  # a 0 could contradict another row
    row = re.compile(f"(?:[01X],){{{width}}}(?:,{marks}){{{len(names) - width}}}")
    if wrong := next((text for text in lines[1:] if not row.fullmatch(text)), None):
        raise source.error(f"{wrong} is no row of the table")
    rows = [text.replace(",", "").replace("X", "-") for text in lines[1:]]
    covers = ([row[:width] for row in rows if row[column] == "1"] for column in range(width, len(names)))
    return Written(names[:width], names[width:], [narrowed(Cubes(width, cubes)) for cubes in covers])


_READERS: dict[str, Callable[[Source], Written]] = {
    "pla": _pla,
    "blif": blif.read,
    "blif-gates": blif.read,
    "verilog": verilog.read,
    "aiger": aiger.read,
    "aag": aiger.read,
    "json": _json,
    "esop": _pla,
    "bench": bench.read,
    "csv": _csv,
}
_READERS_OF_EITHER_FORM: dict[str, Callable[[Source, bool], Written]] = {
    "dimacs": dimacs.read,
    "expr": equations.read_expr,
    "eqn": equations.read_eqn,
    "textbook": equations.read_textbook,
    "latex": equations.read_latex,
}
