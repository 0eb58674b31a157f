"""Registers that are constant, or equal to each other, whatever they are called. The method is van Eijk's.

At first all registers are taken to stay as they start. A step from any state that fits the guess may tell
some apart, and that weakens the guess. What no step can split is inductive.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from copy import copy
from itertools import chain, cycle
from random import Random
from typing import NamedTuple

from kc.equivalence.ports import Span, differing
from kc.equivalence.questions import Judge, Values
from kc.equivalence.sequential.classes import Member, Tie, Tied
from kc.equivalence.sequential.product import Product
from kc.logic.netlist import FALSE
from kc.solvers.simulation import PATTERNS, Simulation


class _Seen(NamedTuple):
    """The patterns at which a signal is 1, and those at which it is 0. At the others it is undefined."""

    ones: int
    zeros: int

    def fits(self, other: "_Seen") -> bool:
        return not (self.ones & other.zeros or self.zeros & other.ones)

    @property
    def defined(self) -> int:
        return (self.ones | self.zeros).bit_count()


def ties_by_function(product: Product, ties: Sequence[Tie], judge: Judge, is_strict: bool) -> list[Tie]:
    """These ties, joined wherever that is inductive. None of them is split.

    If it `is_strict`, no join takes for granted where a register of the implementation starts.
    """
    judge.announce("matching registers")
    wires = [tie for tie in ties if tie.wire]
    stuck_at_one = _stuck_at_one(product, ties, judge)
    units = [tie.inverted_if(tie.start or tie in stuck_at_one) for tie in ties if not tie.wire]
    classes = _Classes(product, units, wires, judge)
    classes.refine()
    if classes.free_unknown_starts():
        classes.refine()
    if is_strict and classes.free_the_implementation():
        classes.refine()
    return classes.ties()


def _stuck_at_one(product: Product, ties: Sequence[Tie], judge: Judge) -> set[Tie]:
    """The registers with no partner and no stated start that never fall. Synthesis makes each a 1."""
    stuck: dict[Tie, int] = {}
    while unsure := [tie for tie in ties if tie.is_loose and tie.start is None and tie not in stuck]:
        assumed = [tie.inverted_if(stuck[tie])._replace(value=FALSE) if tie in stuck else tie for tie in ties]
        tied = Tied(product, assumed)
        changes: list[int] = []  # for each: where it rises, and where it falls
        for tie in unsure:
            register = tie.members[0].register
            must, may = register.next.mapped(tied.image)
            changes += (
                tied.graph.conjoin(register.state ^ 1, must),
                tied.graph.conjoin(register.state, may ^ 1),
            )
        possible = judge.survey(tied.graph, changes).unproved
        rises_and_falls = ((tie, 2 * k in possible, 2 * k + 1 in possible) for k, tie in enumerate(unsure))
        if not (found := {tie: int(rises) for tie, rises, falls in rises_and_falls if not (rises and falls)}):
            break
        stuck |= found
    return {tie for tie, value in stuck.items() if value}


class _Classes:
    """A unit is a given tie, inverted if need be so that it starts at 0. The units of a class are equal."""

    def __init__(self, product: Product, units: list[Tie], wires: list[Tie], judge: Judge) -> None:
        self.product, self.wires, self.judge = product, wires, judge
        self.constants = units
        self.classes: list[list[Tie]] = []
        self.random = Random(0)
        self.wire_cone = product.graph.cone([tie.value or FALSE for tie in wires])

    def ties(self, members: Callable[[Tie], Iterable[Member]] = lambda unit: unit.members) -> list[Tie]:
        constants = [Tie(tuple(members(unit)), FALSE) for unit in self.constants]
        return [*constants, *(Tie(tuple(chain(*map(members, units)))) for units in self.classes), *self.wires]

    def refine(self) -> None:
        width = self.product.graph.inputs
        while True:
            while self._split([self.random.getrandbits(PATTERNS) for _ in range(width)], PATTERNS):
                self.judge.announce("matching registers", f"{len(self.classes):,} classes")
            if not (points := self._telling_points()):
                return
            columns = [int("".join(map(str, column)), 2) for column in zip(*points, strict=True)]
            if not self._split(columns, len(points)):
                raise AssertionError("a step that tells registers apart must split a class")

    def free_unknown_starts(self) -> bool:
        """Namesakes of no stated start must agree from every start, so no guess may bind them needlessly."""

        def is_bound(unit: Tie) -> bool:
            return unit.start is None and not unit.is_loose

        freed = list(filter(is_bound, self.constants))
        self.constants = [unit for unit in self.constants if not is_bound(unit)]
        for units in self.classes:
            if len(units) > 1 and not any(unit.is_loose for unit in units):
                freed += filter(is_bound, units)
                units[:] = [unit for unit in units if not is_bound(unit)]
        self.classes = [*filter(None, self.classes), *([unit] for unit in freed)]
        return bool(freed)

    def free_the_implementation(self) -> bool:
        """A unit that may start anywhere stays only with those of the specification that can follow it."""
        before = len(self.classes)
        self._free_constants()
        parts = []
        for units in self.classes:
            free = [[unit] for unit in units if _is_free(unit)]
            stated = [unit for unit in units if unit.start is not None]
            unstated = [unit for unit in units if unit.start is None and not _is_free(unit)]
            if not free:
                parts.append(units)
                continue
            for part, unit in zip(cycle(free), unstated):
                part.append(unit)
            parts += *free, stated
        self.classes = list(filter(None, parts))
        return len(self.classes) > before

    def _free_constants(self) -> None:
        """Such a unit is no constant. Those that take that value at the same moments make a class with it."""
        unstated = [unit for unit in self.constants if unit.start is None]
        if any(map(_is_free, unstated)):
            trial, candidates = copy(self), set(unstated)
            trial._release(_by_domain(unstated))
            trial.refine()
            classes = ([unit for unit in units if unit in candidates] for units in trial.classes)
            self._release([units for units in classes if any(map(_is_free, units))])
        self._release([[unit] for unit in self.constants if _is_free(unit)])

    def _release(self, classes: list[list[Tie]]) -> None:
        """Make these classes of what were constants."""
        released = set(chain(*classes))
        self.constants = [unit for unit in self.constants if unit not in released]
        self.classes = [*self.classes, *classes]

    def _telling_points(self) -> list[Values]:
        """States that fit the classes, with inputs, from which one step splits a class."""
        tied = Tied(self.product, self.ties())
        guesses = [tie for tie in self.ties(lambda unit: [_speaker(unit)]) if not tie.wire]
        claims = chain(tied.step_claims(guesses), tied.control_claims(guesses))
        pairs = [claim.pair for claim in claims]
        survey = self.judge.survey(tied.graph, [differing(tied.graph, pair) for pair in pairs])
        if survey.points or not survey.open:
            return survey.points
        point = self.judge.difference(tied.graph, [pairs[index] for index in sorted(survey.open)])
        return [] if point is None else [point]

    def _split(self, inputs: list[int], patterns: int) -> bool:
        """Take one step from these patterns, once they fit the classes. Returns whether any class split."""
        simulation = Simulation(self.product.gates, self._fitted(inputs, patterns), patterns)

        def seen(spans: Iterable[Span]) -> _Seen:
            ones = zeros = 0
            for must, may in spans:
                ones = ones << patterns | simulation.value(must)
                zeros = zeros << patterns | simulation.value(may ^ 1)
            return _Seen(ones, zeros)

        def parts(units: list[Tie]) -> Iterator[list[Tie]]:
            for alike in _fitting(units, lambda unit: seen([_speaker(unit).next])):
                yield from _fitting(alike, lambda unit: seen(_speaker(unit).controls))

        before = len(self.classes)
        moved = [unit for unit in self.constants if simulation.value(_speaker(unit).next.must)]
        self.constants = [unit for unit in self.constants if not simulation.value(_speaker(unit).next.must)]
        self.classes = [part for units in (*self.classes, *_by_domain(moved)) for part in parts(units)]
        return len(self.classes) > before

    def _fitted(self, inputs: list[int], patterns: int) -> list[int]:
        """The patterns, with each register taking the value of the first in its class."""
        ones = (1 << patterns) - 1

        def assign(tie: Tie, value: int) -> None:
            for register, is_inverted, _ in tie.members:
                inputs[register.variable] = value ^ ones if is_inverted else value

        for tie in self.ties():
            register, is_inverted, _ = tie.members[0]
            assign(tie, 0 if tie.value is not None else inputs[register.variable] ^ ones * is_inverted)
        cone, support, roots = self.wire_cone
        wires = Simulation(cone.gates(), [inputs[variable] for variable in support], patterns)
        for tie, root in zip(self.wires, roots, strict=True):
            assign(tie, wires.value(root))
        return inputs


def _is_free(unit: Tie) -> bool:
    return any(member.register.is_free for member in unit.members)


def _speaker(unit: Tie) -> Member:
    """The member that stands for a unit: best one that states its clock, and whose next state is defined."""

    def gaps(member: Member) -> tuple[bool, bool]:
        return member.register.domain is None, member.register.next.must != member.register.next.may

    return min(unit.members, key=gaps)


def _by_domain(units: Sequence[Tie]) -> list[list[Tie]]:
    """Apart by what no signal shows of their timing. Those that state none go with the most."""
    domains: dict[Hashable, list[Tie]] = {}
    for unit in units:
        domains.setdefault(_speaker(unit).register.domain, []).append(unit)
    if None in domains and len(domains) > 1:
        unstated = domains.pop(None)
        max(domains.values(), key=len).extend(unstated)
    return list(domains.values())


def _fitting(units: list[Tie], look: Callable[[Tie], _Seen]) -> list[list[Tie]]:
    """Groups in which no two units differ. One that is undefined somewhere joins the first that it fits."""
    if len(units) == 1:
        return [units]
    alike: dict[_Seen, list[Tie]] = {}
    for unit in units:
        alike.setdefault(look(unit), []).append(unit)
    anywhere = 0
    for seen in alike:
        anywhere |= seen.ones | seen.zeros
    groups: list[tuple[_Seen, list[Tie]]] = []
    for seen in sorted(alike, key=lambda seen: -seen.defined):
        has_gaps = seen.ones | seen.zeros != anywhere
        place = (
            next((k for k, (other, _) in enumerate(groups) if seen.fits(other)), None) if has_gaps else None
        )
        if place is None:
            groups.append((seen, alike[seen]))
        else:
            other, members = groups[place]
            groups[place] = _Seen(seen.ones | other.ones, seen.zeros | other.zeros), members + alike[seen]
    return [members for _, members in groups]
