"""The cover that the input gave an output. No result may be larger, if it is valid for what was asked."""

from collections import Counter
from collections.abc import Sequence

from kc.logic.netlist import GivenCover, Netlist, Output
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.logic.sop import rows_of
from kc.native._core import Cubes, are_two_level
from kc.solvers.rows import cubes_of, find_overlap

HIDDEN = -1  # the column of a variable that is projected away


def as_read(netlist: Netlist, output: Output) -> GivenCover | None:
    """With the netlist's inputs for its columns."""
    given = netlist.covers.get((netlist.graph, output))
    return given and given._replace(columns=[netlist.columns.get(k, HIDDEN) for k in given.columns])


def as_gates(problem: Problem) -> GivenCover | None:
    """The products, if the gates are a sum of products. The complement of a CNF is one."""
    graph, root = problem.graph, problem.must
    cubes = cubes_of(graph, root) if are_two_level(graph, [root])[0] else None
    hidden = [HIDDEN] * (graph.inputs - problem.width)
    return None if cubes is None else GivenCover(cubes, [*problem.support, *hidden])


def used_columns(given: GivenCover) -> set[int]:
    width = given.cubes.width
    text = given.cubes.render(range(width), b"-" * width)
    return {column for k, column in enumerate(given.columns) if text[k::width].strip(b"-")} - {HIDDEN}


def restricted(given: GivenCover, support: Sequence[int]) -> Cubes:
    """Over inputs that include all that the output depends on. Any other is set to 0, unless it is hidden."""
    width = len(support)
    places = {column: place for place, column in enumerate([*support, HIDDEN])}
    offsets = [places.get(column, k) for k, column in enumerate(given.columns, width + 1)]
    rows = rows_of(given.cubes, offsets, width + 1 + len(offsets))
    times = Counter(row[:width] for row in rows if "1" not in row[width + 1 :])
    cancels = _stays_exclusive(given)
    return Cubes(width, [row for row, count in times.items() if count % 2 or not cancels])


def is_valid(given: GivenCover, cubes: Cubes, options: Options) -> bool:
    """Whether `cubes`, which are those given but restricted, may stand as a result."""
    if options.esop and _stays_exclusive(given):
        return True
    return not (given.is_esop and find_overlap(given.cubes)) and (options.overlap or not find_overlap(cubes))


def _stays_exclusive(given: GivenCover) -> bool:
    """Erasing a hidden input from each cube projects an OR of cubes, but not an XOR."""
    return given.is_esop and HIDDEN not in given.columns
