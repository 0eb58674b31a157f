from fractions import Fraction

import pytest

from kc import formats


def parse(text):
    """In these tests a semicolon stands for a line end."""
    return formats.parse(text.replace(";", "\n"), "dimacs")


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 4 2;1 -3 0;2 3 0",
        "c;comment;p  cnf\t4 2 ;1;c inside;-3 0 2;;3;0",
        "p cnf 4 2;+1 -3 1 0;2 3 0;%;0",
        "c indeed 1 0;c ind is a word;p cnf 4 3;1 -3 0;4 -4 0;2 3 0",
    ],
)
def test_layouts(computes, text):
    netlist = parse(text)
    assert (netlist.inputs, netlist.outputs, netlist.notes) == (("1", "2", "3", "4"), ("f",), ())
    computes(netlist, lambda p, q, r, s: (p or not r) and (q or r))


def test_no_clause_is_true_and_an_empty_clause_is_false(computes):
    computes(parse("p cnf 1 0"), lambda p: 1)
    computes(parse("p cnf 1 1;0"), lambda p: 0)


def test_signs_of_a_cut_file_are_reported(computes):
    netlist = parse("p cnf 2 5;1 0;-2")
    assert netlist.notes == (
        "the last clause has no closing 0",
        "the header announces 5 clauses, but the file has 2",
    )
    computes(netlist, lambda p, q: p and not q)


@pytest.mark.parametrize(
    ("text", "inputs"),
    [
        ("c ind 4 0;p cnf 5 0;c p show 2 4;vp 1 0", ("1", "2", "4")),
        ("p pcnf 5 0 1;vp 5 0", ("5",)),
        ("p cnf 5 0;c p show 0", ()),
    ],
)
def test_projections_add_up(text, inputs):
    assert (parse(text).inputs, len(parse(text).variables)) == (inputs, 5)


def test_one_weight_leaves_the_rest_to_the_other_sign():
    netlist = parse("p cnf 4 0;c p weight 1 0.1 0;c p weight -2 1/3 0;c p weight 3 2 0;c p weight -3 5e-1 0")
    tenth, third = Fraction(1, 10), Fraction(1, 3)
    assert netlist.weights == {"1": (9 * tenth, tenth), "2": (third, 2 * third), "3": (5 * tenth, 2)}


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("c nothing", 1, "no header"),
        ("1 0;p cnf 1 1", 1, "before the header"),
        ("p dnf 1 1", 1, "expected the header"),
        ("p wcnf 1 1\n5 1 0", 1, "MaxSAT"),
        ("p wcnf 1 1 9\nw 1 0.5 0\n9 1 0", 1, "MaxSAT"),
        ("p cnf 2000000000 1", 1, "over the limit"),
        ("p cnf 1 1;p cnf 2 1", 2, "contradicts"),
        ("p cnf 2 1;1;-3 0", 3, "variable 3 is beyond"),
        ("p cnf 20 1;1_0 0", 2, "found 1_0"),
        ("p cnf 2 1;y1 2 0", 2, "found y1"),
        ("p cnf 2 1;" + "1" * 5000, 2, "expected a literal"),
        ("c p show 3 0;p cnf 2 0", 1, "beyond"),
        ("p cnf 2 0;c p show -1 0", 2, "not the literal -1"),
        ("p cnf 2 0;c p show a 0", 2, "found a"),
        ("p cnf 2 0;c p weight 3 0.5 0", 2, "no input 3"),
        ("p cnf 2 0;c p weight 1", 2, "expected `c p weight"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusal(refused, text, line, words):
    refused("dimacs", text.replace(";", "\n"), line, words)


def test_a_list_of_weights_gives_each_variable_that_of_1_then_that_of_0():
    expected = {"1": (Fraction(3, 4), Fraction(1, 4)), "2": (Fraction(5), Fraction(2))}
    for lines in "c weights 0.25 0.75 2 5", "c weights 1/4 3/4;c weights 2 5 0":
        assert parse(f"{lines};p cnf 2 0").weights == expected


@pytest.mark.parametrize(
    ("text", "factor"), [("12 0", 12), ("2**70", 1 << 70), ("0 0", 0), ("3/8 0", Fraction(3, 8))]
)
def test_the_multiplier_is_exact(text, factor):
    assert parse(f"p cnf 1 0;c MUST MULTIPLY BY {text}").multipliers == {"f": factor}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("c weights 0.5 0.5 0.5", "needs 4 numbers"),
        ("c MUST MULTIPLY BY many", "found many"),
        ("c MUST MULTIPLY BY 2 + 3i", "expected `c MUST"),
        ("c MUST MULTIPLY BY 2**99999999999", "over the limit"),
    ],
)
def test_a_broken_directive_is_refused(refused, text, words):
    refused("dimacs", f"p cnf 2 0\n{text}", 2, words)


def test_comments_name_variables_that_keep_their_numbers():
    netlist = parse("c 1 Root;c 2$ _aux;c 3 Dark  Mode;c 9 beyond;c 2 clauses;p cnf 3 0")
    assert netlist.inputs == ("1", "2", "3")
    assert netlist.naming.by_alias() == {"Root": "1", "_aux": "2", "Dark Mode": "3"}
