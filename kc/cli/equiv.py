"""kc equiv"""

from argparse import Namespace
from typing import Any

from kc.cli.notes import Notes
from kc.cli.progress import progress
from kc.cli.setup import budget_of, hints_of, load, watched
from kc.cli.status import Status
from kc.cli.terminal import answer, digits, print_json
from kc.counting.differences import count_differences
from kc.equivalence.comparison import Comparison, Pair
from kc.equivalence.verdict import DIFFERENT, EQUIVALENT, UNDECIDED, Undecided, Verdict
from kc.errors import BudgetExceeded, InputError
from kc.formats import open_output
from kc.logic.netlist import Netlist
from kc.logic.selection import require_parameters, require_top
from kc.native._core import Budget
from kc.runtime.workers import threads_for
from kc.solvers.effort import Crew
from kc.words import some

_STATUS = {EQUIVALENT: Status.DONE, DIFFERENT: Status.NO, UNDECIDED: Status.BUDGET}
_TRACE_KEYS = (
    "inputs",
    "essential",
    "failing",
    "clocks",
    "reaches_outputs",
    "is_by_events",
    "start",
    "choices",
)


def run(arguments: Namespace, notes: Notes) -> Status:
    budget = budget_of(arguments)
    labels = [*arguments.sides, *["--expr"] * len(arguments.expr)]
    crew = Crew(threads_for(arguments.jobs))
    choices = arguments.outputs, arguments.project
    comparison = Comparison(
        arguments.by, budget, notes.tell, labels, *choices, crew, arguments.cycles, arguments.spec
    )
    if arguments.vcd == "-":
        raise InputError("the answer and --vcd cannot share standard output")
    report: dict[str, Any] = {"outcome": UNDECIDED, "equivalent": None, "undecided": True}
    words = "undecided"
    try:
        sides = _sides(arguments, budget, notes)
        with watched(budget), progress(crew.status):
            verdict, pair = comparison.run(*sides)
        report, words = _report(verdict), verdict.explain()
        if arguments.vcd:
            _write_trace(verdict, arguments.vcd, notes)
        if arguments.count:
            report |= _differences(verdict, pair, arguments.by, budget, notes)
    except BudgetExceeded as error:
        if isinstance(error, Undecided):
            report |= {"cause": str(error), "registers": [match._asdict() for match in error.known.registers]}
        print_json(report | notes.as_report()) if arguments.json else _print(words, report)
        raise
    print_json(report | notes.as_report()) if arguments.json else _print(words, report)
    return _STATUS[verdict.outcome]


def _sides(arguments: Namespace, budget: Budget, notes: Notes) -> list[Netlist]:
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
    hints = hints_of(arguments).for_comparing()
    netlists = [
        load(*side, arguments.reader, top, budget, hints) for side, top in zip(sides, tops, strict=True)
    ]
    for netlist, top in zip(netlists, tops, strict=True):
        require_top(top, *([netlist] if is_each else netlists))
    require_parameters(hints.parameters, *netlists)
    for side, netlist in zip(("first", "second"), netlists, strict=True):
        if lacking := [name for name, _ in hints.parameters if name not in netlist.design.parameters]:
            notes.tell(f"the {side} side has no parameter {some(lacking)} to set")
    return netlists


def _report(verdict: Verdict) -> dict[str, Any]:
    report: dict[str, Any] = {"outcome": verdict.outcome, "equivalent": verdict.equivalent}
    if verdict.is_undecided:
        report |= {"equivalent": None, "undecided": True}
    report["matched_by"] = verdict.matched_by
    if not verdict:
        report |= {"output": verdict.output, "counterexample": verdict.counterexample}
        report |= {
            key: getattr(verdict, key) for key in ("essential", "failing", "failing_elsewhere", "values")
        }
    if verdict.latch is not None:
        report |= {"latch": verdict.latch, "cause": verdict.cause}
    if verdict.top is not None:
        report["top"] = verdict.top
    if verdict.registers:
        report["registers"] = [match._asdict() for match in verdict.registers]
    if verdict.registers and not verdict:
        report["trace"] = verdict.trace and {key: getattr(verdict.trace, key) for key in _TRACE_KEYS}
        report |= {"may_be_unreachable": verdict.may_be_unreachable, "cycles": verdict.cycles}
    return report


def _write_trace(verdict: Verdict, path: str, notes: Notes) -> None:
    if verdict.trace is None:
        notes.tell(f"there is no trace, so {path} is not written")
        return
    with open_output(path) as stream:
        stream.write(verdict.trace.vcd().encode())


def _differences(
    verdict: Verdict, pair: Pair, by: str | None, budget: Budget, notes: Notes
) -> dict[str, Any]:
    if verdict.latch is not None:
        notes.tell("--count covers the outputs and next states, which agree, and not the latches themselves")
    outputs_agree = verdict.equivalent or verdict.latch is not None
    if not outputs_agree and not _are_paired(verdict, pair):
        notes.tell("--count needs the same registers on both sides, so nothing is counted")
        return {}
    total, by_output = (0, {}) if outputs_agree else count_differences(*pair, by, budget)
    entries = [{"name": name, "differences": digits(by_output.get(name, 0))} for name in pair[0].outputs]
    return {"differences": digits(total), "outputs": entries}


def _are_paired(verdict: Verdict, pair: Pair) -> bool:
    """Whether the registers match as the inputs that they were cut to."""
    ours, theirs = ({latch.state for latch in side.latches} for side in pair)
    is_by_order = any(match.how == "order" for match in verdict.registers)
    return not verdict.registers or ours == theirs or is_by_order


def _print(words: str, report: dict[str, Any]) -> None:
    for line in words.split("\n"):
        answer(line)
    if "differences" in report:
        answer(f"inputs on which they differ: {report['differences']}")
        for entry in report["outputs"]:
            if entry["differences"] != "0":
                answer(f"  {entry['name']}: {entry['differences']}")
