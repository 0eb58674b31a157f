"""The cubes in a file that kc has just written, for `--verify` to prove.

The readers of any file make a graph, in which cubes cannot be told apart, and some are slow or need Yosys.
These keep each cube, and take nothing but the forms that the writers use. They share no code with those.
"""

from collections.abc import Callable

from kc.formats import json, pla
from kc.formats.readback import aiger, blif, expr, verilog
from kc.formats.readback.products import Written, narrowed
from kc.formats.source import Source

__all__ = ["Written", "read"]


def read(source: Source, format: str) -> Written:
    """`format` names a writer."""
    return _READERS[format](source)


def _pla(source: Source) -> Written:
    table = pla.read_rows(source)
    if table.has_dont_cares or table.notes:
        raise source.error(next(iter(table.notes), "the table has don't-cares"))
    return Written(table.inputs, list(table.cubes), list(map(narrowed, table.cubes.values())))


def _json(source: Source) -> Written:
    _, inputs, covers, _ = json.read_rows(source)
    return Written(inputs, [name for name, _ in covers], [narrowed(cubes) for _, cubes in covers])


_READERS: dict[str, Callable[[Source], Written]] = {
    "pla": _pla,
    "blif": blif.read,
    "blif-gates": blif.read,
    "verilog": verilog.read,
    "aiger": aiger.read,
    "aag": aiger.read,
    "json": _json,
    "expr": expr.read,
}
