"""kc count"""

import sys
from argparse import Namespace
from fractions import Fraction
from math import log10
from typing import Any

from kc import formats
from kc.cli.notes import Notes
from kc.cli.progress import progress
from kc.cli.setup import budget_of, netlist_of, watched, workers_of
from kc.cli.status import Status
from kc.cli.terminal import answer, digits, model_keys, models_in_words, print_json, print_table
from kc.errors import BudgetExceeded, InputError
from kc.logic.netlist import Netlist
from kc.logic.selection import only_output
from kc.logic.weights import FAIR, Weights, weights_for
from kc.pipeline.counting import Count, count_outputs, verify_counts
from kc.pipeline.multiplier import multiplied
from kc.words import some


def run(arguments: Namespace, notes: Notes) -> Status:
    if arguments.json and arguments.format == "mcc":
        raise InputError("--format mcc and --json cannot share standard output")
    budget = budget_of(arguments)
    netlist = netlist_of(arguments, budget, notes)
    if arguments.format == "mcc":
        only_output(netlist, "--format mcc")
    with watched(budget):
        weights = _weights(netlist, arguments.weights, notes)
    counts: list[Count] = []
    outputs, verified = len(netlist.outputs), False

    with progress(lambda: (len(counts) / max(outputs, 1), f"{len(counts)}/{outputs} outputs")):
        with workers_of(arguments, budget) as workers:
            counts.extend(count_outputs(netlist, weights, workers, arguments.checkpoint))
        stopped = next((count.stopped for count in counts if count.stopped), None)
        if arguments.verify and not stopped:
            try:
                verify_counts(netlist, weights, counts, budget)
                verified = True
            except BudgetExceeded as error:
                stopped = f"{error} before the counts were verified"

    counts = multiplied(netlist, counts)
    entries = [_entry(name, count, verified) for name, count in zip(netlist.outputs, counts, strict=True)]
    if arguments.json:
        print_json({"inputs": netlist.inputs, "outputs": entries} | notes.as_report())
    elif arguments.format == "mcc":
        _print_mcc(netlist, counts[0])
    else:
        _print_table(entries, counts, weighted=weights is not None)
    if stopped:
        raise BudgetExceeded(stopped)
    return Status.DONE


def _weights(netlist: Netlist, path: str | None, notes: Notes) -> Weights | None:
    """The weights of the file at `path`, or else the netlist's own. None is for a plain count."""
    given = weights = netlist.weights
    if path:
        if netlist.weights:
            notes.tell("--weights replaces the file's own weights")
        given = formats.read_weights(path, netlist)
        weights = weights_for(netlist, given)
    if not given:
        has_fraction = any(factor.denominator > 1 for factor in netlist.multipliers.values())
        return {} if has_fraction else None
    inputs = set(netlist.inputs)
    if hidden := [name for name in given if name not in inputs]:
        notes.tell(f"the weight of the hidden input {some(hidden)} is ignored")
    if unweighed := [name for name in netlist.inputs if name not in given]:
        default = "a fair coin" if weights.get(unweighed[0]) == FAIR else "1 for each literal"
        notes.tell(f"there is no weight for {some(unweighed)}, so kc takes {default}")
    return weights


def _entry(name: str, count: Count, verified: bool) -> dict[str, Any]:
    entry = {"name": name, **model_keys(count.at_least, count.at_most, not count.stopped)}
    if count.weight is not None:
        entry["weight"] = _fraction(count.weight)
    if verified:
        entry["verified"] = True
    return entry


def _fraction(number: Fraction) -> str:
    return digits(number.numerator) + (f"/{digits(number.denominator)}" if number.denominator > 1 else "")


def _decimal(number: Fraction | None) -> str:
    from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

    if number is None:
        return "unknown"
    rounding = Context(prec=12, Emin=MIN_EMIN, Emax=MAX_EMAX)
    # Decimal takes linear time to read digits, and quadratic time to read an int.
    numerator, denominator = (Decimal(digits(term)) for term in number.as_integer_ratio())
    return f"{rounding.divide(numerator, denominator):g}"


def _print_table(entries: list[dict[str, Any]], counts: list[Count], weighted: bool) -> None:
    def row(entry: dict[str, Any], count: Count) -> list[str]:
        weight = [entry.get("weight", "unknown"), _decimal(count.weight)] if weighted else []
        return [entry["name"], models_in_words(entry), *weight, "verified" if "verified" in entry else ""]

    heads = ["output", "models", *(["weight", "decimal"] if weighted else []), ""]
    print_table(heads, map(row, entries, counts), sys.stdout)


def _print_mcc(netlist: Netlist, count: Count) -> None:
    if count.stopped:
        answer("s UNKNOWN")
        return
    value = Fraction(count.at_least) if count.weight is None else count.weight
    answer("s SATISFIABLE" if count.at_least else "s UNSATISFIABLE")
    answer(f"c s type {'p' * (netlist.projection is not None)}{'w' * (count.weight is not None)}mc")
    answer(f"c s log10-estimate {log10(value.numerator) - log10(value.denominator) if value else '-inf'}")
    if count.weight is None:
        answer(f"c s exact arb int {digits(count.at_least)}")
    else:
        answer(f"c s exact arb frac {digits(value.numerator)}/{digits(value.denominator)}")
