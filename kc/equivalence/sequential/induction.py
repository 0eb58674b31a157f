"""The proofs by induction that kc tries for a pair of machines, from one step to an invariant over events."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from kc.equivalence.buses import bus_of
from kc.equivalence.questions import Judge, Values
from kc.equivalence.sequential.classes import Claim, Tie, Tied, alone, holds_at_start, registers_of
from kc.equivalence.sequential.clocking import x_input
from kc.equivalence.sequential.correspondence import ties_by_function
from kc.equivalence.sequential.invariants import InvariantSearch
from kc.equivalence.sequential.name_matching import namesakes
from kc.equivalence.sequential.product import Product, Register
from kc.equivalence.sequential.starting import starts_well
from kc.equivalence.sequential.tracer import Tracer

FEW_TIES = 32  # with no more, the search over all registers at once is quick


class Step(NamedTuple):
    """One step of induction over some ties. It fails at `point`, unless that is None."""

    tied: Tied
    claims: list[Claim]
    point: Values | None


class Proof(NamedTuple):
    ties: Sequence[Tie]
    named: Sequence[Tie]  # the ties by name that those were made from
    is_by_invariant: bool = False
    unknown: Sequence[Tie] = ()  # those that start as x in it


def step_over(product: Product, ties: Sequence[Tie], judge: Judge, has_controls: bool = False) -> Step:
    tied = Tied(product, ties)
    claims = [*tied.output_claims(), *tied.step_claims(ties)]
    claims += tied.control_claims(ties) if has_controls else ()
    return Step(tied, claims, judge.difference(tied.graph, [claim.pair for claim in claims]))


def buses_of(registers: Iterable[Register]) -> set[str]:
    return {bus_of(register.name) for register in registers}


class Proofs:
    """Each attempt trusts fewer names than the one before.

    `loose` are the buses with a register that has no partner, and `suspects` those that a failed step blames.
    """

    def __init__(self, tracer: Tracer, loose: set[str], suspects: set[str]) -> None:
        self.tracer, self.suspects = tracer, suspects
        self.product, self.named, self.judge = tracer.product, tracer.named, tracer.judge
        self.search = InvariantSearch(self.product, self.judge)
        self.timing = self.product.timing_comparison()
        doubtful = tracer.strays | loose
        dropped = [tie for tie in self.named if buses_of(tie.registers) & doubtful or not self._is_alike(tie)]
        self.trusted = _without(self.named, dropped)

    def by_one_step(self) -> Proof | None:
        return self._one_step(self._joined, self.trusted)

    def by_invariant(self) -> Proof | None:
        if (named := self._without_controller()) and (proof := self._over_ties(named, named, is_local=True)):
            return proof
        if proof := self._over_ties(self._joined, self.trusted):
            return proof
        tried = [self.trusted]
        for named in self._with_fewer_names():
            if named not in tried:
                tried.append(named)
                ties = ties_by_function(self.product, named, self.judge, is_strict=True)
                if proof := self._one_step(ties, named) or self._over_ties(ties, named):
                    return proof
        # With no match by function either, an x of the specification stays one.
        return self._over_ties(tried[-1], tried[-1]) or self._over_events()

    @cached_property
    def _joined(self) -> list[Tie]:
        return ties_by_function(self.product, self.trusted, self.judge, is_strict=True)

    def _is_alike(self, tie: Tie) -> bool:
        """Whether its registers start alike and have one kind of clock."""
        is_mistimed = any(any(self.timing.compare(a.timing, b.timing)) for a, b in namesakes([tie]))
        return not is_mistimed and holds_at_start(self.product, tie, self.product.roles)

    def _without_controller(self) -> list[Tie] | None:
        """In a large machine, the suspect that reads the fewest signals is unpaired.

        That is mostly a counter or a state machine, and the step fails only for a value that it never has.
        """
        buses: dict[str, list[Tie]] = {}
        for tie in self.trusted:
            if suspect := min(buses_of(tie.registers) & self.suspects, default=None):
                buses.setdefault(suspect, []).append(tie)
        candidates = [
            ties for ties in buses.values() if ties[1:] and all(map(self._has_start, registers_of(ties)))
        ]
        if len(self.trusted) <= FEW_TIES or not candidates:
            return None

        def signals_read(ties: list[Tie]) -> int:
            return len(self.product.support(register.next.must for register in registers_of(ties)))

        return _without(self.trusted, min(candidates, key=signals_read))

    def _with_fewer_names(self) -> Iterator[list[Tie]]:
        """Registers that nothing sets stay paired, since they can agree only by starting alike."""
        parted = [tie for tie in self.trusted if all(map(self._has_start, tie.registers))]
        yield _without(self.trusted, [tie for tie in parted if buses_of(tie.registers) & self.suspects])
        yield _without(self.trusted, parted)

    def _has_start(self, register: Register) -> bool:
        return register.initial is not None or not register.is_specified or self.tracer.is_settable(register)

    def _one_step(self, ties: Sequence[Tie], named: Sequence[Tie]) -> Proof | None:
        holds = step_over(self.product, ties, self.judge, has_controls=True).point is None
        return Proof(ties, named) if holds and starts_well(self.product, ties, self.judge) else None

    def _over_ties(self, ties: Sequence[Tie], named: Sequence[Tie], is_local: bool = False) -> Proof | None:
        """First over the loose registers alone. Then over the paired ones too, unless it `is_local`."""
        if any(tie.is_free_wire or (tie.wire and self._unknown(ties)) for tie in ties):
            # An x would pass into the implementation.
            ties = _without(ties, [tie for tie in ties if tie.wire])
        assert all(holds_at_start(self.product, tie, self.product.roles) for tie in ties)
        loose, varying = [tie for tie in ties if tie.is_loose], [tie for tie in ties if tie.value is None]
        unknown = self._unknown(ties)
        for states in [loose] * (0 < len(loose) < len(varying)) + [varying] * (not is_local):
            if self.search.over_ties(ties, states, unknown):
                return Proof(ties, named, True, unknown)
        return None

    def _unknown(self, ties: Sequence[Tie]) -> list[Tie]:
        """Those of the specification alone that start as x. One that nothing sets would hide its fan-out."""
        unstated = (tie for tie in ties if tie.is_loose and tie.start is None)
        is_settable = self.tracer.is_settable
        return [
            tie for tie in unstated if all(one.is_specified and is_settable(one) for one in tie.registers)
        ]

    def _over_events(self) -> Proof | None:
        if (system := self.tracer.events) is None:
            return None
        singles = _without(self.named, self.named)
        unknown = self._unknown(singles)
        variables = {register.variable for register in registers_of(unknown)}
        chosen = {
            one.variable: 0 for one in registers_of(singles) if one.initial is None and one.is_specified
        }
        system = system._replace(start={**system.start, **chosen})
        if self.search.over(system, {x_input(self.product), *variables}):
            return Proof(singles, singles, True, unknown)
        return None


def _without(ties: Sequence[Tie], dropped: Sequence[Tie]) -> list[Tie]:
    """With each register of the dropped ties on its own."""
    gone = set(dropped)
    return [part for tie in ties for part in (map(alone, tie.registers) if tie in gone else [tie])]
