"""kc compile"""

import os
import stat
from argparse import Namespace
from contextlib import ExitStack
from math import inf
from typing import IO, Any

from kc import formats
from kc.cli.progress import progress
from kc.cli.setup import budget_of, netlist_of, watched, workers_of
from kc.cli.status import Status
from kc.cli.summary import print_summary, report_of, status_of
from kc.cli.terminal import print_json
from kc.errors import BudgetExceeded, InputError
from kc.logic.cover import Dsop
from kc.logic.options import CHOICES, Options
from kc.native._core import Budget
from kc.pipeline import limits
from kc.pipeline.compilation import Compilation
from kc.pipeline.streaming import stream_pla


def run(arguments: Namespace) -> Status:
    budget = budget_of(arguments)
    options = Options(**{name: value for name in CHOICES if (value := getattr(arguments, name)) is not None})
    writer = formats.format_for(arguments.out, arguments.writer)
    formats.check_writable(writer, arguments.keep_latches)
    if arguments.json and arguments.out in ("-", "/dev/stdout"):
        raise InputError("--json and the cover cannot share standard output; give -o a file")
    netlist = netlist_of(arguments, budget)
    streams = options.effort == 0 and writer == "pla" and not (arguments.verify or arguments.report)
    row_bytes = len(netlist.inputs) + len(netlist.outputs) + 2
    report = stopped = None

    try:
        # Both files are opened first, so that a bad path is found before the work and not after it.
        with ExitStack() as files:
            page = files.enter_context(formats.open_output(arguments.report)) if arguments.report else None
            out = (
                None
                if arguments.json and not arguments.out
                else files.enter_context(formats.open_output(arguments.out))
            )
            ceiling = (
                _ceiling_of_stream(out, row_bytes) if streams else limits.ceiling_in_memory(row_bytes, budget)
            )
            with workers_of(arguments, budget) as workers:
                run = Compilation(
                    netlist, options, workers, arguments.max_cubes, ceiling, arguments.checkpoint
                )
                with progress(lambda: status_of(run), wanted=not (streams and out and out.isatty())):
                    try:
                        dsop = None if streams else run.collect()
                        if streams:
                            stream_pla(run, workers, out)
                        if dsop is not None and arguments.verify:
                            from kc.proof import verify

                            verify(netlist, dsop, budget)
                    except BudgetExceeded as error:
                        stopped, dsop = error, None if streams else run.collected()
                    report = report_of(run, dsop, arguments.verify and not stopped, budget)
            # A whole cover whose proof ran out of time must not pass for a proved one.
            if stopped and not (arguments.partial and not all(tally.complete for tally in run.tallies)):
                raise stopped
            if dsop is not None:
                _write(dsop, report, out, page, writer, arguments, Budget() if stopped else budget)
    except BudgetExceeded:
        if report and arguments.json:
            print_json(report)
        raise
    print_json(report) if arguments.json else print_summary(report, options.overlap)
    if stopped:
        raise stopped
    return Status.DONE


def _ceiling_of_stream(out: IO[bytes] | None, row_bytes: int) -> float:
    """A pipe or a device cannot fill up, and its reader decides when it has had enough."""
    if out is None:
        return limits.MOST_WRITTEN
    try:
        is_file = stat.S_ISREG(os.fstat(out.fileno()).st_mode)
    except OSError:
        return inf
    return limits.ceiling_on_disk(row_bytes, out.fileno()) if is_file else inf


def _write(
    dsop: Dsop,
    report: dict[str, Any],
    out: IO[bytes] | None,
    page: IO[bytes] | None,
    writer: str,
    arguments: Namespace,
    budget: Budget,
) -> None:
    with watched(budget):
        if page:
            from kc.display.page import page as html

            page.write(html(dsop, report, arguments.source or arguments.expr).encode(errors="replace"))
        if out:
            formats.write(dsop, out, writer, arguments.keep_latches)
