"""kc info"""

import sys
from argparse import Namespace
from concurrent.futures import Executor
from functools import partial
from typing import Any

from kc.cli.notes import Notes
from kc.cli.progress import progress
from kc.cli.setup import budget_of, netlist_of
from kc.cli.status import Status
from kc.cli.terminal import answer, digits, print_json, print_table
from kc.compilation.engines.forecast import forecast, in_words
from kc.compilation.engines.job import Job
from kc.encode.cone import problem_for
from kc.errors import BudgetExceeded
from kc.logic.netlist import Netlist, Output
from kc.logic.options import Options
from kc.native._core import Budget
from kc.runtime.workers import Workers
from kc.words import plural


def run(arguments: Namespace, notes: Notes) -> Status:
    budget = budget_of(arguments)
    netlist = netlist_of(arguments, budget, notes)
    entries: list[dict[str, Any]] = []
    outputs = len(netlist.outputs)
    with (
        progress(lambda: (len(entries) / max(outputs, 1), f"{len(entries)}/{outputs} outputs")),
        Workers(budget) as workers,
    ):
        entries.extend(
            workers.map((partial(_entry, netlist, output) for output in netlist.functions), ahead=64)
        )
    if arguments.json:
        sizes = {"latches": len(netlist.latches), "gates": len(netlist.graph)}
        print_json(
            {"name": netlist.name, "inputs": netlist.inputs, **sizes, "outputs": entries} | notes.as_report()
        )
    else:
        _print(netlist, entries)
    if any(entry["forecast"] is None for entry in entries):
        budget.check()
    return Status.DONE


def _print(netlist: Netlist, entries: list[dict[str, Any]]) -> None:
    def row(entry: dict[str, Any]) -> list[object]:
        cubes = in_words(float(entry["forecast"])) if entry["forecast"] else "unknown"
        return [entry["name"], len(entry["support"]), entry["gates"], cubes]

    ports = f"{plural(len(netlist.inputs), 'input')}, {plural(len(entries), 'output')}"
    logic = f"{plural(len(netlist.graph), 'AND gate')}, {plural(len(netlist.latches), 'latch', 'latches')}"
    answer(f"{netlist.name}: {ports}, {logic}")
    answer(f"inputs: {' '.join(netlist.inputs)}")
    print_table(["output", "support", "gates", "forecast of cubes"], map(row, entries), sys.stdout)


def _entry(netlist: Netlist, output: Output, budget: Budget, pool: Executor | None) -> dict[str, Any]:
    problem = problem_for(netlist, output, budget)
    try:
        cubes = forecast(Job(problem, Options(effort=0), budget, pool))
    except BudgetExceeded:  # the ports are worth showing without it
        cubes = None
    support = [netlist.inputs[column] for column in problem.support]
    size = None if cubes is None else digits(int(cubes))
    return {"name": output.name, "support": support, "gates": len(problem.graph), "forecast": size}
