"""Whether the cubes of a PLA are disjoint."""

import os
from dataclasses import dataclass, field

from kc import formats
from kc.api.context import Context
from kc.api.options import Limits, taking
from kc.api.reports import Report
from kc.formats.source import Path
from kc.logic.options import declared
from kc.logic.sop import rows_of
from kc.solvers.rows import find_overlap


@declared
class CheckOptions(Limits):
    """Those of `kc check`."""

    source: Path = field(kw_only=False)


@dataclass(frozen=True)
class Check:
    """True if the cubes are `disjoint`. Otherwise two `cubes` of an `output` overlap, on these `lines`."""

    disjoint: bool
    output: str | None = None
    cubes: tuple[str, ...] = ()
    lines: tuple[int, ...] = ()
    size: int = field(default=0, repr=False)  # the cubes of all outputs
    notes: tuple[str, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.disjoint

    @property
    def report(self) -> Report:
        keys = ["disjoint"] if self else ["disjoint", "output", "cubes", "lines"]
        return {key: getattr(self, key) for key in keys}


@taking(CheckOptions)
def check(options: CheckOptions) -> Check:
    """Whether the cubes of each output of a PLA file are disjoint, as they stand in it."""
    return run(options, Context())


def run(options: CheckOptions, context: Context) -> Check:
    label = os.fsdecode(options.source)
    with context.watching(options.budget):
        table = formats.read_rows(options.source)
        for note in table.notes:
            context.tell(f"{label}: {note}")
        if table.has_dont_cares:
            context.tell(f"{label}: only the cubes of the on-set are checked")
        size, width = sum(map(len, table.cubes.values())), len(table.inputs)
        for name, cubes in table.cubes.items():
            options.budget.check()
            if pair := find_overlap(cubes):
                rows = (next(rows_of(cubes.slice(index, index + 1), range(width), width)) for index in pair)
                lines = (table.lines[name][index] for index in pair)
                return Check(False, name, tuple(rows), tuple(lines), size, context.notes)
    return Check(True, size=size, notes=context.notes)
