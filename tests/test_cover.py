import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from math import inf, nan, prod

import oracle
import pytest

import kc
from kc.cover import Cover
from kc.errors import InputError
from kc.native._core import Cubes


def cover_of(inputs, rows, **flags):
    return oracle.dsop_of(inputs, {"f": rows}, **flags)["f"]


@pytest.fixture(params=[True, False], ids=["disjoint", "overlapping"])
def cases(request):
    """Random covers whose support is only some of the inputs, each with its models."""
    rng, found = random.Random(request.param), []
    for _ in range(60):
        width = rng.randint(0, 6)
        support = tuple(k for k in range(width) if rng.random() < 0.8)
        rows = []
        for _ in range(rng.randint(0, 8)):
            row = "".join(rng.choice("01-") if k in support else "-" for k in range(width))
            rows += [row] if not request.param or oracle.are_disjoint([*rows, row], width) else []
        packed = Cubes(len(support), ["".join(row[k] for k in support) for row in rows])
        cover = Cover(tuple("abcdef"[:width]), support, packed, disjoint=request.param)
        table = oracle.table_of_rows(rows, width)
        found.append((cover, rows, {point(p, width) for p in range(1 << width) if table >> p & 1}))
    return found


def point(number, width):
    return tuple(number >> k & 1 for k in range(width))


def test_a_cover_lists_its_rows_and_counts_its_models(cases):
    for cover, rows, models in cases:
        assert list(cover) == list(pickle.loads(pickle.dumps(cover))) == rows
        assert (len(cover), cover.literals) == (len(rows), sum(len(row.replace("-", "")) for row in rows))
        assert cover.count() == len(models)
        assert cover.probability() == Fraction(len(models), 1 << len(cover.inputs))


def test_probability_is_the_sum_of_the_models_weights(cases):
    rng = random.Random(1)
    for cover, _, models in cases:
        chances = {name: Fraction(rng.randint(0, 7), 7) for name in cover.inputs}
        pairs = {name: (rng.randint(0, 3), rng.randint(0, 5)) for name in cover.inputs}
        for given, weights in (chances, [(1 - p, p) for p in chances.values()]), (pairs, pairs.values()):
            products = (prod(pair[bit] for pair, bit in zip(weights, m, strict=True)) for m in models)
            assert cover.probability(given) == sum(products)


def test_evaluate_by_name_or_by_order(cases):
    for cover, _, models in cases:
        for values in (point(p, len(cover.inputs)) for p in range(1 << len(cover.inputs))):
            named = dict(zip(cover.inputs, values, strict=True))
            assert cover.evaluate(values) is cover.evaluate(named) is (values in models)


def test_condition_gives_the_cofactor(cases):
    rng = random.Random(2)
    for cover, _, models in cases:
        fixed = {k: rng.randrange(2) for k in range(len(cover.inputs)) if rng.random() < 0.4}
        kept = [k for k in range(len(cover.inputs)) if k not in fixed]
        rest = cover.condition({cover.inputs[k]: value for k, value in fixed.items()})
        left = [model for model in models if all(model[k] == value for k, value in fixed.items())]
        table = sum(1 << sum(model[k] << place for place, k in enumerate(kept)) for model in left)
        assert rest.inputs == tuple(cover.inputs[k] for k in kept)
        assert (oracle.table_of_rows(rest, len(kept)), rest.count()) == (table, len(left))


def test_samples_are_uniform_over_the_models(cases):
    for cover, _, models in [case for case in cases if case[2]][:15]:
        drawn = Counter(tuple(sample.values()) for sample in cover.sample(200 * len(models), seed=3))
        assert drawn.keys() == models
        assert all(130 < times < 270 for times in drawn.values())  # five standard deviations


@pytest.mark.parametrize("disjoint", [True, False])
def test_the_seed_decides_the_samples(disjoint):
    cover = cover_of("abc", ["1--", "01-"], disjoint=disjoint)
    assert cover.sample(30, seed=1) == cover.sample(30, seed=1) != cover.sample(30, seed=2)
    with pytest.raises(InputError, match="no model"):
        cover_of("a", [], disjoint=disjoint).sample()


def test_an_overlapping_cover_needs_no_disjoint_one():
    """Any DSOP of these 60 pairs has over 2 ** 59 cubes."""
    rows = ["--" * k + "11" + "--" * (59 - k) for k in range(60)]
    cover = cover_of([f"x{k}" for k in range(120)], rows, disjoint=False)
    assert cover.count() == 4**60 - 3**60
    assert cover.probability() == 1 - Fraction(3, 4) ** 60
    assert all(map(cover.evaluate, cover.sample(5, seed=1)))


@pytest.mark.parametrize("tenth", [0.1, "0.1", "1/10", "1e-1", Fraction(1, 10), Decimal("0.1")])
def test_a_weight_means_the_number_as_it_is_written(tenth):
    assert cover_of("ab", ["11"]).probability({"a": tenth}) == Fraction(1, 20)


def test_an_input_left_out_weighs_one_beside_weights_that_are_no_probabilities():
    assert cover_of("ab", ["1-"]).probability({"a": (2, 3)}) == 6


@pytest.mark.parametrize(
    "weight", [nan, inf, Decimal(inf), -1, 1.5, "x", "1/0", "1e-999999999", None, (1,), (1, nan), (1, 2, 3)]
)
def test_a_bad_weight_is_refused(weight):
    with pytest.raises(InputError, match=r"\ba\b"):
        cover_of("ab", ["11"]).probability({"a": weight})


@pytest.mark.parametrize(
    ("method", "argument", "words"),
    [
        ("evaluate", [1], "needs 2 values"),
        ("evaluate", {"a": 1}, "no value for b"),
        ("evaluate", [1, 2], "b must be 0 or 1"),
        ("condition", {"z": 1}, "z is not an input"),
        ("probability", {"z": 1}, "z, which is not an input"),
        ("sample", -1, "number of samples"),
    ],
)
def test_a_bad_argument_is_named(method, argument, words):
    with pytest.raises(InputError, match=words):
        getattr(cover_of("ab", ["11"]), method)(argument)


@pytest.mark.parametrize("support", [(0,), (0, 2), (-1, 0), (1, 0), (1, 1), (0, 1 << 70)])
def test_a_support_that_does_not_fit_is_refused(support):
    with pytest.raises(InputError, match="support"):
        Cover(("a", "b"), support, Cubes(2, ["11"]))


def test_equal_covers_compare_equal():
    cover = cover_of("abc", ["11-", "0-1"])
    assert cover == cover_of("abc", ["0-1", "11-"], engine="dual") == pickle.loads(pickle.dumps(cover))
    assert len({cover, cover_of("abc", ["0-1", "11-"])}) == 1
    assert cover_of("ab", ["1-"]) == Cover(("a", "b"), (0,), Cubes(1, ["1"]))
    for other in (
        cover_of("abc", ["11-", "0-0"]),
        cover_of("abd", ["11-", "0-1"]),
        cover_of("abc", ["11-", "0-1"], complete=False),
        ["11-", "0-1"],
    ):
        assert cover != other
    assert kc.compile(kc.parse("x = a | b; y = a")) == kc.compile(kc.parse("x = a | b; y = a"))
