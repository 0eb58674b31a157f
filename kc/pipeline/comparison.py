"""Comparing two designs, each of which may have several modules that could be its top."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from kc import proof
from kc.errors import InputError
from kc.logic.netlist import Netlist
from kc.logic.selection import Names, select
from kc.native._core import Budget
from kc.proof.effort import Crew
from kc.proof.verdict import Undecided
from kc.words import some

Pair = tuple[Netlist, Netlist]


@dataclass(frozen=True)
class Comparison:
    """`tell` hears each note as it arises, and `labels` are what those call the sides."""

    by: str | None
    budget: Budget
    tell: Callable[[str], None]
    labels: Sequence[str] = ("first", "second")
    outputs: Names | None = None
    project: Names | None = None
    crew: Crew = field(default_factory=Crew)
    cycles: int | None = None  # how far to look for a trace

    def run(self, a: Netlist, b: Netlist) -> tuple[proof.Verdict, Pair]:
        """The verdict, with the pair that differs, or else the first pair."""
        results = []
        for top, pair in self._selected(a, b):
            with _blaming(top):
                verdict = replace(self._compare(*pair), top=top)
            for note in verdict.notes:
                self.tell(f"in {top}, {note}" if top else note)
            if not verdict:
                return verdict, pair
            results.append((verdict, pair))
        return results[0]

    def _compare(self, a: Netlist, b: Netlist) -> proof.Verdict:
        if not ((a.latches or b.latches) and proof.are_machines(a, b)):
            return proof.equivalent(a, b, self.by, self.budget, self.crew)
        try:
            return proof.equivalent_machines(a, b, self.by, self.cycles, self.budget, self.crew)
        except Undecided as undecided:
            for note in undecided.notes:
                self.tell(note)
            raise

    def _selected(self, a: Netlist, b: Netlist) -> list[tuple[str | None, Pair]]:
        """The pairs with the user's ports chosen. Those need not be ports of every candidate."""
        pairs, refusals = [], {}
        for top, sides in self._candidates(a, b):
            sides = self._with_undefined(sides[0]), self._with_undefined(sides[1])
            first, second = map(self._select, sides)
            if isinstance(first, InputError) and isinstance(second, InputError):
                refusals[top] = first
                continue
            if isinstance(first, InputError) or isinstance(second, InputError):
                raise next(side for side in (first, second) if isinstance(side, InputError))
            for label, side in zip(self.labels, (first, second), strict=True):
                for note in side.notes:
                    self.tell(f"{label}: {note}")
            if _have_other_latches(*sides):
                first, second = _with_next_states(first, sides[0]), _with_next_states(second, sides[1])
            pairs.append((top, (first, second)))
        if not pairs:
            raise next(iter(refusals.values()))
        for top, refusal in refusals.items():
            self.tell(f"{top} is not compared: {refusal}")
        return pairs

    def _with_undefined(self, netlist: Netlist) -> Netlist:
        return netlist.read_undefined(self.budget) if netlist.read_undefined else netlist

    def _select(self, netlist: Netlist) -> Netlist | InputError:
        try:
            return select(netlist, self.outputs, self.project)
        except InputError as error:
            return error

    def _candidates(self, a: Netlist, b: Netlist) -> Iterator[tuple[str | None, Pair]]:
        """Each top that both have. The two that were taken are a pair as well, if neither is among those."""
        if len(a.tops) <= 1 and len(b.tops) <= 1:
            yield None, (a, b)
            return
        common = [top for top in a.tops if top in b.tops]
        as_taken = not any(top in common for top in (*a.tops[:1], *b.tops[:1]))
        if common:
            self.tell(f"each top that both sides could have is compared: {some(common)}")
        for label, side in zip(self.labels, (a, b), strict=True):
            if lone := [top for top in side.tops[as_taken:] if top not in common]:
                self.tell(f"{label}: {some(lone)} could be a top on this side only, and is not compared")
        if as_taken:
            yield next(iter(a.tops), a.name), (a, b)
        for top in common:
            yield top, (self._with_top(a, top), self._with_top(b, top))

    def _with_top(self, netlist: Netlist, top: str) -> Netlist:
        if netlist.read_top is None or top == netlist.tops[0]:
            return netlist
        with _blaming(top):
            return netlist.read_top(top, self.budget)


def _have_other_latches(a: Netlist, b: Netlist) -> bool:
    """If so, the chosen outputs cannot be compared with the latches cut."""
    return {one.state for one in a.latches} != {one.state for one in b.latches} and proof.are_machines(a, b)


def _with_next_states(chosen: Netlist, whole: Netlist) -> Netlist:
    names = {*chosen.outputs, *(latch.next_state for latch in whole.latches)}
    return replace(chosen, functions=tuple(output for output in whole.functions if output.name in names))


@contextmanager
def _blaming(top: str | None) -> Iterator[None]:
    """The user may not know that this module is compared at all."""
    try:
        yield
    except InputError as error:
        if top is None:
            raise
        cause = f"{error.cause} (in {top}, one of several tops; choose with --top)"
        raise InputError(cause, error.file, error.line) from None
