"""Whether two netlists compute the same outputs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from kc.isolation import isolated
from kc.logic.netlist import FALSE, Netlist, Output
from kc.native._core import Budget, Graph
from kc.proof.bdd import diagrams
from kc.proof.effort import Outgrown, escalate
from kc.proof.latches import LatchComparison
from kc.proof.matching import Matching, match
from kc.proof.miter import combine
from kc.proof.rows import cubes_of
from kc.proof.sat import CONFLICTS, Prover
from kc.proof.sweep import Simulation, sweep
from kc.proof.target import Point, Target, bounds, cut, named
from kc.proof.verdict import Verdict
from kc.proof.verification import find_flaw
from kc.words import plural, some

LEAST_COVER_GATES = 500

Difference = tuple[int, Point]  # an output, and a point where the sides differ in it


def equivalent(a: Netlist, b: Netlist, by: str | None, budget: Budget) -> Verdict:
    """Two outputs differ where one must be 1 and the other must be 0. `by` is "name", "order" or None."""
    matching = match(a, b, by)

    def prove(ours: Netlist, theirs: Netlist, matched: Matching) -> Verdict:
        return isolated(equivalent_here, ours, theirs, matched, budget=budget)

    verdict, notes = prove(a, b, matching), [*matching.notes, *_assumptions(a, b)]
    if verdict and (a.latches or b.latches):
        latches = LatchComparison(a, b, matching)
        if (difference := latches.difference(prove)) is not None:
            verdict = difference
        notes += latches.notes
    return replace(verdict, notes=tuple(notes))


def _assumptions(a: Netlist, b: Netlist) -> Iterator[str]:
    for side, netlist in ("first", a), ("second", b):
        if hidden := len(netlist.variables) - len(netlist.inputs):
            yield f"the {side} side is a projection, with {plural(hidden, 'input')} quantified away"
        if loose := [output.name for output in netlist.functions if output.dont_care != FALSE]:
            yield f"the {side} side has don't-cares in {some(loose)}, which match any value"
    if a.weights or b.weights:
        yield "weights are not compared"
    if a.latches or b.latches:
        yield "latches are cut: the logic between them is compared in every state, reachable or not"


def equivalent_here(a: Netlist, b: Netlist, matching: Matching) -> Verdict:
    search = _Search(*combine(a, b, matching))
    found = (
        search.verify_covers()
        or search.simulate()
        or escalate(search.compare_diagrams, search.sweep_and_solve)
    )
    if found is None:
        return Verdict(True, None, None, matching.by)
    index, counterexample = found[0], named(search.both, found[1])
    partners = {partner: counterexample[name] for name, partner in matching.partners(b).items()}
    ours = _replay(a, a.functions[index], {name: counterexample[name] for name in a.inputs})
    theirs = _replay(b, b.functions[matching.outputs[index]], partners)
    if {ours, theirs} != {False, True}:
        raise AssertionError(
            f"the counterexample for output {a.outputs[index]} does not tell the sides apart"
        )
    return Verdict(False, a.outputs[index], counterexample, matching.by)


class _Search:
    """The pairs of outputs that are still open. What one route settles stays settled for the next."""

    def __init__(self, both: Netlist, pairs: list[list[int]]) -> None:
        self.both, self.pairs = both, dict(enumerate(pairs))

    def verify_covers(self) -> Difference | None:
        """A large sum of products, such as a written cover, is far cheaper as cubes than as gates."""
        for index, edges in list(self.pairs.items()):
            if len(self.both.graph) < LEAST_COVER_GATES or edges[:2] == edges[2:]:
                continue
            sides = [(cut(self.both, edges[:2]), edges[2:]), (cut(self.both, edges[2:]), edges[:2])]
            larger, other = max(sides, key=lambda side: len(side[0].graph))
            must, may = larger.roots
            is_plain = must == may and not larger.hidden and len(larger.graph) >= LEAST_COVER_GATES
            if is_plain and (cubes := cubes_of(larger.graph, must)) is not None:
                if flaw := find_flaw(self.both, other, cubes, larger.origin, disjoint=False):
                    return index, flaw[1]
                del self.pairs[index]
        return None

    def simulate(self) -> Difference | None:
        if self.both.projection is not None:  # no one choice of the hidden values shows that a side is 0
            return None
        target = self._open_cones()
        self._move_to(target.graph, target.roots)
        simulation = Simulation.at_random(self.both.graph)
        for index, edges in self.pairs.items():
            must, may, other_must, other_may = map(simulation.value, edges)
            if patterns := must & ~other_may | other_must & ~may:
                return index, simulation.point(patterns.bit_length() - 1)
        return None

    def compare_diagrams(self, effort: int) -> Difference | None:
        return self._settle(by_bdd, effort)

    def sweep_and_solve(self, effort: int) -> Difference | None:
        target = self._open_cones()
        self._move_to(*sweep(target.graph, target.roots, effort))
        return self._settle(by_sat, effort)

    def _open_cones(self) -> Target:
        return cut(self.both, list(chain(*self.pairs.values())), range(self.both.graph.inputs))

    def _move_to(self, graph: Graph, roots: Sequence[int]) -> None:
        self.both = replace(self.both, graph=graph)
        self.pairs = {index: list(roots[4 * at : 4 * at + 4]) for at, index in enumerate(self.pairs)}

    def _settle(self, route: Callable[[Target, int], Point | None], effort: int) -> Difference | None:
        for index, edges in list(self.pairs.items()):
            del self.pairs[index]
            if edges[:2] == edges[2:]:
                continue
            target = cut(self.both, edges)
            try:
                point = route(target, effort)
            except Outgrown:
                self.pairs[index] = edges  # now last, so that one hard pair does not hold up the others
                raise
            if point is not None:
                return index, target.lift(point)
        return None


def by_bdd(target: Target, effort: int) -> Point | None:
    with diagrams(target, effort) as bdds:
        must, may, other_must, other_may = bdds.of_roots()
        return bdds.pick(must & ~other_may | other_must & ~may)


def by_sat(target: Target, effort: int) -> Point | None:
    prover = Prover(target.graph, target.hidden, effort * CONFLICTS)
    must, may, other_must, other_may = target.roots
    point = prover.outside(other_may, [prover.literal(must)])
    return prover.outside(may, [prover.literal(other_must)]) if point is None else point


def _replay(netlist: Netlist, output: Output, point: dict[str, int]) -> bool | None:
    """The value that `output` must have at `point`, or None if it does not matter there."""
    graph = Graph(len(netlist.variables))
    inputs = [point.get(name, graph.input(index)) for index, name in enumerate(netlist.variables)]
    edges = graph.graft(netlist.graph, inputs, bounds(netlist.graph, output))
    must, may = (_satisfiable(graph, edge) for edge in edges)
    return must if must == may else None


def _satisfiable(graph: Graph, edge: int) -> bool:
    def solve(effort: int) -> bool:
        prover = Prover(graph, frozenset(), effort * CONFLICTS)
        return prover.satisfiable([prover.literal(edge)])

    return bool(edge) if edge < 2 else escalate(solve)
