"""From the engines to a PLA in flat memory."""

import fcntl
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import IO

from kc.compilation.run import Compilation
from kc.errors import BudgetExceeded
from kc.formats import pla
from kc.logic.sop import RENDERED_BYTES, slices
from kc.native._core import Cubes
from kc.runtime.workers import Call, Workers

AHEAD = 4  # pieces for each worker that may be rendered before the oldest is written


def stream_pla(run: Compilation, workers: Workers, out: IO[bytes] | None) -> None:
    """Write rows as they come, or without `out` only count them. A stream that a budget ends says so."""
    if out is None:
        for _ in run.batches():
            pass
        return
    inputs, outputs = len(run.netlist.inputs), len(run.netlist.outputs)
    stopped = None

    def render(piece: Cubes, index: int, *_: object) -> bytes:
        return pla.rows(piece, run.states[index].support, inputs, index, outputs)

    def pieces() -> Iterator[Call[bytes]]:
        nonlocal stopped
        try:
            for index, cubes in run.batches():
                for piece in slices(cubes, row_bytes=inputs + outputs + 2):
                    yield partial(render, piece, index)
        except BudgetExceeded as error:
            stopped = error  # the pieces under way have been counted, and must still be written

    _widen_pipe(out)
    out.write(pla.header(run.netlist.inputs, run.netlist.outputs))
    for text in workers.map(pieces(), ahead=AHEAD, local=True):
        out.write(text)
    out.write(pla.footer(complete=not stopped))
    if stopped:
        raise stopped


def _widen_pipe(out: IO[bytes]) -> None:
    """A piece then goes through at once. Otherwise writer and reader wake each other for every 64 KiB."""
    with suppress(OSError, AttributeError):  # it is no pipe, or this is not Linux
        fcntl.fcntl(out.fileno(), fcntl.F_SETPIPE_SZ, RENDERED_BYTES)
