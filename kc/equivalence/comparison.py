"""Comparing two designs, each of which may have several modules that could be its top."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from kc.equivalence.checker import Checker
from kc.equivalence.combinational import equivalent
from kc.equivalence.matching import connected
from kc.equivalence.specification import SIDES, Roles, in_role, roles_of
from kc.equivalence.verdict import DIFFERENT, EQUIVALENT, UNDECIDED, Undecided, Verdict, noted
from kc.errors import BudgetExceeded, InputError
from kc.logic.netlist import Netlist
from kc.logic.selection import Names, select
from kc.solvers.effort import EffortExceeded, ProofContext
from kc.words import some

MOST_SWAPPED_GATES = 5_000  # of both sides; the note on --spec is not worth more than about a second

_OUTCOMES = {EQUIVALENT: "are equivalent", DIFFERENT: "differ", UNDECIDED: "are not proved equivalent"}

Pair = tuple[Netlist, Netlist]


@dataclass(frozen=True)
class Comparison:
    """`tell` is called with each note as it arises, and `labels` name the sides in those."""

    by: str | None
    context: ProofContext
    tell: Callable[[str], None]
    labels: Sequence[str] = SIDES
    outputs: Names | None = None
    project: Names | None = None
    cycles: int | None = None  # how far to look for a trace
    spec: str | None = None  # the side whose x and unstated initial values match anything

    def run(self, a: Netlist, b: Netlist) -> tuple[Verdict, Pair]:
        """The verdict, with the pair that differs, or else the first pair."""
        results, roles = [], roles_of(self.spec, a, b)
        for top, pair, whole in self._selected(a, b):
            with _naming_top(top):
                verdict = replace(self._compare(whole, roles), top=top)
            for note in verdict.notes:
                self.tell(f"in {top}, {note}" if top else note)
            results.append((verdict, (in_role(pair[0], roles[0]), in_role(pair[1], roles[1]))))
            if verdict.outcome == DIFFERENT:
                return results[-1]
        return next((result for result in results if not result[0]), results[0])

    def _compare(self, sides: Pair, roles: Roles) -> Verdict:
        try:
            verdict = _verdict(sides, self.by, roles, self.cycles, Checker(self.context))
        except Undecided as undecided:
            for note in *undecided.known.notes, *self._swapped_note(undecided.known, sides, roles):
                self.tell(note)
            raise
        return noted(verdict, *self._swapped_note(verdict, sides, roles))

    def _swapped_note(self, verdict: Verdict, sides: Pair, roles: Roles) -> Iterator[str]:
        """The verdict if the other side were the specification, unless it would be the same."""
        if all(roles) or not verdict.rests_on_spec:
            return
        outcome, brief = None, Checker(self.context, is_brief=True)
        if sum(len(side.graph) for side in sides) <= MOST_SWAPPED_GATES:
            try:
                outcome = _verdict(sides, self.by, roles[::-1], None, brief).outcome
            except Undecided:
                outcome = UNDECIDED
            except (EffortExceeded, BudgetExceeded):
                pass
        if outcome != verdict.outcome:
            rule = f"only the {SIDES[roles[1]]} side's x and unstated initial values match anything"
            result = f"the sides {_OUTCOMES[outcome]}" if outcome else "the verdict may change"
            yield f"{rule}; with --spec {SIDES[roles[0]]} {result}"

    def _selected(self, a: Netlist, b: Netlist) -> list[tuple[str | None, Pair, Pair]]:
        """The pairs with the user's ports chosen, and each with the next states that those ports need.

        The ports need not be those of every candidate.
        """
        pairs, refusals = [], {}
        for top, sides in self._candidates(a, b):
            ours, theirs, on_ports = connected(*map(self._for_comparing, sides))
            sides = ours, theirs
            first, second = map(self._select, sides)
            if isinstance(first, InputError) and isinstance(second, InputError):
                refusals[top] = first
                continue
            if isinstance(first, InputError) or isinstance(second, InputError):
                raise next(side for side in (first, second) if isinstance(side, InputError))
            for label, side in zip(self.labels, (first, second), strict=True):
                for note in side.notes:
                    self.tell(f"{label}: {note}")
            for note in on_ports:
                self.tell(note)
            whole = first, second
            if not _are_cut(first, ours, theirs):
                whole = _with_next_states(first, ours), _with_next_states(second, theirs)
            pairs.append((top, (first, second), whole))
        if not pairs:
            raise next(iter(refusals.values()))
        for top, refusal in refusals.items():
            self.tell(f"{top} is not compared: {refusal}")
        return pairs

    def _for_comparing(self, netlist: Netlist) -> Netlist:
        design = netlist.design
        if design.source is None or design.hints.keeps_x_and_z or not design.has_undefined:
            return netlist
        return design.source(next(iter(design.tops), None), design.hints.for_comparing(), self.context.budget)

    def _select(self, netlist: Netlist) -> Netlist | InputError:
        try:
            return select(netlist, self.outputs, self.project)
        except InputError as error:
            return error

    def _candidates(self, a: Netlist, b: Netlist) -> Iterator[tuple[str | None, Pair]]:
        """Each top that both have. The two default tops are a pair as well, if neither is among those."""
        if len(a.design.tops) <= 1 and len(b.design.tops) <= 1:
            yield None, (a, b)
            return
        common = [top for top in a.design.tops if top in b.design.tops]
        has_default_pair = not any(top in common for top in (*a.design.tops[:1], *b.design.tops[:1]))
        if common:
            self.tell(f"each top that both sides could have is compared: {some(common)}")
        for label, side in zip(self.labels, (a, b), strict=True):
            if lone := [top for top in side.design.tops[has_default_pair:] if top not in common]:
                self.tell(f"{label}: {some(lone)} could be a top on this side only, and is not compared")
        if has_default_pair:
            yield next(iter(a.design.tops), a.name), (a, b)
        for top in common:
            yield top, (self._with_top(a, top), self._with_top(b, top))

    def _with_top(self, netlist: Netlist, top: str) -> Netlist:
        design = netlist.design
        if design.source is None or top == design.tops[0]:
            return netlist
        with _naming_top(top):
            return design.source(top, design.hints.for_comparing(), self.context.budget)


def _verdict(sides: Pair, by: str | None, roles: Roles, cycles: int | None, checker: Checker) -> Verdict:
    if not _are_machines(*sides):
        return equivalent(*sides, by, roles, checker)
    from kc.equivalence.sequential.machines import SequentialCheck

    return SequentialCheck(*sides, by, roles, cycles, checker).verdict()


def _are_cut(chosen: Netlist, a: Netlist, b: Netlist) -> bool:
    """Whether to compare with the latches cut, as when a next state is chosen and the latches match."""
    asks_for_states = not {latch.next_state for latch in a.latches}.isdisjoint(chosen.outputs)
    are_same = {latch.state for latch in a.latches} == {latch.state for latch in b.latches}
    return (asks_for_states and are_same) or not _are_machines(a, b)


def _are_machines(a: Netlist, b: Netlist) -> bool:
    if not (a.latches or b.latches):
        return False
    from kc.equivalence.sequential.product import are_machines

    return are_machines(a, b)


def _with_next_states(chosen: Netlist, whole: Netlist) -> Netlist:
    names = {*chosen.outputs, *(latch.next_state for latch in whole.latches)}
    return replace(chosen, functions=tuple(output for output in whole.functions if output.name in names))


@contextmanager
def _naming_top(top: str | None) -> Iterator[None]:
    """Errors name the top, since the user may not know that it is compared at all."""
    try:
        yield
    except InputError as error:
        if top is None:
            raise
        cause = f"{error.cause} (in {top}, one of several tops; choose with --top)"
        raise InputError(cause, error.file, error.line) from None
