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
        ("c MUST MULTIPLY BY two", "found two"),
    ],
)
def test_a_bad_line_is_named(line, cause):
    with pytest.raises(kc.InputError, match=cause) as caught:
        read(f"c t mc\np cnf 2 1\n{line}\n1 2 0\n")
    assert caught.value.line == 3


def test_an_xor_clause_inside_another_is_refused():
    with pytest.raises(kc.InputError, match=r":3: an XOR clause must"):
        read("p cnf 2 2\n1\nx1 2 0\n2 0\n")


def test_the_header_of_2020():
    netlist = kc.parse("p wcnf 2 1\nw 1 0.3 0\nw -1 0.7 0\nw 2 0.5 0\nw -2 0.5 0\n1 2 0\n")
    assert (kc.count(netlist), kc.weigh(netlist)) == ({"f": 3}, {"f": Fraction(13, 20)})


def test_the_weight_of_an_optional_variable_counts():
    gate = "p cnf 4 3\n-3 1 0\n-3 2 0\n3 -1 -2 0\nc p show 1 2 0\nc p optshow 1 2 3 0\n"
    netlist = read(gate + "c p weight 3 1/10 0\nc p weight 4 1/3 0\n")
    assert (kc.count(netlist), kc.weigh(netlist, verify=True)) == ({"f": 4}, {"f": Fraction(28, 10)})
    assert read(gate).inputs == ("1", "2")


@pytest.mark.parametrize("factor", ["-3/4", "-2"])
def test_a_negative_multiplier_scales_only_the_weight(factor, tmp_path):
    netlist = read(f"p cnf 2 1\n1 2 0\nc weights 0.5 0.5 0.2 0.8\nc MUST MULTIPLY BY {factor} 0\n")
    weight = Fraction(3, 5) * Fraction(factor)
    assert (kc.count(netlist), kc.weigh(netlist, verify=True)) == ({"f": 3}, {"f": weight})
    kc.factor(netlist, out=tmp_path / "f.nnf")
    form = kc.factor(tmp_path / "f.nnf")
    assert (form.count(), form.weigh(), form.weigh(floats=True)) == (3, weight, pytest.approx(weight))
