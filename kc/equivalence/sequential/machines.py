"""Whether two machines give the same outputs in every cycle.

Registers are tied by name and then by function, and one step of induction settles most pairs. Where it does
not, only a trace or another clock makes the sides different, and only an invariant makes them equivalent.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from kc.equivalence.buses import bus_of, listed
from kc.equivalence.combinational import assumptions
from kc.equivalence.explanation import explained, holds_whatever
from kc.equivalence.latches import Mismatch
from kc.equivalence.ports import differing
from kc.equivalence.questions import Judge, Values
from kc.equivalence.sequential.classes import Tie, Tied, holds_at_start, observed, registers_of, unpartnered
from kc.equivalence.sequential.correspondence import ties_by_function
from kc.equivalence.sequential.induction import Proof, Proofs, Step, buses_of, step_over
from kc.equivalence.sequential.match_report import census, on_clocks, on_matching, on_starting
from kc.equivalence.sequential.name_matching import namesakes, ties_by_name, variable_names
from kc.equivalence.sequential.product import Product, Register
from kc.equivalence.sequential.replay import replay_step
from kc.equivalence.sequential.starting import starts_well, unsettled
from kc.equivalence.sequential.tracer import Tracer
from kc.equivalence.specification import SIDES, Roles, has_x, with_lasting_x
from kc.equivalence.verdict import Trace, Undecided, Verdict
from kc.errors import BudgetExceeded
from kc.logic.netlist import FALSE, Netlist
from kc.native._core import Graph
from kc.solvers.effort import Outgrown
from kc.words import some

MOST_BRIEF_GATES = 1_000  # for traces and invariants in a brief comparison; with more they take seconds


class _Doubt(NamedTuple):
    """Why the first step of induction is no proof."""

    verdict: Verdict  # what is known, should there be neither a trace nor another proof
    suspects: set[str]  # the buses whose registers that step blames
    loose: Sequence[Register] = ()
    is_firm: bool = True  # whether the step fails whatever the loose registers hold


class SequentialCheck:
    """`cycles` is how far to look for a trace. Without it, the search stops where it becomes hard."""

    def __init__(
        self, a: Netlist, b: Netlist, by: str | None, roles: Roles, cycles: int | None, judge: Judge
    ) -> None:
        a = with_lasting_x(a, judge) if roles[0] else a
        b = with_lasting_x(b, judge) if roles[1] else b
        self.product = product = Product(a, b, by, roles)
        self.cycles, self.judge, self.have_x = cycles, judge, (has_x(a), has_x(b))
        ties = ties_by_name(product, by)
        self.names = variable_names(product, ties)
        self.named = observed(product, ties)
        self.notes = [*product.matching.notes, *assumptions(a, b, roles)]

    def verdict(self) -> Verdict:
        """The first step lets both sides start where it likes, so its failure shows a change of logic."""
        product, judge = self.product, self.judge
        step = None if any(tie.is_loose for tie in self.named) else step_over(product, self.named, judge)
        # With every register paired, only a stated start can make one a constant or the copy of another.
        if step is None or (step.point is not None and any(tie.start is not None for tie in self.named)):
            step = step_over(product, ties_by_function(product, self.named, judge, is_strict=False), judge)
        doubt = (
            self._mistimed(step.tied) or self._misstarted(step.tied)
            if step.point is None
            else self._refuted(step, step.point)
        )
        if doubt is None:
            return self._proved(Proof(step.tied.ties, self.named))
        if judge.is_brief and len(product.graph) > MOST_BRIEF_GATES:
            raise Outgrown
        try:
            return self._followed_up(doubt)
        except Undecided:
            raise
        except BudgetExceeded as error:
            if doubt.loose:
                raise
            return replace(doubt.verdict, notes=(*doubt.verdict.notes, f"the search was cut short: {error}"))

    def _proved(self, proof: Proof) -> Verdict:
        product, (ties, named, is_by_invariant, unknown) = self.product, proof
        timing = self.product.timing_comparison()
        for ours, theirs in namesakes(named):
            list(timing.compare(ours.timing, theirs.timing))  # for its notes
        verdict = self._reported(ties, "induction" if is_by_invariant else "unobserved")
        assumed = [*on_starting(product, ties, unknown), *timing.notes, *on_clocks(ties, is_by_invariant)]
        is_mutual = not unknown and all(holds_at_start(product, tie, product.roles[::-1]) for tie in ties)
        rests_on_spec = self.have_x[not product.roles[0]] or not is_mutual
        return replace(
            verdict, equivalent=True, notes=(*verdict.notes, *assumed), rests_on_spec=rests_on_spec
        )

    def _undecided(self, tied: Tied, loose: str) -> Verdict:
        is_open = self.have_x[self.product.roles[0]] or any(one.is_free for one in registers_of(self.named))
        return replace(self._reported(tied.ties, loose), is_undecided=True, rests_on_spec=is_open)

    def _reported(self, ties: Sequence[Tie], loose: str) -> Verdict:
        """A verdict that says only how the registers were matched."""
        matches = census(self.product, ties, loose)
        notes = (*self.notes, *on_matching(matches))
        return Verdict(False, None, None, self.product.matching.by, notes=notes, registers=matches)

    def _mistimed(self, tied: Tied) -> _Doubt | None:
        """The outputs and next states agree. What is left is whether namesakes start and change alike."""
        timing, verdict = self.product.timing_comparison(), self._undecided(tied, "unobserved")
        found = [
            mismatch
            for ours, theirs in namesakes(self.named)
            for mismatch in timing.compare(ours.timing, theirs.timing)
        ]
        if found:
            mismatch = max(found, key=lambda mismatch: mismatch.is_of_clock)
            return _Doubt(_with_mismatch(verdict, mismatch), {bus_of(one.latch.state) for one in found})
        for signals, mismatch in timing.signals.items():
            miter = tied.graph.differ(*map(tied.image, signals))
            if (point := self.judge.witness(tied.graph, miter)) is not None:
                shown = self._shown(verdict, tied, {mismatch.latch.next_state: miter}, point)
                mismatch = mismatch._replace(
                    is_of_clock=mismatch.is_of_clock and not self._needs_state(shown)
                )
                return _Doubt(_with_mismatch(shown, mismatch), {bus_of(mismatch.latch.state)})
        return None

    def _misstarted(self, tied: Tied) -> _Doubt | None:
        """All agrees, but perhaps only from some of the implementation's starts."""
        if starts_well(self.product, tied.ties, self.judge):
            return None
        register = max(
            registers_of(unsettled(self.product, tied.ties)), key=lambda register: register.is_free
        )
        cause = f"has no initial value on the {SIDES[register.side]} side, and the proof would need one"
        mismatch = Mismatch(register.timing.latch, cause)
        return _Doubt(_with_mismatch(self._undecided(tied, "unobserved"), mismatch), set())

    def _refuted(self, step: Step, point: Values) -> _Doubt:
        """The step fails at `point`. That says much only if it does so whatever the loose registers hold."""
        tied, miters = step.tied, dict[str, int]()
        for claim in step.claims:
            miter = differing(tied.graph, claim.pair)
            miters[claim.name] = tied.graph.disjoin(miters.get(claim.name, FALSE), miter)
        verdict = self._shown(self._undecided(tied, "unmatched"), tied, miters, point)
        replay_step(tied, step.claims, point)
        loose = unpartnered(self.product, tied.ties)
        failure = tied.graph.any_of([miters[name] for name in verdict.failing])
        is_firm = holds_whatever(tied.graph, failure, point, {one.variable for one in loose}, self.judge)
        failing = {*verdict.failing, *verdict.failing_elsewhere}
        blamed = registers_of(claim.tie for claim in step.claims if claim.tie and claim.name in failing)
        suspects = buses_of(blamed) | set(map(bus_of, verdict.essential or ()))
        return _Doubt(
            replace(verdict, may_be_unreachable=self._needs_state(verdict)), suspects, loose, is_firm
        )

    def _shown(self, verdict: Verdict, tied: Tied, miters: Mapping[str, int], point: Values) -> Verdict:
        """With the counterexample, in which each register has the value of its tie."""
        values = Graph(0).graft(tied.graph, point, tied.values)
        choices = {self.names[port] for port in self.product.choices}
        counterexample = {k: bit for k, bit in zip(self.names, values, strict=True) if k not in choices}
        verdict = explained(verdict, tied.graph, miters, point, self.names, self.judge, most_gates=inf)
        essential = {name: bit for name, bit in (verdict.essential or {}).items() if name not in choices}
        return replace(verdict, counterexample=counterexample, essential=essential)

    def _needs_state(self, verdict: Verdict) -> bool:
        return not set(self.product.inputs).issuperset(verdict.essential or ())

    def _followed_up(self, doubt: _Doubt) -> Verdict:
        """A trace, another proof, or else the doubt as it is. The cheap searches come first."""
        tracer, verdict = Tracer(self.product, self.named, self.cycles, self.judge), doubt.verdict
        if trace := tracer.by_chance():
            return self._traced(doubt, trace)
        proofs = Proofs(tracer, buses_of(doubt.loose), doubt.suspects)
        if proof := proofs.by_one_step():
            return self._proved(proof)
        if trace := tracer.by_solving(tracer.cycles):
            return self._traced(doubt, trace)
        if proof := proofs.by_invariant():
            return self._proved(proof)
        if not self.judge.is_brief and (trace := tracer.at_length()):
            return self._traced(doubt, trace)
        if verdict.latch is not None:
            return replace(verdict, cycles=tracer.cleared)
        parting = tracer.parting()
        strays = tracer.strays | set(map(bus_of, parting.failing if parting else ()))
        if not doubt.is_firm or strays & buses_of(doubt.loose):
            names = some(listed(register.name for register in doubt.loose))
            cause = f"registers have no partner ({names}); kc finds no invariant, and {tracer.outcome()}"
            raise Undecided(cause, verdict)
        return replace(
            verdict,
            trace=parting,
            may_be_unreachable=verdict.may_be_unreachable and not parting,
            cycles=tracer.cleared,
            notes=(*verdict.notes, tracer.outcome()),
        )

    def _traced(self, doubt: _Doubt, trace: Trace) -> Verdict:
        has_x = any("x" in pair for pair in trace.values.values())
        verdict = replace(
            doubt.verdict,
            trace=trace,
            values=trace.values,
            may_be_unreachable=False,
            is_undecided=False,
            rests_on_spec=has_x or bool(trace.start) or any(trace.choices),
        )
        if doubt.is_firm:
            return verdict
        # The step's counterexample says nothing, so the trace's last cycle takes its place.
        counterexample = dict(trace.inputs[-1])
        for register in self.product.registers:
            value = trace.waves[register.side][register.name][-1]
            counterexample.setdefault(self.names[register.variable], int(value == 1))
        failing = tuple(trace.failing)
        shown = replace(verdict, output=failing[0], counterexample=counterexample, essential=counterexample)
        return replace(shown, failing=failing, failing_elsewhere=())


def _with_mismatch(verdict: Verdict, mismatch: Mismatch) -> Verdict:
    return replace(mismatch.verdict(verdict), counterexample=verdict.counterexample or {})
