"""kc count"""

import sys
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from math import log10

from kc.api import count
from kc.api.reports import Report, digits, fraction
from kc.cli.context import Terminal
from kc.cli.options import Arguments, Expressions, take_source
from kc.cli.status import Status
from kc.cli.terminal import answer, models_in_words, print_table
from kc.errors import InputError

OPERANDS = "IN"
OPTIONS = (count.QuestionOptions, Expressions)

_HEADS = {
    "marginals": ["marginal", "decimal"],
    "sensitivities": ["sensitivity", "decimal"],
    "most_probable": ["most probable"],
}


def run(arguments: Arguments, terminal: Terminal) -> Status:
    options = count.QuestionOptions(take_source(arguments, "count"), **arguments)
    if terminal.wants_json and options.style == "mcc":
        raise InputError("--format mcc and --json cannot share standard output")
    result = count.run(options, terminal)
    if terminal.wants_json:
        terminal.print_report(result.report)
    elif options.style == "mcc":
        _print_mcc(result, bool(options.weights), terminal)
    else:
        _print_counts(result)
        for question in count.QUESTIONS:
            _print_answers(result, question)
    if result.stopped:
        raise result.stopped
    return Status.DONE


def _print_counts(result: count.Counted) -> None:
    is_weighted = result.weights is not None

    def row(entry: Report, weight: Fraction | None) -> list[str]:
        weights = [entry.get("weight", "unknown"), _decimal(weight)] if is_weighted else []
        return [entry["name"], models_in_words(entry), *weights, "verified" if "verified" in entry else ""]

    heads = ["output", "models", *(["weight", "decimal"] if is_weighted else []), ""]
    print_table(
        heads, map(row, result.report["outputs"], (found.weight for found in result.counts)), sys.stdout
    )


def _print_answers(result: count.Counted, question: str) -> None:
    rows = [
        [output, name, *([fraction(value), _decimal(value)] if isinstance(value, Fraction) else [value])]
        for output, answers in zip(result.netlist.outputs, result.answers, strict=False)
        for name, value in zip(result.netlist.inputs, answers.get(question) or (), strict=False)
    ]
    if rows:
        answer("")
        print_table(["output", "input", *_HEADS[question]], rows, sys.stdout)


def _decimal(number: Fraction | None) -> str:
    if number is None:
        return "unknown"
    rounding = Context(prec=12, Emin=MIN_EMIN, Emax=MAX_EMAX)
    # Decimal takes linear time to read digits, and quadratic time to read an int.
    numerator, denominator = (Decimal(digits(term)) for term in number.as_integer_ratio())
    return f"{rounding.divide(numerator, denominator):g}"


def _print_mcc(result: count.Counted, has_own_weights: bool, terminal: Terminal) -> None:
    """The type is the one that the file asks for with `c t`, unless that would misname the number."""
    netlist, [found] = result.netlist, result.counts
    if found.stopped:
        answer("s UNKNOWN")
        return
    asked = netlist.count_type
    is_weighted = "w" in asked if asked and not has_own_weights else found.weight is not None
    is_projected = "p" in asked or netlist.projection is not None
    kind = f"{'p' * is_projected}{'w' * is_weighted}mc"
    if asked and kind != asked:
        terminal.tell(f"the file asks for the type {asked}, but this count is of type {kind}")
    if found.weight is not None and not is_weighted:
        terminal.tell(f"the file asks for the type {asked}, so its weights are ignored")
    value = found.weight if is_weighted and found.weight is not None else Fraction(found.at_least)
    magnitude = log10(abs(value.numerator)) - log10(value.denominator) if value else "-inf"
    answer("s SATISFIABLE" if found.at_least else "s UNSATISFIABLE")
    answer(f"c s type {kind}")
    answer(f"c s {'neg' * (value < 0)}log10-estimate {magnitude}")
    if is_weighted:
        answer(f"c s exact arb frac {digits(value.numerator)}/{digits(value.denominator)}")
    else:
        answer(f"c s exact arb int {digits(found.at_least)}")
