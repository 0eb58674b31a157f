import pytest

import kc


def cnf(text):
    return kc.parse(text.replace(";", "\n"), "dimacs")


def blif(inputs, row):
    return kc.parse(f".inputs {inputs}\n.outputs f\n.names {inputs} f\n{row} 1\n")


def forms(formula):
    """The function as each kind of object that has no order of ports."""
    cover = kc.compile(formula)["f"]
    libraries = [cover.to_pyeda(), cover.to_truth_table(), cover.to_dd(), cover.to_pysat()]
    return [formula, {"f": formula}, cover, kc.compile(formula), *libraries]


def test_names_identify_the_variables_of_formulas_and_library_objects():
    p, q = kc.variables("p q")
    for first in [kc.parse("p", "expr"), *forms(p)]:
        for other, same in zip(forms(q), forms(p | p & q), strict=True):
            assert not kc.equivalent(first, other)
            assert kc.equivalent(first, same)


def test_a_counterexample_has_the_inputs_of_both_sides():
    verdict = kc.equivalent(kc.parse("a", "expr"), kc.parse("a & !b"))
    assert verdict.counterexample == {"a": 1, "b": 1}


def test_order_can_still_be_asked_for():
    verdict = kc.equivalent(kc.parse("p", "expr"), kc.parse("q", "expr"), by="order")
    assert verdict
    assert "inputs are matched by order: p with q" in verdict.notes


def test_between_files_an_input_that_one_side_lacks_is_free():
    verdict = kc.equivalent(blif("a b", "10"), blif("c b a", "-01"))
    assert verdict
    assert verdict.notes == ("only the second side has the input c, which is left free",)
    assert kc.equivalent(blif("c b a", "101"), blif("a b", "10")).counterexample == {"a": 1, "b": 0, "c": 0}


def test_files_and_their_covers_that_share_no_name_are_matched_by_order_with_a_note():
    first, second = blif("a b", "10"), blif("p q", "10")
    for sides in (first, second), (kc.compile(first), kc.compile(second)):
        verdict = kc.equivalent(*sides)
        assert (verdict.equivalent, verdict.matched_by) == (True, "name and order")
        assert verdict.notes == ("inputs are matched by order: a with p, b with q",)


def test_an_input_that_the_other_side_hides_is_not_fixed_there():
    verdict = kc.equivalent(cnf("p cnf 2 1;1 0"), cnf("p cnf 2 1;c p show 1 0;1 2 0"))
    assert (verdict.equivalent, verdict.counterexample["1"]) == (False, 0)


def test_comparing_no_outputs_is_an_error():
    with pytest.raises(kc.InputError, match="nothing to compare"):
        kc.equivalent(*[kc.parse(".inputs a\n")] * 2)
    with pytest.raises(kc.InputError, match="nothing to compare"):
        kc.equivalent({}, {})


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ("c 1 wet;c 2 rain;p cnf 2 1;-2 1 0", True),
        ("c 1 wet;c 2 rain;p cnf 2 1;-1 2 0", False),
        ("c 3 rain;c 1 wet;p cnf 3 1;-3 1 0", True),
        ("p cnf 2 1;-1 2 0", True),
        ("c 1 rain;p cnf 2 1;-1 2 0", True),
        ("c 1 smoke;c 2 fire;p cnf 2 1;-1 2 0", True),
    ],
)
def test_names_in_comments_match_where_both_sides_have_them(other, expected):
    named = cnf("c 1 rain;c 2 wet;p cnf 2 1;-1 2 0")
    assert bool(kc.equivalent(named, cnf(other))) == bool(kc.equivalent(cnf(other), named)) == expected
    assert bool(kc.equivalent(kc.compile(named), {"f": cnf(other)})) == expected


def test_names_in_comments_match_those_of_an_expression():
    named = cnf("c 1 rain;c 2 wet;p cnf 2 1;-1 2 0")
    assert kc.equivalent(kc.parse("wet | !rain"), named)
    assert kc.equivalent(named, kc.parse("wet -> rain")).counterexample.keys() == {"1", "2"}
