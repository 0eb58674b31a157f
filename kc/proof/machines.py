"""Whether two machines give the same outputs in every cycle.

Registers are tied by name and then by function, and one step of induction settles most pairs. Where it
fails, kc looks for a trace. Where registers are left over, or namesakes part ways, it seeks another proof.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import NamedTuple

from kc.errors import BudgetExceeded
from kc.logic.netlist import FALSE, Latch, Netlist
from kc.native._core import Budget, Graph
from kc.proof.buses import bus_of, listed
from kc.proof.census import census, on_clocks, on_matching, on_starting
from kc.proof.correspondence import ties_by_function
from kc.proof.effort import Crew
from kc.proof.equivalence import assumptions
from kc.proof.explanation import explained, holds_whatever
from kc.proof.induction import is_inductive
from kc.proof.latches import TimingComparison
from kc.proof.miter import differing
from kc.proof.namesakes import namesakes, ties_by_name, variable_names
from kc.proof.product import Product, Register
from kc.proof.questions import Judge, Values
from kc.proof.replay import replay_step
from kc.proof.ties import Claim, Tie, Tied, alone, observed, registers_of, unpartnered
from kc.proof.tracer import Tracer
from kc.proof.verdict import Trace, Undecided, Verdict
from kc.words import some


def equivalent_machines(
    a: Netlist, b: Netlist, by: str | None, cycles: int | None, budget: Budget, crew: Crew
) -> Verdict:
    """`cycles` is how far to look for a trace. Without it, the search stops where it becomes hard."""
    return _Comparison(Product(a, b, by), by, cycles, Judge(budget, crew)).verdict()


class _Step(NamedTuple):
    """One step of induction over some ties. It fails at `point`, unless that is None."""

    tied: Tied
    claims: list[Claim]
    point: Values | None


class _Comparison:
    def __init__(self, product: Product, by: str | None, cycles: int | None, judge: Judge) -> None:
        self.product, self.cycles, self.judge = product, cycles, judge
        ties = ties_by_name(product, by)
        self.names = variable_names(product, ties)
        self.named = observed(product, ties)
        self.notes = [*product.matching.notes, *assumptions(*product.sides)]

    def verdict(self) -> Verdict:
        step = None if any(tie.is_loose for tie in self.named) else self._step(self.named)
        # With every register paired, only a stated start can make one a constant or the copy of another.
        if step is None or (step.point is not None and any(tie.start is not None for tie in self.named)):
            step = self._step(ties_by_function(self.product, self.named, self.judge))
        if step.point is None:
            return self._proved(step.tied, self.named, {})
        return self._refuted(step, step.point)

    @cached_property
    def tracer(self) -> Tracer:
        return Tracer(self.product, self.named, self.cycles, self.judge)

    def _step(self, ties: Sequence[Tie]) -> _Step:
        tied = Tied(self.product, ties)
        claims = [*tied.output_claims(), *tied.step_claims(ties)]
        return _Step(tied, claims, self.judge.difference(tied.graph, [claim.pair for claim in claims]))

    def _proved(self, tied: Tied, named: Sequence[Tie], starts: Mapping[Tie, int]) -> Verdict:
        """The outputs and next states agree. What is left is whether namesakes start and change alike."""
        timing = TimingComparison(*self.product.sides, self.product.matching)
        matches = census(self.product, tied.ties, "induction" if starts else "unobserved")
        verdict = Verdict(True, None, None, self.product.matching.by, registers=matches)
        for ours, theirs in namesakes(named):
            for cause in timing.compare(ours.timing, theirs.timing):
                return self._mistimed(verdict, ours.timing.latch, cause)
        if not starts:  # an invariant covers the controls too
            for signals, (latch, cause) in timing.signals.items():
                miter = tied.graph.differ(*map(tied.image, signals))
                if (point := self.judge.witness(tied.graph, miter)) is not None:
                    shown = self._shown(verdict, tied, {latch.next_state: miter}, point)
                    return self._mistimed(shown, latch, cause)
        assumed = [*on_starting(tied.ties, starts), *timing.notes, *on_clocks(tied.ties, starts)]
        return replace(verdict, notes=(*self.notes, *on_matching(matches), *assumed))

    def _mistimed(self, verdict: Verdict, latch: Latch, cause: str) -> Verdict:
        return replace(
            verdict,
            equivalent=False,
            output=latch.next_state,
            counterexample=verdict.counterexample or {},
            latch=latch.state,
            cause=cause,
            failing=(latch.next_state,),
            trace=self.tracer.simulate_outputs(),
            notes=(*self.notes, *on_matching(verdict.registers)),
        )

    def _shown(self, verdict: Verdict, tied: Tied, miters: Mapping[str, int], point: Values) -> Verdict:
        """With the counterexample, in which each register has the value of its tie."""
        values = Graph(0).graft(tied.graph, point, tied.values)
        verdict = replace(verdict, counterexample=dict(zip(self.names, values, strict=True)))
        return explained(verdict, tied.graph, miters, point, self.names, self.judge, most_gates=inf)

    def _refuted(self, step: _Step, point: Values) -> Verdict:
        """The step fails at `point`. That stands only if it does so whatever the loose registers hold."""
        tied, miters = step.tied, dict[str, int]()
        for claim in step.claims:
            miter = differing(tied.graph, claim.pair)
            miters[claim.name] = tied.graph.disjoin(miters.get(claim.name, FALSE), miter)
        matches = census(self.product, tied.ties, "unmatched")
        notes = (*self.notes, *on_matching(matches))
        verdict = Verdict(False, None, None, self.product.matching.by, notes=notes, registers=matches)
        verdict = self._shown(verdict, tied, miters, point)
        replay_step(tied, step.claims, point)
        loose = unpartnered(self.product, tied.ties)
        failure = tied.graph.any_of([miters[name] for name in verdict.failing])
        is_firm = holds_whatever(tied.graph, failure, point, {one.variable for one in loose}, self.judge)
        needs_state = not set(self.product.inputs).issuperset(verdict.essential or ())
        try:
            return self._followed_up(replace(verdict, may_be_unreachable=needs_state), loose, is_firm)
        except Undecided:
            raise
        except BudgetExceeded as error:
            if loose:
                raise
            note = f"the search for a trace was cut short: {error}"
            return replace(verdict, may_be_unreachable=needs_state, notes=(*verdict.notes, note))

    def _followed_up(self, verdict: Verdict, loose: Sequence[Register], is_firm: bool) -> Verdict:
        """A trace, another proof, or else the verdict as it is."""
        tracer, parting, strays = self.tracer, None, set[str]()
        if not (trace := tracer.simulate_outputs()):
            parting, strays = tracer.parting()
            if (loose or strays) and (proof := self._other_proof(strays | _buses(loose))) is not None:
                return proof
            trace = tracer.solve_outputs()
        if trace:
            verdict = replace(verdict, trace=trace, may_be_unreachable=False)
            return verdict if is_firm else self._at_the_end(verdict, trace)
        if not is_firm or strays & _buses(loose):
            names = some(listed(dict.fromkeys(register.name for register in loose)))
            cause = f"registers have no partner ({names}); kc finds no invariant, and {tracer.outcome()}"
            raise Undecided(cause, verdict.notes, verdict.registers)
        return replace(
            verdict,
            trace=parting,
            may_be_unreachable=verdict.may_be_unreachable and not parting,
            cycles=tracer.cleared,
            notes=verdict.notes + (tracer.outcome(),) * (not tracer.is_finished),
        )

    def _at_the_end(self, verdict: Verdict, trace: Trace) -> Verdict:
        """With the trace's last cycle for a counterexample, since loose registers make the step's idle."""
        counterexample = dict(trace.inputs[-1])
        for register in self.product.registers:
            value = trace.waves[register.side][register.name][-1]
            counterexample.setdefault(self.names[register.variable], value or 0)
        failing = tuple(trace.failing)
        shown = replace(verdict, output=failing[0], counterexample=counterexample, essential=counterexample)
        return replace(shown, failing=failing, failing_elsewhere=())

    def _other_proof(self, doubtful: set[str]) -> Verdict | None:
        """First without the names of these buses, and then without any."""
        singles = list(map(alone, registers_of(self.named)))
        trusted: list[Tie] = []
        for tie in self.named:
            registers = registers_of([tie])
            trusted += map(alone, registers) if _buses(registers) & doubtful else [tie]
        step = self._step(ties_by_function(self.product, trusted, self.judge))
        if step.point is None:
            return self._proved(step.tied, trusted, {})
        if (proof := self._by_invariant(step.tied.ties, trusted)) is not None:
            return proof
        if trusted != singles:
            step = self._step(ties_by_function(self.product, singles, self.judge))
            if step.point is None:
                return self._proved(step.tied, singles, {})
        return self._by_invariant(singles, singles)

    def _by_invariant(self, ties: Sequence[Tie], named: Sequence[Tie]) -> Verdict | None:
        starts = self.tracer.starts([tie for tie in ties if tie.is_loose])
        if starts and is_inductive(self.product, ties, starts, self.judge):
            return self._proved(Tied(self.product, ties), named, starts)
        return None


def _buses(registers: Sequence[Register]) -> set[str]:
    return {bus_of(register.name) for register in registers}
