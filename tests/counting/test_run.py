import json
import logging
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import prod

import oracle
import pytest

import kc
from kc import effort
from kc.counting import cases
from kc.counting import run as counting
from kc.counting.differences import count_differences
from kc.forms.sampling import sampler
from kc.native import _core
from kc.native._core import Budget
from kc.portfolio import primes, table
from kc.portfolio.question import Question
from kc.portfolio.race import Share
from kc.runtime.workers import Workers


def weight_of(truth, pairs):
    points = (point for point in range(1 << len(pairs)) if truth >> point & 1)
    return sum(prod(pair[point >> k & 1] for k, pair in enumerate(pairs)) for point in points)


@pytest.mark.parametrize("route", ["all", *(route.name for route in table.ROUTES)])
def test_counts_and_weights_match_truth_table(route, monkeypatch):
    if route != "all":  # another stands by, to decompose the CNF and for what the route does not take
        [chosen] = table.only(route)
        standby = table.only("top down")[0]._replace(for_counts=Share(0.001, 0.001))
        monkeypatch.setattr(table, "ROUTES", (chosen._replace(for_counts=Share(1, 1)), standby))
    rng = random.Random(route)
    for _ in range(300):
        case = oracle.random_case(rng, 8, outputs=2, dont_cares=rng.random() < 0.3)
        names = case.netlist.inputs
        pairs = [
            (Fraction(rng.randint(-3, 8), rng.randint(1, 5)), Fraction(rng.randint(-3, 8), 2)) for _ in names
        ]
        counts = counting.exact_counts(
            case.netlist, dict(zip(names, pairs, strict=True)), Workers(Budget(), 1)
        )
        assert [count.at_least for count in counts] == [truth.bit_count() for truth in case.must]
        assert [count.weight for count in counts] == [weight_of(truth, pairs) for truth in case.must]


def test_function_with_many_primes_is_found_through_its_complement():
    netlist = kc.parse(" & ".join(f"(x{k} | y{k})" for k in range(40)))
    problem = counting.problem_for(netlist, netlist.functions[0], Budget())
    assert primes.Primes(Question(problem), Budget()).advance(100_000) is None
    diagram = primes.of_complement(Question(problem), Budget()).advance(100_000)
    assert _core.count_models(diagram.paths(Budget()), Budget()) == 3**40


@pytest.fixture
def tiny_cases(monkeypatch):
    """Makes small functions take the path of hard ones."""
    monkeypatch.setattr(table, "ROUTES", table.only("top down"))
    monkeypatch.setattr(effort, "LEAST_CASE_STEPS", 200)
    monkeypatch.setattr(effort, "CASE_STEPS_PER_CLAUSE", 0)


def test_bounds_at_a_spent_budget_are_true(monkeypatch, tiny_cases):
    def spending(*arguments):
        if rng.random() < 0.2:
            raise kc.BudgetExceeded("spent")
        return count_case(*arguments)

    count_case = cases._Counting.count
    monkeypatch.setattr(cases._Counting, "count", spending)
    rng, proper = random.Random(1), 0
    for _ in range(100):
        netlist = kc.parse(oracle.random_clauses(rng, 11, 20))
        [(truth, _)] = oracle.tables_of(netlist)
        (count,) = counting.Counting(netlist, None, Workers(Budget(), 1)).run()
        assert count.at_least <= truth.bit_count() <= count.at_most
        assert count.stopped or count.at_least == count.at_most
        proper += 0 < count.at_least < count.at_most < 1 << len(netlist.inputs)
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


@pytest.mark.parametrize("jobs", [1, 3])
def test_cases_add_up_on_any_number_of_workers(jobs, tiny_cases):
    rng = random.Random(jobs)
    for _ in range(100):
        case = oracle.random_case(rng, 11)
        pairs = [(rng.randint(-2, 3), rng.randint(-2, 3)) for _ in case.netlist.inputs]
        weights = dict(zip(case.netlist.inputs, pairs, strict=True))
        assert kc.weigh(case.netlist, weights, jobs=jobs) == {"y0": weight_of(case.must[0], pairs)}


def test_a_count_goes_on_from_any_byte_of_its_cases(tiny_cases, tmp_path, monkeypatch):
    def counted(*arguments):
        calls.append(1)
        return count_case(*arguments)

    calls, count_case = [], cases._Counting.count
    monkeypatch.setattr(cases._Counting, "count", counted)
    netlist = kc.parse(oracle.random_clauses(random.Random(0), 14, 25))
    [(truth, _)] = oracle.tables_of(netlist)
    expected = {"f": weight_of(truth, [(Fraction(2, 3), Fraction(1, 3))] * len(netlist.inputs))}
    options = {"weights": dict.fromkeys(netlist.inputs, "1/3"), "jobs": 1, "checkpoint": tmp_path}
    assert kc.weigh(netlist, **options) == expected
    journal, from_scratch = (tmp_path / "cases").read_bytes(), len(calls)
    for length in [*range(0, len(journal), len(journal) // 12), len(journal)]:
        (tmp_path / "journal").write_bytes(b"")
        (tmp_path / "cases").write_bytes(journal[:length])
        calls.clear()
        assert kc.weigh(netlist, **options) == expected
    assert from_scratch > 10 and not calls


def test_a_hard_output_comes_back_for_all_the_workers(monkeypatch):
    monkeypatch.setattr(effort, "PORTFOLIO_LIMIT", replace(effort.PORTFOLIO_LIMIT, normal=0))
    assert kc.count(kc.parse("x = a | b; y = a & c; z = a ^ c"), jobs=2) == {"x": 6, "y": 2, "z": 4}


def test_a_route_that_lacks_memory_drops_out_and_the_count_goes_on(monkeypatch, caplog):
    monkeypatch.setattr(effort, "DROP_OUT_SHARE", 0)
    monkeypatch.setattr(
        table, "ROUTES", (table.only("primes")[0]._replace(for_counts=Share(64, 64)), *table.only("top down"))
    )
    with caplog.at_level(logging.INFO, "kc"):
        assert kc.count(kc.parse(" ^ ".join(f"x{k}" for k in range(40)))) == {"f": 2**39}
    assert "primes drops out" in caplog.text
