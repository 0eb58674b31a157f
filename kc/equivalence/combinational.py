"""Whether two netlists compute the same outputs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from kc.equivalence.buses import listed
from kc.equivalence.checker import Checker
from kc.equivalence.explanation import explained
from kc.equivalence.latches import LatchComparison
from kc.equivalence.matching import Matching, match
from kc.equivalence.miter import combine
from kc.equivalence.ports import miter_of, signals_of
from kc.equivalence.specification import SIDES, Roles, has_x, in_role
from kc.equivalence.vcd import LogicValue
from kc.equivalence.verdict import Verdict
from kc.errors import InputError
from kc.logic.netlist import FALSE, TRUE, Drive, Netlist
from kc.native._core import Budget, Graph
from kc.runtime.isolation import isolated
from kc.solvers.effort import escalate
from kc.solvers.sat import find_model
from kc.solvers.target import embed, named
from kc.words import plural, some

MOST_SWEPT_GATES = 5_000  # to find further failing outputs; more would take longer than the first did


def equivalent(a: Netlist, b: Netlist, by: str | None, roles: Roles, checker: Checker) -> Verdict:
    """Two outputs differ where one must be 1 and the other must be 0, or where one alone is x or z."""
    matching = match(a, b, by)
    notes, spec_has_x = [*matching.notes, *assumptions(a, b, roles)], has_x((a, b)[not roles[0]])
    a, b = map(in_role, (a, b), roles)
    if (a.drives or b.drives) and (a.projection is not None or b.projection is not None):
        raise InputError(f"{some([*a.drives, *b.drives])} can be x or z, which a projection cannot keep")
    prove = partial(_compare, checker=checker)
    verdict = prove(a, b, matching)
    if a.latches or b.latches:
        notes.append("latches are cut: the logic between them is compared in every state, reachable or not")
    if verdict and (a.latches or b.latches):
        latches = LatchComparison(a, b, matching, roles)
        if (difference := latches.difference(prove)) is not None:
            verdict = difference
        notes += latches.notes
    rests_on_spec = spec_has_x if verdict else any("x" in pair for pair in verdict.values.values())
    return replace(verdict, notes=(*notes, *verdict.notes), rests_on_spec=rests_on_spec)


def assumptions(a: Netlist, b: Netlist, roles: Roles) -> Iterator[str]:
    for side, netlist, is_specification in zip(SIDES, (a, b), roles, strict=True):
        if hidden := len(netlist.variables) - len(netlist.inputs):
            yield f"the {side} side is a projection, with {plural(hidden, 'input')} quantified away"
        closing = {latch.next_state for latch in netlist.latches if latch.kind in ("ah", "al")}
        if partly_defined := [
            name for name, _, dont_care in netlist.functions if dont_care != FALSE and name not in closing
        ]:
            yield f"the {side} side has don't-cares in {some(partly_defined)}, which match any value"
        if unknown := [name for name in netlist.outputs if netlist.drives.get(name, Drive()).unknown]:
            meaning = "matches any value" if is_specification else "may turn out to be any value"
            yield f"the {side} side has an x in {some(listed(unknown))}, which {meaning}"
    if a.weights or b.weights:
        yield "weights are not compared"


def _compare(a: Netlist, b: Netlist, matching: Matching, checker: Checker) -> Verdict:
    both, pairs = combine(a, b, matching)
    if (found := checker.first_difference(both, pairs)) is None:
        return Verdict(True, None, None, matching.by)
    output, counterexample = a.outputs[found[0]], named(both, found[1])
    our_point = {name: counterexample[name] for name in a.inputs}
    their_point = {partner: counterexample[name] for name, partner in matching.partners(b).items()}
    partners = {name: b.outputs[place] for name, place in zip(a.outputs, matching.outputs, strict=True)}

    def replayed(outputs: Sequence[str]) -> dict[str, tuple[LogicValue, LogicValue]]:
        ours = _replay(a, outputs, our_point, checker.context.budget)
        theirs = _replay(b, [partners[name] for name in outputs], their_point, checker.context.budget)
        return dict(zip(outputs, zip(ours, theirs, strict=True), strict=True))

    values = replayed([output])
    if len(set(values[output]) - {None}) < 2:
        raise AssertionError(f"the counterexample for output {output} does not tell the sides apart")
    verdict = Verdict(False, output, counterexample, matching.by)
    if both.projection is not None:  # no miter shows where such sides differ
        return replace(verdict, failing=(output,), essential=counterexample, values=values)
    miters = {name: miter_of(both.graph, pair) for name, pair in zip(a.outputs, pairs, strict=True)}
    point = list(counterexample.values())
    verdict = explained(verdict, both.graph, miters, point, both.variables, checker, MOST_SWEPT_GATES)
    return replace(verdict, values=replayed(verdict.failing))


def _replay(
    netlist: Netlist, outputs: Sequence[str], point: dict[str, int], budget: Budget
) -> list[LogicValue]:
    """The values of the outputs at `point`."""
    graph = Graph(len(netlist.variables))
    inputs = [point.get(name, graph.input(index)) for index, name in enumerate(netlist.variables)]
    image = embed(graph, netlist.graph, inputs)
    signals = map(signals_of(netlist).__getitem__, outputs)
    if netlist.projection is None:
        return [signal.shown(image) for signal in signals]

    def can_hold(edge: int) -> int:
        if edge <= TRUE:
            return edge
        return int(isolated(escalate, partial(find_model, graph, [edge]), budget=budget) is not None)

    bounds = (map(can_hold, signal.mapped(image).interval(graph)) for signal in signals)
    return [must if must == may else None for must, may in bounds]
