"""A verdict in words."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from kc.proof.buses import assignment, listed
from kc.proof.verdict import Trace, Verdict
from kc.words import plural


def lines_of(verdict: Verdict) -> Iterator[str]:
    if verdict.equivalent:
        yield "equivalent"
        return
    head = "not equivalent: " + (f"in {verdict.top}, " if verdict.top is not None else "")
    point = assignment(verdict.essential or {}, verdict.counterexample)
    trace = verdict.trace
    if verdict.latch is not None:
        yield f"{head}latch {verdict.latch} {verdict.cause}" + (f"; see {point}" if point else "")
        return
    if trace:
        yield head + _outcome(trace)
        yield from _cycles(trace)
    else:
        anywhere = " at every input" if verdict.counterexample else ""
        yield head + _differ("output", verdict.failing) + (f" at {point}" if point else anywhere)
    shown = trace.failing if trace else verdict.failing
    others = [name for name in (*verdict.failing, *verdict.failing_elsewhere) if name not in shown]
    if others and not trace:
        yield f"at other inputs, {_differ('output', others)} too"
    if verdict.may_be_unreachable:
        yield "the sides were seen to differ only from a state that may be unreachable"
    if verdict.cycles and not (trace and trace.reaches_outputs):
        yield f"from the initial state, no output differs in the first {plural(verdict.cycles, 'cycle')}"


def _differ(noun: str, names: Iterable[str]) -> str:
    names = list(names)
    return f"{noun} {names[0]} differs" if len(names) == 1 else f"{noun}s {', '.join(listed(names))} differ"


def _outcome(trace: Trace) -> str:
    what = _differ("output" if trace.reaches_outputs else "register", trace.failing)
    return f"{what} in cycle {len(trace.inputs) - 1} of this trace from the initial state"


def _cycles(trace: Trace) -> Iterator[str]:
    """A line for each run of cycles with the same inputs, and then the values that differ."""
    steps = enumerate(map(assignment, trace.essential, trace.inputs))
    for words, run in groupby(steps, key=lambda step: step[1]):
        first, *later = (cycle for cycle, _ in run)
        when = f"cycles {first} to {later[-1]}" if later else f"cycle {first}"
        yield f"  {when}: {words or 'any inputs'}"
    inverse = {name: 1 - value for name, value in trace.failing.items()}
    yield f"  the first side has {assignment(trace.failing)}, and the second {assignment(inverse)}"
