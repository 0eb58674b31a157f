"""kc equiv"""

from argparse import Namespace
from typing import Any

from kc import proof
from kc.cli.setup import budget_of, load
from kc.cli.status import Status
from kc.cli.terminal import answer, digits, print_json, say
from kc.errors import BudgetExceeded, InputError
from kc.logic.selection import select
from kc.pipeline.difference import count_differences


def run(arguments: Namespace) -> Status:
    budget = budget_of(arguments)
    sides: list[tuple[str | None, str | None]] = [(path, None) for path in arguments.sides]
    sides += [(None, text) for text in arguments.expr]
    if len(sides) != 2:
        raise InputError("give two files or expressions (see kc equiv --help)")
    if arguments.sides == ["-", "-"]:
        raise InputError("only one side can come from standard input")
    report: dict[str, Any] = {"equivalent": None, "undecided": True}
    try:
        a, b = (
            select(load(path, text, arguments, budget), arguments.outputs, arguments.project)
            for path, text in sides
        )
        verdict = proof.equivalent(a, b, arguments.by, budget)
        report = {"equivalent": verdict.equivalent, "matched_by": verdict.matched_by}
        if not verdict:
            report |= {"output": verdict.output, "counterexample": verdict.counterexample}
        if arguments.count:
            total, by_output = (0, {}) if verdict else count_differences(a, b, arguments.by, budget)
            report["differences"] = digits(total)
            report["outputs"] = [
                {"name": name, "differences": digits(by_output.get(name, 0))} for name in a.outputs
            ]
    except BudgetExceeded:
        print_json(report) if arguments.json else _print(report)
        raise
    print_json(report) if arguments.json else _print(report)
    return Status.DONE if verdict else Status.NO


def _print(report: dict[str, Any]) -> None:
    if report.get("matched_by") == "order":
        say("kc: note: ports are matched by order")
    if report["equivalent"] is False:
        point = " ".join(f"{name}={value}" for name, value in report["counterexample"].items())
        answer(f"not equivalent: output {report['output']} differs" + (f" at {point}" if point else ""))
    else:
        answer("equivalent" if report["equivalent"] else "undecided")
    if "differences" in report:
        answer(f"inputs on which they differ: {report['differences']}")
        for entry in report["outputs"]:
            if entry["differences"] != "0":
                answer(f"  {entry['name']}: {entry['differences']}")
