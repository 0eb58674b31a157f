"""Whether matched latches have the same initial values, clocks and asynchronous controls.

Equal outputs and next states make two machines equal only then. A clock that one side does not state matches
anything, and is noted. Clocks and asynchronous controls are functions, so they are compared as outputs are.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from kc.equivalence.matching import Matching
from kc.equivalence.specification import Roles, with_own_graph
from kc.equivalence.verdict import Verdict
from kc.logic.netlist import FALSE, Latch, Netlist, Output
from kc.native._core import Graph
from kc.words import some


class _Kind(NamedTuple):
    family: str
    is_negated: bool  # whether it acts when the clock falls or is low
    event: str


_KINDS = {
    "re": _Kind("an edge-triggered flip-flop", False, "the rising edge of"),
    "fe": _Kind("an edge-triggered flip-flop", True, "the falling edge of"),
    "ah": _Kind("a level-sensitive latch", False, "a high level of"),
    "al": _Kind("a level-sensitive latch", True, "a low level of"),
    "as": _Kind("an asynchronous latch", False, "any change of"),
}

Prove = Callable[[Netlist, Netlist, Matching], Verdict]


class Timing(NamedTuple):
    """One latch. The numbers are edges of its side's graph, and None is for what is not stated."""

    latch: Latch
    kind: str | None  # as seen from the input that clocks it, if there is one
    trigger: int | None  # the clock, negated if the latch acts when that falls or is low
    forced: tuple[int, int] | None  # its asynchronous reset, and its asynchronous set

    @property
    def family(self) -> str | None:
        return self.kind and _KINDS[self.kind].family

    @property
    def is_flip_flop(self) -> bool:
        """A latch of no stated kind is taken for one."""
        return self.kind in (None, "re", "fe")

    @property
    def has_clock(self) -> bool:
        return self.trigger is not None or self.latch.clock is not None

    @property
    def event(self) -> str:
        clock = self.latch.clock or ("a signal from logic" if self.has_clock else "the global clock")
        return f"{_KINDS[self.kind or 're'].event} {clock}"


class Mismatch(NamedTuple):
    """How a latch differs from its partner. Only another clock makes two designs different by itself."""

    latch: Latch
    cause: str
    is_of_clock: bool = False

    def verdict(self, known: Verdict) -> Verdict:
        name = self.latch.next_state
        named = replace(known, output=name, failing=(name,), failing_elsewhere=(), values={})
        return replace(named, latch=self.latch.state, cause=self.cause, is_undecided=not self.is_of_clock)


class TimingComparison:
    """Compares latches pair by pair. It gathers the signals that must be equal, for the caller to prove."""

    def __init__(self, a: Netlist, b: Netlist, matching: Matching, roles: Roles) -> None:
        self._roles = roles
        self._has_controls = bool(a.controls or b.controls)
        self._is_by_name = matching.inputs_by == "name"
        self._named_clocks: dict[str, str] = {}  # the partner of each, where names do not tell
        self._unchecked: dict[str, list[str]] = {}  # the latches, by the reason
        self.signals: dict[tuple[int, int], Mismatch] = {}  # that must be equal, and the mismatch if not

    @property
    def notes(self) -> list[str]:
        return [f"{reason}: latch {some(states)}" for reason, states in self._unchecked.items()]

    def compare(self, ours: Timing, theirs: Timing) -> Iterator[Mismatch]:
        """How the two differ, as far as that needs no proof."""
        latch = ours.latch
        if self._both(latch, "kind", ours.family, theirs.family) and ours.family != theirs.family:
            yield Mismatch(
                latch, f"is {ours.family} on the first side, and {theirs.family} on the second", True
            )
        yield from self._compare_clocks(ours, theirs)
        yield from self._compare_starts(latch, theirs.latch)
        if ours.forced and theirs.forced:
            for what, one, other in zip(("reset", "set"), ours.forced, theirs.forced, strict=True):
                side = "" if one and other else f" on the {'first' if one else 'second'} side only"
                self._expect(
                    one, other, Mismatch(latch, f"has an asynchronous {what}{side or ' that differs'}")
                )
        elif any(ours.forced or theirs.forced or ()):
            self.skip(latch, "only one side states what is asynchronous, so that is not compared")

    def _compare_starts(self, ours: Latch, theirs: Latch) -> Iterator[Mismatch]:
        starts = ours.initial, theirs.initial
        if starts[0] == starts[1]:
            return
        if None in starts and self._roles[starts.index(None)]:
            self.skip(ours, "only one side states the initial value, so it is not compared")
        else:
            first, second = ("any value" if start is None else start for start in starts)
            yield Mismatch(ours, f"starts at {first} on the first side, and at {second} on the second")

    def _compare_clocks(self, ours: Timing, theirs: Timing) -> Iterator[Mismatch]:
        """The enable of a level-sensitive latch is logic like any other, and no clock."""
        latch = ours.latch
        cause = f"acts on {ours.event} on the first side, and on {theirs.event} on the second"
        if ours.trigger is not None and theirs.trigger is not None:
            cause = "has a clock or enable whose logic differs" if ours.event == theirs.event else cause
            self._expect(ours.trigger, theirs.trigger, Mismatch(latch, cause, ours.is_flip_flop))
        elif self._both(latch, "clock", ours.has_clock or None, theirs.has_clock or None):
            if not self._is_same_named_clock(latch, theirs.latch):
                yield Mismatch(latch, cause, True)
        elif ours.kind and theirs.kind and ours.kind != theirs.kind:  # as in `fe NIL`, which has an edge
            yield Mismatch(latch, cause, True)
        elif ours.kind and theirs.kind and not self._has_controls:
            self.skip(latch, "a cover does not keep the logic of a clock, so that is not compared")

    def _both(self, latch: Latch, what: str, ours: object, theirs: object) -> bool:
        """Whether both sides state a thing."""
        if (ours is None) != (theirs is None):
            self.skip(latch, f"only one side states the {what}, so it is not compared")
        return ours is not None and theirs is not None

    def _is_same_named_clock(self, ours: Latch, theirs: Latch) -> bool:
        """A clock that is no input, as BLIF's `.clock`, goes by its name, or one to one if inputs do not."""
        if ours.kind != theirs.kind or ours.clock is None or theirs.clock is None:
            return False
        if self._is_by_name:
            return ours.clock == theirs.clock
        if ours.clock not in self._named_clocks and theirs.clock not in self._named_clocks.values():
            self._named_clocks[ours.clock] = theirs.clock
        return self._named_clocks.get(ours.clock) == theirs.clock

    def _expect(self, ours: int, theirs: int, mismatch: Mismatch) -> None:
        if ours != FALSE or theirs != FALSE:
            self.signals.setdefault((ours, theirs), mismatch)

    def skip(self, latch: Latch, reason: str) -> None:
        self._unchecked.setdefault(reason, []).append(latch.state)


class LatchComparison(TimingComparison):
    """For latches that were matched as inputs are. `notes` is complete once `difference` has found none."""

    def __init__(self, a: Netlist, b: Netlist, matching: Matching, roles: Roles) -> None:
        super().__init__(a, b, matching, roles)
        self._a, self._ours = timings_of(a)
        self._b, self._theirs = timings_of(b)
        self._matching, self._partners = matching, matching.partners(b)

    def difference(self, prove: Prove) -> Verdict | None:
        """`prove` compares the outputs of two netlists."""
        if found := list(self._plain_differences()):
            mismatch = max(found, key=lambda mismatch: mismatch.is_of_clock)
            return mismatch.verdict(Verdict(False, None, {}, self._matching.by))
        if not self.signals:
            return None
        first, second = (
            replace(netlist, functions=tuple(map(Output, map(str, count()), edges)), drives={})
            for netlist, edges in zip((self._a, self._b), zip(*self.signals, strict=True), strict=True)
        )
        matching = replace(self._matching, outputs=range(len(self.signals)))
        if (verdict := prove(first, second, matching)).output is None:
            return None
        return list(self.signals.values())[int(verdict.output)].verdict(replace(verdict, notes=()))

    def _plain_differences(self) -> Iterator[Mismatch]:
        """Those that need no proof. The signals that need one are gathered on the way."""
        our_states, their_states = _relevant(self._a), _relevant(self._b)
        outputs, matched = set(self._a.outputs), set()
        for state, ours in self._ours.items():
            theirs = self._theirs.get(partner := self._partners.get(state, ""))
            matched.add(partner)
            if state not in our_states and partner not in their_states:
                continue
            if theirs is None:
                yield from self._unpaired(ours.latch, "first", bool(partner and self._theirs))
                continue
            if ours.latch.next_state not in outputs:
                self.skip(ours.latch, "the next state is not among the outputs, and is not compared")
            yield from self.compare(ours, theirs)
        plain = {self._partners.get(name) for name in self._a.inputs} if self._ours else set()
        for state, theirs in self._theirs.items():
            if state in their_states and state not in matched:
                yield from self._unpaired(theirs.latch, "second", state in plain)

    def _unpaired(self, latch: Latch, side: str, is_mismatch: bool) -> Iterator[Mismatch]:
        """A side with no latch at all, such as a PLA, may be the cut form. On any other it is a mismatch."""
        if is_mismatch:
            yield Mismatch(latch, f"is a latch on the {side} side, and a plain input on the other", True)
        self.skip(latch, f"only the {side} side states a latch, so its clock and start are not compared")


def timings_of(netlist: Netlist) -> tuple[Netlist, dict[str, Timing]]:
    """The netlist with a graph that also has the latches' signals, and each latch by its state."""
    if any(control.overrides for control in netlist.controls):
        netlist = with_own_graph(netlist)
    graph, index_of = netlist.graph, {name: index for index, name in enumerate(netlist.variables)}
    timings = {}
    for index, latch in enumerate(netlist.latches):
        kind, forced = latch.kind, None
        clock = graph.input(index_of[latch.clock]) if latch.clock in index_of else None
        if netlist.controls:
            kind, clock, overrides = netlist.controls[index]
            forced = _forced(graph, overrides) if kind or overrides else None
        if latch.clock in index_of and index_of[latch.clock] not in netlist.columns:
            clock = None  # projection would make any two such clocks alike, so they go by name
        trigger = None if clock is None else clock ^ _KINDS[kind or "re"].is_negated
        timings[latch.state] = Timing(latch, latch.kind or kind, trigger, forced)
    return netlist, timings


def _forced(graph: Graph, overrides: tuple[tuple[int, int], ...]) -> tuple[int, int]:
    to_zero = to_one = FALSE
    for active, value in overrides:
        to_zero, to_one = graph.choose(active, value ^ 1, to_zero), graph.choose(active, value, to_one)
    return to_zero, to_one


def _relevant(netlist: Netlist) -> set[str]:
    """The states that the outputs depend on, or whose next state is one. `--output` can leave others."""
    outputs = set(netlist.outputs)
    states = {latch.state for latch in netlist.latches if latch.next_state in outputs}
    if len(states) < len(netlist.latches):
        _, support, _ = netlist.graph.cone([output.function for output in netlist.functions])
        states.update(netlist.variables[variable] for variable in support)
    return states
