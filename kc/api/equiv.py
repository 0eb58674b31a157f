"""Comparing two designs."""

from dataclasses import dataclass, field, replace

from kc.api.context import Context
from kc.api.options import Selecting, Threads, taking
from kc.api.reports import Report, digits
from kc.api.sources import label_of, loaded, require_file
from kc.equivalence.comparison import Comparison, Pair
from kc.equivalence.verdict import UNDECIDED, Undecided, Verdict
from kc.errors import BudgetExceeded, InputError
from kc.formats import open_output
from kc.formats.source import Path
from kc.logic.netlist import Netlist
from kc.logic.options import declared, option
from kc.logic.selection import require_parameters, require_top
from kc.runtime.workers import threads_for
from kc.solvers.effort import ProofContext
from kc.words import some

SIDES = ("first", "second")
_DIFFERENCE_KEYS = ("output", "counterexample", "essential", "failing", "failing_elsewhere", "values")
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


@declared
class EquivOptions(Threads, Selecting):
    """Those of `kc equiv`."""

    group = "comparing"
    a: object = field(kw_only=False)
    b: object = field(kw_only=False)
    by: str | None = option(
        None, "how ports are matched, where the names should not decide", "HOW", choices=("name", "order")
    )
    spec: str | None = option(
        None,
        "whose x and unstated initial values match anything, if not the first side's or the only Verilog's",
        "SIDE",
        choices=(*SIDES, "either"),
    )
    count: bool = option(False, "say on how many inputs the two differ")
    cycles: int | None = option(None, "look for a trace of up to N clock edges, however hard", "N")
    vcd: Path | None = option(None, "write the trace that differs, for a waveform viewer", "FILE")


@dataclass
class Compared:
    """There is a `verdict` unless the comparison itself was `stopped`. Counting may be stopped after it."""

    verdict: Verdict | None = None
    stopped: BudgetExceeded | None = None

    @property
    def report(self) -> Report:
        if self.verdict is not None:
            return _report(self.verdict)
        report: Report = {"outcome": UNDECIDED, "equivalent": None, "undecided": True}
        if isinstance(self.stopped, Undecided):
            registers = [match._asdict() for match in self.stopped.known.registers]
            report |= {"cause": str(self.stopped), "registers": registers}
        return report


@taking(EquivOptions)
def equivalent(options: EquivOptions) -> Verdict:
    """Whether two sources compute the same outputs. Ports match `by` "name" or "order".

    Where a source could have several tops and `top` names none, each that both have is compared.
    Between machines, `cycles` is how many clock edges a trace that shows a difference may take.
    `spec` is the side whose x and unstated initial values match anything: "first", "second" or "either".
    With `count`, the verdict says on how many inputs they differ.
    """
    context = Context()
    result = run(options, context)
    if result.stopped or result.verdict is None:
        raise result.stopped or BudgetExceeded
    return replace(result.verdict, notes=context.notes)


def run(options: EquivOptions, context: Context) -> Compared:
    if options.cycles is not None and (not isinstance(options.cycles, int) or options.cycles < 0):
        raise InputError(f"cycles must be a whole number, not {options.cycles!r}")
    proof, result = ProofContext(options.budget, threads_for(options.jobs)), Compared()
    comparison = Comparison(
        by=options.by,
        tell=context.tell,
        labels=[label_of(options.a) or SIDES[0], label_of(options.b) or SIDES[1]],
        outputs=options.outputs,
        project=options.project,
        context=proof,
        cycles=options.cycles,
        spec=options.spec,
    )
    try:
        sides = _sides(options, context)
        with context.watching(options.budget), context.showing(proof.status):
            result.verdict, pair = comparison.run(*sides)
        if options.vcd:
            _write_trace(result.verdict, options.vcd, context)
        if options.count:
            result.verdict = _with_differences(result.verdict, pair, options, context)
    except BudgetExceeded as error:
        result.stopped = error
    return result


def _sides(options: EquivOptions, context: Context) -> list[Netlist]:
    sources, tops, hints = (options.a, options.b), options.tops_for(2), options.hints.for_comparing()
    if all(label_of(source) == "-" for source in sources):
        raise InputError("only one side can come from standard input")
    require_file(options, *sources)
    netlists = [
        loaded(source, options, top, hints, context) for source, top in zip(sources, tops, strict=True)
    ]
    if any(netlist.design.undeclared for netlist in netlists):
        from kc.formats.expr.sides import with_shared_factors

        netlists = with_shared_factors(netlists, options.budget)
    for netlist, top in zip(netlists, tops, strict=True):
        require_top(top, *(netlists if tops[0] == tops[1] else [netlist]))
    require_parameters(hints.parameters, *netlists)
    for side, netlist in zip(SIDES, netlists, strict=True):
        if lacking := [name for name, _ in hints.parameters if name not in netlist.design.parameters]:
            context.tell(f"the {side} side has no parameter {some(lacking)} to set")
    return netlists


def _write_trace(verdict: Verdict, path: Path, context: Context) -> None:
    if verdict.trace is None:
        context.tell(f"there is no trace, so {path} is not written")
        return
    with open_output(path) as stream:
        stream.write(verdict.trace.vcd().encode())


def _with_differences(verdict: Verdict, pair: Pair, options: EquivOptions, context: Context) -> Verdict:
    from kc.counting.differences import count_differences

    if verdict.latch is not None:
        context.tell(
            "--count covers the outputs and next states, which agree, and not the latches themselves"
        )
    outputs_agree = verdict.equivalent or verdict.latch is not None
    if not outputs_agree and not _are_paired(verdict, pair):
        context.tell("--count needs the same registers on both sides, so nothing is counted")
        return verdict
    total, found = (0, {}) if outputs_agree else count_differences(*pair, options.by, options.budget)
    by_output = {name: found.get(name, 0) for name in pair[0].outputs}
    return replace(verdict, differences=total, differences_by_output=by_output)


def _are_paired(verdict: Verdict, pair: Pair) -> bool:
    """Whether the registers match as the inputs that they were cut to."""
    ours, theirs = ({latch.state for latch in side.latches} for side in pair)
    is_by_order = any(match.how == "order" for match in verdict.registers)
    return not verdict.registers or ours == theirs or is_by_order


def _report(verdict: Verdict) -> Report:
    report: Report = {"outcome": verdict.outcome, "equivalent": verdict.equivalent}
    if verdict.is_undecided:
        report |= {"equivalent": None, "undecided": True}
    report["matched_by"] = verdict.matched_by
    if not verdict:
        report |= {key: getattr(verdict, key) for key in _DIFFERENCE_KEYS}
    if verdict.latch is not None:
        report |= {"latch": verdict.latch, "cause": verdict.cause}
    if verdict.top is not None:
        report["top"] = verdict.top
    if verdict.registers:
        report["registers"] = [match._asdict() for match in verdict.registers]
    if verdict.registers and not verdict:
        report["trace"] = verdict.trace and {key: getattr(verdict.trace, key) for key in _TRACE_KEYS}
        report |= {"may_be_unreachable": verdict.may_be_unreachable, "cycles": verdict.cycles}
    if verdict.differences is not None:
        counts = (verdict.differences_by_output or {}).items()
        entries = [{"name": name, "differences": digits(count)} for name, count in counts]
        report |= {"differences": digits(verdict.differences), "outputs": entries}
    return report
