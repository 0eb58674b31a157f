"""Expressions as their authors meant them."""

import pytest

import kc
from kc import formats


@pytest.mark.parametrize(
    ("text", "function", "note"),
    [
        ("Y = A & B # C;", lambda a, b, c: (a and b) or c, "# is read as OR"),
        ("Y = A\n  # B & !C\n  # A $ C;", lambda a, b, c: a or (b and not c) or a != c, "# is read as OR"),
        ("Y = (A # B) & C", lambda a, b, c: (a or b) and c, "# is read as OR"),
        ("y = a | b # c", lambda a, b: a or b, "# begins a comment on line 1"),
        ("y = a & b # carry", lambda a, b: a and b, "# begins a comment on line 1"),
        ("y = a & b # the carry out\n# sum\n# z = a ^ b", lambda a, b: a and b, ""),
        ("y = a & b; # a & b", lambda a, b: a and b, ""),
        ("Y# = CS# & WE#", lambda a, b: a and b, ""),
        ("A.B + C", lambda a, b, c: (a and b) or c, "the dot in A.B is read as AND"),
        ("A.B' + A'.C", lambda a, b, c: not b if a else c, "read as AND"),
        ("!A.B + A.!C", lambda a, b, c: not c if a else b, "read as AND"),
        ("A.(B + C)", lambda a, b, c: a and (b or c), "read as AND"),
        ("sel'.p + sel.q", lambda sel, p, q: q if sel else p, "read as AND"),
        ("inputs en, ok; y = en.ok", lambda en, ok: en and ok, "read as AND"),
        ("u1.q + c", lambda q, c: q or c, "each of u1.q is read as one input"),
        ('"A.B" + C', lambda ab, c: ab or c, ""),
        ("inputs A.B, C; A.B + C", lambda ab, c: ab or c, ""),
        ("p v q", lambda p, q: p or q, "v is read as OR"),
        ("(p ^ q) V ~r", lambda p, q, r: (p and q) or not r, "^ is read as AND"),
        ("p v q + r", lambda p, v, q, r: (p and v and q) or r, "v is read as an input"),
        ("p & v", lambda p, v: p and v, ""),
        ("p ^ q -> r", lambda p, q, r: p == q or r, "^ is read as XOR"),
        ("y = a & VCC | gnd", lambda a: a, "VCC is read as 1"),
        ("inputs a, vcc; y = a & vcc", lambda a, vcc: a and vcc, ""),
        ("p & T", lambda p, t: p and t, "T is read as an input"),
        ("A x B", lambda a, x, b: a and x and b, "x is read as an input"),
        ("A + a'", lambda big, small: big or not small, "a and A are different inputs"),
        ("p & q == r", lambda p, q, r: (p and q) == r, "unlike in C"),
        ("(p & q) == r", lambda p, q, r: (p and q) == r, ""),
    ],
)
def test_each_choice_has_a_note(computes, text, function, note):
    netlist = kc.parse(text, "expr")
    computes(netlist, function)
    assert note in " ".join(netlist.notes) and bool(note) == bool(netlist.notes)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("Y = A & B # C", 1, "# could be an OR or begin a comment"),
        ("Y = A & B\n  # C & D", 2, "# could be an OR or begin a comment"),
        ("u v w", 1, "v could be an input or an OR"),
        ("a == b & c == d", 1, "add brackets"),
        ("a && b != c", 1, "add brackets"),
    ],
)
def test_kc_asks_where_neither_reading_is_likelier(refused, text, line, words):
    refused("expr", text, line, words)


@pytest.mark.parametrize(
    ("first", "second", "are_equal"),
    [
        ("a(b + c)", "ab + ac", True),
        ("ab + ac", "a(b + c)", True),
        ("ab + ac", "ab + ac + abc", True),
        ("a(b + c)", "ab + bc", False),
        ("a & b", '"ab"', False),
        ("on & ready", "no & ready", False),
    ],
)
def test_a_word_may_spell_inputs_of_the_other_side(first, second, are_equal):
    assert bool(kc.equivalent(kc.parse(first), kc.parse(second))) == are_equal


def test_comparisons_bind_tightly_in_equations(computes):
    netlist = formats.parse(
        "INORDER = a b c;\nOUTORDER = f g h;\nf = a + b == c; g = a * b != c; h = a b ^ c;"
    )
    computes(
        netlist, lambda a, b, c: a or b == c, lambda a, b, c: a and b != c, lambda a, b, c: (a and b) != c
    )
    assert netlist.notes == ("in h, AND binds more tightly than ^, unlike in SIS; brackets say otherwise",)
