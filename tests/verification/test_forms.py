import random
from dataclasses import replace

import oracle
import pytest

import kc
from kc.native._core import Budget
from kc.verification.forms import _verify_here, count_factored, verify_forms


def prove(source, written, models):
    source, written = (kc.parse(f"a & b & c & 0 | {text}") for text in (source, written))
    verify_forms(source, written, {"f": models}, Budget())


@pytest.mark.parametrize(
    ("source", "written", "models", "words"),
    [
        ("a | b", "a | b", 6, "two operands of an OR are both 1"),
        ("a & (b | c)", "a & (b | !b & c & a)", 3, "two operands of an AND depend on a"),
        ("a | b", "a | !a & b", 5, "the reported count"),
        ("a | b", "a | !a & c", 6, "the function is 1 but the form is 0"),
        ("a | b", "a", 4, "different counts"),
        ("a ^ b", "a | !a & b", 6, "different counts"),
    ],
)
def test_each_kind_of_flaw_is_found(source, written, models, words):
    with pytest.raises(kc.VerificationError, match=words):
        prove(source, written, models)


def test_a_sum_may_be_disjoint_without_a_decision():
    prove("a & b | c & !(a & b)", "a & b | c & (!a | a & !b)", 5)


def test_an_input_may_be_left_out_only_if_the_others_determine_it():
    written = kc.parse("a & b")
    _verify_here(kc.parse("a & b & c"), written, {"f": 1})
    with pytest.raises(kc.VerificationError, match="different counts"):
        _verify_here(kc.parse("a & b & (c | !c)"), written, {"f": 1})


def test_random_gates_are_counted_rightly_or_refused():
    outcomes = set()
    for seed in range(400):
        case = oracle.random_case(random.Random(seed), projected=False)
        try:
            outcomes.add(count_factored(case.netlist, case.netlist.functions[0]) == case.must[0].bit_count())
        except kc.VerificationError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_only_the_form_of_the_same_function_is_proved():
    for seed in range(150):
        rng = random.Random(seed)
        case = oracle.random_case(rng, most_inputs=3, outputs=2)
        first, second = (replace(case.netlist, functions=(output,)) for output in case.netlist.functions)
        written = kc.factor(second, jobs=1)._as_netlist()
        _verify_here(second, written, {"y1": case.must[1].bit_count()})
        if case.must[0] != case.must[1]:
            with pytest.raises(kc.VerificationError):
                _verify_here(first, written, {"y0": case.must[1].bit_count()})
