"""The search for a point where two sides differ. Sweeping, BDDs and SAT take turns."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count

from kc.equivalence.ports import miter_of
from kc.logic.netlist import FALSE, Netlist
from kc.native._core import Cubes, Sweeper, SweepMode, are_two_level
from kc.runtime.isolation import isolated
from kc.solvers.bdd import diagrams
from kc.solvers.effort import GROWTH, EffortExceeded, ProofContext
from kc.solvers.rows import cubes_of
from kc.solvers.sat import CONFLICTS, SatSolver
from kc.solvers.simulation import QUERY_STEPS
from kc.solvers.target import Point, Target, cone_of
from kc.verification.covers import find_flaw
from kc.words import plural

log = logging.getLogger("kc")

LEAST_COVER_GATES = 500  # a smaller sum of products is swept as fast as it is turned into cubes
# The sweeper settles most miters long before BDDs or SAT would. Those get a unit of effort for so many of
# its steps, which leaves each about a tenth of the time.
STEPS_FOR_BDD = 100_000_000
STEPS_FOR_SAT = 1_000_000_000

Pair = Sequence[int]  # the edges for where one side must and may be 1, and then those of the other
Pairs = dict[int, Pair]  # those that are still open, by output
Difference = tuple[int, Point]  # an output, and a point where the sides differ in it
Cover = tuple[Cubes, Sequence[int], Sequence[int]]  # one side, its variables, and the edges of the other side
Route = Callable[[Target, int], Point | None]
Efforts = dict[Route, int]


def find_difference(both: Netlist, pairs: Sequence[Pair], context: ProofContext) -> Difference | None:
    """The first difference that any route finds among these edges of `both`, or None if there is none."""
    context.budget.check()
    remaining = _still_open(dict(enumerate(pairs)))
    for index, (cubes, support, other) in list(_large_covers(both, remaining)):
        if flaw := isolated(find_flaw, both, other, cubes, support, budget=context.budget):
            return index, flaw[1]
        del remaining[index]
    if not remaining:
        return None
    search = _search_miters if both.projection is None else _search_projections
    return search(both, remaining, context)


def _still_open(pairs: Pairs) -> Pairs:
    return {index: pair for index, pair in pairs.items() if pair[:2] != pair[2:]}


def _large_covers(both: Netlist, pairs: Pairs) -> Iterator[tuple[int, Cover]]:
    """A large sum of products, such as a written cover, is far cheaper as cubes than as gates."""
    edges = list(chain(*pairs.values()))
    is_two_level = dict(zip(edges, are_two_level(both.graph, edges), strict=True))
    for index, pair in pairs.items():
        if not (is_two_level[pair[0]] or is_two_level[pair[2]]):
            continue
        sides = [(cone_of(both, pair[:2]), pair[2:]), (cone_of(both, pair[2:]), pair[:2])]
        larger, other = max(sides, key=lambda side: len(side[0].graph))
        must, may = larger.roots
        is_plain = must == may and not larger.hidden and len(larger.graph) >= LEAST_COVER_GATES
        if is_plain and (cubes := cubes_of(larger.graph, must)) is not None:
            yield index, (cubes, larger.origin, other)


def _search_miters(both: Netlist, pairs: Pairs, context: ProofContext) -> Difference | None:
    miters = {index: miter_of(both.graph, pair) for index, pair in pairs.items()}
    sweeper = Sweeper(both.graph, list(miters.values()), SweepMode.FIRST_WITNESS)
    outputs, steps = list(miters), 0
    for round in count():
        steps += _sweep(sweeper, GROWTH**round, len(pairs), context)
        for places, values in sweeper.witnesses:
            return outputs[places[0]], dict(enumerate(map(bool, values)))
        roots = dict(zip(outputs, sweeper.roots, strict=True))
        pairs = _still_open({index: (roots[index], roots[index], FALSE, FALSE) for index in pairs})
        efforts: Efforts = {by_bdd: steps // STEPS_FOR_BDD, by_sat: steps // STEPS_FOR_SAT}
        found, pairs = _try_bdd_and_sat(replace(both, graph=sweeper.graph), pairs, efforts, context)
        if found or not pairs:
            break
    return found


def _search_projections(both: Netlist, pairs: Pairs, context: ProofContext) -> Difference | None:
    """No one choice of the hidden values shows that a side is 0, so here sweeping can only merge gates."""
    for round in count():
        effort = GROWTH**round
        found, pairs = _try_bdd_and_sat(both, pairs, {by_bdd: effort, by_sat: effort}, context)
        if found or not pairs:
            break
        sweeper = Sweeper(both.graph, list(chain(*pairs.values())), SweepMode.MERGING)
        _sweep(sweeper, effort, len(pairs), context)
        both, roots = replace(both, graph=sweeper.graph), sweeper.roots
        pairs = _still_open({index: roots[4 * at : 4 * at + 4] for at, index in enumerate(pairs)})
    return found


def _sweep(sweeper: Sweeper, effort: int, outputs: int, context: ProofContext) -> int:
    """One round. Returns its steps."""

    def status() -> tuple[float, str]:
        settled, nodes = sweeper.progress
        return settled / max(nodes, 1), f"{plural(outputs, 'output')} open, sweeping {plural(nodes, 'gate')}"

    context.progress = status
    log.info("%s open, sweeping at effort %d", plural(outputs, "output"), effort)
    return sweeper.advance(effort * QUERY_STEPS, context.threads, context.budget)


def _try_bdd_and_sat(
    both: Netlist, pairs: Pairs, efforts: Efforts, context: ProofContext
) -> tuple[Difference | None, Pairs]:
    efforts = {route: effort for route, effort in efforts.items() if effort}
    if not pairs or not efforts:
        return None, pairs
    context.progress = lambda: (1, f"{plural(len(pairs), 'output')} open, solving")
    log.info("%s open, trying BDDs%s", plural(len(pairs), "output"), " and SAT" * (by_sat in efforts))
    return isolated(_settle, both, pairs, efforts, budget=context.budget)


def _settle(both: Netlist, pairs: Pairs, efforts: Efforts) -> tuple[Difference | None, Pairs]:
    """Each route takes pairs until one exceeds its effort. Returns the pairs that are left, too.

    Where the sweeper could settle them as well, the k-th pair gets only a k-th of the effort. Any number of
    easy pairs still get through, but a long run of hard ones cannot keep the sweeper waiting.
    """
    pairs, is_divided = dict(pairs), both.projection is None
    for route, effort in efforts.items():
        with suppress(EffortExceeded):
            for place, index in enumerate(list(pairs), 1):
                pairs[index] = pairs.pop(index)  # now last, so that a hard pair does not hold up the others
                target = cone_of(both, pairs[index])
                share = max(effort // place, 1) if is_divided else effort
                if (point := route(target, share)) is not None:
                    return (index, target.lift(point)), pairs
                del pairs[index]
    return None, pairs


def by_bdd(target: Target, effort: int) -> Point | None:
    with diagrams(target, effort) as bdds:
        must, may, other_must, other_may = bdds.of_roots()
        return bdds.pick(must & ~other_may | other_must & ~may)


def by_sat(target: Target, effort: int) -> Point | None:
    sat = SatSolver(target.graph, target.hidden, effort * CONFLICTS)
    must, may, other_must, other_may = target.roots
    point = sat.outside(other_may, [sat.literal(must)])
    return sat.outside(may, [sat.literal(other_must)]) if point is None else point
