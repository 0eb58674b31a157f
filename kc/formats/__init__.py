"""Files in and out. Each format has its own module, imported when it is first used.

A reader is `read(source) -> Netlist`. A writer yields the bytes of a file in pieces.
"""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from kc.errors import InputError
from kc.formats.detection import BINARY, detect, require_text
from kc.formats.detection import READERS as READERS
from kc.formats.output import open_output as open_output
from kc.formats.source import PARTIAL, PARTIAL_NOTE, Path, Source, load, suffix_of
from kc.logic.design import NO_HINTS, Hints
from kc.logic.netlist import Netlist
from kc.logic.sop import TwoLevel
from kc.native._core import Budget
from kc.words import plural

if TYPE_CHECKING:
    from kc.formats.pla import Rows
    from kc.logic.factored import Compiled
    from kc.logic.weights import Weights


# What only some writers can do, with the words for it.
ABILITIES = {
    "latches": "hold latches",
    "pos": "hold a product of sums",
    "phase": "invert an output",
    "esop": "XOR cubes",
    "nested": "be written in the style nested",
    "casez": "be written in the style casez",
    "ports": "have buses, which --ports is for",
}


class Writer(NamedTuple):
    function: str  # below kc.formats, imported when it is first used
    suffixes: str = ""
    abilities: str = ""


WRITERS = {
    "pla": Writer("pla.write", ".pla", "phase esop"),
    "esop": Writer("pla.write_esop", ".esop", "phase esop"),
    "blif": Writer("blif.writer.write", ".blif", "latches phase esop nested"),
    "blif-gates": Writer("blif.writer.write_gates", "", "latches phase esop nested"),
    "verilog": Writer("verilog.writing.module.write", ".v .sv", "latches phase esop nested casez ports"),
    "aiger": Writer("aiger.write", ".aig", "latches phase esop nested"),
    "aag": Writer("aiger.write_ascii", ".aag", "latches phase esop nested"),
    "qasm": Writer("qasm.write", ".qasm", "phase esop"),
    "bench": Writer("bench.writer.write", ".bench", "phase"),
    "json": Writer("json.write", ".json"),
    "csv": Writer("table.writer.write", ".csv"),
    "dimacs": Writer("dimacs.writer.write", ".cnf .dimacs", "pos"),
    "expr": Writer("expr.writer.write_expr", ".expr", "pos phase"),
    "eqn": Writer("expr.writer.write_eqn", ".eqn", "pos phase"),
    "textbook": Writer("expr.writer.write_textbook", "", "pos phase"),
    "latex": Writer("expr.writer.write_latex", ".tex", "pos phase"),
}
UNNAMED = "<input>"  # what messages call a text that is no file
FORM_WRITERS = ("nnf", "c2d")  # these take factored forms, and no covers
XOR_WRITERS = ("esop", "qasm")  # these XOR the cubes of any cover
BY_SUFFIX = {suffix: name for name, writer in WRITERS.items() for suffix in writer.suffixes.split()}
BY_SUFFIX[".nnf"] = "nnf"


def read(
    path: Path,
    format: str | None = None,
    budget: Budget | None = None,
    top: str | None = None,
    hints: Hints = NO_HINTS,
) -> Netlist:
    """Read a file, or standard input for `-`. The budget limits Yosys, which reads Verilog.

    `top` names a module. A format that has none ignores it, and gives a design without `tops`.
    """
    return _read(replace(load(path), budget=budget, top=top, hints=hints), format)


def parse(
    data: bytes | str,
    format: str | None = None,
    file: str = UNNAMED,
    top: str | None = None,
    hints: Hints = NO_HINTS,
) -> Netlist:
    """Read the contents of a file. Messages call it `file`."""
    source = replace(Source.of(data, file), top=top, hints=hints)
    return _read(source, format or (detect(source, is_formula_likely=True) if file == UNNAMED else None))


def read_rows(path: Path) -> "Rows":
    """Read the cubes of a PLA as they stand in the file."""
    from kc.formats import pla

    source = load(path)
    if (format := detect(source)) != "pla":
        raise source.error(f"expected a PLA, but this reads as {format}")
    rows = pla.read_rows(source)
    return rows._replace(notes=(*rows.notes, PARTIAL_NOTE)) if PARTIAL in source.text else rows


def read_weights(path: Path, netlist: Netlist) -> "Weights":
    """Read the weights of 0 and of 1 for some of the netlist's inputs."""
    from kc.formats import weights

    return weights.read(load(path), netlist)


def format_for(path: Path | None, format: str | None, default: str = "pla") -> str:
    """The writer that `format` names, or else the one that the suffix of `path` implies."""
    if format is not None:
        check_writable(format)
        return format
    if not (suffix := suffix_of(os.fsdecode(path or ""))):
        return default
    if suffix not in BY_SUFFIX:
        known = ", ".join(BY_SUFFIX)
        raise InputError(f"unknown suffix {suffix}; use one of {known}, or --to", os.fsdecode(path or ""))
    return BY_SUFFIX[suffix]


def is_able(format: str, *abilities: str) -> bool:
    return set(abilities) <= set(WRITERS[format].abilities.split() if format in WRITERS else ())


def check_writable(format: str, **needs: object) -> None:
    """Refuse a writer that does not exist, or that lacks one of the abilities whose value is true."""
    if format not in (known := (*WRITERS, *FORM_WRITERS)):
        raise InputError(f"cannot write the format {format}; use one of {', '.join(known)}")
    needed = [ability for ability, is_needed in needs.items() if is_needed]
    if {"casez", "esop"} <= set(needed):
        raise InputError("the items of a casez cannot be XORed; use another --style")
    if lacking := next((ability for ability in needed if not is_able(format, ability)), None):
        able = [name for name in WRITERS if is_able(name, *needed)]
        advice = (
            f"use one of {', '.join(able)}" if able else "nor can another do that and all else that is asked"
        )
        raise InputError(f"the format {format} cannot {ABILITIES[lacking]}; {advice}")


def check_for_covers(format: str, style: str, **needs: object) -> None:
    check_writable(format, **needs, nested=style == "nested", casez=style == "casez")
    if format in FORM_WRITERS:
        raise InputError(
            f"the format {format} holds a factored form; write that with kc.factor(source).save(path)"
        )


def check_fit(format: str, inputs: int, outputs: int, may_overlap: bool) -> None:
    """Refuse covers that the format cannot hold. This much is known before they are compiled."""
    if format == "dimacs" and outputs != 1:
        raise InputError(f"DIMACS holds one output, and not {outputs:,}; choose it with --output")
    if format == "csv" and not (inputs and outputs):
        raise InputError("a table needs a column for an input, and one for an output")
    if format in XOR_WRITERS and may_overlap:
        raise InputError("only disjoint cubes can be XORed as they are; leave out --overlap")


def write(
    dsop: TwoLevel, stream: IO[bytes], format: str, keep_latches: bool = False, style: str = "rows"
) -> None:
    """Write the covers, with the latches that were cut put back around them if `keep_latches`."""
    covers = dsop.values()
    has_xor, has_inversion = any(c.is_exclusive for c in covers), any(c.is_negated for c in covers)
    check_for_covers(
        format, style, latches=keep_latches, pos=dsop.is_negated, phase=has_inversion, esop=has_xor
    )
    may_overlap = not all(cover.disjoint or cover.is_exclusive for cover in covers)
    check_fit("esop" if format == "pla" and has_xor else format, len(dsop.inputs), len(dsop), may_overlap)
    for piece in pieces_of(dsop, format, keep_latches, style):
        stream.write(piece)


def pieces_of(logic: "Compiled", format: str, keep_latches: bool, style: str = "rows") -> Iterator[bytes]:
    writer = _imported(WRITERS[format].function)
    logic = logic if keep_latches else replace(logic, latches=())
    yield from writer(logic) if style == "rows" else writer(logic, style)


def _imported(function: str) -> Any:
    module, _, name = function.rpartition(".")
    return getattr(import_module(f"kc.formats.{module}"), name)


def _read(source: Source, format: str | None) -> Netlist:
    if format is None:
        try:
            return _read(source, detect(source))
        except InputError as error:
            from kc.formats.foreign import explained

            raise explained(source, error) from None
    if format not in READERS:
        raise InputError(f"cannot read the format {format}; use one of {', '.join(READERS)}")
    if is_text := format not in BINARY:
        require_text(source)
    with collector_paused():
        netlist: Netlist = _imported(READERS[format][0])(source)
    if source.hints.inputs not in (None, len(netlist.inputs)):
        raise source.error(
            f"the file has {plural(len(netlist.inputs), 'input')}, and not {source.hints.inputs}"
        )
    if is_text and PARTIAL in source.text and PARTIAL_NOTE not in netlist.notes:
        netlist = replace(netlist, notes=(*netlist.notes, PARTIAL_NOTE))
    design = netlist.design
    if (
        design.is_verilog
        or design.has_undefined
        or design.tops[1:]
        or design.undeclared
        or source.hints.libraries
        or format == "pla"
    ):
        again = partial(_read_again, replace(source, budget=None), format)
        netlist = replace(netlist, design=design._replace(hints=source.hints, source=again))
    return netlist


def _read_again(source: Source, format: str, top: str | None, hints: Hints, budget: Budget) -> Netlist:
    return _read(replace(source, budget=budget, top=top or source.top, hints=hints), format)


_read_top = _read_again  # its name in the pickles of kc 0.1


@contextmanager
def collector_paused() -> Iterator[None]:
    """Readers make millions of objects and no cycles. Searching them is slow, and holds up Ctrl-C."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
