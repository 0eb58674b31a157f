"""Each question of a FactoredDsop, held against the truth table."""

import pickle
import random
from collections import Counter
from fractions import Fraction
from functools import reduce
from itertools import islice
from math import prod
from operator import xor
from pathlib import Path
from xml.etree import ElementTree

import numpy
import oracle
import pytest

import kc
from kc import effort

SEEDS = range(150)


class Judged:
    """A random function with its form, and its models as tuples."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        case = oracle.random_case(self.rng, most_inputs=8, dont_cares=seed % 5 == 0)
        self.form, self.inputs, [self.table] = kc.factor(case.netlist, jobs=1), case.netlist.inputs, case.must
        self.width = len(self.inputs)
        ones = (point for point in range(1 << self.width) if self.table >> point & 1)
        self.models = [tuple(point >> k & 1 for k in range(self.width)) for point in ones]

    def pairs(self, least):
        def weight():
            return Fraction(self.rng.randint(least, 4), self.rng.randint(1, 3))

        return [(weight(), weight()) for _ in self.inputs]

    def named(self, values):
        return dict(zip(self.inputs, values, strict=True))

    def weight(self, pairs, models=None):
        chosen = self.models if models is None else models
        return sum(prod(pair[bit] for pair, bit in zip(pairs, model, strict=True)) for model in chosen)

    def marginals(self, pairs):
        parts = (self.weight(pairs, [model for model in self.models if model[k]]) for k in range(self.width))
        return [part / self.weight(pairs) for part in parts]

    def sensitivities(self, pairs):
        return [self.weight([*pairs[:k], (-1, 1), *pairs[k + 1 :]]) for k in range(self.width)]


@pytest.fixture(scope="module")
def functions():
    return list(map(Judged, SEEDS))


def test_the_cubes_are_disjoint_and_numbered(functions):
    for f in functions:
        rows = list(f.form.cubes())
        assert f.form.inputs == f.inputs and f.form.count() == len(f.models)
        assert oracle.table_of_rows(rows, f.width) == f.table and oracle.are_disjoint(rows, f.width)
        assert [f.form.cube(number) for number in range(f.form.cube_count())] == rows
        for number in -1, len(rows):
            with pytest.raises(IndexError):
                f.form.cube(number)


def test_weights_of_any_sign_give_exact_answers(functions):
    for f in functions:
        pairs = f.pairs(least=-2)
        assert f.form.weigh(f.named(pairs)) == f.weight(pairs)
        assert f.form.sensitivities(f.named(pairs)) == f.named(f.sensitivities(pairs))
        if f.weight(pairs):
            assert f.form.marginals(f.named(pairs)) == f.named(f.marginals(pairs))
        else:
            with pytest.raises(kc.InputError, match="add up to 0"):
                f.form.marginals(f.named(pairs))


def test_marginals_of_independent_factors():
    form = kc.factor(kc.parse("f = a & !b & (c | d) & (e ^ g)\n", "expr"))
    shares = form.marginals(dict.fromkeys("abcdeg", Fraction(1, 3)))
    assert [shares[name] for name in "abcdeg"] == [1, 0, *[Fraction(3, 5)] * 2, *[Fraction(1, 2)] * 2]


def test_floats_agree_for_a_mapping_and_for_a_batch(functions):
    for f in (f for f in functions if f.models and f.width):
        vectors = [f.pairs(least=1) for _ in range(11)]  # more than the lanes of one pass
        batch = numpy.array(vectors, dtype=float)
        for question, truth in (
            ("weigh", f.weight),
            ("marginals", f.marginals),
            ("sensitivities", f.sensitivities),
        ):
            expected = numpy.array(list(map(truth, vectors)), dtype=float)
            numpy.testing.assert_allclose(getattr(f.form, question)(batch), expected, atol=1e-9)
            one = getattr(f.form, question)(f.named(vectors[0]), floats=True)
            numpy.testing.assert_allclose(
                one if question == "weigh" else [*one.values()], expected[0], atol=1e-9
            )


def test_an_array_of_chances_gives_answers_of_its_shape():
    form = kc.factor(kc.parse("a & (b | c)"))
    assert form.weigh(numpy.array([0.5, 0.5, 0])) == 0.25
    assert form.sensitivities(numpy.array([0.5, 0.5, 0])).tolist() == [0.5, 0.5, 0.25]
    assert form.weigh(numpy.array([[1, 1, 0], [0, 1, 1]])).tolist() == [1, 0]
    assert form.marginals(numpy.empty((0, 3))).shape == (0, 3)
    assert numpy.isnan(form.marginals(numpy.array([0, 1, 1]))).all()


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ([0.5, 0.5], "must have the shape"),
        (0.5, "must have the shape"),
        ([0.5, 0.5, 1.5], "from 0 to 1"),
        ([0.5, 0.5, float("nan")], "from 0 to 1"),
        (["a", "b", "c"], "real numbers"),
        ([[[1, 1], [1, 1], [1, -1]]], "add up to 0"),
        ([[[1, 1], [1, 1], [1, float("inf")]]], "finite"),
    ],
)
def test_a_bad_array_is_refused(weights, words):
    with pytest.raises(kc.InputError, match=words):
        kc.factor(kc.parse("a & (b | c)")).weigh(numpy.array(weights))


def test_marginals_in_floats_survive_a_weight_that_underflows():
    form = kc.factor(kc.parse(" & ".join(f"(a{k} | b{k})" for k in range(400))))
    chances = numpy.full(800, 0.01)
    assert form.weigh(chances) == 0
    numpy.testing.assert_allclose(form.marginals(chances), 0.01 / 0.0199)


def test_conditioning_leaves_the_other_inputs(functions):
    for f in functions:
        fixed = {k: f.rng.randrange(2) for k in range(f.width) if f.rng.random() < 0.4}
        rest = f.form.condition({f.inputs[k]: value for k, value in fixed.items()})
        kept = [k for k in range(f.width) if k not in fixed]
        models = [model for model in f.models if all(model[k] == value for k, value in fixed.items())]
        table = sum(1 << sum(model[k] << place for place, k in enumerate(kept)) for model in models)
        assert rest.inputs == tuple(f.inputs[k] for k in kept) and rest.count() == len(models)
        assert oracle.table_of_rows(rest.cubes(), len(kept)) == table


def test_the_most_probable_model_has_the_largest_weight(functions):
    for f in functions:
        pairs = f.pairs(least=0)
        if best := max((f.weight(pairs, [model]) for model in f.models), default=0):
            model = tuple(f.form.most_probable(f.named(pairs)).values())
            assert model in f.models and f.weight(pairs, [model]) == best
        else:
            with pytest.raises(kc.InputError, match="no model"):
                f.form.most_probable(f.named(pairs))


@pytest.mark.parametrize("is_weighted", [False, True])
def test_samples_follow_the_weights(functions, is_weighted):
    draws = 2000
    for f in islice((f for f in functions if 1 < len(f.models) <= 16), 25):
        pairs = f.pairs(least=1) if is_weighted else [(1, 1)] * f.width
        samples = f.form.sample(draws, seed=1, weights=f.named(pairs) if is_weighted else None)
        seen = Counter(tuple(sample.values()) for sample in samples)
        assert seen.keys() <= set(f.models)
        for model in f.models:
            expected = draws * f.weight(pairs, [model]) / f.weight(pairs)
            assert abs(seen[model] - expected) < 5 * expected**0.5 + 2


def test_a_negative_weight_is_no_chance():
    form = kc.factor(kc.parse("a | b"))
    for question in form.most_probable, form.sample:
        with pytest.raises(kc.InputError, match="a has a negative weight"):
            question(weights={"a": (-1, 2)})


@pytest.mark.parametrize("format", ["nnf", "c2d", "blif", "aiger"])
def test_a_saved_form_loads_as_the_same_function(functions, tmp_path, format):
    for f in functions[:50]:
        f.form.save(tmp_path / "saved", format)
        again = kc.factor(tmp_path / "saved", jobs=1)
        assert again.inputs == f.inputs and oracle.table_of_rows(again.cubes(), f.width) == f.table
        assert again.nodes <= f.form.nodes or format != "nnf"


def test_a_pickle_keeps_the_cubes_in_order(functions):
    for f in functions[:50]:
        again = pickle.loads(pickle.dumps(f.form))
        assert again.inputs == f.inputs and list(again.cubes()) == list(f.form.cubes())


@pytest.mark.parametrize("name", ["pumps.nnf", "pumps.pickle"])
def test_what_version_1_stored_still_opens(name):
    path = Path(__file__).parent / "formats" / "stored" / name
    form = pickle.loads(path.read_bytes()) if path.suffix == ".pickle" else kc.factor(path)
    assert form.inputs == ("1", "2", "4") and form.count() == 3 * 6
    assert form.weigh() == 3 * 2 * (Fraction(1, 10) + Fraction(9, 10) * Fraction(1, 5))
    assert form.condition({"left": 0}).count() == 3 * 2


def test_a_form_is_a_source_with_its_own_weights(circuits):
    source = circuits / "fault_tree.cnf"
    form = kc.factor(source)
    assert kc.weigh(form) == kc.weigh(source) == {"f": form.weigh()}
    assert kc.equivalent(form, source) and kc.compile(form)["f"].count() == form.count()


def test_any_number_of_cubes_is_within_reach():
    form = kc.factor(reduce(xor, kc.variables([f"x{k}" for k in range(200)])))
    assert form.cube_count() == 2**199 and form.nodes < 2000
    assert all(row.count("1") % 2 for row in [form.cube(2**199 - 1), *islice(form.cubes(), 600)])


def test_inputs_that_the_others_determine_are_left_out_only_with_leave(monkeypatch, tmp_path):
    monkeypatch.setattr(effort, "WHOLE_FORM_LIMIT", 0)
    gates = kc.parse("p cnf 5 7\n-4 1 0\n-4 2 0\n4 -1 -2 0\n5 -4 0\n5 -3 0\n-5 3 4 0\n1 5 3 0\n")
    whole, reduced = kc.factor(gates), kc.factor(gates, keep="1-3")
    assert not whole.determined and reduced.determined == ("4", "5") and "leaves out" in reduced.notes[0]
    assert reduced.marginals() == {name: whole.marginals()[name] for name in "123"}
    reduced.save(tmp_path / "f.nnf")
    assert kc.count(tmp_path / "f.nnf") == {"f": 6} and kc.factor(tmp_path / "f.nnf").determined == ("4", "5")
    with pytest.raises(kc.InputError, match="4 was left out"):
        reduced.condition({"4": 1})


@pytest.mark.parametrize("weights", [None, {"1": 0.3}, {"1": (2, 5)}])
def test_a_form_that_leaves_out_inputs_weighs_what_its_cnf_does(monkeypatch, tmp_path, weights):
    monkeypatch.setattr(effort, "WHOLE_FORM_LIMIT", 0)
    gates = kc.parse("p cnf 4 4\n-4 1 0\n-4 2 0\n4 -1 -2 0\n1 2 3 0\n")
    whole, reduced = kc.factor(gates), kc.factor(gates, keep="1-3", out=tmp_path / "f.nnf")
    right = {None: Fraction(7, 16), 0.3: Fraction(33, 80), (2, 5): 26}[weights and weights["1"]]
    assert reduced.determined == ("4",) and whole.weigh(weights) == reduced.weigh(weights) == right
    assert (
        kc.weigh(tmp_path / "f.nnf", weights, verify=True)
        == kc.weigh({"f": reduced}, weights)
        == {"f": right}
    )
    assert reduced.weigh(weights, floats=True) == pytest.approx(right)
    assert reduced.sensitivities(weights)["1"] == whole.sensitivities(weights)["1"]
    for array in numpy.full((3, 4), 0.5), numpy.array([[[0.5, 0.5]] * 4, [[1, 1]] * 4]):
        assert reduced.weigh(array[:, :3]) == pytest.approx(whole.weigh(array))
        assert reduced.sensitivities(array[:, :3]) == pytest.approx(whole.sensitivities(array)[:, :3])
    with pytest.raises(kc.InputError, match="second side is a form that leaves out 4"):
        kc.equivalent(gates, reduced)
    assert kc.equivalent(gates, reduced, project="1-3")


def test_a_weighted_form_stays_one_once_its_weighted_inputs_are_fixed():
    form = kc.factor(kc.parse("p cnf 3 1\n1 2 3 0\nc p weight 1 0.5 0\n"))
    assert form.condition({"1": 0}).weigh() == 3


def test_odds_of_more_than_a_word_are_drawn_rightly():
    """Given that one of 100 inputs is 1, the first is so half of the time, for all that a test can tell."""
    form = kc.factor(kc.parse(" | ".join(f"x{k}" for k in range(100))))
    for weights, chance in (None, 1 / 2), (dict.fromkeys(form.inputs, "1/7"), 1 / 7):
        points = form.sample(1500, 1, weights)
        for name in "x0", "x99":
            assert sum(point[name] for point in points) / 1500 == pytest.approx(chance, abs=0.05)


def test_one_output_must_be_chosen(circuits):
    assert kc.factor(circuits / "adder4.blif", output="cout").count() == 256
    with pytest.raises(kc.InputError, match="needs one output"):
        kc.factor(circuits / "adder4.blif")


def test_a_cover_is_not_written_as_a_form(tmp_path):
    with pytest.raises(kc.InputError, match=r"kc\.factor"):
        kc.write(kc.compile(kc.parse("a | b")), tmp_path / "f.nnf")


def test_a_small_form_draws_its_inputs_and_a_large_one_its_size(functions):
    def words(form):
        return " ".join(ElementTree.fromstring(form._repr_html_()).itertext())

    assert "¬<a>" in words(kc.factor(kc.parse('"<a>" ^ b')))
    assert "too large" in words(kc.factor(reduce(xor, kc.variables([f"x{k}" for k in range(30)]))))
    assert all("node" in words(f.form) for f in functions)
