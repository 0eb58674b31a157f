from itertools import product
from random import Random

import pytest

import kc
from kc.equivalence.buses import assignment


def explained(first, second):
    return kc.equivalent(kc.parse(first, "expr"), kc.parse(second, "expr")).explain()


def test_only_the_inputs_that_matter_are_shown():
    assert explained("a & b ^ c ^ d", "c ^ d") == "not equivalent: output f differs at a=1 b=1"
    assert explained("a ^ b", "a == b") == "not equivalent: output f differs at every input"


def test_every_failing_output_is_named():
    first = "y[0] = a & b; y[1] = a & b; same = a; z = !a & !b"
    lines = explained(first, "y[0] = 0; y[1] = 0; same = a; z = 0").splitlines()
    assert lines == [
        "not equivalent: outputs y[1:0] differ at a=1 b=1",
        "at other inputs, output z differs too",
    ]


@pytest.mark.parametrize(
    ("shown", "words"),
    [
        (range(12), "a=0xabc"),
        (range(4, 8), "a[7:4]=11"),
        ([0, 2, 3], "a[3:2]=3 a[0]=0"),
        ([0, 2, 4], "a=0xabc"),
    ],
)
def test_buses_are_numbers(shown, words):
    everything = {f"a[{k}]": 0xABC >> k & 1 for k in range(12)}
    assert assignment({f"a[{k}]": everything[f"a[{k}]"] for k in shown}, everything) == words


def test_the_inputs_that_are_shown_are_enough_and_none_is_needless():
    rng, names = Random(0), "abcde"

    def formula(depth):
        if not depth:
            return rng.choice(names)
        return f"({formula(depth - 1)} {rng.choice(['&', '|', '^', '&~'])} {formula(depth - 1)})"

    for _ in range(40):
        texts = formula(3), formula(2)
        verdict = kc.equivalent(*(kc.parse(f"inputs {', '.join(names)}; {text}") for text in texts))
        points = [dict(zip(names, values, strict=True)) for values in product((0, 1), repeat=len(names))]
        agreeing = [
            point for point in points if not (eval(texts[0], dict(point)) ^ eval(texts[1], dict(point))) & 1
        ]
        cube = (verdict.essential or {}).items()
        assert verdict or not any(cube <= point.items() for point in agreeing)
        assert all(any(cube - {pair} <= point.items() for point in agreeing) for pair in cube)


def test_the_pytest_helper_fails_with_the_counterexample():
    a, b = kc.variables("a b")
    kc.testing.assert_equivalent(a | a & b, a)
    with pytest.raises(AssertionError, match="output f differs at a=1 b=1"):
        kc.testing.assert_equivalent(a | b, a ^ b)
    with pytest.raises(kc.BudgetExceeded):
        kc.testing.assert_equivalent(a | b, a ^ b, time_limit=0)
