"""A second opinion on model counts."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import lcm, prod

from kc.logic.netlist import Netlist
from kc.native._core import Budget, Cubes, Graph
from kc.runtime.isolation import isolated
from kc.solvers.bdd import diagrams
from kc.solvers.effort import Outgrown, escalate
from kc.solvers.ganak import by_ganak
from kc.solvers.sat import CONFLICTS, Prover, literals_of
from kc.solvers.target import Point, Target, bounds, cut

CASE_COST = 400  # in conflicts, for the diagram of one case; each of its gates adds one

Weights = Mapping[str, tuple[Fraction, Fraction]]
WholeWeights = Mapping[int, tuple[int, int]]  # for each input of a target that is not hidden


def recount(netlist: Netlist, weights: Weights | None, budget: Budget) -> list[Fraction | int]:
    """For each output, the number of points where it must be 1, or their weight if there are weights.

    An input has a weight for 0 and a weight for 1. Both are 1 unless given.
    """
    return isolated(recount_here, netlist, None if weights is None else dict(weights), budget=budget)


def recount_here(netlist: Netlist, weights: Weights | None) -> list[Fraction | int]:
    whole, scale = {}, 1
    for variable in netlist.columns:
        low, high = (weights or {}).get(netlist.variables[variable], (1, 1))
        denominator = lcm(low.denominator, high.denominator)
        whole[variable] = int(low * denominator), int(high * denominator)
        scale *= denominator
    counts = [_count(cut(netlist, bounds(netlist.graph, output)[:1]), whole) for output in netlist.functions]
    return [count if weights is None else Fraction(count, scale) for count in counts]


def _count(target: Target, weights: WholeWeights) -> int:
    inside = {index: weights[v] for index, v in enumerate(target.origin) if index not in target.hidden}
    outside = prod(sum(weights[variable]) for variable in weights.keys() - target.origin)
    routes = by_bdd, by_sat, by_cases, by_ganak
    return outside * escalate(*(partial(route, target, inside) for route in routes))


def by_bdd(target: Target, weights: WholeWeights, effort: int) -> int:
    with diagrams(target, effort) as bdds:
        return bdds.count(bdds.of_roots()[0], weights)


def by_sat(target: Target, weights: WholeWeights, effort: int) -> int:
    """Lists the cubes of the function or of its complement. Their union needs no diagram of any gate."""
    (root,) = target.roots
    if not target.hidden:
        with suppress(Outgrown):
            return prod(map(sum, weights.values())) - _count_cubes(target, root ^ 1, weights, effort)
    return _count_cubes(target, root, weights, effort)


def _count_cubes(target: Target, root: int, weights: WholeWeights, effort: int) -> int:
    prover = Prover(target.graph, target.hidden, effort * CONFLICTS)
    rows = ["".join("01-"[cube.get(index, 2)] for index in weights) for cube in prover.cubes(root)]
    cubes = Cubes(len(weights), rows)
    with diagrams(target, effort) as bdds:
        return bdds.count(bdds.of_cubes(cubes, list(weights)), weights)


def by_cases(target: Target, weights: WholeWeights, effort: int) -> int:
    """Fixes the busiest inputs until what is left has a small diagram. SAT fixes those that follow."""
    prover = Prover(target.graph, target.hidden, effort * CONFLICTS)
    holds = prover.literal(target.roots[0])
    order = sorted(weights, key=lambda index: -prover.uses[index + 1])
    total, most_free = 0, len(order) - 1
    cases: list[Point] = [{}]
    while cases:
        case = cases.pop()
        implied = prover.implied([holds, *literals_of(case)], [k for k in order if k not in case])
        if implied is None:
            continue
        case |= implied
        free = [index for index in order if index not in case]
        if not free:
            total += _weight(weights, case)
            continue
        if len(free) <= most_free:
            prover.conflicts -= CASE_COST + len(target.graph)
            with suppress(Outgrown):
                total += _count_case(target, weights, case)
                continue
            most_free = len(free) * 7 // 8
        cases += (case | {free[0]: value} for value in (False, True))
    return total


def _count_case(target: Target, weights: WholeWeights, case: Point) -> int:
    graph = Graph(target.graph.inputs)
    inputs = [case.get(index, graph.input(index)) for index in range(graph.inputs)]
    cofactor = replace(target, graph=graph, roots=graph.graft(target.graph, inputs, target.roots))
    free = {index: pair for index, pair in weights.items() if index not in case}
    return _weight(weights, case) * by_bdd(cofactor, free, 1)


def _weight(weights: WholeWeights, case: Point) -> int:
    return prod(weights[index][value] for index, value in case.items())
