"""Procedural code, and the flip-flops, latches and memories that it makes."""

import oracle
import pytest
from formats.verilog import icarus

import kc


def module(bodies, declarations=""):
    """Each body has a scope of its own, and gives a value to its `q`."""
    outputs = ", ".join(f"y{k}" for k in range(len(bodies)))
    blocks = "".join(f"  if (1) begin : g{k} {body} assign y{k} = q; end\n" for k, body in enumerate(bodies))
    ports = f"input clk, rst, set, input [3:0] a, b, d, output [3:0] {outputs}"
    return f"module m({ports});{declarations}\n{blocks}endmodule\n"


def combinational(statements):
    return module([f"reg [3:0] q, t; integer k; always @* begin {text} end" for text in statements])


def test_branches_and_loops(like_icarus):
    statements = [
        "q = a; if (b[0]) q = q + 1; if (b[1]) q[2:1] = d; else if (b[2]) q = ~q;",
        "case (a[1:0]) 0: q = b; 1, 2: q = d; 3: q = 9; endcase",
        "case (a) 3: q = b; default: q = d; 5: q = 0; 3: q = 1; endcase",
        "case (1'b1) a[0]: q = 1; a[1]: q = 2; a[2] & b[0]: q = 3; default: q = d; endcase",
        "case (a[1:0]) b[1:0]: q = 1; d[1:0], 2: q = 2; default: q = 3; endcase",
        "case (a[1:0]) 4: q = 1; -1: q = 2; default: q = 3; endcase",
        "casez (a) 4'b1???: q = 3; 4'b?1??: q = 2; 4'b??1z: q = 1; 4'b????: q = b; endcase",
        "casex (a) 4'b1xx0: q = 3; 4'bx1z?: q = 2; default: q = d; endcase",
        "casez (a[1:0]) 2'b1x: q = 1; default: q = 2; endcase",
        "case (a[1:0]) 2'b1x, 2'bz0: q = 1; default: q = 2; endcase",
        "casez ({a[0], 1'bz}) 2'b10: q = 1; default: q = 2; endcase",
        "q = 0; for (k = 0; k < 4; k = k + 1) if (a[k]) q = q + k;",
        "q = a; repeat (3) q = {q[2:0], q[3] ^ b[0]};",
        "{t, q} = a * b; q = q ^ t;",
        "t = a; q = t; t = b; q = q - t;",
        "q = 4'bx; if (a[0]) q = b; else if (a[1]) q = 4'bz;",
    ]
    assert not like_icarus(combinational(statements)).latches


def values_of(tmp_path, statement):
    """Of q[0], for a = 0, 1, 2 and 3, with b = 1 and d = 2."""
    (path := tmp_path / "m.v").write_text(combinational([statement]))
    steps = [{"clk": 0, "rst": 0, "set": 0, "a": a, "b": 1, "d": 2} for a in range(4)]
    return "".join(ports["y0"][-1] for ports in icarus.in_kc(icarus.read(path), steps))


@pytest.mark.parametrize(
    ("statement", "values"),
    [
        ("if (b / 0) q = a; else q = b;", "x1x1"),
        ("t = {a[0], b[0] ^ 1'bx}; case (t) 0, 1: q = b; 2: q = d; default: q = b; endcase", "1x1x"),
        ("q = 0; (* parallel_case *) case (1'b1) a[0]: q = b; a[1]: q = d; endcase", "010x"),
        ("q = 0; casez (a) // synopsys parallel_case\n 'b?1: q = b; 'b1?: q = d; endcase", "010x"),
        ("(* full_case *) case (a) 0: q = b; 1: q = d; endcase", "10xx"),
    ],
)
def test_where_synthesis_may_choose_the_value_is_x(tool, tmp_path, statement, values):
    tool("yosys")
    assert values_of(tmp_path, statement) == values


def test_a_reset_sets_a_flip_flop_whose_clock_floats(tool):
    tool("yosys")
    block = "always @(posedge clk or posedge rst) if (rst) q <= 1; else q <= d;"
    text = f"module m(input rst, d, output reg q); wire clk = 1'bz; {block} endmodule"
    netlist = kc.parse(text, dont_care_x=True)
    must, may = oracle.tables_of(netlist)[1]
    assert (must, may) == (0b10101010, 0b11111111)


def test_flip_flops(like_icarus):
    blocks = [
        "always @(posedge clk) q <= d;",
        "always @(negedge clk) if (a[0] && set) q <= q + d; else if (a[1]) q[1:0] <= b;",
        "always @(posedge clk) begin q = q ^ a; q = q + 1; end",
        "always @(posedge clk) q[a[1:0]] <= d[0];",
        "always @(posedge clk) q[1:0] <= a; always @(negedge clk) q[3:2] <= q[1:0];",
        "always @(posedge clk) q <= a[0] ? d : 4'bz;",
        "always @(posedge clk or posedge rst) if (rst) q <= 9; else q <= q + d;",
        "always @(posedge rst or negedge clk) if (rst == 1'b1) q <= 9; else if (set) q <= d;",
        "always @(posedge clk, posedge rst) if (!rst) q <= d; else q <= 3;",
        "always @(posedge clk, posedge rst) q <= rst ? 4'd6 : d;",
        "always @(posedge clk, posedge rst) begin q <= d; if (rst) q <= 1; end",
        "always @(posedge clk, posedge rst) if (rst) q[0] <= 1; else q <= d;",
        "always @(posedge clk, posedge rst) if (rst === 1) q <= 1; else if (a[0] === 1) q <= d;",
        "always @(posedge rst, posedge clk) if (rst) q <= 1; else if (clk) q <= d;",
        "wire low = ~rst; always @(posedge clk, negedge low) if (~low) q <= 12; else q <= d;",
        "always @(posedge clk, posedge rst, posedge set) if (rst || set) q <= 0; else q <= d;",
        "wire gated = clk & set; always @(posedge gated) q <= d;",
    ]
    bodies = [f"reg [3:0] q = 5; {block}" for block in blocks]
    like_icarus(module(bodies), controls=("clk", "rst", "set"), steps=400)


@pytest.mark.parametrize(
    ("tests", "winner"),
    [
        ("if (rst) q <= 0; else if (set) q <= 15; else q <= d;", "0000"),
        ("if (set) q <= 15; else if (rst) q <= 0; else q <= d;", "1111"),
        ("begin q <= d; if (rst) q <= 0; if (set) q <= 15; end", "1111"),
        ("if (set) q <= 3; else if (rst) q <= 5; else q <= d;", "0011"),
        ("if (set) q[1:0] <= 3; else if (rst) q <= 4; else q <= d;", "0111"),
    ],
)
def test_the_source_says_whether_set_or_reset_wins(tool, tmp_path, tests, winner):
    tool("yosys")
    block = f"reg [3:0] q; always @(posedge clk, posedge set, posedge rst) {tests}"
    (path := tmp_path / "m.v").write_text(module([block]))
    steps = [{"clk": 0, "rst": 1, "set": set, "a": 0, "b": 0, "d": 0} for set in (0, 1)]
    assert list(icarus.in_kc(icarus.read(path), steps))[-1] == {"y0": winner}


def test_asynchronous_controls_may_be_tied_together_or_off(like_icarus):
    flip_flop = """module both(input clk, rst, set, input [3:0] d, output reg [3:0] q = 5);
        always @(posedge clk, posedge rst, posedge set) if (rst) q <= 0; else if (set) q <= 15; else q <= d;
        endmodule\n"""
    bodies = [f"wire [3:0] q; both u(clk, {pins}, d, q);" for pins in ("rst, rst", "1'b0, set", "rst, 1'b0")]
    bodies.append("reg [3:0] q = 5; always @(posedge clk, posedge NO) if (NO) q <= 0; else q <= d;")
    like_icarus(flip_flop + module(bodies, "localparam NO = 1'b0;"), controls=("clk", "rst", "set"))


def test_what_is_assigned_outside_the_test_of_a_reset_is_loaded_by_it(tool, computes):
    tool("yosys")
    netlist = kc.parse("""module m(input c, r, d, output reg p, q);
        always @(posedge c, posedge r) begin p <= d; if (r) q <= 0; else q <= p; end endmodule""")
    computes(
        netlist,
        lambda c, r, d, p, q: d if r else p,
        lambda c, r, d, p, q: q and not r,
        lambda c, r, d, p, q: d,
        lambda c, r, d, p, q: p and not r,
    )
    assert any("outside the test" in note for note in netlist.notes)


def test_a_load_may_give_what_the_clock_does(tool):
    tool("yosys")
    block = "always @(posedge load, posedge clk) if (load) q <= d; else q <= d;"
    [latch] = kc.parse(f"module m(input clk, load, d, output reg q); {block} endmodule").latches
    assert latch.clock == "clk"


def test_latches(like_icarus):
    statements = [
        "if (clk) q = d;",
        "if (!clk) q <= d;",
        "if (rst) q = 0; else if (clk) q = d;",
        "case ({clk, set}) 1: q = a; 2: q = b; endcase",
        "begin q[0] = a[0]; if (clk) q[3:1] = b; end",
        "if (clk) begin if (set) q = a; end else if (rst) q = q; else q = b;",
        "q = clk ? d : q;",
        "if (clk) q = set ? d : 4'bz;",
    ]
    bodies = [f"reg [3:0] q = 0; always @* {statement}" for statement in statements]
    netlist = like_icarus(module(bodies), controls=("clk", "rst", "set"), steps=400)
    assert {latch.kind for latch in netlist.latches} == {"ah", "al"}


def test_memories_of_any_depth_and_base(like_icarus):
    bodies = []
    for first, last in (0, 0), (0, 2), (0, 7), (4, 0), (1, 5), (9, 14), (8, 11), (-2, 2):
        low, high = sorted([first, last])
        for index in ("$signed({})", "{} - 2") if low < 0 else ("{}", "{}[1:0]", "{} + 1"):
            bodies.append(f"""
                reg [3:0] store [{first}:{last}]; integer k;
                initial for (k = {low}; k <= {high}; k = k + 1) store[k] = 3 * k;
                always @(posedge clk) if (set) store[{index.format("a")}] <= d;
                wire [3:0] q = store[{index.format("b")}];""")
    like_icarus(module(bodies), controls=("clk",), steps=400)


def test_a_negative_index_is_beyond_a_memory(like_icarus):
    bodies = [
        f"""reg [3:0] store [0:{last}]; integer k; wire signed [1:0] from = b, to = a;
            initial for (k = 0; k <= {last}; k = k + 1) store[k] = 3 * k;
            always @(posedge clk) if (set) store[{index.format("to")}] <= d;
            wire [3:0] q = store[{index.format("from")}];"""
        for last in (3, 7)
        for index in ("{}", "{} + 1", "$signed({{1'b1, {}}})")
    ]
    like_icarus(module(bodies), controls=("clk",), steps=400)


def test_an_array_that_becomes_registers_keeps_its_range(like_icarus):
    bodies = []
    for bounds, low, high in ("0:3", 0, 3), ("2:0", 0, 2), ("5:2", 2, 5), ("1:LAST", 1, 3):
        for index in "{}", "{}[1:0]", "$signed({}[1:0])", "set ? {} : 1", "{} + 1":
            s = f"s{len(bodies)}"
            bodies.append(f"""
                localparam LAST = 3; reg [3:0] {s} [{bounds}]; integer j, k;
                initial for (j = {low}; j <= {high}; j = j + 1) {s}[j] = 3 * j;
                always @(posedge clk, posedge rst)
                  if (rst) for (k = {low}; k <= {high}; k = k + 1) {s}[k] <= k;
                  else {s}[{index.format("a")}] <= d;
                wire [3:0] q = {s}[{index.format("b")}];""")
    zeroed = "reg [3:0] t [0:1], q; always @* begin t[0] = 0; t[1] = 1;"
    bodies += [f"{zeroed} t[a] = d; q = t[b]; end", f"{zeroed} t[a][2:1] = d; q = t[t[b[0]]][2:0]; end"]
    like_icarus(module(bodies), controls=("clk", "rst"), steps=400)


def test_such_an_array_is_x_at_an_unknown_index_although_its_words_agree(like_icarus):
    array = "reg [3:0] s [0:3]; integer k; always @* for (k = 0; k < 4; k = k + 1) s[k] = d;"
    index = "wire [1:0] at = a[2] ? 2'bx : a;"
    reads = "wire [3:0] q = s[at];", "reg [3:0] q; always @* q = s[at];"
    like_icarus(module([f"{array} {index} {read}" for read in reads]))


def test_memories_that_are_used_in_other_ways(like_icarus, tmp_path):
    (tmp_path / "words.hex").write_text("a 5\n@3 c\n")
    zeroed = "reg [3:0] s [0:2]; integer k; initial for (k = 0; k < 3; k = k + 1) s[k] = 0;"
    read = "wire [3:0] q = s[b[2:0]];"
    bodies = [
        f'reg [3:0] s [0:4]; initial $readmemh("words.hex", s); {read}',
        f"reg [3:0] s [0:4]; initial begin s[1] = 3; s[1] = 6; s[2] = 4'b1x0z; end {read}",
        f"{zeroed} always @(posedge clk) begin s[a[1:0]] <= d; if (set) s[a[3:2]] <= ~d; end {read}",
        f"{zeroed} always @(posedge clk) s[a[1:0]][2:1] <= d; {read}",
        f"{zeroed} always @(posedge clk) s[a[1:0]][a[3:2]] <= d[0]; {read}",
        f"{zeroed} always @(posedge clk) s[a] = d; {read}",
        f"{zeroed} always @(posedge clk) begin s[0] <= d; s[1] <= s[0]; s[2] <= s[1]; end {read}",
        f"{zeroed} always @(posedge clk, posedge rst) if (rst) s[1] <= 7; else s[a] <= d; {read}",
        f"{zeroed} always @* if (clk) s[0] = d; {read}",
        f"wire [3:0] s [1:3]; assign s[1] = a, s[2] = d, s[3] = a ^ d; {read}",
        f"reg [3:0] s [0:1]; always @* begin s[0] = a; s[1] = d; end {read}",
        f"{zeroed} always @(posedge clk) s[a] <= d; wire [3:0] q = s[{{b[1], b[0] ? 1'bx : 1'b0}}];",
        """reg [3:0] s [0:1][0:1]; initial begin s[0][0] = 0; s[0][1] = 1; s[1][0] = 2; s[1][1] = 3; end
           always @(posedge clk) s[a[0]][a[1]] <= d; wire [3:0] q = s[b[0]][b[1]];""",
    ]
    like_icarus(module(bodies), controls=("clk", "rst"), steps=400)


def test_of_two_blocks_that_write_one_word_the_later_wins(tool, computes):
    tool("yosys")
    netlist = kc.parse("""module m(input c, a, p, q, output y); reg s [0:0];
        always @(posedge c) s[a] <= p; always @(posedge c) s[a] <= q; assign y = s[a]; endmodule""")
    computes(netlist, lambda c, a, p, q, s: s and not a, lambda c, a, p, q, s: s if a else q)
    assert any("the later wins" in note for note in netlist.notes)


def test_the_next_state_of_a_latch_is_its_data(tool, computes):
    tool("yosys")
    netlist = kc.parse("module m(input g, d, output reg q); always @* if (g) q = d; endmodule")
    computes(netlist, lambda g, d, q: q, lambda g, d, q: d)


@pytest.mark.parametrize(
    ("body", "latch"),
    [
        ("always @(posedge r, posedge c) if (r) q <= 0; else q <= 0; assign y = q;", (None, "re", "c")),
        ("(* init = 1'b1 *) wire w = q; always @(negedge c) q <= r; assign y = w;", (1, "fe", "c")),
        ("initial q = 1'bx; always @* if (!c) q = r; assign y = q;", (None, "al", "c")),
        ("(* keep *) wire w = q; always @(posedge c) q <= r; assign y = r;", (None, "re", "c")),
    ],
)
def test_the_start_and_the_clock_of_a_register(tool, body, latch):
    tool("yosys")
    netlist = kc.parse(f"module m(input c, r, output y); reg q; {body} endmodule")
    assert netlist.latches == (("q", "q_next", *latch),)


def test_latches_are_sorted_by_name_and_number(tool):
    tool("yosys")
    netlist = kc.parse("""module m(input c, d, output y); reg z; reg [10:8] q; reg a;
        always @(posedge c) {z, q, a} <= {q, a, d}; assign y = z; endmodule""")
    assert [latch.state for latch in netlist.latches] == ["a", "q[8]", "q[9]", "q[10]", "z"]


def test_system_verilog(like_icarus):
    bodies = [
        "logic [3:0] q; always_comb begin q = '0; for (int k = 0; k < 4; k++) q += a[k]; end",
        "logic [3:0] q = 0; always_ff @(posedge clk) q <= a[0] ? '1 : d;",
        "logic [3:0] q = 0; always_latch if (clk) q = d;",
        "wire [3:0] q = a[0] ? 'z : a[1] ? 'x : b;",
        "wire [3:0] q = {$isunknown(a), $isunknown(a[0] ? b : 'x), $isunknown(a[1] ? 'z : b), 1'b0};",
        "wire [3:0] q = $countones(a) + $clog2(5) + $bits(b);",
        "wire [3:0] q = {pair.low, pair.high};",
        "wire [3:0] q = state;",
        "logic [3:0] q; always_comb priority casez (a) 4'b1???: q = 1; default: q = b; endcase",
        "logic [3:0] q; always_comb unique case (a[0]) 0: q = d; 1: q = b; endcase",
        "wire [3:0] q = 2'(a) + 4'(b[0]);",
        "logic [3:0] q;",
    ]
    declarations = """
        struct packed { logic high; logic [2:0] low; } pair;
        assign pair = a;
        typedef enum logic [1:0] { IDLE = 1, BUSY } state_t;
        state_t state = IDLE;
        always_ff @(posedge clk) if (state == IDLE) state <= BUSY; else state <= IDLE;"""
    like_icarus(module(bodies, declarations), controls=("clk",), suffix=".sv")


@pytest.mark.parametrize(
    ("block", "words"),
    [
        ("always @(posedge a, posedge b) y <= d;", "no single clock"),
        ("always @(posedge a, negedge a) y <= d;", "no single clock"),
        ("initial y = d; always @(posedge a) y <= b;", "y has an initial value that is not constant"),
        ("always @* y = y ^ a;", "signal y depends on itself"),
        (
            "reg s [0:1]; always @(posedge a) s[d] <= 0; always @(posedge b) s[d] <= 1; always @* y = s[a];",
            "memory s is written on two clocks",
        ),
        ("reg [63:0] s [0:99999]; always @(posedge a) s[d] <= b; always @* y = s[a];", "over the limit"),
    ],
)
def test_refusal(tool, refused, block, words):
    tool("yosys")
    refused("verilog", f"\nmodule m(input a, b, d, output reg y); {block} endmodule", 2, words)
