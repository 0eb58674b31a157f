import copy
import operator
import pickle
from random import Random

import oracle
import pytest

from kc.errors import InputError
from kc.logic.formula import netlist_of, variables


def table_of(formula):
    return oracle.tables_of(netlist_of(formula))[0][0]


def test_random_formulas_agree_with_truth_tables():
    rng, ones = Random(1), oracle.everything(4)
    for _ in range(100):
        a, b, c, d = inputs = variables("a b c d")
        pool = [(formula, oracle.column(k, 4)) for k, formula in enumerate(inputs)]
        for _ in range(10):
            (f, s), (g, t) = rng.choices(pool, k=2)
            gate = rng.choice([operator.and_, operator.or_, operator.xor])
            pool.append(rng.choice([(gate(f, g), gate(s, t)), (~gate(f, g), gate(s, t) ^ ones)]))
        assert table_of(pool[-1][0] | a & b & c & d & 0) == pool[-1][1]


def test_constants_mix_in_on_either_side():
    (a,) = variables("a")
    assert [table_of(f) for f in (a & True, 0 & a, False | a, a | 1, 1 ^ a)] == [2, 0, 2, 3, 1]
    with pytest.raises(TypeError, match="0 and 1"):
        a & 2


def test_inputs_are_in_order_of_creation_and_merge_by_name():
    z, y, _ = variables("z, y,unused")
    spaced, again = variables(["x y", "z"])
    assert netlist_of(spaced & again & y & z).inputs == ("z", "y", "x y")
    assert table_of(z ^ again) == 0


def test_formula_is_no_bool_and_cannot_be_changed():
    (a,) = variables("a")
    with pytest.raises(TypeError, match="no truth value"):
        bool(a)
    with pytest.raises(AttributeError):
        a._label = "b"


def test_empty_name_is_refused():
    with pytest.raises(InputError):
        variables([""])


def test_deep_shared_formula_is_walked_once():
    a, b = variables("a b")
    formula = a
    for _ in range(50_000):
        formula = formula & formula ^ b
    assert table_of(formula) == oracle.column(0, 2)
    assert len(repr(formula)) < 200
    assert repr(a & ~b) == "<Formula (a & ~b)>"


@pytest.mark.parametrize("clone", [lambda formula: pickle.loads(pickle.dumps(formula)), copy.deepcopy])
def test_a_long_formula_is_pickled_and_copied(clone):
    b, a = variables("b a")
    formula = a & ~b | 0
    for _ in range(2000):
        formula = formula ^ (formula & b)
    assert netlist_of(clone(formula)).inputs == ("b", "a")
    assert table_of(clone(formula)) == 0b0100
