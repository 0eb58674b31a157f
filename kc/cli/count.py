"""kc count"""

import sys
from argparse import Namespace
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from math import log10
from typing import Any

from kc.cli.models import assumed_netlist, weights_of
from kc.cli.notes import Notes
from kc.cli.progress import progress
from kc.cli.setup import budget_of, watched, workers_of
from kc.cli.status import Status
from kc.cli.terminal import answer, digits, model_keys, models_in_words, print_json, print_table
from kc.counting.multiplier import multiplied
from kc.counting.run import Count, Counting, verify_counts
from kc.errors import BudgetExceeded, InputError
from kc.forms.marginals import Marginals, marginals_of, verify_marginals
from kc.logic.netlist import Netlist
from kc.logic.selection import only_output
from kc.logic.weights import Weights
from kc.runtime.workers import Workers


def run(arguments: Namespace, notes: Notes) -> Status:
    if arguments.json and arguments.format == "mcc":
        raise InputError("--format mcc and --json cannot share standard output")
    if arguments.marginals and arguments.format == "mcc":
        raise InputError("--format mcc has no place for --marginals")
    budget = budget_of(arguments)
    netlist = assumed_netlist(arguments, budget, notes)
    if arguments.format == "mcc":
        only_output(netlist, "--format mcc")
    with watched(budget):
        weights = weights_of(netlist, arguments, notes)
    verified = False
    marginals: list[Marginals] = []

    with workers_of(arguments, budget) as workers:
        counting = Counting(netlist, weights, workers, arguments.checkpoint)
        with progress(lambda: _status(counting, len(netlist.outputs))):
            counts = counting.run()
        stopped = next((count.stopped for count in counts if count.stopped), None)
        if arguments.marginals and not stopped:
            stopped = _find_marginals(netlist, weights, counts, workers, marginals)
    with progress(lambda: (1, "verifying")):
        if arguments.verify and not stopped:
            try:
                verify_counts(netlist, weights, counts, budget)
                for output, count, shares in zip(netlist.functions, counts, marginals, strict=False):
                    verify_marginals(netlist, output, weights, count, shares or (), budget)
                verified = True
            except BudgetExceeded as error:
                stopped = f"{error} before the counts were verified"

    counts = multiplied(netlist, counts)
    entries = [_entry(name, count, verified) for name, count in zip(netlist.outputs, counts, strict=True)]
    for entry, shares in zip(entries, marginals, strict=False):
        entry["marginals"] = (
            None if shares is None else dict(zip(netlist.inputs, map(_fraction, shares), strict=True))
        )
        if shares is None:
            notes.tell(f"output {entry['name']} has no marginals, since its models add up to 0")
    if arguments.json:
        print_json({"inputs": netlist.inputs, "outputs": entries} | notes.as_report())
    elif arguments.format == "mcc":
        _print_mcc(netlist, counts[0], bool(arguments.weights), notes)
    else:
        _print_table(entries, counts, weighted=weights is not None)
        _print_marginals(netlist, marginals)
    if stopped:
        raise BudgetExceeded(stopped)
    return Status.DONE


def _find_marginals(
    netlist: Netlist, weights: Weights | None, counts: list[Count], workers: Workers, found: list[Marginals]
) -> str | None:
    """Adds those of each output to `found`. The result is the reason, if a budget ends that early."""
    try:
        with progress(lambda: (len(found) / len(counts), f"marginals of {len(found)}/{len(counts)} outputs")):
            for output, count in zip(netlist.functions, counts, strict=True):
                found.append(marginals_of(netlist, output, weights, count, workers))
    except BudgetExceeded as error:
        return f"{error} before the marginals were known"
    return None


def _status(counting: Counting, outputs: int) -> tuple[float, str]:
    done = len(counting.counts)
    share, at_least, at_most = counting.progress()
    bounds = f"{_rounded(at_least, ROUND_FLOOR)} to {_rounded(at_most, ROUND_CEILING)} models"
    return (done + share) / max(outputs, 1), f"{done}/{outputs} outputs, {bounds}"


def _rounded(number: int, rounding: str) -> str:
    return f"{Context(prec=3, rounding=rounding, Emax=MAX_EMAX).plus(Decimal(digits(number))):g}"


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


def _print_marginals(netlist: Netlist, marginals: list[Marginals]) -> None:
    rows = [
        [output, name, _fraction(share), _decimal(share)]
        for output, shares in zip(netlist.outputs, marginals, strict=False)
        for name, share in zip(netlist.inputs, shares or (), strict=False)
    ]
    if rows:
        answer("")
        print_table(["output", "input", "marginal", "decimal"], rows, sys.stdout)


def _print_mcc(netlist: Netlist, count: Count, has_own_weights: bool, notes: Notes) -> None:
    """The type is the one that the file asks for with `c t`, unless that would misname the number."""
    if count.stopped:
        answer("s UNKNOWN")
        return
    asked = netlist.count_type
    is_weighted = "w" in asked if asked and not has_own_weights else count.weight is not None
    is_projected = "p" in asked or netlist.projection is not None
    kind = f"{'p' * is_projected}{'w' * is_weighted}mc"
    if asked and kind != asked:
        notes.tell(f"the file asks for the type {asked}, but this count is of type {kind}")
    if count.weight is not None and not is_weighted:
        notes.tell(f"the file asks for the type {asked}, so its weights are ignored")
    value = count.weight if is_weighted and count.weight is not None else Fraction(count.at_least)
    magnitude = log10(abs(value.numerator)) - log10(value.denominator) if value else "-inf"
    answer("s SATISFIABLE" if count.at_least else "s UNSATISFIABLE")
    answer(f"c s type {kind}")
    answer(f"c s {'neg' * (value < 0)}log10-estimate {magnitude}")
    if is_weighted:
        answer(f"c s exact arb frac {digits(value.numerator)}/{digits(value.denominator)}")
    else:
        answer(f"c s exact arb int {digits(count.at_least)}")
