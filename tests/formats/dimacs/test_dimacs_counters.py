"""What model counters add to DIMACS: XOR clauses, Cachet's weights and negative ones."""

import random
from fractions import Fraction

import pytest

import kc


def read(text):
    return kc.parse(text, "dimacs")


def test_xor_clauses_match_their_parity():
    rng = random.Random(1)
    for _ in range(100):
        xors = [
            [rng.choice([v, -v]) for v in rng.choices(range(1, 6), k=rng.randint(1, 4))] for _ in range(2)
        ]
        lines = (rng.choice(["x", "x ", " x"]) + " ".join(map(str, [*xor, 0])) for xor in xors)
        netlist = read("\n".join(["p cnf 5 3", "1 2 0", *lines]))
        points = (p for p in range(32) if p & 3)
        odd = sum(all(sum(p >> abs(x) - 1 & 1 == (x > 0) for x in xor) % 2 for xor in xors) for p in points)
        assert (kc.count(netlist), netlist.notes) == ({"f": odd}, ())


@pytest.mark.parametrize(
    ("lines", "weight"),
    [
        ("w 1 0.3\nw 2 -1", Fraction(13, 10)),
        ("w\t1\t0.3", Fraction(13, 20)),  # the other is a fair coin
        ("w 1 0.3 0\nw -1 2 0", Fraction(26, 10)),  # the competition of 2020, where the other weighs 1
        ("c p weight 1 -0.5 0\nc p weight -1 1.5 0", Fraction(1, 2)),
        ("c p weight 1 -1 0\nc p weight -1 1 0", -1),  # the two cancel
        ("c p weight 1 -1 0\nc p weight -1 2 0", 0),  # the models cancel
    ],
)
def test_weights(lines, weight):
    netlist = read(f"p cnf 2 1\n{lines}\n1 2 0\n")
    assert kc.weigh(netlist, verify=True) == {"f": weight}


def test_a_variable_without_cachets_line_is_noted():
    assert "no `w` line for 2" in read("p cnf 2 1\nw 1 0.3\n1 2 0\n").notes[0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("x1 2", "one 0 at its end"),
        ("x1 0 2 0", "one 0 at its end"),
        ("x1 3 0", "variable 3 is beyond"),
        ("x1 y 0", "expected a literal, found y"),
        ("w 1", "expected `w VARIABLE PROBABILITY`"),
        ("w 3 0.5", "there is no input 3"),
        ("w 1 -0.5", "is negative; weigh both"),
        ("c t pmc", "contradicts the first"),
        ("c MUST MULTIPLY BY -2", "is negative"),
    ],
)
def test_a_bad_line_is_named(line, cause):
    with pytest.raises(kc.InputError, match=cause) as caught:
        read(f"c t mc\np cnf 2 1\n{line}\n1 2 0\n")
    assert caught.value.line == 3


def test_an_xor_clause_inside_another_is_refused():
    with pytest.raises(kc.InputError, match=r":3: an XOR clause must"):
        read("p cnf 2 2\n1\nx1 2 0\n2 0\n")
