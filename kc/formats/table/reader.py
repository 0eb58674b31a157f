"""Truth tables with a row for each point or cube: CSV, TSV, Markdown and plain text.

`rows` splits the text, `sheet` finds the header, `columns` and `buses` make bits of the cells, `boundary`
tells the inputs from the outputs, and this module makes the netlist.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from enum import Enum
from functools import partial

from kc.formats import limits
from kc.formats.common import aliases
from kc.formats.common.names import numbered
from kc.formats.common.network import assemble
from kc.formats.common.planes import Planes, is_known_tautology
from kc.formats.source import Source
from kc.formats.table import karnaugh, logisim
from kc.formats.table.boundary import count_inputs
from kc.formats.table.buses import Bits
from kc.formats.table.columns import columns_of
from kc.formats.table.rows import Grid, grid_of
from kc.formats.table.sheet import Sheet, sheet_of
from kc.logic.design import Column, Design
from kc.logic.netlist import FALSE, Netlist, Output
from kc.native._core import Graph


class Overlap(Enum):
    """What it means if one row gives a point a 0, and another a 1."""

    FAULT = "table"
    ONE_WINS = "digital"  # the rows are products, and a 0 only says that an output does not use one
    FIRST_WINS = "logisim"


def read(source: Source, overlap: Overlap = Overlap.FAULT) -> Netlist:
    if logisim.is_pla(source):
        overlap = Overlap.FIRST_WINS if overlap is Overlap.FAULT else overlap
        return netlist_of(source, logisim.sheet_of(source), overlap)
    return read_grid(source, grid_of(source), overlap, aliases.real_names(source.text))


read_products = partial(read, overlap=Overlap.ONE_WINS)
read_logisim = partial(read, overlap=Overlap.FIRST_WINS)


def read_grid(
    source: Source, grid: Grid, overlap: Overlap = Overlap.FAULT, real: Mapping[str, str] | None = None
) -> Netlist:
    return netlist_of(source, karnaugh.sheet_of(source, grid) or sheet_of(source, grid), overlap, real)


def netlist_of(
    source: Source, sheet: Sheet, overlap: Overlap = Overlap.FAULT, real: Mapping[str, str] | None = None
) -> Netlist:
    """`real` has the names that kc's own writer had to change."""
    columns, lines = columns_of(source, sheet), [row.line for row in sheet.rows]
    given = [(real or {}).get(name, name) for bits in columns.signals for name in bits.names]
    source.limit(len(given), limits.PORTS, "columns", lines[0])
    marks = [column for bits in columns.signals for column in bits.marks]
    rows = list(map("".join, zip(*marks, strict=True)))
    width = count_inputs(source, sheet, columns, rows)
    inputs, names = _named("x", given[:width]), _named("y", given[width:])
    for name, column in zip(inputs, marks, strict=False):
        if "~" in column:
            raise source.error(f"column {name} holds ~, which only an output can", lines[column.index("~")])
    values = [row[width:].replace("0", "~") if overlap is Overlap.ONE_WINS else row[width:] for row in rows]
    planes = Planes(width, len(names), [row[:width] for row in rows], values, lines)
    netlist = _functions(source, planes, inputs, names, overlap, [*sheet.notes, *columns.notes])
    return replace(netlist, design=Design(columns=tuple(_described(columns.signals, netlist))))


def _named(prefix: str, names: Sequence[str]) -> list[str]:
    return numbered(prefix, len(names), {place: name for place, name in enumerate(names) if name})


def _functions(
    source: Source, planes: Planes, inputs: list[str], names: list[str], overlap: Overlap, notes: list[str]
) -> Netlist:
    graph, is_free = Graph(len(inputs)), source.hints.missing_is_free
    if conflict := planes.first_conflict():
        clash = f"that on line {conflict.first} make {names[conflict.output]} both 1 and 0"
        if overlap is not Overlap.FIRST_WINS:
            raise source.error(f"this row and {clash}{_other_readings(planes)}", conflict.second)
        notes.append(
            f"the row on line {conflict.second} and {clash}; the first wins, as in Logisim, "
            "and with --from digital a 1 does"
        )
        return assemble(source.name, graph, inputs, _by_priority(graph, planes, names, is_free), notes=notes)
    is_whole = is_known_tautology(planes.cubes, len(inputs)) and not any("~" in row for row in planes.marks)
    if overlap is Overlap.FAULT and not (is_whole or is_free):
        notes.append("an output is 0 wherever no row gives it a value; see --missing")
    outputs = _outputs(graph, planes, names, is_free and not is_whole)
    netlist = assemble(source.name, graph, inputs, outputs, notes=notes).with_covers(planes.covers("1"))
    return netlist.with_covers(planes.covers("0"), of_complement=True) if is_whole or is_free else netlist


def _other_readings(planes: Planes) -> str:
    if len(set(planes.cubes)) < len(planes.cubes):
        return ""
    products = "; if the rows are products, as Digital lists them, give --from digital"
    return products * all("1" in row for row in planes.marks) + "; if the first wins, give --from logisim"


def _outputs(graph: Graph, planes: Planes, names: Sequence[str], missing_is_free: bool) -> list[Output]:
    """A 0 or a 1 satisfies a row that does not care, and so wins over it."""
    outputs = []
    for name, ones, zeros, frees in zip(names, *map(planes.marked, "10-"), strict=True):
        on, free = planes.union(graph, ones), FALSE
        if missing_is_free or frees:
            free = graph.disjoin(on, planes.union(graph, zeros)) ^ 1
            if not missing_is_free:
                free = graph.conjoin(free, planes.union(graph, frees))
        outputs.append(Output(name, on, free))
    return outputs


def _by_priority(graph: Graph, planes: Planes, names: Sequence[str], missing_is_free: bool) -> list[Output]:
    """Each row counts only where no earlier one matches."""
    matched, firsts = FALSE, []
    for row in range(len(planes.cubes)):
        product = planes.union(graph, [row])
        firsts.append(graph.conjoin(product, matched ^ 1))
        matched = graph.disjoin(matched, product)
    missing = [matched ^ 1] * missing_is_free
    return [
        Output(
            name, graph.any_of([firsts[k] for k in ones]), graph.any_of([firsts[k] for k in frees] + missing)
        )
        for name, ones, frees in zip(names, *map(planes.marked, "1-"), strict=True)
    ]


def _described(signals: Sequence[Bits], netlist: Netlist) -> Iterator[Column]:
    """A word that holds both inputs and outputs is two columns."""
    names, start = [*netlist.inputs, *netlist.outputs], 0
    for bits in signals:
        stop = start + len(bits.marks)
        middle = min(max(len(netlist.inputs), start), stop)
        for direction, own in ("input", names[start:middle]), ("output", names[middle:stop]):
            if len(own) == 1 or (own and bits.field.name and middle in (start, stop)):
                span = f"[{bits.indices[0]}:{bits.indices[-1]}]" if own[1:] else ""
                yield Column(bits.field.stem + span if span else own[0], direction, tuple(own), bits.base)
            elif own:
                yield Column(f"{own[0]} to {own[-1]}", direction, tuple(own), bits.base)
        start = stop
