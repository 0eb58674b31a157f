"""A verdict in words."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby, pairwise

from kc.proof.buses import assignment, bus_of, listed
from kc.proof.verdict import Shown, Trace, Verdict
from kc.words import plural, some


def lines_of(verdict: Verdict) -> Iterator[str]:
    if verdict.equivalent:
        yield "equivalent"
        return
    head = "undecided: " if verdict.is_undecided else "not equivalent: "
    head += f"in {verdict.top}, " if verdict.top is not None else ""
    point = assignment(verdict.essential or {}, verdict.counterexample)
    trace = verdict.trace
    if verdict.latch is not None:
        yield f"{head}latch {verdict.latch} {verdict.cause}" + (f"; see {point}" if point else "")
        head = ""
    if trace:
        yield head + _outcome(trace)
        yield from _steps(trace)
        yield f"  {_values(trace.values)}"
    elif verdict.latch is None:
        yield from _counterexample(verdict, head, point)
    if verdict.may_be_unreachable:
        yield "the sides were seen to differ only from a state that may be unreachable"
    if verdict.cycles and not (trace and trace.reaches_outputs):
        yield f"from the initial state, no output differs in the first {plural(verdict.cycles, 'cycle')}"


def _counterexample(verdict: Verdict, head: str, point: str) -> Iterator[str]:
    anywhere = " at every input" if verdict.counterexample else ""
    yield head + _differ("output", verdict.failing) + (f" at {point}" if point else anywhere)
    if any(isinstance(value, str) for pair in verdict.values.values() for value in pair):
        yield _values(verdict.values)
    if verdict.failing_elsewhere:
        yield f"at other inputs, {_differ('output', verdict.failing_elsewhere)} too"


def _differ(noun: str, names: Iterable[str]) -> str:
    names = list(names)
    return f"{noun} {names[0]} differs" if len(names) == 1 else f"{noun}s {', '.join(listed(names))} differ"


def _outcome(trace: Trace) -> str:
    what = _differ("output" if trace.reaches_outputs else "register", trace.failing)
    unit = "step" if trace.is_by_events else "cycle"
    return f"{what} in {unit} {len(trace.inputs) - 1} of this trace from the initial state"


def _steps(trace: Trace) -> Iterator[str]:
    side = f"the {trace.implementation} side"
    if trace.start:
        yield f"  {side} has no initial value for some registers, and starts with {assignment(trace.start)}"
    yield from _changes(trace) if trace.is_by_events else _cycles(trace)
    if takers := listed(dict.fromkeys(name for choices in trace.choices for name in choices)):
        yield f"  on the way, {side} stores an x in {some(takers)}, which turns out wrong"


def _cycles(trace: Trace) -> Iterator[str]:
    """A line for each run of cycles with the same inputs."""
    steps = enumerate(map(assignment, trace.essential, trace.inputs))
    for words, run in groupby(steps, key=lambda step: step[1]):
        first, *later = (cycle for cycle, _ in run)
        when = f"cycles {first} to {later[-1]}" if later else f"cycle {first}"
        yield f"  {when}: {words or 'any inputs'}"


def _changes(trace: Trace) -> Iterator[str]:
    """A line for each step, with the buses that change in it."""
    for step, (before, after) in enumerate(pairwise([{}, *trace.inputs])):
        buses = {bus_of(name) for name, value in after.items() if before.get(name) != value}
        changed = {name: value for name, value in after.items() if bus_of(name) in buses}
        yield f"  step {step}: {assignment(changed, after) or 'the same inputs'}"


def _values(values: Mapping[str, tuple[Shown, Shown]]) -> str:
    def side(index: int) -> str:
        shown = {name: pair[index] for name, pair in values.items()}
        words = [assignment({name: value for name, value in shown.items() if isinstance(value, int)})]
        for word in dict.fromkeys(value for value in shown.values() if isinstance(value, str)):
            words += (f"{part}={word}" for part in listed(name for name in shown if shown[name] == word))
        return " ".join(filter(None, words))

    return f"the first side has {side(0)}, and the second {side(1)}"
