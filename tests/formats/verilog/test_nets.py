"""Nets with several drivers, with a pull or with none, and inouts."""

from itertools import product

import pytest
from formats.verilog import icarus

import kc

KINDS = ["wire", "tri", "wand", "triand", "wor", "trior", "tri0", "tri1"]
# Each of p, q and r takes all four values.
DRIVERS = """
  wire p = a[1] ? (a[0] ? 1'bx : 1'bz) : a[0];
  wire q = b[1] ? (b[0] ? 1'bx : 1'bz) : b[0];
  wire r = c[1] ? (c[0] ? 1'bx : 1'bz) : c[0];
"""


def module(bodies, others=""):
    """Each body has a scope of its own, and gives a value to its net `n`."""
    outputs = ", ".join(f"y{k}" for k in range(len(bodies)))
    blocks = "".join(f"  if (1) begin : g{k} {body} assign y{k} = n; end\n" for k, body in enumerate(bodies))
    return f"{others}\nmodule m(input [1:0] a, b, c, output [1:0] {outputs});{DRIVERS}{blocks}endmodule\n"


def test_each_kind_of_net_resolves_its_drivers(like_icarus):
    drivers = ["", "assign n = p;", "assign n = p, n = q;", "assign n = p; assign n = q; assign n = r;"]
    bodies = [f"{kind} n; {some}" for kind, some in product(KINDS, drivers)]
    bodies += [f"{kind} [1:0] n = {{p, q}}; assign n[0] = r;" for kind in KINDS]
    bodies += ["wand n; assign n = a[0], n = b[0];", "wor n; and (n, a[0], b[0]); not (n, c[0]);"]
    like_icarus(module([*bodies, "supply0 n;", "supply1 n;", "uwire n = p;"]))


def test_gates_turn_a_z_into_an_x(like_icarus):
    gates = ["and", "nand", "or", "nor", "xor", "xnor", "bufif0", "bufif1", "notif0", "notif1"]
    bodies = [f"wire n; {gate} (n, p, q);" for gate in gates]
    like_icarus(module([*bodies, "wire n; not (n, p);", "wire n; buf (n, p);"]))


def test_arrays_of_gates(like_icarus):
    pins = {"and": "a, b", "nor": "a, {p, q}, c[0]", "xnor": "a, b, c", "not": "{p, q}", "buf": "{p, q}"}
    bodies = [f"wire [1:0] n; {gate} row [1:0] (n, {inputs});" for gate, inputs in pins.items()]
    bodies.append('reg [1:0] n; always @(a or b) case (a) 0: n = "e"; default: n = (b); endcase')
    like_icarus(module(bodies))


def test_three_state_gates_in_every_spelling(like_icarus):
    bodies = [
        "wire n; bufif1 one (n, p, b[0]), other (n, r, b[1]);",
        "wire n; bufif0 #1 (n, p, b[0]); notif1 #(1, 2) named (n, r, b[1]);",
        "wire [1:0] n; bufif1 row [1:0] (n, a, b[0]);",
        "wire [1:0] n; notif0 row [1:0] (n, {p, r}, b);",
        "wire n; bufif1 /* ; */ \\odd(name \n (n, // a comment\n a[0] & a[1], |{b, c});",
        "wire n; if (1) bufif1 (n, p, b[0]); else bufif0 (n, p, b[0]);",
        "wire n; if (0) bufif1 (n, p, b[0]), (n, r, b[1]);",
    ]
    like_icarus(module(bodies))


def test_a_pull_holds_while_no_driver_does(like_icarus):
    bodies = [
        "wire n; pullup (n);",
        "wire n = p; pulldown weak_one (n);",
        "wire n; assign n = p, n = q; pullup (pull1) (n);",
        "wire [1:0] n = {p, q}; pullup (n[0]), (n[1]);",
        "wire [1:0] n = {p, q}; pulldown row [1:0] (n);",
        "wire [1:0] n = {p, q}; pullup (n[0]); pulldown (n[1]);",
        "tri1 n = p; pullup (n);",
        "wire n; if (0) pullup (n), (n);",
        "wire n; pulldown (c[0]); assign n = c[0];",
        "wand n; assign n = p, n = q; pullup (n);",
        "wor n; assign n = p, n = q; pulldown (n);",
        "tri1 pulled = p; wire n; assign n = b[0] ? pulled : 1'bz;",
    ]
    like_icarus(module(bodies))


PARTS = """
module drive(input d, output y); assign y = d; endmodule
module hold(input d, output reg y); always @* y = d; endmodule
module pad(input d, inout io); assign io = d; endmodule
module pulled(inout io); pullup (io); endmodule
module anded(input d, e, output wand y); assign y = d, y = e; endmodule
module older(d, e, y); input d, e; output y; wor y; assign y = d, y = e; endmodule
module high(input tri1 d, output y); assign y = d; endmodule
module pair(input d, e, output wor [0:0] y, z); assign y = d, y = e, z = d, z = e; endmodule
module idle(output y); endmodule
module unset(output reg y); endmodule
"""


def test_a_net_is_one_on_both_sides_of_a_port(like_icarus):
    bodies = [
        "wire n; drive u(p, n), v(q, n);",
        "wand n; drive u(p, n), v(a[0], n), w(b[0], n);",
        "wire n; hold u(p, n), v(q, n);",
        "tri0 n; pad u(p, n), v(q, n);",
        "wire n; pad u(p, n); pulled v(n);",
        "wire n; anded u(p, q, n);",
        "wire [1:0] n; pair u(a[0], b[0], n[0], n[1]);",
        "wire n; older u(p, q, n);",
        "wire n; high u(.d(), .y(n));",
        "wire n; high u(1'bz, n);",
        "wire n; high u(a[0] ? b[0] : 1'bz, n);",
        "wire n; drive u(.d(), .y(n));",
        "wire n; idle u(n);",
        "wire n; unset u(n);",
        "wire [1:0] n; drive u [1:0] ({p, q}, n);",
        "wire [1:0] n; drive u(a, n[0]);",
    ]
    like_icarus(module(bodies, PARTS))


@pytest.mark.parametrize("is_defined_first", [False, True])
def test_an_array_of_instances_splits_a_signed_select_or_a_word(like_icarus, is_defined_first):
    bodies = [
        "wire signed [3:0] s = {a, b}; wire [1:0] n; drive u [1:0] (s[2:1], n);",
        "wire signed [3:0] s = {a, b}; wire [1:0] n; drive u [0:1] (.y(n[1:0]), .d(s[2:1]));",
        "wire [1:0] s [0:1]; assign s[1] = a; wire [1:0] n; drive u [1:0] (s[1], n);",
        "wire [1:0] n; drive u [1:0] (a[1:0] ^ b[1:0], n), v [1:0] (c[0], );",
    ]
    like_icarus(module(bodies, PARTS) if is_defined_first else module(bodies) + PARTS)


def test_a_version_that_would_misjoin_an_array_of_instances_is_refused(like_icarus):
    part = "module either(input d, e, output y); assign y = d | e; endmodule"
    try:
        like_icarus(module(["wire [1:0] n; either u [1:0] (a, '0, n);"]) + part, suffix=".sv")
    except kc.InputError as error:
        assert "this version of Yosys cannot connect" in error.cause


def test_behind_macros_and_includes(like_icarus, tmp_path):
    (tmp_path / "parts.vh").write_text(PARTS)
    macros = '`define NET wand\n`define OFF 1\'bz\n`define PULL(net) pullup (net)\n`include "parts.vh"'
    bodies = [
        "`NET n; assign n = p, n = q;",
        "wire n = a[0] ? b[0] : `OFF;",
        "wire n = p; `PULL(n);",
        "wire n; anded u(p, q, n);",
        "\n`ifdef NEVER\n wor n;\n`else\n tri0 n;\n`endif\n assign n = p, n = q;",
    ]
    like_icarus(module(bodies, macros))


def test_a_z_stays_one_on_its_way_through_parameters_and_functions(like_icarus):
    bodies = [
        "localparam OFF = 2'bzz; wire [1:0] n = c[0] ? a : OFF;",
        "localparam [3:0] MIXED = 4'b10zz; wire [1:0] n = c[0] ? a : MIXED[1:0];",
        "wire [1:0] n = {c[0] ? 2'b0z : 2'bzz} >> b[0];",
        "function [1:0] f(input on); f = on ? 2'b01 : 2'bz; endfunction wire [1:0] n = f(a[0]);",
        "reg [1:0] n; always @* casez (a) 2'b1?: n = b; 2'b?1: n = 2'bxx; default: n = 2'bzz; endcase",
        "localparam ODD = 2'b?1; reg n; always @* casez (a) ODD: n = 1'bz; default: n = 1'bx; endcase",
        "wire [1:0] n = {1'bx, 1'bz};",
        "wire n = p === 1'bz;",
        "reg [1:0] n; always @(p, c) case (p) 1'bz: n = 0; 1'bx: n = 1; 1'b0: n = 2; 1'b1: n = 3; endcase",
    ]
    like_icarus(module(bodies))


def test_names_comments_and_strings_that_look_like_a_kind_of_net(like_icarus):
    bodies = [
        "wire wand_, \\wor , tri$, my_pullup; assign \\wor = p; wire n = \\wor ; /* pullup (n); tran */",
        'localparam TEXT = "wand (weak0, weak1) 1\'bz"; wire [1:0] n = TEXT[1:0];',
    ]
    like_icarus(module(bodies))


def test_the_outside_drives_an_inout_whenever_the_design_does_not(like_icarus):
    netlist = like_icarus("""
        module pad(input on, d, inout io, output seen); assign io = on ? d : 1'bz, seen = io; endmodule
        module m(input [1:0] on, d, inout [1:0] bus, inout drain, listened, output [1:0] seen, output both);
          pad pads [1:0] (on, d, bus, seen);
          assign drain = d[0] ? 1'bz : 1'b0, both = drain & listened;
        endmodule""")
    inouts = {"bus[0]", "bus[1]", "drain", "listened"}
    assert set(netlist.inputs) & set(netlist.outputs) == set(netlist.drives) == inouts


def test_a_loop_through_tri_state_nets_is_read_while_it_is_open(like_icarus):
    netlist = like_icarus("""
        module m(input on, input [1:0] way, d, inout [1:0] a, b, c, output [1:0] y);
          assign b = on && way == 0 ? a : 'bz, a = on && way == 1 ? ~b : 'bz;
          assign c = on && !way[1] ? b + 1 : 'bz, b = way == 2 ? c : 'bz;
          wire [1:0] p = way[0] ? d : 'bz, q = way[0] ? 'bz : ~d;
          assign q = way[0] ? p : 'bz, p = way[0] ? 'bz : q, y = p & q;
        endmodule""")
    assert not any(drive.unknown for drive in netlist.drives.values())


def test_while_it_is_closed_such_a_loop_is_x(tool, computes):
    tool("yosys")
    text = "module m(input p, q, inout a, b); assign b = p ? a : 1'bz, a = q ? b : 1'bz; endmodule"
    computes(
        kc.parse(text, dont_care_x=True),
        lambda p, q, a, b: None if p and q else b if q else a,
        lambda p, q, a, b: None if p and q else a if p else b,
    )


def test_an_inout_counts_as_an_input_and_an_output(tool, computes):
    tool("yosys")
    netlist = kc.parse("module m(input on, d, inout io); assign io = on ? d : 1'bz; endmodule")
    computes(netlist, lambda on, d, io: d if on else io)


def test_a_net_that_nothing_drives_floats_in_a_comparison_and_is_otherwise_refused(tool, tmp_path):
    tool("yosys")
    (path := tmp_path / "m.v").write_text("module m(input a,\noutput [1:0] y); assign y[0] = a; endmodule")
    netlist = icarus.read(path)
    assert list(icarus.in_kc(netlist, [{"a": 1}])) == [{"y": "z1"}]
    with pytest.raises(kc.InputError, match=r"m.v:2: signal y\[1\] is never driven"):
        kc.count(kc.read(path))
    assert kc.equivalent(kc.read(path), path)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("assign y = a; assign y = b;", "signal y is driven twice"),
        ("assign y = 0; assign y = a | b;", "signal y is driven twice"),
        ("assign y = a, y = b, y = a ? b : 1'bz;", "signal y is driven twice"),
        ("not (y, a); part u(b, y);", "signal y is driven twice"),
        ("reg r; always @(posedge a) r <= b; always @(posedge b) r <= a; assign y = r;", "r is driven twice"),
        ("assign a = b, y = a;", "signal a is driven twice"),
        ("assign (weak0, weak1) y = a;", "strength or switch weak0"),
        ("wire (strong0, highz1) w = a; assign y = w;", "strength or switch strong0"),
        ("pullup (strong1) (y);", "strength or switch strong1"),
        ("tran (y, a);", "strength or switch tran"),
        ("rtranif1 (y, a, b);", "strength or switch rtranif1"),
        ("nmos (y, a, b);", "strength or switch nmos"),
        ("trireg t = a; assign y = t;", "strength or switch trireg"),
        ("pullup (y); pulldown (y);", "signal y is pulled both up and down"),
        ("wand w; assign w = a; ored u(b, w); assign y = w;", "signal w is both a wand and a wor"),
    ],
)
@pytest.mark.parametrize("before", ["", "`define UNUSED"], ids=["plain", "preprocessed"])
def test_refusal(tool, refused, before, body, words):
    tool("yosys")
    parts = "module part(input d, output y); assign y = d; endmodule "
    parts += "module ored(input d, output wor y); assign y = d; endmodule"
    text = f"{before}\n/*\n*/ (* top *) module m(input a, b, output y); {body} endmodule {parts}"
    refused("verilog", text, 3, words)
