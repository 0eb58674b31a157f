"""The writers of covers, and what each can hold."""

from typing import NamedTuple

from kc.errors import InputError


class Writer(NamedTuple):
    function: str  # below kc.formats, imported when it is first used
    suffixes: str = ""
    holds_latches: bool = False
    holds_sums: bool = False  # a product of sums


COVER_WRITERS = {
    "pla": Writer("pla.write", ".pla"),
    "esop": Writer("pla.write_esop", ".esop"),
    "blif": Writer("blif.writer.write", ".blif", holds_latches=True),
    "blif-gates": Writer("blif.writer.write_gates", holds_latches=True),
    "verilog": Writer("verilog.writer.write", ".v .sv", holds_latches=True),
    "aiger": Writer("aiger.write", ".aig", holds_latches=True),
    "aag": Writer("aiger.write_ascii", ".aag", holds_latches=True),
    "bench": Writer("bench.writer.write", ".bench"),
    "json": Writer("json.write", ".json"),
    "csv": Writer("table.writer.write", ".csv"),
    "dimacs": Writer("dimacs.writer.write", ".cnf .dimacs", holds_sums=True),
    "expr": Writer("expr.writer.write_expr", ".expr", holds_sums=True),
    "eqn": Writer("expr.writer.write_eqn", ".eqn", holds_sums=True),
    "textbook": Writer("expr.writer.write_textbook", holds_sums=True),
    "latex": Writer("expr.writer.write_latex", ".tex", holds_sums=True),
}
FORM_WRITERS = ("nnf", "c2d")  # these take factored forms, and no covers
BY_SUFFIX = {suffix: name for name, writer in COVER_WRITERS.items() for suffix in writer.suffixes.split()}
BY_SUFFIX[".nnf"] = "nnf"


def check_writable(format: str, keep_latches: bool = False, as_sums: bool = False) -> None:
    """Refuse a writer that does not exist or cannot do what is asked."""
    if format not in (known := (*COVER_WRITERS, *FORM_WRITERS)):
        raise InputError(f"cannot write the format {format}; use one of {', '.join(known)}")
    demands = [("latches", "holds_latches")] * keep_latches + [("a product of sums", "holds_sums")] * as_sums
    for thing, ability in demands:
        if format not in (
            able := [name for name, writer in COVER_WRITERS.items() if getattr(writer, ability)]
        ):
            raise InputError(f"the format {format} cannot hold {thing}; use one of {', '.join(able)}")


def check_for_covers(format: str, keep_latches: bool, as_sums: bool) -> None:
    check_writable(format, keep_latches, as_sums)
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
    if format == "esop" and may_overlap:
        raise InputError("only disjoint cubes can be written as an ESOP; leave out --overlap")
