"""Compiling to covers, proving them and writing them."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from io import BytesIO
from typing import IO, TYPE_CHECKING

from kc import formats
from kc.api.compiled import Compiled
from kc.api.context import Context
from kc.api.modules import module_of
from kc.api.options import Cluster, OfSource, ReadingX, Resumable, WritingCovers, require_apart, taking
from kc.api.reports import from_digits
from kc.api.sources import as_checkpointed, label_of, netlist_for, tell_of
from kc.compilation.run import Compilation
from kc.errors import BudgetExceeded, InputError, os_error
from kc.formats.compression import encoded
from kc.formats.losses import losses
from kc.formats.output import open_raw
from kc.formats.source import Path
from kc.logic.interface import interface_of
from kc.logic.netlist import Netlist
from kc.logic.options import EngineOptions, Options, declared, option
from kc.logic.selection import complemented
from kc.logic.sop import TwoLevel, rows_of
from kc.native._core import Budget
from kc.runtime import limits
from kc.runtime.workers import threads_for

if TYPE_CHECKING:
    from kc.cover import Dsop


@declared
class CubesOptions(Cluster, EngineOptions, OfSource, ReadingX):
    """Those of `kc.cubes`."""


@declared
class CompileOptions(Resumable, Options, WritingCovers, OfSource, ReadingX):
    """Those of `kc compile`, for covers."""

    group = "covers"
    pos: bool = option(False, "compile the complements, and write a product of sums")
    max_cubes: int | None = option(None, "stop after this many cubes, whatever the forecast", "N")
    partial: bool = option(False, "at a limit, write what there is, marked as partial")
    report: Path | None = option(None, "write a page with sizes, probabilities and pictures", "HTML")

    @property
    def writer(self) -> str:
        return formats.format_for(self.out, self.to, "textbook" if self.pos else "pla")

    @property
    def needs(self) -> dict[str, object]:
        """What its writer must be able to do."""
        inverts = self.phase and self.phase.strip("1")
        return {
            "latches": self.keep_latches,
            "pos": self.pos,
            "phase": inverts,
            "esop": self.esop,
            "ports": self.ports,
        }


@taking(CompileOptions)
def compile(options: CompileOptions) -> "Dsop":
    """A cover for each output. Raises BudgetExceeded at a limit, or where a cover would be too large.

    `out` writes the covers to a file, and `verify` proves that file. With `partial`, a limit gives the cubes
    so far, and the result's `stopped` says why.
    """
    from kc.cover import published

    context = Context()
    result = run(options, context, may_stream=False)
    if result.stopped and not result.is_kept:
        result.stopped.bounds = result.bounds
        raise result.stopped
    assert result.covers is not None  # they were not streamed
    stopped = str(result.stopped) if result.stopped else None
    return replace(published(result.covers, result.netlist), notes=context.notes, stopped=stopped)


@taking(CubesOptions)
def cubes(options: CubesOptions) -> Iterator[tuple[str, str]]:
    """Pairs of an output's name and a cube such as `1-0`, found as they are asked for and not minimised.

    Memory stays flat. Dropping the iterator stops the work.
    """
    netlist = netlist_for(options, Context())
    threads_for(options.jobs)  # a wrong value is refused now, and not at the first cube

    def pairs() -> Iterator[tuple[str, str]]:
        with options.workers() as workers:
            compilation = Compilation(netlist, Options.among(options, effort=0), workers)
            for index, batch in compilation.batches():
                state = compilation.states[index]
                for row in rows_of(batch, state.support, len(netlist.inputs)):
                    yield state.name, row

    return pairs()


def run(options: CompileOptions, context: Context, may_stream: bool = True) -> Compiled:
    """A stream holds no covers. At a limit the files stay as they were, unless the result `is_kept`."""
    netlist = _netlist(options, context)
    needs_whole_covers = options.share or options.verify or options.report or not may_stream
    is_plain = options.writer == "pla" and not (options.esop or options.phase)
    streams = options.effort == 0 and is_plain and not needs_whole_covers
    result = None
    try:
        with ExitStack() as files:
            # Both are opened first, so that a bad path is found before the work and not after it.
            page = files.enter_context(formats.open_output(options.report)) if options.report else None
            out = files.enter_context(open_raw(options.path)) if options.path is not None else None
            result = _compile(netlist, streams, out, options, context)
            _finish(result, out, page, options, context)
    except BudgetExceeded as error:
        if result is None:
            raise
        result.stopped, result.is_kept = error, False
    return result


def _netlist(options: CompileOptions, context: Context) -> Netlist:
    """What cannot be written is refused before the work."""
    if options.pos and (options.partial or options.report):
        raise InputError("--partial and --report are for a sum of products, and not for --pos")
    if flag := "--esop" if options.esop else "--phase" if options.phase else None:
        if options.pos:
            raise InputError(f"{flag} is for a sum of products, and not for --pos")
        if options.partial:
            raise InputError(
                f"under {flag}, some of the cubes can be 1 where the output is 0; leave out --partial"
            )
    formats.check_for_covers(options.writer, options.style, **options.needs)
    require_apart({"the cover": options.out, "--report": options.report})
    netlist = netlist_for(options, context, options.keep_latches)
    if netlist.weights:
        tell_of(options, "compile ignores the file's weights", context)
    formats.check_fit(options.writer, len(netlist.inputs), len(netlist.outputs), options.overlap)
    return as_checkpointed(complemented(netlist) if options.pos else netlist, options, context)


def _compile(
    netlist: Netlist, streams: bool, out: IO[bytes] | None, options: CompileOptions, context: Context
) -> Compiled:
    row_bytes = len(netlist.inputs) + len(netlist.outputs) + 2
    if streams:
        ceiling = limits.ceiling_of_stream(row_bytes, out)
    else:
        ceiling = limits.ceiling_in_memory(row_bytes, options.budget)
    with options.workers() as workers:
        method = Options.among(options)
        compilation = Compilation(
            netlist, method, workers, options.max_cubes, ceiling, options.checkpoint, _alternatives(options)
        )
        result = Compiled(compilation, options.pos, options.budget)
        if out:
            interface = interface_of(netlist).chosen(options.writer, options.ports)
            result.module = module_of(interface, netlist.inputs, netlist.outputs, method, workers)
        if options.keep_latches:  # writing no cubes yet finds any latch that cannot be put back
            formats.write(compilation.collected(), BytesIO(), options.writer, keep_latches=True)
        fills_terminal = streams and out and out.isatty()
        with nullcontext() if fills_terminal else context.showing(compilation.progress):
            if streams:
                with encoded(out, options.path or "-") if out else nullcontext() as stream:
                    result.stream(workers, stream)
            else:
                result.collect()
    return result


def _alternatives(options: CompileOptions) -> list[str]:
    """The flags for other kinds of cover that could be added to this command."""
    if options.esop or options.phase or options.engine != "auto" or options.checkpoint:
        return []
    is_plain = not (options.pos or options.partial)
    can_xor = formats.is_able(options.writer, "esop") and not options.overlap and options.style != "casez"
    allowed = {
        "--esop": is_plain and can_xor,
        "--phase auto": is_plain and formats.is_able(options.writer, "phase"),
        "--overlap": not options.overlap and options.writer not in formats.XOR_WRITERS,
    }
    return [flag for flag, is_allowed in allowed.items() if is_allowed]


def _finish(
    result: Compiled, out: IO[bytes] | None, page: IO[bytes] | None, options: CompileOptions, context: Context
) -> None:
    """Proves the covers, and writes them. Raises BudgetExceeded if they must not be written."""
    # A whole cover whose proof ran out of time must not pass for a proved one, even with --partial.
    if result.stopped and (not options.partial or (options.verify and result.is_complete)):
        raise result.stopped
    if (covers := result.covers) is None:
        return
    proved = None
    if options.verify and not result.stopped:
        with context.showing(lambda: (1, "verifying")):
            proved = _verified(result, covers, options, context)
    module = result.module.around(covers)
    for note in losses(module, result.netlist, options.writer, options.keep_latches) if out else ():
        context.tell(note)
    with context.watching(Budget() if result.stopped else options.budget):
        if page:
            _write_page(result, covers, page, options)
        if out and proved is not None:
            out.write(proved)
        elif out:
            with encoded(out, options.path or "-") as stream:
                formats.write(module, stream, options.writer, options.keep_latches, options.style)


def _verified(result: Compiled, covers: TwoLevel, options: CompileOptions, context: Context) -> bytes | None:
    """Proves the covers as the file will hold them, and the counts as the report gives them."""
    from kc.verification.covers import verify
    from kc.verification.written_covers import render

    data = None
    if options.path is not None:
        with context.watching(options.budget):
            module = result.module.around(covers)
            data, written = render(module, options.path, options.writer, options.keep_latches, options.style)
        covers = result.module.prove_drivers(written, covers, options.budget)
    counts = {entry["name"]: from_digits(entry["models"]) for entry in result.entries if "models" in entry}
    verify(result.netlist, covers, options.budget, counts, threads_for(options.jobs))
    result.is_verified = True
    return data


def _write_page(result: Compiled, covers: TwoLevel, stream: IO[bytes], options: CompileOptions) -> None:
    from kc.display.module import nested_figure, ports_table
    from kc.display.page import page

    source = getattr(options.source, "text", label_of(options.source) or covers.name)
    module = result.module.around(covers)
    module = module if options.keep_latches else replace(module, latches=())
    written = ports_table(module) if options.writer == "verilog" else ""
    written += nested_figure(module) if options.style == "nested" else ""
    try:
        stream.write(page(covers, result.report, source, written).encode(errors="replace"))
        stream.flush()
    except OSError as error:  # or else the cover's file, which is open around this, would be blamed
        raise os_error(error, os.fsdecode(options.report or "")) from None
