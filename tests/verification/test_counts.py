from fractions import Fraction
from math import prod
from random import Random

import oracle
import pytest

from kc.logic.netlist import Netlist, Output
from kc.native._core import Budget, Graph
from kc.solvers.effort import EffortExceeded
from kc.verification import counts as counting
from kc.verification.counts import recount


def weight_of(table, pairs):
    points = (point for point in range(1 << len(pairs)) if table >> point & 1)
    return sum(prod(pair[point >> k & 1] for k, pair in enumerate(pairs)) for point in points)


def test_counts_agree_with_truth_tables(route):
    rng = Random(4)
    for _ in range(200):
        case = oracle.random_case(rng, most_inputs=9, outputs=2, dont_cares=rng.random() < 0.3)
        counts = recount(case.netlist, None, Budget())
        assert counts == [table.bit_count() for table in case.must]
        assert all(type(count) is int for count in counts)


def test_weights_may_be_missing_negative_or_cancel(route):
    rng = Random(5)
    values = [Fraction(n, d) for n in range(-1, 3) for d in (1, 3)]
    for _ in range(300):
        case = oracle.random_case(rng, most_inputs=6)
        weights = {name: tuple(rng.choices(values, k=2)) for name in case.netlist.variables[1:]}
        pairs = [weights.get(name, (1, 1)) for name in case.netlist.inputs]
        assert recount(case.netlist, weights, Budget()) == [weight_of(case.must[0], pairs)]


@pytest.mark.parametrize("most_free", [0, 3])
def test_splitting_into_cases_agrees_with_truth_tables(most_free, monkeypatch):
    whole = counting.by_bdd

    def small_only(target, weights, effort):
        if len(weights) > most_free:
            raise EffortExceeded
        return whole(target, weights, effort)

    monkeypatch.setattr(counting, "by_bdd", small_only)
    monkeypatch.setattr(counting, "by_sat", counting.by_cases)
    rng = Random(6)
    for _ in range(150):
        case = oracle.random_case(rng, most_inputs=8)
        weights = {name: (rng.randint(0, 3), rng.randint(1, 3)) for name in case.netlist.inputs}
        assert counting.recount_here(case.netlist, weights) == [
            weight_of(case.must[0], list(weights.values()))
        ]


def test_deep_chain_is_counted_exactly():
    width = 20_000
    graph, edge, models = Graph(width), 2, 1
    for k in range(1, width):
        edge = (graph.conjoin if k % 3 else graph.disjoin)(edge, graph.input(k))
        models += 0 if k % 3 else 1 << k
    netlist = Netlist("chain", graph, tuple(map(str, range(width))), (Output("f", edge),))
    assert recount(netlist, None, Budget()) == [models]
