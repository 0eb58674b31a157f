import random

import pytest

import kc
from kc import formats


def parse(text):
    return formats.parse(text, "expr")


@pytest.mark.parametrize(
    ("texts", "function"),
    [
        (["!p", "~p", "¬p", "-p", "NOT p", "p'", "Not(p)", "!!!p"], lambda p: not p),
        (["p&q", "p && q", "p*q", "p ∧ q", "p and q", "p /\\ q", "And(p, q)"], lambda p, q: p and q),
        (["p|q", "p || q", "p+q", "p ∨ q", "p Or q", "p \\/ q", "or(p, q, 0)"], lambda p, q: p or q),
        (["p^q", "p ⊕ q", "p xor q", "p != q", "Xor(p, q)"], lambda p, q: p != q),
        (["p->q", "p => q", "p → q", "p implies q", "Implies(p, q)"], lambda p, q: p <= q),
        (["p<->q", "p <=> q", "p == q", "p iff q", "p xnor q", "p ~^ q"], lambda p, q: p == q),
        (["p nand q", "(p & q)'", "p' + q' + false", "!(p & q & 1'b1 & TRUE)"], lambda p, q: not (p and q)),
        (["p ? q : r", "ite(p, q, r)", "if p then q else r"], lambda p, q, r: q if p else r),
        (["p -> q -> r", "p & q -> r"], lambda p, q, r: not p or not q or r),
        (["p ? q : r ? 0 : 1", "if p then if q then 1 else 0 else !r"], lambda p, q, r: q if p else not r),
        (["p nor q nor r", "(p | q) & !r"], lambda p, q, r: (p or q) and not r),
    ],
)
def test_spellings(computes, texts, function):
    for text in texts:
        computes(parse(text), function)


def test_precedence_is_that_of_python(computes):
    rng = random.Random(2)

    def expression(depth):
        if not depth or rng.random() < 0.2:
            return rng.choice(["", "~"]) + rng.choice("pqrs")
        text = expression(depth - 1) + rng.choice("&|^") + expression(depth - 1)
        return rng.choice(["{}", "{}", "({})", "~({})"]).format(text)

    for _ in range(200):
        text = expression(4)
        computes(parse(f"inputs p q r s; {text}"), eval(f"lambda p, q, r, s: ({text}) & 1"))


def test_a_lone_expression_is_f_over_its_names_in_order_of_use():
    netlist = parse('z & f | bus[3] & "and" & "a b" & z')
    assert (netlist.inputs, netlist.outputs) == (("z", "f", "bus[3]", "and", "a b"), ("f",))


def test_statements_use_each_other_in_any_order_and_span_lines(computes):
    netlist = parse("y = t &  # more below\n r\n | p; t = (p\n ^ q)\n\nz := !y // done")
    assert (netlist.inputs, netlist.outputs) == (("r", "p", "q"), ("y", "t", "z"))
    computes(
        netlist, lambda r, p, q: p or (q and r), lambda r, p, q: p != q, lambda r, p, q: not (p or (q and r))
    )


def test_a_declared_input_may_share_its_name_with_an_output(computes):
    computes(parse("inputs spare, p\np = !p\ny = p"), lambda _, p: not p, lambda _, p: p)


def test_nesting_needs_no_recursion(computes):
    computes(parse("!(" * 10_001 + "p" + ")" * 10_001), lambda p: not p)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("p &", 1, "expected an operand, found the end"),
        ("p 1", 1, "expected an operator, found 1"),
        ("(p\n& q", 2, "expected )"),
        ("p)", 1, "found )"),
        ("(p, q)", 1, "expected )"),
        ("p ? q", 1, "expected :"),
        ("if p else q", 1, "expected then"),
        ("ite(p, q)", 1, "takes 3"),
        ("and p", 1, "expected an operand"),
        ("p @ q", 1, "@ means nothing"),
        ("p & 2", 1, "quotes"),
        ('"\\ud800"', 1, "not a name"),
        ("p\nq", 1, "needs a name"),
        ("y = p\nq", 2, "needs a name"),
        ("y = p\ny = q", 2, "defined twice"),
        ("y = p & y", 1, "signal y depends on itself"),
        ("y = p & t\nz = !t\nt = y", 3, "signal y depends on itself"),
        ("inputs p\ny = q", 2, "signal q is never driven"),
        ("# nothing", 1, "no expression"),
    ],
)
def test_refusal(refused, text, line, words):
    refused("expr", text, line, words)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("AB + BC + A'C", lambda a, b, c: (a and b) or (b and c) or (not a and c)),
        ("AB' + A'B'C", lambda a, b, c: (a and not b) or (not a and not b and c)),
        ("!AB", lambda a, b, c: not a and b),
        ("(AB)'C", lambda a, b, c: not (a and b) and c),
        ("A'(B + C) ^ ABC", lambda a, b, c: (not a and (b or c)) != (a and b and c)),
    ],
)
def test_a_name_that_spells_declared_inputs_is_their_product(computes, text, function):
    computes(parse(f"inputs A, B, C; {text}"), function)


def test_a_defined_name_is_no_product(computes):
    netlist = parse("inputs a, b; y = ab; ab = a | b; z = ba")
    computes(netlist, lambda a, b: a or b, lambda a, b: a or b, lambda a, b: a and b)
    assert netlist.notes[0].startswith("read ba as b & a;")


def test_a_product_must_be_clear(refused):
    refused("expr", "inputs A, B, C, AB\nABC", 2, "ABC could be")
    refused("expr", "inputs A, B\nABD", 2, "ABD is never driven")
    refused("expr", "A'BS + AB", 1, "BS could be one input or a product")


@pytest.mark.parametrize(
    "text",
    [
        "A' B C + A B'",
        "A'BC + AB'",
        "/A * B * C + A /B",
        "(A')(B C) + A(B')",
        "A\N{COMBINING OVERLINE}BC + AB\N{PRIME}",
        "!y = (A + B' + C')(A' + B)",
        "y' = (A + !(B C)) (A' + B)",
        "F(A, B, C) = A'BC + AB'",
        "f(A,B,C) = m(3, 4, 5)",
        "f(A,B,C) = Σm(3-5)",
        "f(A,B,C) = ∑(3,\n 4) + sum m(5)",
        "f(A,B,C) = Π M(0-2, 6, 7)",
        "f'(A,B,C) = m(0, 1, 2, 6, 7) + d()",
        "inputs A B C; ∏(0, 1, 2, 6, 7)",
    ],
)
def test_textbook_notation(computes, text):
    netlist = formats.parse(text)
    assert netlist.inputs == ("A", "B", "C")
    computes(netlist, lambda a, b, c: (not a and b and c) or (a and not b))


def test_random_lists_of_minterms(computes):
    rng = random.Random(4)
    for _ in range(100):
        cuts = sorted(rng.sample(range(17), 4))
        first, second = (f"{low}-{high - 1}" for low, high in (cuts[:2], cuts[2:]))
        netlist = parse(f"f(a,b,c,d) = m({first}) + d({second}); g(d,c,b,a) = M({first}) * D({second})")

        def listed(*bits, cuts=cuts):
            point = int("".join(map(str, bits)), 2)
            return None if cuts[2] <= point < cuts[3] else cuts[0] <= point < cuts[1]

        computes(netlist, listed, lambda *bits: {None: None, True: 0, False: 1}[listed(*bits[::-1])])


def test_a_blank_between_words_has_a_note():
    assert parse("a andd b").notes == ("the blank after andd is read as AND",)
    assert parse("ce oe'").inputs == ("ce", "oe")
    assert parse("A B' x1 x2").notes == ()


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("f(a,b) = m(1,\n4)", 2, "minterm 4 is too large for 2 inputs"),
        ("f(a,b) = m(0-2) + d(2)", 1, "2 is listed both"),
        ("f(a,b) = m(1) + M(2)", 1, "not both"),
        ("f(a,b) = m(2-1)", 1, "backwards"),
        ("f(a,b) = m(1, a)", 1, "expected a number, found a"),
        ("f(a,b) = m(1", 1, "found the end"),
        ("f(a,b) = m(1) + a", 1, "expected a list"),
        ("f(a,b) = a + m(1)", 1, "no function m"),
        ("f(a,a) = m(1)", 1, "same input twice"),
        ("f = m(1)", 1, "needs its inputs named"),
        ("f(a) = a\ng = f(a)", 2, "no function f"),
        ("inv(a)", 1, "no function inv"),
        ("NAN(a)", 1, "no function NAN"),
        ("a - b", 1, "expected an operator"),
    ],
)
def test_refusal_of_textbook_notation(refused, text, line, words):
    refused("expr", text, line, words)


def test_a_letter_with_a_bar_of_its_own_stays_a_name_with_a_note():
    netlist = kc.parse("Ā & B", "expr")
    assert netlist.inputs == ("Ā", "B") and "the bar in Ā is part of the name" in netlist.notes[0]


def test_terms_written_one_by_one_get_advice():
    with pytest.raises(kc.InputError, match=r"m1 is never driven; .* write m\(1, 3\)"):
        kc.parse("f(a, b) = m1 + m3", "expr")
