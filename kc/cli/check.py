"""kc check"""

from argparse import Namespace

from kc import formats
from kc.cli.notes import Notes
from kc.cli.setup import budget_of, watched
from kc.cli.status import Status
from kc.cli.terminal import answer, print_json
from kc.logic.sop import rows_of
from kc.solvers.rows import find_overlap
from kc.words import plural


def run(arguments: Namespace, notes: Notes) -> Status:
    with watched(budget_of(arguments)):
        table = formats.read_rows(arguments.source)
        for note in table.notes:
            notes.tell(f"{arguments.source}: {note}")
        if table.has_dont_cares:
            notes.tell(f"{arguments.source}: only the cubes of the on-set are checked")
        overlaps = ((name, pair) for name, cubes in table.cubes.items() if (pair := find_overlap(cubes)))
        found = next(overlaps, None)
    if found is None:
        cubes = plural(sum(map(len, table.cubes.values())), "cube")
        print_json({"disjoint": True} | notes.as_report()) if arguments.json else answer(f"disjoint: {cubes}")
        return Status.DONE
    (name, pair), width = found, len(table.inputs)
    rows = [next(rows_of(table.cubes[name].slice(index, index + 1), range(width), width)) for index in pair]
    lines = [table.lines[name][index] for index in pair]
    if arguments.json:
        print_json({"disjoint": False, "output": name, "cubes": rows, "lines": lines} | notes.as_report())
    else:
        first, second = (f"{row} (line {line})" for row, line in zip(rows, lines, strict=True))
        answer(f"not disjoint: in output {name}, {first} overlaps {second}")
    return Status.NO
