"""From the engines to a PLA in flat memory."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import IO

from kc.errors import BudgetExceeded
from kc.formats import pla
from kc.pipeline.compilation import Compilation
from kc.pipeline.workers import Workers

PIECE_BYTES = 1 << 22


def stream_pla(run: Compilation, workers: Workers, out: IO[bytes] | None) -> None:
    """Write rows as they come, or without `out` only tally them. A stream that a budget ends says so."""
    if out is None:
        for _ in run.batches():
            pass
        return
    inputs, outputs = len(run.netlist.inputs), len(run.netlist.outputs)
    stopped = None

    def pieces() -> Iterator[Callable[[], bytes]]:
        nonlocal stopped
        size = 1 + PIECE_BYTES // (inputs + outputs + 2)
        try:
            for index, cubes in run.batches():
                for start in range(0, len(cubes), size):
                    piece = cubes if len(cubes) <= size else cubes.slice(start, start + size)
                    yield partial(pla.rows, piece, run.tallies[index].support, inputs, index, outputs)
        except BudgetExceeded as error:
            stopped = error  # the pieces under way have been tallied, and must still be written

    out.write(pla.header(run.netlist.inputs, run.netlist.outputs))
    for text in workers.map(pieces(), ahead=2, nearby=True):
        out.write(text)
    out.write(pla.footer(complete=not stopped))
    if stopped:
        raise stopped
