"""What a compilation reports: as JSON, as a table, and while it runs."""

import sys
from collections.abc import Mapping
from typing import Any

from kc.cli.setup import watched
from kc.cli.terminal import digits, from_digits, model_keys, models_in_words, print_table, say
from kc.compilation.run import Compilation
from kc.compilation.sharing import would_gain
from kc.formats import pla
from kc.logic.sop import TwoLevel
from kc.native._core import Budget
from kc.words import plural


def report_of(run: Compilation, dsop: TwoLevel | None, budget: Budget) -> dict[str, Any]:
    """`dsop` is None if the cubes were streamed, and then no two outputs share a row."""
    inputs, entries = run.netlist.inputs, []
    for output, state in zip(run.netlist.functions, run.states, strict=True):
        entry: dict[str, Any] = {"name": state.name, "cubes": state.cubes, "literals": state.literals}
        if state.disjoint or not state.complete:
            entry |= model_keys(*state.bounds(len(inputs)), state.complete)
        elif state.models is not None:
            known = state.models << len(inputs) - len(state.support)
            entry |= model_keys(known, known, True)
        else:
            from kc.counting.run import count_overlapping

            models = count_overlapping(
                run.netlist, output, None if dsop is None else dsop[state.name], budget
            )
            entry |= {"complete": True} if models is None else model_keys(models, models, True)
        entry["engine"] = state.engine
        if run.options.effort == 2:
            entry["minimum"] = state.minimum
        entries.append(entry)
    rows = sum(state.cubes for state in run.states)
    if dsop and dsop.complete:
        with watched(budget):
            rows = pla.count_rows(dsop)
    report = {"inputs": inputs, "outputs": entries, "rows": rows}
    if run.options.share and run.options.effort == 2:
        report["minimum_rows"] = dsop is not None and dsop.minimum_rows
    return report


def as_product_of_sums(report: dict[str, Any]) -> dict[str, Any]:
    """The report on the outputs, from that on their complements."""
    points = 1 << len(report["inputs"])
    opposites = {"models": "models", "models_at_least": "models_at_most", "models_at_most": "models_at_least"}

    def turned(entry: dict[str, Any]) -> dict[str, Any]:
        counts = {key: entry[opposite] for key, opposite in opposites.items() if key in entry}
        return entry | {key: digits(points - from_digits(count)) for key, count in counts.items()}

    return report | {"outputs": list(map(turned, report["outputs"]))}


def print_summary(report: Mapping[str, Any], overlap: bool, has_sums: bool) -> None:
    entries = report["outputs"]

    def remarks(entry: Mapping[str, Any]) -> str:
        words = [key for key in ("minimum", "verified") if entry.get(key)]
        return ", ".join(words) if entry["complete"] else "partial"

    rows = (
        [e["name"], e["cubes"], e["literals"], models_in_words(e), e["engine"], remarks(e)] for e in entries
    )
    print_table(
        ["output", "sums" if has_sums else "cubes", "literals", "models", "engine", ""], rows, sys.stderr
    )
    term = "sum" if has_sums else "cube" if overlap else "disjoint cube"
    cubes = plural(sum(entry["cubes"] for entry in entries), term)
    ports = f"{plural(len(report['inputs']), 'input')}, {plural(len(entries), 'output')}"
    proof = ", the minimum" if report.get("minimum_rows") else ""
    say(f"{ports}: {cubes} in {plural(report['rows'], 'row')}{proof}")


def advise_sharing(dsop: TwoLevel) -> None:
    if len(dsop) > 1 and would_gain(dsop, Budget()):
        say("--share would make do with fewer rows")


def status_of(run: Compilation) -> tuple[float, str]:
    """A point is settled once it is known to be in a listed cube, or in none."""
    inputs, states = len(run.netlist.inputs), run.states
    bounds = (state.bounds(inputs) for state in states if not state.complete)
    settled = 1 - sum(most - least for least, most in bounds) / (max(len(states), 1) << inputs)
    done, cubes = sum(state.complete for state in states), sum(state.cubes for state in states)
    return (
        settled,
        f"{done}/{len(states)} outputs, {cubes:,} cubes, {settled:.1%} of the input space settled",
    )
