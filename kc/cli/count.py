"""kc count"""

import sys
from argparse import Namespace
from fractions import Fraction
from math import log10
from typing import Any

from kc import formats
from kc.cli.progress import progress
from kc.cli.setup import budget_of, netlist_of, workers_of
from kc.cli.status import Status
from kc.cli.terminal import answer, digits, model_keys, models_in_words, print_json, print_table
from kc.errors import BudgetExceeded, InputError
from kc.logic.netlist import Netlist
from kc.logic.selection import only_output
from kc.logic.weights import weights_from
from kc.pipeline.counting import Count, count_outputs, verify_counts


def run(arguments: Namespace) -> Status:
    if arguments.json and arguments.format == "mcc":
        raise InputError("--format mcc and --json cannot share standard output")
    budget = budget_of(arguments)
    netlist = netlist_of(arguments, budget)
    if arguments.format == "mcc":
        only_output(netlist, "--format mcc")
    weights = netlist.weights or None
    if arguments.weights:
        weights = weights_from(formats.read_weights(arguments.weights, netlist), netlist.variables)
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

    entries = [_entry(name, count, verified) for name, count in zip(netlist.outputs, counts, strict=True)]
    if arguments.json:
        print_json({"inputs": netlist.inputs, "outputs": entries})
    elif arguments.format == "mcc":
        _print_mcc(netlist, counts[0])
    else:
        _print_table(entries, counts, weighted=weights is not None)
    if stopped:
        raise BudgetExceeded(stopped)
    return Status.DONE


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
    from decimal import MAX_EMAX, MIN_EMIN, Context

    rounding = Context(prec=12, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return "unknown" if number is None else f"{rounding.divide(number.numerator, number.denominator):g}"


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
