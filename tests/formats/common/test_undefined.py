"""Verilog's x and z."""

import subprocess
from itertools import product
from random import Random

import oracle
import pytest

import kc


@pytest.fixture
def design(tool):
    tool("yosys")
    return lambda body, **options: kc.parse(module(body), "verilog", **options)


def module(body):
    return f"module m(input a, b, c, output y); {body} endmodule"


def test_dont_cares_are_where_icarus_has_an_x(tool, tmp_path):
    rng, count = Random(0), 60

    def formula(depth):
        if not depth:
            return rng.choice(["a", "b", "c", "~a", "~b", "1'bx"])
        shape = rng.choice(["({} & {})", "({} | {})", "({} ^ {})", "~({} & {})", "({} ? {} : {})"])
        return shape.format(*(formula(depth - 1) for _ in range(3)))

    text = f"module m(input a, b, c, output [{count - 1}:0] y);"
    text += "".join(f"assign y[{k}] = {formula(2)};\n" for k in range(count)) + "endmodule\n"
    steps = "".join(f'{{c, b, a}} = {point}; #1 $display("%b", y);' for point in range(8))
    bench = (
        f"module t; reg a, b, c; wire [{count - 1}:0] y; m u(a, b, c, y); initial begin {steps} end endmodule"
    )
    (tmp_path / "t.v").write_text(text + bench)
    subprocess.run([tool("iverilog"), "t.v"], cwd=tmp_path, check=True)
    lines = subprocess.check_output([tool("vvp"), "a.out"], cwd=tmp_path, text=True).split()
    tool("yosys")
    tables = oracle.tables_of(kc.parse(text, "verilog", dont_care_x=True))
    for (point, line), (k, (must, may)) in product(enumerate(lines), enumerate(tables)):
        assert "0x1"[(must >> point & 1) + (may >> point & 1)] == line[-1 - k], (point, k)


@pytest.mark.parametrize("rest", ["default: t = 1'bx;", ""])
def test_x_and_the_cases_that_full_case_leaves_out_match_anything(design, rest):
    body = f"reg t; always @* (* full_case *) case ({{a, b}}) 0: t=0; 1, 2: t=c; {rest} endcase assign y = t;"
    netlist = design(body)
    assert kc.equivalent(netlist, design("assign y = (a | b) & c;"))
    assert kc.equivalent(netlist, design("assign y = (a ^ b) & c;"))
    assert not kc.equivalent(design("assign y = (a ^ b) & c;"), netlist)
    assert not kc.equivalent(netlist, design("assign y = c;"))
    assert (
        kc.compile(netlist)["y"].literals,
        kc.compile(design(body, dont_care_x=True), overlap=True)["y"].literals,
    ) == (6, 4)


def test_a_register_that_takes_an_x_takes_what_its_partner_does(design):
    body = "reg q; always @(posedge c) q <= {}; assign y = q & a;"
    assert kc.equivalent(design(body.format("a ? b : 1'bx")), design(body.format("b")))
    assert not kc.equivalent(design(body.format("a ? b : 1'bx")), design(body.format("!b")))


def test_an_output_that_floats_is_not_one_that_is_driven(design):
    floating = design("assign y = a ? b : 1'bz;")
    assert not kc.equivalent(floating, design("assign y = b;"))
    assert not kc.equivalent(floating, design("assign y = a ? 1'bz : b;"))


def test_the_z_of_a_label_leaves_an_x_free(design):
    body = (
        "reg t; always @* casez ({a, b}) 2'b1z: t = c; 2'b01: t = 1; default: t = 1'bx; endcase assign y = t;"
    )
    assert kc.equivalent(design(body), design("assign y = !a | c;"))


@pytest.mark.parametrize(
    "drivers",
    [
        "assign y = a ? b : 1'bz; assign y = a ? 1'bz : c;",
        "bufif1(y, b, a); bufif0(y, c, a);",
        "wire t; assign t = !a ? c : 1'bz, t = a ? b : 1'bz, t = a ? (b ? b : 1'bz) : 1'bz, y = t;",
    ],
)
def test_tri_state_drivers_make_a_multiplexer(design, computes, drivers):
    netlist = design(drivers)
    computes(netlist, lambda a, b, c: b if a else c)
    assert any("tri-state drivers" in note for note in netlist.notes)


def test_a_driver_that_never_floats_may_share_a_net_only_with_those_that_do(design, computes):
    netlist = design("assign y = a ? b : 1'bz; assign y = c;", dont_care_x=True)
    computes(netlist, lambda a, b, c: None if a and b != c else c)
    with pytest.raises(kc.InputError, match="y is driven twice"):
        design("assign y = a ? b : 1'bz; assign y = b & c; assign y = c;")
