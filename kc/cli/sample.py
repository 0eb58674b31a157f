"""kc sample"""

from argparse import Namespace

from kc.cli.models import assumed_netlist, weights_of
from kc.cli.notes import Notes
from kc.cli.setup import budget_of, watched
from kc.cli.status import Status
from kc.cli.terminal import print_json, say
from kc.forms.sampling import sampler
from kc.logic.selection import only_output


def run(arguments: Namespace, notes: Notes) -> Status:
    budget = budget_of(arguments)
    netlist = assumed_netlist(arguments, budget, notes)
    name = only_output(netlist, "sampling")
    with watched(budget):
        weights = weights_of(netlist, arguments, notes) if arguments.weights else None
    draw = sampler(netlist, netlist.functions[0], arguments.seed, budget, weights)
    report = {"inputs": netlist.inputs, "output": name} | notes.as_report()
    if draw is None:
        say(f"kc: output {name} has no models{' that weigh anything' if weights else ''}")
        if arguments.json:
            print_json(report | {"samples": []})
        return Status.NO
    with watched(budget):
        points = (draw() for _ in range(arguments.samples))
        if arguments.json:
            samples = [dict(zip(netlist.inputs, point, strict=True)) for point in points]
            print_json(report | {"samples": samples})
        else:
            say(" ".join(netlist.inputs))
            for point in points:
                print(*point, sep="")
    return Status.DONE
