"""The answer of an equivalence check, as data and in words."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from kc.equivalence.buses import assignment, bus_of, listed
from kc.equivalence.vcd import LogicValue, Waves, dump
from kc.errors import BudgetExceeded
from kc.native._core import decimal
from kc.words import plural, some

EQUIVALENT, DIFFERENT, UNDECIDED = "equivalent", "different", "undecided"


class Match(NamedTuple):
    """How one register was matched. docs/cli.md lists the values of `how`."""

    side: str  # "first" or "second"
    name: str
    how: str
    partner: str | None = None  # the register or wire that it equals
    inverted: bool = False
    value: int | None = None  # of a constant


class Undecided(BudgetExceeded):
    """Registers have no partner, and kc has found neither a proof nor a trace. `known` is all that it has."""

    def __init__(self, cause: str, known: "Verdict | None" = None) -> None:
        super().__init__(cause)
        self.known = known or Verdict(False, None, None, "name", is_undecided=True)


@dataclass(frozen=True)
class Trace:
    """Inputs for each cycle from the initial state. In the last one, the signals `failing` differ.

    `essential` has only the inputs that matter, and `failing` maps each name to its value on the first side.
    If it `is_by_events`, the clocks are inputs like any other, and the registers settle after each step.
    """

    inputs: tuple[dict[str, int], ...]
    essential: tuple[dict[str, int], ...]
    failing: dict[str, LogicValue]
    clocks: tuple[str, ...]  # each has its edge after every cycle, and is given with its value before that
    waves: tuple[Waves, Waves] = field(repr=False)  # the outputs and registers of each side
    reaches_outputs: bool = True  # false if `failing` are registers
    values: dict[str, tuple[LogicValue, LogicValue]] = field(default_factory=dict, repr=False)  # on each side
    is_by_events: bool = False
    implementation: str = field(default="second", repr=False)  # the side that the next two are about
    start: dict[str, int] = field(default_factory=dict)  # of registers that matter and have no initial value
    choices: tuple[dict[str, int], ...] = ()  # in each cycle, what the x that a register takes becomes

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "values" not in state:  # a pickle of kc 0.1, where a signal was 0 or 1
            state |= {"start": {}, "values": {name: (bit, 1 - bit) for name, bit in state["failing"].items()}}
        vars(self).update(state)

    def vcd(self) -> str:
        """The trace as a value change dump, for a waveform viewer."""
        return dump(self.inputs, self.clocks, self.waves)


@dataclass(frozen=True)
class Verdict:
    """Whether two netlists compute the same outputs. It is true if that is proved; see also `outcome`.

    If it is false, `output` differs at `counterexample`. Both use the names of the first netlist.
    `matched_by` is "name", "order", or "name and order" if inputs and outputs were matched differently.
    If a `latch` differs in more than its next state, `cause` says how, and `output` is that next state.
    `top` is the module that the verdict is about, where a side could have several.
    `notes` say what was guessed, ignored or assumed. docs/cli.md has the other fields, as keys of the report.
    """

    equivalent: bool
    output: str | None
    counterexample: dict[str, int] | None
    matched_by: str
    latch: str | None = field(default=None, repr=False)
    cause: str | None = field(default=None, repr=False)
    top: str | None = field(default=None, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)
    failing: tuple[str, ...] = field(default=(), repr=False, compare=False)
    failing_elsewhere: tuple[str, ...] = field(default=(), repr=False, compare=False)
    essential: dict[str, int] | None = field(default=None, repr=False, compare=False)
    registers: tuple[Match, ...] = field(default=(), repr=False, compare=False)
    trace: Trace | None = field(default=None, repr=False, compare=False)
    may_be_unreachable: bool = field(default=False, repr=False, compare=False)
    cycles: int | None = field(default=None, repr=False, compare=False)
    values: dict[str, tuple[LogicValue, LogicValue]] = field(default_factory=dict, repr=False, compare=False)
    is_undecided: bool = field(default=False, repr=False)
    differences: int | None = field(default=None, repr=False, compare=False)  # if they were counted
    differences_by_output: dict[str, int] | None = field(default=None, repr=False, compare=False)
    rests_on_spec: bool = field(default=False, repr=False, compare=False)  # so that a swap may change it

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"values": {}} | state)  # which a pickle of kc 0.1 lacks

    @property
    def outcome(self) -> str:
        """It is "equivalent" if that is proved, "different" if kc has seen it, and otherwise "undecided"."""
        return EQUIVALENT if self.equivalent else UNDECIDED if self.is_undecided else DIFFERENT

    def __bool__(self) -> bool:
        return self.equivalent

    def explain(self) -> str:
        """The verdict in words, as `kc equiv` prints it."""
        lines = list(_lines(self))
        if self.differences is not None:
            lines.append(f"inputs on which they differ: {decimal(self.differences)}")
            counts = (self.differences_by_output or {}).items()
            lines += (f"  {name}: {decimal(count)}" for name, count in counts if count)
        return "\n".join(lines)


def noted(verdict: Verdict, *notes: str) -> Verdict:
    return replace(verdict, notes=(*verdict.notes, *notes))


def _lines(verdict: Verdict) -> Iterator[str]:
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
    if x_registers := listed(name for choices in trace.choices for name in choices):
        yield f"  on the way, {side} stores an x in {some(x_registers)}, which resolves to the wrong value"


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


def _values(values: Mapping[str, tuple[LogicValue, LogicValue]]) -> str:
    def side(index: int) -> str:
        shown = {name: pair[index] for name, pair in values.items()}
        words = [assignment({name: value for name, value in shown.items() if isinstance(value, int)})]
        for word in dict.fromkeys(value for value in shown.values() if isinstance(value, str)):
            words += (f"{part}={word}" for part in listed(name for name in shown if shown[name] == word))
        return " ".join(filter(None, words))

    return f"the first side has {side(0)}, and the second {side(1)}"
