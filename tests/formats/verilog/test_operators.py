"""Verilog's operators and selects, against Icarus."""

from itertools import product
from random import Random

import pytest

UNARY = ["+", "-", "~", "!", "&", "|", "^", "~&", "~|", "~^"]
BITWISE = ["&", "|", "^", "~^", "&&", "||"]
ARITHMETIC = ["+", "-", "*", "/", "%", "**"]
SHIFTS = ["<<", ">>", "<<<", ">>>"]
COMPARISONS = ["<", "<=", ">", ">=", "==", "!=", "===", "!=="]

# The operands p and q are 0 or 1 in most steps. In the others, one of their bits is x or z.
OPERANDS = """
  function [3:0] spoiled(input [3:0] word, input [4:0] how);
    integer k;
    for (k = 0; k < 4; k = k + 1)
      spoiled[k] = how[4:3] != 0 || how[1:0] != k ? word[k] : how[2] ? 1'bx : 1'bz;
  endfunction
  wire [3:0] p = spoiled(a, i), q = spoiled(b, j);
"""


def module(expressions, declarations=OPERANDS):
    """With an output for each pair of a width and an expression."""
    outputs = ", ".join(f"output [{width - 1}:0] y{k}" for k, (width, _) in enumerate(expressions))
    body = "".join(f"  assign y{k} = {text};\n" for k, (_, text) in enumerate(expressions))
    return f"module m(input [3:0] a, b, input [4:0] i, j, {outputs});\n{declarations}{body}endmodule\n"


def operands(name):
    return [name, f"$signed({name})", f"{name}[1:0]", f"$signed({name}[2:0])", f"$signed({name}[0])"]


def test_unary_operators(like_icarus):
    cases = product([1, 6], UNARY, operands("p"))
    like_icarus(module([(width, f"{operator} {p}") for width, operator, p in cases]))


@pytest.mark.parametrize("operators", [BITWISE, ARITHMETIC, SHIFTS, COMPARISONS], ids=" ".join)
def test_binary_operators_with_every_mix_of_sign_and_width(like_icarus, operators):
    rng, cases = Random(0), product(operands("p"), operators, operands("q"))
    # For a negative power, Icarus takes an unsigned base that is all ones for -1.
    cases = (case for case in cases if case[1] != "**" or "$" in case[0] or "$" not in case[2])
    like_icarus(module([(rng.choice([2, 4, 6]), " ".join(words)) for words in cases]))


def test_operators_with_a_constant(like_icarus):
    rng = Random(0)
    constants = ["0", "1", "2", "3", "-1", "-2", "3'sd4", "3'd4", "2'b1x", "2'bz0", "1'bx"]
    pairs = [(rng.choice(operands("p")), constant) for constant in constants]
    pairs += [pair[::-1] for pair in pairs]
    operators = BITWISE + ARITHMETIC + SHIFTS + COMPARISONS
    like_icarus(
        module([(5, f"({p}) {operator} ({q})") for operator in operators for p, q in pairs]), steps=60
    )


def test_a_condition_that_is_x_gives_what_both_values_agree_on(like_icarus):
    conditions = ["p[0]", "p", "p == q", "1'bx"]
    values = [("a", "b"), ("a", "q"), ("$signed(a)", "$signed(b[1:0])"), ("a", "'bz"), ("4'b1z0x", "b")]
    like_icarus(module([(6, f"{test} ? {p} : {q}") for test in conditions for p, q in values]))


def test_a_wide_product_is_built_of_yosyss_gates(like_icarus):
    products = ["{p, i} * {q, j}", "$signed({p, i}) * $signed({q, j})", "$signed({a, i}) * -5", "{a, i} * j"]
    like_icarus(module([(width, text) for width in (13, 20) for text in products]))


RANGES = ["[7:0]", "[0:7]", "[10:3]", "[3:10]", "[4:-3]", "[-3:4]"]
INDICES = ["b", "b[1:0]", "$signed(b)", "q", "b - 2", "$signed(b[2:0]) + 1"]


def test_selects_count_from_the_declared_range_and_are_x_beyond_it(like_icarus):
    declarations = "".join(f"  wire {size} w{k} = {{p, i[3:0]}};\n" for k, size in enumerate(RANGES))
    selects = [(1, "{}"), (3, "{} +: 3"), (3, "{} -: 3")]
    cases = product(range(len(RANGES)), selects, [*INDICES, "4", "9", "-1"])
    expressions = [(width, f"w{k}[{select.format(index)}]") for k, (width, select), index in cases]
    like_icarus(module(expressions, OPERANDS + declarations))


def test_a_write_beyond_the_range_is_lost(like_icarus):
    declarations, expressions = "", []
    selects = ["b", "b[1:0]", "$signed(b)", "b +: 3", "b[1:0] +: 3", "$signed(b) +: 3", "$signed(b) -: 3"]
    for size, select in product(RANGES, selects):
        name = f"w{len(expressions)}"
        writes = f"{name} = {{a, i[3:0]}}; {name}[{select}] = j;"
        declarations += f"  reg {size} {name}; always @* begin {writes} end\n"
        expressions.append((8, name))
    like_icarus(module(expressions, declarations))


def test_an_unsized_x_or_z_fills_any_width(like_icarus):
    constants = ["'bz", "'bx", "'hz", "1'bz", "4'bz", "4'bz1", "4'b1z", "4'b?", "{40{1'bz}}", "8'hzx", "8'dz"]
    like_icarus(module([(40, f"a[0] ? b : {constant}") for constant in constants], ""), steps=10)
