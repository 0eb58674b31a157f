"""Whether two machines give the same outputs in every cycle.

Registers are matched by name and then by function, and one step of induction settles most pairs. Where it
fails, only a trace or another clock makes the sides different, and only an invariant makes them equivalent.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from kc.equivalence.buses import bus_of, listed
from kc.equivalence.checker import Checker, Values
from kc.equivalence.combinational import assumptions
from kc.equivalence.explanation import explained, holds_for_all
from kc.equivalence.latches import Mismatch, TimingComparison
from kc.equivalence.ports import miter_of
from kc.equivalence.sequential import match_report
from kc.equivalence.sequential.base_case import base_case_holds, delayed_classes
from kc.equivalence.sequential.classes import (
    Classes,
    ReducedProduct,
    cone_of_influence,
    holds_initially,
    registers_of,
    wire_support,
)
from kc.equivalence.sequential.correspondence import classes_by_function
from kc.equivalence.sequential.induction import InductionStep, Proof, ProofSearch, buses_of
from kc.equivalence.sequential.name_matching import classes_by_name, matched_pairs, variable_names
from kc.equivalence.sequential.product import Product, Register
from kc.equivalence.sequential.replay import replay_step
from kc.equivalence.sequential.tracer import Tracer
from kc.equivalence.specification import SIDES, Roles, has_x, with_stuck_x
from kc.equivalence.verdict import Trace, Undecided, Verdict, noted
from kc.errors import BudgetExceeded
from kc.logic.netlist import FALSE, Netlist
from kc.native._core import Graph
from kc.solvers.effort import EffortExceeded
from kc.words import some

MOST_BRIEF_GATES = 1_000  # for traces and invariants in a brief comparison; with more they take seconds


class _Failure(NamedTuple):
    """Why the first step of induction is no proof."""

    verdict: Verdict  # what is known, should there be neither a trace nor another proof
    suspects: set[str]  # the buses whose registers take part in the failure
    unmatched: Sequence[Register] = ()
    is_valid: bool = True  # whether the counterexample holds for all values of the unmatched registers


class SequentialCheck:
    """`cycles` is how far to look for a trace. Without it, the search stops where it becomes hard."""

    def __init__(
        self, a: Netlist, b: Netlist, by: str | None, roles: Roles, cycles: int | None, checker: Checker
    ) -> None:
        a = with_stuck_x(a, checker) if roles[0] else a
        b = with_stuck_x(b, checker) if roles[1] else b
        self.product = product = Product(a, b, by, roles, checker)
        self.cycles, self.checker, self.have_x = cycles, checker, (has_x(a), has_x(b))
        classes = classes_by_name(product, by)
        self.names = variable_names(product, classes)
        self.named = cone_of_influence(product, classes)
        self.notes = [*product.matching.notes, *assumptions(a, b, roles)]

    def verdict(self) -> Verdict:
        """The first induction step assumes any initial values it needs, so it fails only on the logic."""
        product, named = self.product, self.named
        step = None if any(cls.is_unmatched for cls in named) else InductionStep(product, named)
        # With every register paired, only a stated start can make one a constant or the copy of another.
        if step is None or (step.point is not None and any(cls.start is not None for cls in named)):
            step = InductionStep(product, classes_by_function(product, named, for_any_start=False))
        if step.point is not None:
            failure = self._step_failure(step, step.point)
        elif found := self._timing_failure(step) or self._base_case_failure(step):
            failure = found
        else:
            return self._proved(Proof(step.classes, named))
        if self.checker.is_brief and len(product.graph) > MOST_BRIEF_GATES:
            raise EffortExceeded
        try:
            return self._resolved(failure)
        except Undecided:
            raise
        except BudgetExceeded as error:
            if failure.unmatched:
                raise
            return noted(failure.verdict, f"the search was cut short: {error}")

    def _proved(self, proof: Proof) -> Verdict:
        product, (classes, named, is_by_invariant, unknown) = self.product, proof
        timing, _ = self._compare_timing(named)
        verdict = self._reported(classes, "induction" if is_by_invariant else "unobserved")
        verdict = noted(verdict, *match_report.initial_value_notes(product, classes, unknown), *timing.notes)
        verdict = noted(verdict, *match_report.clock_notes(classes, is_by_invariant))
        is_mutual = not unknown and all(holds_initially(product, cls, product.roles[::-1]) for cls in classes)
        rests_on_spec = self.have_x[not product.roles[0]] or not is_mutual
        return replace(verdict, equivalent=True, rests_on_spec=rests_on_spec)

    def _undecided(self, reduced: ReducedProduct, fallback: str) -> Verdict:
        is_open = self.have_x[self.product.roles[0]] or any(cls.is_free for cls in self.named)
        return replace(self._reported(reduced.classes, fallback), is_undecided=True, rests_on_spec=is_open)

    def _reported(self, classes: Classes, fallback: str) -> Verdict:
        """A verdict that says only how the registers were matched."""
        matches = match_report.matches(self.product, classes, fallback)
        notes = (*self.notes, *match_report.matching_notes(matches))
        return Verdict(False, None, None, self.product.matching.by, notes=notes, registers=matches)

    def _compare_timing(self, classes: Classes) -> tuple[TimingComparison, list[Mismatch]]:
        timing = self.product.timing_comparison()
        return timing, [one for a, b in matched_pairs(classes) for one in timing.compare(a.timing, b.timing)]

    def _timing_failure(self, reduced: ReducedProduct) -> _Failure | None:
        """The outputs and next states agree. What is left is the initial values and clocks of each pair."""
        (timing, found), verdict = self._compare_timing(self.named), self._undecided(reduced, "unobserved")
        if found:
            mismatch = max(found, key=lambda mismatch: mismatch.is_of_clock)
            return _Failure(_with_mismatch(verdict, mismatch), {bus_of(one.latch.state) for one in found})
        for signals, mismatch in timing.signals.items():
            miter = reduced.graph.differ(*map(reduced.image, signals))
            if (point := self.checker.witness(reduced.graph, miter)) is not None:
                shown = self._with_counterexample(verdict, reduced, {mismatch.latch.next_state: miter}, point)
                if self._needs_state(shown):
                    mismatch = mismatch._replace(is_of_clock=False)
                return _Failure(_with_mismatch(shown, mismatch), {bus_of(mismatch.latch.state)})
        return None

    def _base_case_failure(self, reduced: ReducedProduct) -> _Failure | None:
        """The step holds, but the base case may fail for some initial states of the implementation."""
        if base_case_holds(self.product, reduced.classes):
            return None
        delayed = registers_of(delayed_classes(self.product, reduced.classes))
        register = max(delayed, key=lambda register: register.is_free)
        cause = f"has no initial value on the {SIDES[register.side]} side, and the proof would need one"
        mismatch = Mismatch(register.timing.latch, cause)
        return _Failure(_with_mismatch(self._undecided(reduced, "unobserved"), mismatch), set())

    def _step_failure(self, step: InductionStep, point: Values) -> _Failure:
        """The step fails at `point`. Unmatched registers may invalidate that counterexample."""
        graph, miters = step.graph, dict[str, int]()
        for name, pair, _ in step.checked:
            miters[name] = graph.disjoin(miters.get(name, FALSE), miter_of(graph, pair))
        verdict = self._with_counterexample(self._undecided(step, "unmatched"), step, miters, point)
        verdict = replace(verdict, may_be_unreachable=self._needs_state(verdict))
        replay_step(step, step.checked, point)
        read = wire_support(self.product, step.classes)
        alone = registers_of(cls for cls in step.classes if cls.is_unmatched)
        unmatched = [register for register in alone if register.variable not in read]
        fails = graph.any_of([miters[name] for name in verdict.failing])
        is_valid = holds_for_all(graph, fails, point, {one.variable for one in unmatched}, self.checker)
        failing = {*verdict.failing, *verdict.failing_elsewhere}
        failed = registers_of(cls for name, _, cls in step.checked if cls and name in failing)
        suspects = buses_of(failed) | set(map(bus_of, verdict.essential or ()))
        return _Failure(verdict, suspects, unmatched, is_valid)

    def _with_counterexample(
        self, verdict: Verdict, reduced: ReducedProduct, miters: Mapping[str, int], point: Values
    ) -> Verdict:
        """With the counterexample, in which each register has the value of its class."""
        values = Graph(0).graft(reduced.graph, point, reduced.values)
        choices = {self.names[port] for port in self.product.choices}
        counterexample = {k: bit for k, bit in zip(self.names, values, strict=True) if k not in choices}
        verdict = explained(verdict, reduced.graph, miters, point, self.names, self.checker, most_gates=inf)
        essential = {name: bit for name, bit in (verdict.essential or {}).items() if name not in choices}
        return replace(verdict, counterexample=counterexample, essential=essential)

    def _needs_state(self, verdict: Verdict) -> bool:
        return not set(self.product.inputs).issuperset(verdict.essential or ())

    def _resolved(self, failure: _Failure) -> Verdict:
        """A trace, another proof, or else an undecided verdict. The cheap searches come first."""
        tracer, verdict = Tracer(self.product, self.named, self.cycles), failure.verdict
        if trace := tracer.by_simulation():
            return self._traced(failure, trace)
        proofs = ProofSearch(tracer, buses_of(failure.unmatched), failure.suspects)
        if proof := proofs.by_one_step():
            return self._proved(proof)
        if trace := tracer.by_bmc(tracer.cycles):
            return self._traced(failure, trace)
        if proof := proofs.by_invariant():
            return self._proved(proof)
        if not self.checker.is_brief and (trace := tracer.by_deep_search()):
            return self._traced(failure, trace)
        if verdict.latch is not None:
            return replace(verdict, cycles=tracer.safe_depth)
        divergence = tracer.divergence()
        diverging = tracer.diverging | set(map(bus_of, divergence.failing if divergence else ()))
        if not failure.is_valid or diverging & buses_of(failure.unmatched):
            names = some(listed(register.name for register in failure.unmatched))
            cause = f"registers have no partner ({names}); kc finds no invariant, and {tracer.outcome()}"
            raise Undecided(cause, verdict)
        verdict = replace(noted(verdict, tracer.outcome()), trace=divergence, cycles=tracer.safe_depth)
        return replace(verdict, may_be_unreachable=False) if divergence else verdict

    def _traced(self, failure: _Failure, trace: Trace) -> Verdict:
        has_x = any("x" in pair for pair in trace.values.values())
        verdict = replace(
            failure.verdict,
            trace=trace,
            values=trace.values,
            may_be_unreachable=False,
            is_undecided=False,
            rests_on_spec=has_x or bool(trace.start) or any(trace.choices),
        )
        if failure.is_valid:
            return verdict
        # The step's counterexample is invalid, so the trace's last cycle takes its place.
        counterexample = dict(trace.inputs[-1])
        for register in self.product.registers:
            value = trace.waves[register.side][register.name][-1]
            counterexample.setdefault(self.names[register.variable], int(value == 1))
        failing = tuple(trace.failing)
        shown = replace(verdict, output=failing[0], counterexample=counterexample, essential=counterexample)
        return replace(shown, failing=failing, failing_elsewhere=())


def _with_mismatch(verdict: Verdict, mismatch: Mismatch) -> Verdict:
    return replace(mismatch.verdict(verdict), counterexample=verdict.counterexample or {})
