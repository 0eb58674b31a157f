"""kc compile, where the DSOP stays in factored form."""

import sys
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

from kc.cli.notes import Notes
from kc.cli.progress import progress
from kc.cli.setup import budget_of, netlist_of, require_apart, watched, workers_of
from kc.cli.status import Status
from kc.cli.terminal import digits, from_digits, model_keys, print_json, print_table, say
from kc.errors import BudgetExceeded, InputError
from kc.formats import factored
from kc.formats.losses import losses
from kc.forms.factoring import Factoring, expendable_inputs, factor
from kc.logic.factored import Forms, on_leaving_out
from kc.logic.netlist import Netlist
from kc.native._core import Budget, CubeIndex, count_models
from kc.words import plural

# The flags that are about lists of cubes.
FOR_COVERS = (
    *("overlap", "share", "max_cubes", "partial", "report", "checkpoint", "pos"),
    *("engine", "effort", "shrink", "entailment", "encoding"),
)
LONGEST_NUMBER = 15  # digits in the table; a longer number of cubes is rounded


def run(arguments: Namespace, notes: Notes) -> Status:
    budget = budget_of(arguments)
    _refuse_flags_for_covers(arguments)
    format = arguments.writer = factored.format_for(arguments.out, arguments.writer, arguments.keep_latches)
    target = arguments.out or (None if arguments.json else "-")
    require_apart({"the form": target, "--json": "-" if arguments.json else None})
    netlist = netlist_of(arguments, budget, notes)
    try:
        with ExitStack() as cleanup:
            # It is opened first, so that a bad path is found before the work and not after it.
            destination = factored.Destination(target, format, cleanup) if target else None
            report = _compile(netlist, destination, arguments, budget, notes)
    except BudgetExceeded:
        if arguments.json:
            entries = [{"name": name, "complete": False} for name in netlist.outputs]
            print_json({"inputs": netlist.inputs, "outputs": entries} | notes.as_report())
        raise
    if arguments.json:
        print_json(report | notes.as_report())
    else:
        _print_summary(report)
    return Status.DONE


def _refuse_flags_for_covers(arguments: Namespace) -> None:
    for flag in FOR_COVERS:
        value = getattr(arguments, flag)
        if not (value is None or value is False):
            raise InputError(f"--{flag.replace('_', '-')} is for lists of cubes, and not for a factored form")


def _compile(
    netlist: Netlist,
    destination: factored.Destination | None,
    arguments: Namespace,
    budget: Budget,
    notes: Notes,
) -> dict[str, Any]:
    forms = _factor(netlist, arguments, budget)
    if forms.determined != netlist.determined:
        notes.tell(f"{on_leaving_out(forms.determined)}, and --keep NAMES holds on to inputs")
    entries = [_entry(name, forms, budget) for name in forms]
    if destination or arguments.verify:
        with watched(budget):
            rendering = factored.render(forms, arguments.writer, arguments.keep_latches, budget)
        if arguments.verify:
            _verify(netlist, forms, rendering, entries, arguments, budget)
    if destination:
        for note in losses(forms, netlist, arguments.writer, arguments.keep_latches):
            notes.tell(note)
        if destination.loses_legend:
            notes.tell("a stream has no legend beside it, so names, outputs and weights are not kept")
        destination.write(rendering)
    return {"inputs": forms.inputs, "determined": forms.determined, "outputs": entries}


def _factor(netlist: Netlist, arguments: Namespace, budget: Budget) -> Forms:
    expendable = expendable_inputs(netlist, arguments.keep)
    if arguments.writer not in factored.DIALECTS:  # a netlist with fewer inputs would be another design
        expendable.clear()
    done: list[Factoring] = []
    outputs = len(netlist.outputs)
    with (
        workers_of(arguments, budget) as workers,
        progress(lambda: (len(done) / max(outputs, 1), f"{len(done)}/{outputs} outputs")),
    ):
        return factor(netlist, expendable, workers, done)


def _entry(name: str, forms: Forms, budget: Budget) -> dict[str, Any]:
    form = forms[name]
    models, cubes = count_models(form, budget), CubeIndex(form, budget).size
    return {"name": name, "nodes": form.nodes, "cubes": digits(cubes), **model_keys(models, models, True)}


def _verify(
    netlist: Netlist,
    forms: Forms,
    rendering: factored.Rendering,
    entries: list[dict[str, Any]],
    arguments: Namespace,
    budget: Budget,
) -> None:
    """Proves the forms as the file will hold them, and the counts as the report gives them."""
    from kc.verification.forms import verify_forms
    from kc.verification.written_forms import read_back

    counts = {entry["name"]: from_digits(entry["models"]) for entry in entries}
    with progress(lambda: (1, "verifying")):
        with watched(budget):
            written = read_back(forms, rendering, arguments.writer, arguments.keep_latches, budget)
        verify_forms(netlist, written, counts, budget)
    for entry in entries:
        entry["verified"] = True


def _print_summary(report: dict[str, Any]) -> None:
    entries = report["outputs"]

    def row(entry: dict[str, Any]) -> list[object]:
        cubes = entry["cubes"]
        if len(cubes) > LONGEST_NUMBER:
            cubes = f"{cubes[0]}.{cubes[1]}e+{len(cubes) - 1}"
        return [entry["name"], entry["nodes"], cubes, entry["models"], "verified" * ("verified" in entry)]

    print_table(["output", "nodes", "cubes", "models", ""], map(row, entries), sys.stderr)
    ports = f"{plural(len(report['inputs']), 'input')}, {plural(len(entries), 'output')}"
    say(f"{ports}: {plural(sum(entry['nodes'] for entry in entries), 'node')} in factored form")
