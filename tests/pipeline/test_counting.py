import json
import random
from collections import Counter
from fractions import Fraction
from itertools import repeat
from math import prod

import oracle
import pytest

import kc
from kc.engines import survey
from kc.native import _core
from kc.native._core import Budget
from kc.pipeline import counting
from kc.pipeline.difference import count_differences
from kc.pipeline.sampling import sampler
from kc.pipeline.workers import Workers


def weight_of(table, pairs):
    points = (point for point in range(1 << len(pairs)) if table >> point & 1)
    return sum(prod(pair[point >> k & 1] for k, pair in enumerate(pairs)) for point in points)


ROUTES = {
    "survey": survey.survey,
    "components": lambda problem, budget: repeat(_core.components(problem.circuit(), 0, 1 << 40, budget)),
    "primes": lambda problem, budget: repeat(survey._by_primes(problem, 1 << 40, budget)),
}


@pytest.mark.parametrize("route", ROUTES)
def test_counts_and_weights_match_truth_table(route, monkeypatch):
    monkeypatch.setattr(counting, "survey", ROUTES[route])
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
        assert [count.at_least for count in counts] == [table.bit_count() for table in case.must]
        assert [count.weight for count in counts] == [weight_of(table, pairs) for table in case.must]


def test_function_with_many_primes_is_found_through_its_complement():
    netlist = kc.parse(" & ".join(f"(x{k} | y{k})" for k in range(40)))
    problem = counting.problem_for(netlist, netlist.functions[0], Budget())
    assert _core.primes(*problem.bounds(), 100_000, Budget()) is None
    diagram = survey._by_primes(problem, 100_000, Budget())
    assert counting.Measure(diagram.paths(Budget()), Budget()).models() == 3**40


def test_bounds_at_a_spent_budget_are_true(monkeypatch):
    def fruitless(problem, budget):
        yield from [None] * rng.randrange(4)
        raise kc.BudgetExceeded("spent")

    monkeypatch.setattr(counting, "survey", fruitless)
    monkeypatch.setattr(counting.Job, "batch", 2)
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
