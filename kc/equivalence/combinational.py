"""Whether two netlists compute the same outputs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from kc.equivalence.buses import listed
from kc.equivalence.explanation import explained
from kc.equivalence.latches import LatchComparison
from kc.equivalence.matching import Matching, match
from kc.equivalence.miter import combine
from kc.equivalence.ports import differing, signal_of
from kc.equivalence.questions import Judge
from kc.equivalence.specification import SIDES, Roles, has_x, in_role
from kc.equivalence.vcd import Shown
from kc.equivalence.verdict import Verdict
from kc.errors import InputError
from kc.logic.netlist import FALSE, TRUE, Drive, Netlist, Output
from kc.native._core import Budget, Graph
from kc.runtime.isolation import isolated
from kc.solvers.effort import escalate
from kc.solvers.sat import find_model
from kc.solvers.target import named
from kc.words import plural, some

MOST_SWEPT_GATES = 5_000  # in search of further outputs that fail; more would take longer than the first did


def equivalent(a: Netlist, b: Netlist, by: str | None, roles: Roles, judge: Judge) -> Verdict:
    """Two outputs differ where one must be 1 and the other must be 0, or where one alone is x or z."""
    matching = match(a, b, by)
    notes, is_lenient = [*matching.notes, *assumptions(a, b, roles)], has_x((a, b)[not roles[0]])
    a, b = map(in_role, (a, b), roles)
    if (a.drives or b.drives) and (a.projection is not None or b.projection is not None):
        raise InputError(f"{some([*a.drives, *b.drives])} can be x or z, which a projection cannot keep")

    def prove(ours: Netlist, theirs: Netlist, matched: Matching) -> Verdict:
        return _compare(ours, theirs, matched, judge)

    verdict = prove(a, b, matching)
    if a.latches or b.latches:
        notes.append("latches are cut: the logic between them is compared in every state, reachable or not")
    if verdict and (a.latches or b.latches):
        latches = LatchComparison(a, b, matching, roles)
        if (difference := latches.difference(prove)) is not None:
            verdict = difference
        notes += latches.notes
    rests_on_spec = is_lenient if verdict else any("x" in pair for pair in verdict.values.values())
    return replace(verdict, notes=(*notes, *verdict.notes), rests_on_spec=rests_on_spec)


def assumptions(a: Netlist, b: Netlist, roles: Roles) -> Iterator[str]:
    for side, netlist, is_specification in zip(SIDES, (a, b), roles, strict=True):
        if hidden := len(netlist.variables) - len(netlist.inputs):
            yield f"the {side} side is a projection, with {plural(hidden, 'input')} quantified away"
        closing = {latch.next_state for latch in netlist.latches if latch.kind in ("ah", "al")}
        if loose := [
            name for name, _, dont_care in netlist.functions if dont_care != FALSE and name not in closing
        ]:
            yield f"the {side} side has don't-cares in {some(loose)}, which match any value"
        if unknown := [name for name in netlist.outputs if netlist.drives.get(name, Drive()).unknown]:
            meaning = "matches any value" if is_specification else "may turn out to be any value"
            yield f"the {side} side has an x in {some(listed(unknown))}, which {meaning}"
    if a.weights or b.weights:
        yield "weights are not compared"


def _compare(a: Netlist, b: Netlist, matching: Matching, judge: Judge) -> Verdict:
    both, pairs = combine(a, b, matching)
    found = judge.first_difference(both, pairs)
    if found is None:
        return Verdict(True, None, None, matching.by)
    index, counterexample = found[0], named(both, found[1])
    partners = {partner: counterexample[name] for name, partner in matching.partners(b).items()}
    [ours] = _replay(a, [a.functions[index]], {name: counterexample[name] for name in a.inputs}, judge.budget)
    [theirs] = _replay(b, [b.functions[matching.outputs[index]]], partners, judge.budget)
    if None in (ours, theirs) or ours == theirs:
        raise AssertionError(
            f"the counterexample for output {a.outputs[index]} does not tell the sides apart"
        )
    verdict = Verdict(False, a.outputs[index], counterexample, matching.by)
    if both.projection is not None:  # no miter shows where such sides differ
        return replace(
            verdict,
            failing=(a.outputs[index],),
            essential=counterexample,
            values={a.outputs[index]: (ours, theirs)},
        )
    miters = {name: differing(both.graph, pair) for name, pair in zip(a.outputs, pairs, strict=True)}
    point = list(counterexample.values())
    verdict = explained(verdict, both.graph, miters, point, both.variables, judge, MOST_SWEPT_GATES)
    failing = set(verdict.failing)
    places = [place for place, name in enumerate(a.outputs) if name in failing]
    first = _replay(
        a,
        [a.functions[place] for place in places],
        {name: counterexample[name] for name in a.inputs},
        judge.budget,
    )
    second = _replay(b, [b.functions[matching.outputs[place]] for place in places], partners, judge.budget)
    return replace(verdict, values=dict(zip(verdict.failing, zip(first, second, strict=True), strict=True)))


def _replay(
    netlist: Netlist, outputs: Sequence[Output], point: dict[str, int], budget: Budget
) -> list[Shown]:
    """What the outputs show at `point`."""
    graph = Graph(len(netlist.variables))
    inputs = [point.get(name, graph.input(index)) for index, name in enumerate(netlist.variables)]
    signals = [signal_of(netlist, output) for output in outputs]
    edges = [edge for signal in signals for edge in signal.edges]
    image = dict(zip(edges, graph.graft(netlist.graph, inputs, edges), strict=True))
    if netlist.projection is None:
        return [signal.shown(image.get) for signal in signals]

    def can_hold(edge: int) -> int:
        if edge <= TRUE:
            return edge
        return int(isolated(escalate, partial(find_model, graph, [edge]), budget=budget) is not None)

    bounds = (map(can_hold, signal.mapped(image.__getitem__).span(graph)) for signal in signals)
    return [must if must == may else None for must, may in bounds]
