"""Whether two netlists compute the same outputs."""

from collections.abc import Iterator
from dataclasses import replace

from kc.isolation import isolated
from kc.logic.netlist import FALSE, Netlist, Output
from kc.native._core import Budget, Graph
from kc.proof.effort import Crew, escalate
from kc.proof.explanation import explained
from kc.proof.latches import LatchComparison
from kc.proof.matching import Matching, match
from kc.proof.miter import combine, differing
from kc.proof.questions import Judge
from kc.proof.sat import CONFLICTS, Prover
from kc.proof.search import find_difference
from kc.proof.target import bounds, named
from kc.proof.verdict import Verdict
from kc.words import plural, some

MOST_SWEPT_GATES = 5_000  # in search of further outputs that fail; more would take longer than the first did


def equivalent(a: Netlist, b: Netlist, by: str | None, budget: Budget, crew: Crew | None = None) -> Verdict:
    """Two outputs differ where one must be 1 and the other must be 0. `by` is "name", "order" or None."""
    matching = match(a, b, by)

    def prove(ours: Netlist, theirs: Netlist, matched: Matching) -> Verdict:
        return _compare(ours, theirs, matched, budget, crew or Crew())

    verdict, notes = prove(a, b, matching), [*matching.notes, *assumptions(a, b)]
    if a.latches or b.latches:
        notes.append("latches are cut: the logic between them is compared in every state, reachable or not")
    if verdict and (a.latches or b.latches):
        latches = LatchComparison(a, b, matching)
        if (difference := latches.difference(prove)) is not None:
            verdict = difference
        notes += latches.notes
    return replace(verdict, notes=(*notes, *verdict.notes))


def assumptions(a: Netlist, b: Netlist) -> Iterator[str]:
    for side, netlist in ("first", a), ("second", b):
        if hidden := len(netlist.variables) - len(netlist.inputs):
            yield f"the {side} side is a projection, with {plural(hidden, 'input')} quantified away"
        if loose := [output.name for output in netlist.functions if output.dont_care != FALSE]:
            yield f"the {side} side has don't-cares in {some(loose)}, which match any value"
    if a.weights or b.weights:
        yield "weights are not compared"


def _compare(a: Netlist, b: Netlist, matching: Matching, budget: Budget, crew: Crew) -> Verdict:
    both, pairs = combine(a, b, matching)
    found = find_difference(both, pairs, budget, crew)
    if found is None:
        return Verdict(True, None, None, matching.by)
    index, counterexample = found[0], named(both, found[1])
    partners = {partner: counterexample[name] for name, partner in matching.partners(b).items()}
    ours = _replay(a, a.functions[index], {name: counterexample[name] for name in a.inputs}, budget)
    theirs = _replay(b, b.functions[matching.outputs[index]], partners, budget)
    if {ours, theirs} != {False, True}:
        raise AssertionError(
            f"the counterexample for output {a.outputs[index]} does not tell the sides apart"
        )
    verdict = Verdict(False, a.outputs[index], counterexample, matching.by)
    if both.projection is not None:  # no miter shows where such sides differ
        return replace(verdict, failing=(a.outputs[index],), essential=counterexample)
    miters = {name: differing(both.graph, pair) for name, pair in zip(a.outputs, pairs, strict=True)}
    point = list(counterexample.values())
    return explained(
        verdict, both.graph, miters, point, both.variables, Judge(budget, crew), MOST_SWEPT_GATES
    )


def _replay(netlist: Netlist, output: Output, point: dict[str, int], budget: Budget) -> bool | None:
    """The value that `output` must have at `point`, or None if it does not matter there."""
    graph = Graph(len(netlist.variables))
    inputs = [point.get(name, graph.input(index)) for index, name in enumerate(netlist.variables)]
    edges = graph.graft(netlist.graph, inputs, bounds(netlist.graph, output))
    must, may = (
        bool(edge) if edge < 2 else isolated(_satisfiable, graph, edge, budget=budget) for edge in edges
    )
    return must if must == may else None


def _satisfiable(graph: Graph, edge: int) -> bool:
    def solve(effort: int) -> bool:
        prover = Prover(graph, frozenset(), effort * CONFLICTS)
        return prover.satisfiable([prover.literal(edge)])

    return escalate(solve)
