"""Truth tables with a row for each point or cube: CSV, TSV, Markdown and plain text.

`sheet` finds the header and the rows, `columns` makes bits of them, and this module makes the netlist.
"""

from collections.abc import Sequence
from functools import partial

from kc.formats import limits
from kc.formats.common import aliases
from kc.formats.common.names import numbered
from kc.formats.common.network import assemble
from kc.formats.common.planes import Planes, is_known_tautology, volume_of
from kc.formats.source import Source
from kc.formats.table.columns import Columns, columns_of
from kc.formats.table.sheet import Sheet, sheet_of
from kc.logic.netlist import FALSE, Netlist, Output
from kc.native._core import Graph
from kc.words import plural, some


def read(source: Source, lists_products: bool = False) -> Netlist:
    return netlist_of(source, sheet_of(source), lists_products)


read_products = partial(read, lists_products=True)  # Digital's, where an output's 0 only says "not this row"


def netlist_of(source: Source, sheet: Sheet, lists_products: bool = False) -> Netlist:
    columns = columns_of(source, sheet)
    lines = [row.line for row in sheet.rows]
    source.limit(len(columns.names), limits.PORTS, "columns", lines[0])
    rows = list(map("".join, zip(*columns.marks, strict=True)))
    width = _count_inputs(source, columns, rows, (sheet.header or sheet.rows[0]).line)
    real = aliases.real_names(source.text)
    given = [real.get(name, name) for name in columns.names]
    inputs, names = _named("x", given[:width]), _named("y", given[width:])
    for name, marks in zip(inputs, columns.marks, strict=False):
        if "~" in marks:
            raise source.error(f"column {name} holds ~, which only an output can", lines[marks.index("~")])
    marks_of_outputs = [row[width:].replace("0", "~") if lists_products else row[width:] for row in rows]
    planes = Planes(width, len(names), [row[:width] for row in rows], marks_of_outputs, lines)
    _check_consistent(source, planes, names)
    notes = [*sheet.notes, *columns.notes]
    is_whole = is_known_tautology(planes.cubes, width) and not any("~" in marks for marks in planes.marks)
    if not (is_whole or lists_products or source.hints.missing_is_free):
        notes.append("an output is 0 wherever no row gives it a value; see --missing")
    graph = Graph(width)
    outputs = _outputs(graph, planes, names, source.hints.missing_is_free and not is_whole)
    netlist = assemble(source.name, graph, inputs, outputs, notes=notes).with_covers(planes.covers("1"))
    lists_off_set = is_whole or source.hints.missing_is_free
    return netlist.with_covers(planes.covers("0"), of_complement=True) if lists_off_set else netlist


def _named(prefix: str, names: Sequence[str]) -> list[str]:
    return numbered(prefix, len(names), {place: name for place, name in enumerate(names) if name})


def _count_inputs(source: Source, columns: Columns, rows: Sequence[str], line: int) -> int:
    total, told = len(columns.names), source.hints.inputs
    if total < 2:
        raise source.error("a table needs a column for an input, and one for an output", line)
    if told is not None:
        if not 0 < told < total:
            raise source.error(f"a table of {total} columns cannot have {plural(told, 'input')}", line)
        return told
    if len(columns.dividers) == 1:
        return min(columns.dividers)
    if total == 2:
        return 1
    if columns.heading and columns.heading < total:
        return columns.heading
    if (width := _complete_prefix(rows, total)) is None:
        raise source.error(
            "nothing tells where the outputs begin; give --inputs N, or leave an empty column before them",
            line,
        )
    names = some(_named("x", columns.names[:width]))
    columns.notes.append(f"took {names} for the inputs, since the rows give each of their points once")
    return width


def _complete_prefix(rows: Sequence[str], total: int) -> int | None:
    """How many of the first columns hold each of their points in exactly one row."""
    for width in range(max((len(rows) - 1).bit_length(), 1), total):
        cubes = [row[:width] for row in rows]
        if (volume := volume_of(cubes)) <= 1 << width:  # a further column can only make it smaller a share
            return width if volume == 1 << width and is_known_tautology(cubes, width) else None
    return None


def _check_consistent(source: Source, planes: Planes, names: Sequence[str]) -> None:
    if conflict := planes.first_conflict():
        cause = f"this row and that on line {conflict.first} make {names[conflict.output]} both 1 and 0"
        if all("1" in marks for marks in planes.marks) and len(set(planes.cubes)) == len(planes.cubes):
            cause += "; if the rows are products, as Digital lists them, give --from digital"
        raise source.error(cause, conflict.second)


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
