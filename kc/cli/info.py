"""kc info"""

import sys
from argparse import Namespace
from functools import partial
from typing import Any

from kc.cli.progress import progress
from kc.cli.setup import budget_of, netlist_of
from kc.cli.status import Status
from kc.cli.terminal import answer, digits, plural, print_json, print_table
from kc.encode.cone import problem_for
from kc.engines.forecast import forecast, in_words
from kc.engines.job import Job
from kc.logic.netlist import Netlist, Output
from kc.logic.options import Options
from kc.native._core import Budget
from kc.pipeline.workers import Workers


def run(arguments: Namespace) -> Status:
    budget = budget_of(arguments)
    netlist = netlist_of(arguments, budget)
    entries: list[dict[str, Any]] = []
    outputs, gates = len(netlist.outputs), len(netlist.graph)
    with (
        progress(lambda: (len(entries) / max(outputs, 1), f"{len(entries)}/{outputs} outputs")),
        Workers(budget) as workers,
    ):
        entries.extend(
            workers.map((partial(_entry, netlist, output, budget) for output in netlist.functions), ahead=64)
        )
    if arguments.json:
        report = {
            "name": netlist.name,
            "inputs": netlist.inputs,
            "latches": len(netlist.latches),
            "gates": gates,
        }
        print_json(report | {"outputs": entries})
        return Status.DONE
    sizes = plural(len(netlist.inputs), "input"), plural(outputs, "output"), plural(gates, "AND gate")
    answer(f"{netlist.name}: {', '.join(sizes)}, {plural(len(netlist.latches), 'latch', 'latches')}")
    answer(f"inputs: {' '.join(netlist.inputs)}")
    rows = (
        [
            e["name"],
            len(e["support"]),
            e["gates"],
            in_words(float(e["forecast"])) if e["forecast"] else "unknown",
        ]
        for e in entries
    )
    print_table(["output", "support", "gates", "forecast of cubes"], rows, sys.stdout)
    return Status.DONE


def _entry(netlist: Netlist, output: Output, budget: Budget) -> dict[str, Any]:
    problem = problem_for(netlist, output, budget)
    cubes = forecast(Job(problem, Options(effort=0), budget))
    support = [netlist.inputs[column] for column in problem.support]
    size = None if cubes is None else digits(int(cubes))
    return {"name": output.name, "support": support, "gates": len(problem.graph), "forecast": size}
