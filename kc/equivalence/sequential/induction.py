"""The proofs by induction that kc tries for a pair of machines, from one step to an invariant over events."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from kc.equivalence.buses import bus_of
from kc.equivalence.sequential.base_case import base_case_holds
from kc.equivalence.sequential.classes import (
    Classes,
    EqClass,
    Member,
    ReducedProduct,
    holds_initially,
    registers_of,
)
from kc.equivalence.sequential.clocking import x_input
from kc.equivalence.sequential.correspondence import classes_by_function
from kc.equivalence.sequential.invariants import InvariantSearch
from kc.equivalence.sequential.name_matching import matched_pairs
from kc.equivalence.sequential.product import Product, Register
from kc.equivalence.sequential.tracer import Tracer

FEW_CLASSES = 32  # with no more, the search over all registers at once is quick


class InductionStep(ReducedProduct):
    """One step of induction over some classes. It fails at `point`, unless that is None."""

    def __init__(self, product: Product, classes: Classes, has_controls: bool = False) -> None:
        super().__init__(product, classes)
        self.checked = self.obligations(has_controls)
        self.point = product.checker.difference(self.graph, [one.pair for one in self.checked])


class Proof(NamedTuple):
    classes: Classes
    named: Classes  # the classes by name that those were made from
    is_by_invariant: bool = False
    unknown: Classes = ()  # those that start as x in it


def buses_of(registers: Iterable[Register]) -> set[str]:
    return {bus_of(register.name) for register in registers}


class ProofSearch:
    """Each attempt trusts fewer names than the one before.

    `unmatched` are the buses with an unmatched register, and `suspects` those in the failed induction step.
    """

    def __init__(self, tracer: Tracer, unmatched: set[str], suspects: set[str]) -> None:
        self.tracer, self.suspects = tracer, suspects
        self.product, self.named = tracer.product, tracer.named
        self.search = InvariantSearch(self.product)
        self.timing = self.product.timing_comparison()
        untrusted = tracer.diverging | unmatched
        dropped = (cls for cls in self.named if buses_of(cls.registers) & untrusted or self._is_unlike(cls))
        self.trusted = _split_up(self.named, dropped)

    def by_one_step(self) -> Proof | None:
        return self._one_step(self._merged, self.trusted)

    def by_invariant(self) -> Proof | None:
        named = self._without_controller()
        if named and (proof := self._over_classes(named, named, is_local=True)):
            return proof
        if proof := self._over_classes(self._merged, self.trusted):
            return proof
        tried = [self.trusted]
        for named in self._with_fewer_names():
            if named not in tried:
                tried.append(named)
                classes = classes_by_function(self.product, named, for_any_start=True)
                if proof := self._one_step(classes, named) or self._over_classes(classes, named):
                    return proof
        # With no match by function either, an x of the specification stays one.
        return self._over_classes(tried[-1], tried[-1]) or self._over_events()

    @cached_property
    def _merged(self) -> Classes:
        return classes_by_function(self.product, self.trusted, for_any_start=True)

    def _is_unlike(self, cls: EqClass) -> bool:
        """Whether its registers differ in their initial values or their kind of clock."""
        has_mismatch = any(any(self.timing.compare(a.timing, b.timing)) for a, b in matched_pairs([cls]))
        return has_mismatch or not holds_initially(self.product, cls, self.product.roles)

    def _without_controller(self) -> list[EqClass] | None:
        """In a large machine, the match of the suspect with the smallest support is dropped.

        That is mostly a counter or a state machine, and the step fails only for a value that it never has.
        """
        buses: dict[str, list[EqClass]] = {}
        for cls in self.trusted:
            if suspect := min(buses_of(cls.registers) & self.suspects, default=None):
                buses.setdefault(suspect, []).append(cls)
        candidates = [bus for bus in buses.values() if bus[1:] and all(map(self._has_start, bus))]
        if len(self.trusted) <= FEW_CLASSES or not candidates:
            return None

        def signals_read(classes: list[EqClass]) -> int:
            return len(self.product.support(register.next.must for register in registers_of(classes)))

        return _split_up(self.trusted, min(candidates, key=signals_read))

    def _with_fewer_names(self) -> Iterator[list[EqClass]]:
        """Registers that nothing sets stay matched, since they can agree only by starting alike."""
        initialised = [cls for cls in self.trusted if self._has_start(cls)]
        yield _split_up(self.trusted, [cls for cls in initialised if buses_of(cls.registers) & self.suspects])
        yield _split_up(self.trusted, initialised)

    def _has_start(self, cls: EqClass) -> bool:
        unstated = (one for one in cls.registers if one.initial is None and one.is_specified)
        return all(map(self.tracer.is_settable, unstated))

    def _one_step(self, classes: Classes, named: Classes) -> Proof | None:
        holds = InductionStep(self.product, classes, has_controls=True).point is None
        return Proof(classes, named) if holds and base_case_holds(self.product, classes) else None

    def _over_classes(self, classes: Classes, named: Classes, is_local: bool = False) -> Proof | None:
        """First over the unmatched registers alone. Then over the matched ones too, unless it `is_local`."""
        if any(cls.is_free_wire or (cls.wire and self._unknown(classes)) for cls in classes):
            # An x would pass into the implementation.
            classes = _split_up(classes, [cls for cls in classes if cls.wire])
        assert all(holds_initially(self.product, cls, self.product.roles) for cls in classes)
        unmatched = [cls for cls in classes if cls.is_unmatched]
        varying = [cls for cls in classes if cls.value is None]
        unknown = self._unknown(classes)
        for states in [unmatched] * (0 < len(unmatched) < len(varying)) + [varying] * (not is_local):
            if self.search.over_classes(classes, states, unknown):
                return Proof(classes, named, True, unknown)
        return None

    def _unknown(self, classes: Classes) -> list[EqClass]:
        """Those of the specification alone that start as x. One that nothing sets would hide its fan-out."""
        unstated = (cls for cls in classes if cls.is_unmatched and cls.start is None)
        return [cls for cls in unstated if not cls.is_free and self._has_start(cls)]

    def _over_events(self) -> Proof | None:
        if (system := self.tracer.events) is None:
            return None
        singles = _split_up(self.named, self.named)
        unknown = self._unknown(singles)
        variables = {register.variable for register in registers_of(unknown)}
        chosen = {one.variable: 0 for one in self.tracer.unstated if one.is_specified}
        system = system._replace(start={**system.start, **chosen})
        if self.search.over(system, {x_input(self.product), *variables}):
            return Proof(singles, singles, True, unknown)
        return None


def _split_up(classes: Classes, dropped: Iterable[EqClass]) -> list[EqClass]:
    """With each register of the dropped classes on its own."""
    parts = {cls: [EqClass((Member(one),)) for one in cls.registers] for cls in dropped}
    return [part for cls in classes for part in parts.get(cls, [cls])]
