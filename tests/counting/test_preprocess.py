"""Every pass of simplification and both counters, against truth tables."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import oracle
import pytest

from kc.logic.sop import rows_of
from kc.native._core import Budget, DecomposedCnf, ModelExtender, Sampler
from kc.portfolio.preprocess import ONCE, REPEATED

STEPS, BYTES = 1 << 40, 1 << 20
PASSES = sorted({*ONCE, *REPEATED})


def decompose(cnf, once=ONCE, repeated=(), pinned=None, always_cuts=False, steps=STEPS):
    once, repeated = ([(name, steps) for name in names] for names in (once, repeated))
    pinned = cnf.pinned if pinned is None else pinned
    making = DecomposedCnf.make(cnf.circuit, pinned, once, repeated, always_cuts, 10_000, Budget())
    return DecomposedCnf.from_bytes(bytes(making.advance(STEPS)))


def totals(decomposed, cnf):
    top_down, *_ = decomposed.counter(cnf.weights, BYTES, Budget()).count([], STEPS, Budget())
    return {top_down, decomposed.bottom_up_total(cnf.weights, Budget()).advance(STEPS)}


@pytest.mark.parametrize("name", PASSES)
def test_each_pass_keeps_the_count_and_the_weight_and_does_something(name, random_cnf):
    rng, changed = random.Random(name), 0
    for _ in range(400):
        cnf = random_cnf(rng)
        before = rng.choice([[], ["gates"]]) if name != "gates" else []
        decomposed = decompose(cnf, [*before, name])
        assert totals(decomposed, cnf) == {cnf.total}
        changed += bytes(decomposed) != bytes(decompose(cnf, before))
    assert changed > 20


@pytest.mark.parametrize("always_cuts", [False, True])
@pytest.mark.parametrize("schedule", ["none", "gates", "usual", "hurried", "shuffled"])
def test_both_counters_match_the_truth_table(schedule, always_cuts, random_cnf):
    rng = random.Random(f"{schedule} {always_cuts}")
    for _ in range(400):
        cnf = random_cnf(rng)
        shuffled = ["gates", *rng.choices([name for name in PASSES if name != "gates"], k=6)]
        once = {"none": [], "gates": ["gates"], "shuffled": shuffled}.get(schedule, ONCE)
        steps = rng.randrange(2000) if schedule == "hurried" else STEPS
        decomposed = decompose(cnf, once, REPEATED * (once == ONCE), always_cuts=always_cuts, steps=steps)
        assert totals(decomposed, cnf) == {cnf.total}


@pytest.mark.parametrize("counter", [DecomposedCnf.top_down_form, DecomposedCnf.bottom_up_form])
def test_a_form_has_disjoint_cubes_over_the_users_variables(counter, random_cnf):
    rng = random.Random(1)
    for _ in range(500):
        cnf = random_cnf(rng, 11)
        decomposed = decompose(cnf, ONCE, REPEATED, [True] * cnf.width, always_cuts=rng.random() < 0.3)
        cubes = counter(decomposed, Budget()).advance(STEPS).list(0, 1 << 20, Budget())
        rows = list(rows_of(cubes, range(cnf.width), cnf.width))
        assert oracle.table_of_rows(rows, cnf.width) == cnf.table
        assert oracle.are_disjoint(rows, cnf.width)


def test_a_sample_of_the_simplified_formula_is_completed_to_a_model(random_cnf):
    rng, completed = random.Random(2), 0
    for _ in range(300):
        cnf = random_cnf(rng)
        decomposed = decompose(cnf, ONCE, REPEATED, [False] * cnf.width)
        if not cnf.table:
            continue
        form = decomposed.top_down_form(Budget()).advance(STEPS)
        cube = Sampler(form, [], 0, Budget()).draw(Budget())
        free = set(range(cnf.width)) - {literal >> 1 for literal in cube} - set(decomposed.determined)
        literals = cube + [2 * variable + rng.randrange(2) for variable in free]
        values = ModelExtender(cnf.circuit, Budget()).extend(literals, Budget())
        assert cnf.table >> sum(value << k for k, value in enumerate(values)) & 1
        completed += bool(decomposed.determined)
    assert completed > 50


@pytest.mark.parametrize("cache_bytes", [0, BYTES])
def test_cases_that_are_given_up_add_up_on_any_threads_and_with_any_cache(cache_bytes, random_cnf):
    rng, splits = random.Random(3), 0
    with ThreadPoolExecutor(3) as pool:
        for _ in range(150):
            cnf = random_cnf(rng)
            counter = decompose(cnf, ["gates"]).counter(cnf.weights, cache_bytes, Budget())
            cases, models, weight, steps = [[]], 0, 0, 50
            while cases:
                counting = [(case, pool.submit(counter.count, case, steps, Budget())) for case in cases]
                cases, steps = [], steps + 30
                for case, future in counting:
                    total, decisions, _, _ = future.result()
                    if total:
                        models, weight = models + total[0], weight + total[1]
                        continue
                    cases += ([*case, *decisions[:k], literal ^ 1] for k, literal in enumerate(decisions))
                    cases.append(case + decisions)
                    splits += bool(decisions)
            assert (models, weight) == cnf.total
    assert splits > 50


def test_the_counters_agree_where_the_search_must_learn(random_cnf):
    """Too large for a truth table, so the count by elimination is the judge of the count by search."""
    rng = random.Random(4)
    for _ in range(40):
        variables = 60
        windows = (range(start, start + 14) for start in rng.choices(range(1, variables - 12), k=190))
        clauses = [[rng.choice([v, -v]) for v in rng.sample(window, 3)] for window in windows]
        width = rng.choice([variables, 35])
        cnf = replace(random_cnf(rng), variables=variables, width=width, clauses=clauses, weights=[])
        pinned = [False] * width
        raw, simplified = decompose(cnf, [], pinned=pinned), decompose(cnf, ONCE, REPEATED, pinned)
        assert len(totals(raw, cnf) | totals(simplified, cnf)) == 1


def test_damaged_bytes_are_refused_or_harmless(random_cnf):
    rng, refused = random.Random(5), 0
    for _ in range(300):
        packed = bytearray(bytes(decompose(random_cnf(rng), ["gates"])))
        packed[rng.randrange(len(packed))] = rng.choice([0, 1, 7, 255])
        try:
            decomposed = DecomposedCnf.from_bytes(bytes(packed[: rng.choice([len(packed), len(packed), 9])]))
        except ValueError:
            refused += 1
        else:
            assert decomposed.counter([], BYTES, Budget()).count([], STEPS, Budget())[0] is not None
    assert refused > 100
