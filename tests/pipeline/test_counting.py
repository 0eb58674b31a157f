import json
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import prod

import oracle
import pytest

import kc
from kc.native import _core
from kc.native._core import Budget
from kc.pipeline import counting
from kc.pipeline.difference import count_differences
from kc.pipeline.sampling import sampler
from kc.pipeline.workers import Workers
from kc.portfolio import Portfolio, primes, table


def weight_of(truth, pairs):
    points = (point for point in range(1 << len(pairs)) if truth >> point & 1)
    return sum(prod(pair[point >> k & 1] for k, pair in enumerate(pairs)) for point in points)


@pytest.mark.parametrize("route", ["all", *(route.name for route in table.ROUTES)])
def test_counts_and_weights_match_truth_table(route, monkeypatch):
    if route != "all":  # the components stand by, for the problems that the route does not take
        last_resort = replace(*table.only("components"), on_circuit=0.01, on_cnf=0.01)
        monkeypatch.setattr(table, "ROUTES", (*table.only(route), last_resort))
    rng = random.Random(route)
    for _ in range(300):
        case = oracle.random_case(rng, 8, outputs=2, dont_cares=rng.random() < 0.3)
        names = case.netlist.inputs
        pairs = [
            (Fraction(rng.randrange(9), rng.randint(1, 5)), Fraction(rng.randrange(9), 7)) for _ in names
        ]
        counts = counting.exact_counts(
            case.netlist, dict(zip(names, pairs, strict=True)), Workers(Budget(), 1)
        )
        assert [count.at_least for count in counts] == [truth.bit_count() for truth in case.must]
        assert [count.weight for count in counts] == [weight_of(truth, pairs) for truth in case.must]


def test_function_with_many_primes_is_found_through_its_complement():
    netlist = kc.parse(" & ".join(f"(x{k} | y{k})" for k in range(40)))
    problem = counting.problem_for(netlist, netlist.functions[0], Budget())
    assert primes.start(problem, Budget()).advance(100_000) is None
    diagram = primes.start_complement(problem, Budget()).advance(100_000)
    assert _core.count_models(diagram.paths(Budget()), Budget()) == 3**40


def test_bounds_at_a_spent_budget_are_true(monkeypatch):
    def fruitless(portfolio):
        portfolio.steps = 1 << 20
        if rng.random() < 0.4:
            raise kc.BudgetExceeded("spent")

    monkeypatch.setattr(Portfolio, "next_round", fruitless)
    monkeypatch.setattr(counting.Job, "batch_size", 2)
    rng, proper = random.Random(1), 0
    for _ in range(300):
        case = oracle.random_case(rng, 9)
        (count,) = counting.count_outputs(case.netlist, None, Workers(Budget(), 1))
        assert count.at_least <= case.must[0].bit_count() <= count.at_most
        assert count.stopped or count.at_least == count.at_most
        proper += 0 < count.at_least < count.at_most < 1 << len(case.netlist.inputs)
    assert proper > 10


def test_second_count_catches_a_wrong_one():
    with pytest.raises(kc.VerificationError):
        counting.verify_counts(kc.parse("a | b"), None, [counting.Count(2, 2)], Budget())


def test_samples_are_uniform_models():
    netlist = kc.parse("(a | b & c) & (d | e) & (f | !f)")
    draw = sampler(netlist, netlist.functions[0], 1, Budget())
    seen = Counter(tuple(draw()) for _ in range(30_000))
    assert all((a or (b and c)) and (d or e) for a, b, c, d, e, _ in seen)
    assert len(seen) == 30 and all(850 < times < 1150 for times in seen.values())


def test_differences_match_truth_tables():
    rng, compared = random.Random(2), 0
    while compared < 100:
        a, b = (oracle.random_case(rng, 4, outputs=2, dont_cares=rng.random() < 0.3) for _ in range(2))
        if len(a.netlist.inputs) != len(b.netlist.inputs):
            continue
        compared += 1
        tables = [a.must[k] & ~b.may[k] | b.must[k] & ~a.may[k] for k in range(2)]
        total, each = count_differences(a.netlist, b.netlist, "order", Budget())
        assert (total, [*each.values()]) == (
            (tables[0] | tables[1]).bit_count(),
            [t.bit_count() for t in tables],
        )


def test_corpus_counts(corpus):
    for name, case in json.loads((corpus / "expected.json").read_text()).items():
        if name.startswith(("cnf", "netlists")):
            assert [str(models) for models in kc.count(corpus / name).values()] == case["models"], name


def test_weights_with_unlike_totals_do_not_blow_up():
    """The chain's weight by a transfer matrix. One denominator for all inputs would have a million digits."""
    pairs = [(Fraction(1000 + k, 997), Fraction(2 * k + 1, 1009)) for k in range(400)]
    ends_in_0, ends_in_1 = pairs[0]
    for zero, one in pairs[1:]:
        ends_in_0, ends_in_1 = ends_in_1 * zero, (ends_in_0 + ends_in_1) * one
    chain = kc.parse(" & ".join(f"(x{k} | x{k + 1})" for k in range(399)))
    weights = {f"x{k}": pair for k, pair in enumerate(pairs)}
    assert kc.weigh(chain, weights, time_limit=60) == {"f": ends_in_0 + ends_in_1}
