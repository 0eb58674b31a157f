"""The cubes in a file that kc has just written, for `--verify` to prove.

These readers keep each cube, or multiply gates out to cubes. They need no Yosys, take nothing but the forms
that the writers use, and share no code with those.
"""

import csv
import re
from collections.abc import Callable
from dataclasses import replace

from kc.formats import json, pla
from kc.formats.source import Source
from kc.logic.sop import TwoLevel
from kc.native._core import Cubes
from kc.verification.readback import bench, blif, dimacs, equations, qasm
from kc.verification.readback.expansion import expanded
from kc.verification.readback.gates import read_gates
from kc.verification.readback.products import NAMELESS, Written, narrowed, real_name_in

__all__ = ["NAMELESS", "Written", "read", "read_gates"]


def read(source: Source, format: str, dsop: TwoLevel, style: str = "rows") -> Written:
    """`format` names a writer, and `dsop` is what it was given.

    Of that, only the kind of each cover is used, to know how gates are to be multiplied out.
    """
    if format in _READERS_OF_EITHER_FORM:
        return _READERS_OF_EITHER_FORM[format](source, dsop.is_negated)
    is_plain = style == "rows" and not any(cover.is_negated or cover.is_exclusive for cover in dsop.values())
    if format in _READERS or (is_plain and format in _READERS_OF_TWO_LEVELS):
        return (_READERS | _READERS_OF_TWO_LEVELS)[format](source)
    ports, graph, roots = read_gates(source, format, dsop)
    if len(roots) != len(dsop):
        raise source.error("it has other ports")
    covers = [
        expanded(graph, root ^ cover.is_negated, cover.is_exclusive, len(cover), source)
        for root, cover in zip(roots, dsop.values(), strict=True)
    ]
    negated = {place for place, cover in enumerate(dsop.values()) if cover.is_negated}
    exclusive = {place for place, cover in enumerate(dsop.values()) if cover.is_exclusive}
    return replace(ports, covers=covers, negated=negated, exclusive=exclusive)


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
    "esop": _pla,
    "json": _json,
    "csv": _csv,
    "qasm": qasm.read,
}
# These are much quicker than multiplying out, where they apply.
_READERS_OF_TWO_LEVELS: dict[str, Callable[[Source], Written]] = {
    "blif": blif.read,
    "blif-gates": blif.read,
    "bench": bench.read,
}
_READERS_OF_EITHER_FORM: dict[str, Callable[[Source, bool], Written]] = {
    "dimacs": dimacs.read,
    "expr": equations.read_expr,
    "eqn": equations.read_eqn,
    "textbook": equations.read_textbook,
    "latex": equations.read_latex,
}
