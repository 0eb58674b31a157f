"""kc compile"""

import sys

from kc.api import compile, factor
from kc.api.options import Checked, declared, flags_of, option, require_apart
from kc.api.reports import Report
from kc.cli.context import Terminal
from kc.cli.options import Arguments, Expressions, take_source
from kc.cli.status import Status
from kc.cli.terminal import columns_in_words, models_in_words, print_table, say
from kc.errors import InputError
from kc.words import plural

LONGEST_NUMBER = 15  # digits in the table of a form; a longer number of cubes is rounded


@declared
class Kind(Checked):
    """It chooses between the two verbs behind this command."""

    group = "factored forms"
    factored: bool = option(False, "keep the DSOP factored, as a netlist of several levels")


OPERANDS = "IN"
OPTIONS = (compile.CompileOptions, Kind, factor.FactorOptions, Expressions)


def run(arguments: Arguments, terminal: Terminal) -> Status:
    source = take_source(arguments, "compile")
    if not terminal.wants_json:
        arguments.setdefault("out", "-")
    out, json = arguments.get("out"), "-" if terminal.wants_json else None
    if arguments.pop("factored", False) or factor.is_for_forms(out, arguments.get("to")):
        require_apart({"the form": out, "--json": json})
        return _factor(source, arguments, terminal)
    if "keep" in arguments:
        raise InputError("--keep is for a factored form; a cover keeps all its inputs")
    require_apart({"the cover": out, "--report": arguments.get("report"), "--json": json})
    options = compile.CompileOptions(source, **arguments)
    result = compile.run(options, terminal)
    if terminal.wants_json:
        terminal.print_report(result.report)
    elif result.is_kept:
        _print_covers(result.report, options)
        if result.would_gain_by_sharing:
            say("--share would make do with fewer rows")
    if result.stopped:
        raise result.stopped
    return Status.DONE


def _factor(source: object, arguments: Arguments, terminal: Terminal) -> Status:
    if others := sorted(arguments.keys() - flags_of(factor.FactorOptions)):
        raise InputError(
            f"--{others[0].replace('_', '-')} is for lists of cubes, and not for a factored form"
        )
    arguments.setdefault("keep", ())  # unlike in Python, inputs may be left out unasked
    result = factor.run(factor.FactorOptions(source, **arguments), terminal)
    if terminal.wants_json:
        terminal.print_report(result.report)
    elif not result.stopped:
        _print_forms(result.report)
    if result.stopped:
        raise result.stopped
    return Status.DONE


def _print_covers(report: Report, options: compile.CompileOptions) -> None:
    def row(entry: Report) -> list[object]:
        proved = ", ".join(key for key in ("minimum", "verified") if entry.get(key))
        remarks = proved if entry["complete"] else "partial"
        return [
            entry["name"],
            entry["cubes"],
            entry["literals"],
            models_in_words(entry),
            entry["engine"],
            remarks,
        ]

    for line in columns_in_words(report):
        say(line)
    entries, terms = report["outputs"], "sums" if options.pos else "cubes"
    print_table(["output", terms, "literals", "models", "engine", ""], map(row, entries), sys.stderr)
    term = "sum" if options.pos else "cube" if options.overlap else "disjoint cube"
    cubes = plural(sum(entry["cubes"] for entry in entries), "XORed cube" if options.esop else term)
    controls = f", with {plural(report['controls'], 'control')}" if options.esop else ""
    digits = "".join(str(entry.get("phase", "")) for entry in entries)
    phase = f", with phase {digits}" if digits else ""
    proof = ", the minimum" if report.get("minimum_rows") else ""
    say(f"{_ports(report)}: {cubes} in {plural(report['rows'], 'row')}{proof}{controls}{phase}")


def _print_forms(report: Report) -> None:
    def row(entry: Report) -> list[object]:
        cubes = entry["cubes"]
        if len(cubes) > LONGEST_NUMBER:
            cubes = f"{cubes[0]}.{cubes[1]}e+{len(cubes) - 1}"
        return [entry["name"], entry["nodes"], cubes, entry["models"], "verified" * ("verified" in entry)]

    entries = report["outputs"]
    print_table(["output", "nodes", "cubes", "models", ""], map(row, entries), sys.stderr)
    say(f"{_ports(report)}: {plural(sum(entry['nodes'] for entry in entries), 'node')} in factored form")


def _ports(report: Report) -> str:
    return f"{plural(len(report['inputs']), 'input')}, {plural(len(report['outputs']), 'output')}"
