"""kc equiv"""

from argparse import Namespace
from typing import Any

from kc.cli.notes import Notes
from kc.cli.progress import progress
from kc.cli.setup import budget_of, load, watched
from kc.cli.status import Status
from kc.cli.terminal import answer, digits, print_json
from kc.errors import BudgetExceeded, InputError
from kc.logic.netlist import Netlist
from kc.logic.selection import require_top
from kc.native._core import Budget
from kc.pipeline.comparison import Comparison, Pair
from kc.pipeline.difference import count_differences
from kc.pipeline.workers import threads_for
from kc.proof import Verdict
from kc.proof.effort import Crew


def run(arguments: Namespace, notes: Notes) -> Status:
    budget = budget_of(arguments)
    labels = [*arguments.sides, *["--expr"] * len(arguments.expr)]
    crew = Crew(threads_for(arguments.jobs))
    comparison = Comparison(
        arguments.by, budget, notes.tell, labels, arguments.outputs, arguments.project, crew
    )
    report: dict[str, Any] = {"equivalent": None, "undecided": True}
    try:
        sides = _sides(arguments, budget)
        with watched(budget), progress(crew.status):
            verdict, pair = comparison.run(*sides)
        report = _report(verdict)
        if arguments.count:
            report |= _differences(verdict, pair, arguments.by, budget, notes)
    except BudgetExceeded:
        print_json(report | notes.as_report()) if arguments.json else _print(report)
        raise
    print_json(report | notes.as_report()) if arguments.json else _print(report)
    return Status.DONE if verdict else Status.NO


def _sides(arguments: Namespace, budget: Budget) -> list[Netlist]:
    sides: list[tuple[str | None, str | None]] = [(path, None) for path in arguments.sides]
    sides += [(None, text) for text in arguments.expr]
    if len(sides) != 2:
        raise InputError("give two files or expressions (see kc equiv --help)")
    if arguments.sides == ["-", "-"]:
        raise InputError("only one side can come from standard input")
    if len(arguments.top) > 2:
        raise InputError("give one --top for both sides, or one for each")
    is_each = len(arguments.top) == 2
    tops = arguments.top if is_each else (arguments.top or [None]) * 2
    netlists = [load(*side, arguments.reader, top, budget) for side, top in zip(sides, tops, strict=True)]
    for netlist, top in zip(netlists, tops, strict=True):
        require_top(top, *([netlist] if is_each else netlists))
    return netlists


def _report(verdict: Verdict) -> dict[str, Any]:
    report: dict[str, Any] = {"equivalent": verdict.equivalent, "matched_by": verdict.matched_by}
    if not verdict:
        report |= {"output": verdict.output, "counterexample": verdict.counterexample}
    if verdict.latch is not None:
        report |= {"latch": verdict.latch, "cause": verdict.cause}
    if verdict.top is not None:
        report["top"] = verdict.top
    return report


def _differences(
    verdict: Verdict, pair: Pair, by: str | None, budget: Budget, notes: Notes
) -> dict[str, Any]:
    if verdict.latch is not None:
        notes.tell("--count covers the outputs and next states, which agree, and not the latches themselves")
    outputs_agree = verdict.equivalent or verdict.latch is not None
    total, by_output = (0, {}) if outputs_agree else count_differences(*pair, by, budget)
    entries = [{"name": name, "differences": digits(by_output.get(name, 0))} for name in pair[0].outputs]
    return {"differences": digits(total), "outputs": entries}


def _print(report: dict[str, Any]) -> None:
    if report["equivalent"] is False:
        answer(f"not equivalent: {_difference_in_words(report)}")
    else:
        answer("equivalent" if report["equivalent"] else "undecided")
    if "differences" in report:
        answer(f"inputs on which they differ: {report['differences']}")
        for entry in report["outputs"]:
            if entry["differences"] != "0":
                answer(f"  {entry['name']}: {entry['differences']}")


def _difference_in_words(report: dict[str, Any]) -> str:
    place = f"in {report['top']}, " if "top" in report else ""
    point = " ".join(f"{name}={value}" for name, value in report["counterexample"].items())
    if "latch" in report:
        return f"{place}latch {report['latch']} {report['cause']}" + (f"; see {point}" if point else "")
    return f"{place}output {report['output']} differs" + (f" at {point}" if point else "")
