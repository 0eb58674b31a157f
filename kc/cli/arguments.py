"""The commands and their flags. This imports next to nothing, so that `kc --help` is instant."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NoReturn

from kc import __version__
from kc.errors import InputError

Group = Callable[[ArgumentParser], None]


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _whole(text: str) -> int:
    """Also takes 1e6 and 1_000_000."""
    try:
        number = int(text) if text.isdigit() else float(text)
        if number >= 0 and number == int(number):
            return int(number)
    except (ValueError, OverflowError):
        pass
    raise ArgumentTypeError(f"{text} is not a whole number")


def _bytes(text: str) -> int:
    if not (size := re.fullmatch(r"(\d{1,20}(?:\.\d+)?) ?(?:([kmgt])i?)?(b?)", text.lower())):
        raise ArgumentTypeError(f"{text} is not a size such as 500M or 4G")
    unit = size[2] or ("b" if size[3] else "m")
    return int(float(size[1]) * 1024 ** "bkmgt".index(unit))


def _path(text: str) -> str:
    if not text:
        raise ArgumentTypeError("the path is empty")
    return text


def _source(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("source", nargs="?", type=_path, metavar="IN", help="a file, or - for standard input")
    add("--expr", metavar="TEXT", help="an expression in place of IN, such as 'a & (b | !c)'")
    _selection(parser)


def _selection(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--from",
        dest="reader",
        metavar="FORMAT",
        help="blif, aiger, pla, bench, dimacs, nnf, verilog, table, expr, json and others",
    )
    add("--inputs", type=_whole, metavar="N", help="how many inputs there are, where the file does not say")
    add(
        "--missing",
        choices=["zero", "dont-care"],
        default="zero",
        help="what the rows that a table leaves out are (default: zero)",
    )
    add(
        "--library",
        action="append",
        default=[],
        type=_path,
        metavar="FILE",
        help="Liberty or genlib cells, for a mapped netlist; repeatable",
    )
    add("--top", action="append", default=[], metavar="NAME", help="the top module of a BLIF or Verilog file")
    add(
        "--param",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="set a parameter of a Verilog top; repeatable",
    )
    add(
        "--output",
        dest="outputs",
        action="append",
        metavar="NAME",
        help="only this output, glob or #index; repeatable",
    )
    add(
        "--project",
        action="append",
        metavar="NAMES",
        help="keep these inputs (a,b or 1-50), and quantify the rest",
    )


def _method(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--overlap", action="store_true", help="let cubes overlap: a plain sum of products")
    add(
        "--entailment",
        metavar="TEST",
        help="how dual sees partial models: none, syntactic, propagation or sat",
    )
    add("--encoding", metavar="NAME", help="the clauses of P and N: tseitin or pg (Plaisted-Greenbaum)")


def _jobs(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-j", "--jobs", type=_whole, metavar="N", help="workers (default: all cores); the result is the same")


def _workers(parser: ArgumentParser) -> None:
    _jobs(parser)
    add = parser.add_argument
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, which must be a trusted one")
    add("--checkpoint", type=_path, metavar="DIR", help="keep finished parts here, and go on from them")


def _compile(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        dest="out",
        type=_path,
        metavar="OUT",
        help="the file to write (default: a PLA on standard output)",
    )
    add(
        "--to",
        dest="writer",
        metavar="FORMAT",
        help="pla, blif, verilog, aiger, csv, dimacs, textbook, latex, nnf and others",
    )
    add("--pos", action="store_true", help="write a product of sums")
    add("--factored", action="store_true", help="keep the DSOP factored, as a netlist of several levels")
    add(
        "--keep",
        action="append",
        default=[],
        metavar="NAMES",
        help="inputs that a d-DNNF must have, even if the others determine them",
    )
    add("--engine", metavar="NAME", help="auto (default), dual, search, tree, components or espresso")
    add("--effort", type=_whole, metavar="N", help="0 streams, 1 minimises (default), 2 searches long")
    add("--share", action="store_true", help="minimise the rows of the whole PLA, not each output alone")
    add("--shrink", metavar="HOW", help="how dual shrinks models: auto (default), none, dual or prime")
    add("--verify", action="store_true", help="prove the cover equivalent, disjoint and rightly counted")
    add("--keep-latches", action="store_true", help="put the latches back around the compiled logic")
    add("--dont-care-x", action="store_true", help="use Verilog's x and full_case as don't-cares")
    add("--max-cubes", type=_whole, metavar="N", help="stop after this many cubes, whatever the forecast")
    add("--partial", action="store_true", help="at a limit, write what there is, marked as partial")
    add("--report", type=_path, metavar="HTML", help="write a page with sizes, probabilities and pictures")


def _models(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--assume",
        action="append",
        default=[],
        metavar="LITERALS",
        help="only the models that have these, such as a,!b",
    )
    add(
        "--weights",
        type=_path,
        metavar="FILE",
        help="a probability for each input, or a weight for each literal",
    )


def _count(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--marginals", action="store_true", help="give the share of the models in which each input is 1")
    add("--verify", action="store_true", help="count again by an independent route")
    add(
        "--format",
        choices=["text", "mcc"],
        default="text",
        help="mcc: the model counting competition's lines",
    )


def _sample(parser: ArgumentParser) -> None:
    parser.add_argument("-n", "--samples", type=_whole, default=1, metavar="N", help="how many (default: 1)")
    parser.add_argument(
        "--seed", type=_whole, default=0, metavar="N", help="the same seed draws the same models"
    )


def _equiv(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("sides", nargs="*", type=_path, metavar="A B", help="two files, or - for standard input")
    add("--expr", action="append", default=[], metavar="TEXT", help="an expression in place of a file")
    add(
        "--by",
        choices=["name", "order"],
        help="how ports are matched (default: by name where the names agree)",
    )
    add(
        "--spec",
        choices=["first", "second", "either"],
        help="the side whose x and unstated initial values match anything "
        "(default: the first, or the only Verilog)",
    )
    add("--count", action="store_true", help="say on how many inputs the two differ")
    add("--cycles", type=_whole, metavar="N", help="look for a trace of up to N clock edges, however hard")
    add("--vcd", type=_path, metavar="FILE", help="write the trace that differs, for a waveform viewer")


def _check(parser: ArgumentParser) -> None:
    parser.add_argument("source", type=_path, metavar="COVER", help="a PLA, or - for standard input")


def _trace(parser: ArgumentParser) -> None:
    parser.add_argument("--order", default="", metavar="NAMES", help="decide these first, such as a,!b")
    parser.add_argument("--check", action="store_true", help="check the invariants after every step")


def _common(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--time-limit", type=float, metavar="S", help="stop after this many seconds, with status 3")
    add(
        "--memory-limit",
        type=_bytes,
        metavar="SIZE",
        help="such as 500M or 4G (default: 60%% of the machine's)",
    )
    add("--json", action="store_true", help="print a report for scripts on standard output")
    add("--verbose", action="store_true", help="say what is tried, what it costs and what wins")


# For each command: what it does, an example, and its flags.
COMMANDS: dict[str, tuple[str, str, list[Group]]] = {
    "compile": (
        "write a DSOP for each output",
        "circuits/adder4.blif -o adder4.pla --verify",
        [_source, _compile, _method, _workers],
    ),
    "count": (
        "count each output's models exactly",
        "circuits/adder4.blif --output cout",
        [_source, _models, _count, _workers],
    ),
    "equiv": (
        "decide whether two files compute the same outputs",
        "circuits/adder4.blif adder4.pla",
        [_equiv, _selection, _jobs],
    ),
    "check": ("decide whether a PLA's cubes are disjoint", "adder4.pla", [_check]),
    "info": (
        "show ports, gates, supports and a forecast of each cover's size",
        "circuits/adder4.blif",
        [_source],
    ),
    "sample": (
        "draw models of one output, uniformly or by weight",
        "circuits/adder4.blif --output cout -n 5 --seed 7",
        [_source, _models, _sample],
    ),
    "trace": (
        "step through the paper's calculus",
        "--expr '(!b | c) & (a | d)' --order a,b",
        [_source, _trace, _method],
    ),
}


def _with_negations_joined(words: Sequence[str]) -> list[str]:
    """argparse would take the value in `--assume -1,2` for a flag."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == ["--assume"] and re.match(r"-[^-]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def parse(argv: Sequence[str]) -> Namespace:
    def parser_for(name: str, description: str, example: str) -> ArgumentParser:
        layout = partial(
            RawDescriptionHelpFormatter, width=100
        )  # asking the terminal imports shutil, which is slow
        return _Parser(
            name, None, description, f"example:\n  {example}", formatter_class=layout, allow_abbrev=False
        )

    if argv and argv[0] in COMMANDS:
        summary, example, groups = COMMANDS[argv[0]]
        parser = parser_for(f"kc {argv[0]}", f"{summary[0].upper()}{summary[1:]}.", f"kc {argv[0]} {example}")
        for group in [*groups, _common]:
            group(parser)
        return parser.parse_intermixed_args(_with_negations_joined(argv[1:]), Namespace(command=argv[0]))
    parser = parser_for(
        "kc", "Compile logic to disjoint sums of products.", f"kc compile {COMMANDS['compile'][1]}"
    )
    parser.add_argument("--version", action="version", version=f"kc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (summary, _, _) in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(argv)
    raise InputError("the command must come first (see kc --help)")
