"""kc trace"""

import sys
from argparse import Namespace
from dataclasses import asdict

from kc.calculus import table, trace
from kc.cli.notes import Notes
from kc.cli.setup import budget_of, netlist_of, watched
from kc.cli.status import Status
from kc.cli.terminal import print_json, printable
from kc.logic.selection import only_output


def run(arguments: Namespace, notes: Notes) -> Status:
    budget = budget_of(arguments)
    netlist = netlist_of(arguments, budget, notes)
    output = only_output(netlist, "a trace")
    with watched(budget):
        steps = trace(
            netlist,
            output,
            order=[name.strip() for name in arguments.order.split(",") if name.strip()],
            overlap=arguments.overlap,
            entailment=arguments.entailment or "none",
            encoding=arguments.encoding or "tseitin",
            check=arguments.check,
        )
        if arguments.json:
            report = {"inputs": netlist.inputs, "output": output, "steps": [asdict(step) for step in steps]}
            print_json(report | notes.as_report())
        else:
            for line in table(steps):
                print(printable(line, sys.stdout))  # unlike `answer`, this ends when the reader leaves
    return Status.DONE
