"""kc compile"""

import os
import stat
from argparse import Namespace
from contextlib import nullcontext
from dataclasses import dataclass, replace
from io import BytesIO
from math import inf
from typing import IO, Any

from kc import formats
from kc.cli.notes import Notes
from kc.cli.progress import progress
from kc.cli.setup import budget_of, netlist_of, require_apart, watched, workers_of
from kc.cli.status import Status
from kc.cli.summary import advise_sharing, as_product_of_sums, print_summary, report_of, status_of
from kc.cli.terminal import from_digits, print_json
from kc.compilation.run import Compilation
from kc.compilation.streaming import stream_pla
from kc.errors import BudgetExceeded, InputError
from kc.formats.compression import encoded
from kc.formats.losses import losses
from kc.formats.output import open_raw
from kc.formats.source import os_error
from kc.logic.complement import complemented
from kc.logic.netlist import Netlist
from kc.logic.options import CHOICES, Options
from kc.logic.sop import TwoLevel
from kc.native._core import Budget
from kc.runtime import limits
from kc.runtime.workers import Workers


@dataclass(frozen=True)
class _Result:
    dsop: TwoLevel | None  # None if the cubes were streamed
    report: dict[str, Any]
    stopped: BudgetExceeded | None
    proved: bytes | None = None  # the file, if `--verify` has read it back

    @property
    def is_partial(self) -> bool:
        return not all(entry["complete"] for entry in self.report["outputs"])


def run(arguments: Namespace, notes: Notes) -> Status:
    if arguments.factored or formats.format_for(arguments.out, arguments.writer) in formats.FORM_WRITERS:
        from kc.cli import factor

        return factor.run(arguments, notes)
    if arguments.keep:
        raise InputError("--keep is for a factored form; a cover keeps all its inputs")
    budget = budget_of(arguments)
    options = Options(**{name: value for name in CHOICES if (value := getattr(arguments, name)) is not None})
    arguments.writer = formats.format_for(
        arguments.out, arguments.writer, "textbook" if arguments.pos else "pla"
    )
    formats.check_writable(arguments.writer, arguments.keep_latches, arguments.pos)
    if arguments.pos and (arguments.partial or arguments.report):
        raise InputError("--partial and --report are for a sum of products, and not for --pos")
    target = arguments.out or (None if arguments.json else "-")
    require_apart(
        {"the cover": target, "--report": arguments.report, "--json": "-" if arguments.json else None}
    )
    netlist = netlist_of(arguments, budget, notes)
    formats.check_fit(arguments.writer, len(netlist.inputs), len(netlist.outputs), options.overlap)
    netlist = complemented(netlist) if arguments.pos else netlist

    # Both files are opened first, so that a bad path is found before the work and not after it.
    with (
        formats.open_output(arguments.report) if arguments.report else nullcontext() as page,
        open_raw(target) if target else nullcontext() as out,
    ):
        result = _compile(netlist, options, out, arguments, budget)
        if arguments.pos:
            result = replace(result, report=as_product_of_sums(result.report))
        if out and result.dsop is not None:
            for note in losses(result.dsop, netlist, arguments.writer, arguments.keep_latches):
                notes.tell(note)
        result.report.update(notes.as_report())
        try:
            _write(result, out, page, arguments, budget)
        except BudgetExceeded:
            if arguments.json:
                print_json(result.report)
            raise
    if arguments.json:
        print_json(result.report)
    else:
        print_summary(result.report, options.overlap, arguments.pos)
        if result.dsop and not (options.share or arguments.pos or result.stopped):
            advise_sharing(result.dsop)
    if result.stopped:
        raise result.stopped
    return Status.DONE


def _compile(
    netlist: Netlist, options: Options, out: IO[bytes] | None, arguments: Namespace, budget: Budget
) -> _Result:
    needs_whole_covers = options.share or arguments.verify or arguments.report
    streams = options.effort == 0 and arguments.writer == "pla" and not needs_whole_covers
    row_bytes = len(netlist.inputs) + len(netlist.outputs) + 2
    ceiling = _ceiling_of_stream(out, row_bytes) if streams else limits.ceiling_in_memory(row_bytes, budget)
    with workers_of(arguments, budget) as workers:
        run = Compilation(netlist, options, workers, arguments.max_cubes, ceiling, arguments.checkpoint)
        if arguments.keep_latches:  # a rehearsal with no cubes yet finds any latch that cannot be put back
            formats.write(run.collected(), BytesIO(), arguments.writer, keep_latches=True)
        with progress(lambda: status_of(run), wanted=not (streams and out and out.isatty())):
            if streams:
                with encoded(out, arguments.out or "-") if out else nullcontext() as stream:
                    return _stream(run, workers, stream)
            result = _collect(run, arguments.pos, budget)
            if arguments.verify and not result.stopped:
                return _verified(result, netlist, out is not None, arguments, budget)
            return result


def _stream(run: Compilation, workers: Workers, out: IO[bytes] | None) -> _Result:
    stopped = None
    try:
        stream_pla(run, workers, out)
    except BudgetExceeded as error:
        stopped = error
    return _Result(None, report_of(run, None, workers.budget), stopped)


def _collect(run: Compilation, is_negated: bool, budget: Budget) -> _Result:
    stopped = None
    try:
        dsop = run.collect()
    except BudgetExceeded as error:
        stopped, dsop = error, run.collected()
    return _Result(replace(dsop, is_negated=is_negated), report_of(run, dsop, budget), stopped)


def _verified(
    result: _Result, netlist: Netlist, writes: bool, arguments: Namespace, budget: Budget
) -> _Result:
    """Proves the covers as the file will hold them, and the counts as the report gives them."""
    from kc.runtime.workers import threads_for
    from kc.verification import written_covers as audit
    from kc.verification.covers import verify

    assert result.dsop is not None  # only a stream has none, and `--verify` does not stream
    entries, data, dsop = result.report["outputs"], None, result.dsop
    counts = {entry["name"]: from_digits(entry["models"]) for entry in entries if "models" in entry}
    try:
        if writes:
            with watched(budget):
                data, dsop = audit.render(
                    dsop, arguments.out or "-", arguments.writer, arguments.keep_latches
                )
        verify(netlist, dsop, budget, counts, threads_for(arguments.jobs))
    except BudgetExceeded as error:
        return replace(result, stopped=error)
    report = result.report | {"outputs": [entry | {"verified": True} for entry in entries]}
    return replace(result, report=report, proved=data)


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
    result: _Result, out: IO[bytes] | None, page: IO[bytes] | None, arguments: Namespace, budget: Budget
) -> None:
    # A whole cover whose proof ran out of time must not pass for a proved one, even with --partial.
    lacks_proof = arguments.verify and not result.is_partial
    if result.stopped and (lacks_proof or not arguments.partial):
        raise result.stopped
    if result.dsop is None:
        return
    with watched(Budget() if result.stopped else budget):
        if page:
            _write_page(result.dsop, result.report, page, arguments)
        if out and result.proved is not None:
            out.write(result.proved)
        elif out:
            with encoded(out, arguments.out or "-") as stream:
                formats.write(result.dsop, stream, arguments.writer, arguments.keep_latches)


def _write_page(dsop: TwoLevel, report: dict[str, Any], stream: IO[bytes], arguments: Namespace) -> None:
    from kc.display.page import page

    try:
        stream.write(page(dsop, report, arguments.source or arguments.expr).encode(errors="replace"))
        stream.flush()
    except OSError as error:  # or else the cover's file, which is open around this, would take the blame
        raise os_error(error, arguments.report) from None
