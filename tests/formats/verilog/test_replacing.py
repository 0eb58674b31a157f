"""A written module takes the place of its source, in the source's own testbench."""

import re
from itertools import combinations

import oracle
import pytest

import kc
from kc import formats
from kc.cli import main

# Outputs come first, the ranges run both ways, and the testbench connects the ports by position.
DESIGN = """
module unit(output signed [0:2] y, input signed [4:1] a, inout [1:0] io, input oe, output t, inout sda,
            input [3:3] k, output [1:0] rd, output one);
  assign y = a[4:3] + a[2:1];
  assign io = oe ? a[2:1] ^ a[4:3] : 2'bz;
  assign t = a[1] ? oe ^ k : 1'bz;
  assign sda = a == 3 ? 1'b0 : 1'bz;
  pullup(sda);
  assign rd = io & {2{sda}};
  assign one = 1;
endmodule
"""
BENCH = """
module bench;
  integer n; reg [3:0] a; reg oe, k, pulls; reg [1:0] outside;
  wire [1:0] io = oe ? 2'bz : outside; wire sda = pulls ? 1'b0 : 1'bz;
  wire [2:0] y; wire [1:0] rd; wire t, one;
  unit dut(y, a, io, oe, t, sda, k, rd, one);
  initial for (n = 0; n < 512; n = n + 1) begin
    {pulls, outside, k, a, oe} = n;
    #1 $display("%0d %0d %b %b %b %b %b %b", dut.y, dut.a, dut.y[0], io, t, sda, rd, one);
  end
endmodule
"""
COUNTER = """
module unit(output reg [2:0] q, input clk, input [1:0] step, output [1:0] half, input rst_n, set);
  initial q = 5;
  reg odd = 0;
  always @(posedge clk or negedge rst_n) if (!rst_n) q <= 2; else q <= q + step;
  always @(posedge clk or negedge rst_n or posedge set)
    if (set) odd <= 1; else if (!rst_n) odd <= 0; else odd <= ~odd;
  assign half = {odd, q[0] ^ odd};
endmodule
"""
COUNTER_BENCH = """
module bench;
  integer n; reg clk = 0, rst_n = 1, set = 0; reg [1:0] step = 0; wire [2:0] q; wire [1:0] half;
  unit dut(q, clk, step, half, rst_n, set);
  initial for (n = 0; n < 40; n = n + 1) begin
    #1 step = $random; #1 $display("%b %b", q, half); clk = 1; #1 clk = 0;
    #1 rst_n = n % 7 != 3; set = n % 11 == 4; #1 rst_n = 1; set = 0;  // between two edges
  end
endmodule
"""
KINDS = [
    {},
    {"overlap": True, "share": True},
    {"phase": "auto"},
    {"phase": "0" * 10, "overlap": True},
    {"esop": True},
    {"esop": True, "share": True},
]
WAYS = [
    (style, kind)
    for style in ("rows", "casez", "nested")
    for kind in KINDS
    if style != "casez" or "esop" not in kind
]


@pytest.fixture
def simulated(run, tool, tmp_path, monkeypatch):
    tool("yosys")
    monkeypatch.chdir(tmp_path)

    def simulate(file, bench):
        (tmp_path / "bench.v").write_text(bench)
        run("iverilog", "-o", "bench", "bench.v", file)
        return run("vvp", "bench")

    for name, text in ("source.v", DESIGN), ("counter.v", COUNTER):
        (tmp_path / name).write_text(text)
    return simulate


@pytest.fixture
def miswritten(monkeypatch):
    pieces = formats.pieces_of

    def install(right, wrong):
        monkeypatch.setattr(
            formats,
            "pieces_of",
            lambda *given: [b"".join(pieces(*given)).replace(right.encode(), wrong.encode())],
        )

    return install


@pytest.mark.parametrize(("style", "kind"), WAYS, ids=str)
def test_each_style_and_option_fits_the_testbench(simulated, style, kind):
    kc.compile("source.v", out="written.v", style=style, verify=True, **kind)
    shown = simulated("written.v", BENCH)
    assert shown == simulated("source.v", BENCH) and "z" in shown and "x" not in shown and "-" in shown
    assert kc.equivalent("source.v", "written.v")


@pytest.mark.parametrize(
    "flags", ["", "--style casez", "--style nested --esop", "--factored", "--ports buses"]
)
def test_a_machine_fits_its_testbench(simulated, flags):
    assert main(f"compile counter.v -o written.v --keep-latches --verify {flags}".split()) == 0
    assert simulated("written.v", COUNTER_BENCH) == simulated("counter.v", COUNTER_BENCH)
    assert kc.equivalent("counter.v", "written.v")


def test_python_writes_the_same_module_later(simulated, tmp_path):
    dsop = kc.compile("source.v", out="now.v", style="nested")
    kc.write(dsop, "later.v", style="nested", verify=True)
    assert (tmp_path / "later.v").read_text() == (tmp_path / "now.v").read_text()
    assert len(dsop) == 10


def declarations(path):
    return re.findall(r"^  ((?:in|out)\w+ .*);", path.read_text(), re.MULTILINE)


def test_bits_are_scalars_that_never_float(simulated, tmp_path):
    dsop = kc.compile("source.v", out="bits.v", ports="bits", verify=True)
    assert declarations(tmp_path / "bits.v")[:2] == ["input \\a[1] ", "input \\a[2] "]
    assert "1'bz" not in (tmp_path / "bits.v").read_text() and "no port floats" in dsop.notes[-1]


def test_chosen_outputs_and_cut_latches_keep_what_they_can(simulated, tmp_path):
    dsop = kc.compile("source.v", out="part.v", outputs="y[1],t", verify=True)
    assert declarations(tmp_path / "part.v")[:3] == [
        "output \\y[1] ",
        "input signed [4:1] a",
        "input [1:0] io",
    ]
    assert "lacks some or all bits of the port y, rd, one" in dsop.notes[-1]
    cut = kc.compile("counter.v", out="cut.v", verify=True)
    assert declarations(tmp_path / "cut.v")[:3] == ["output [2:0] q", "input clk", "input [1:0] step"]
    assert kc.equivalent(cut, "cut.v", by="name")


def test_buses_are_gathered_from_any_format(tmp_path):
    source = kc.parse("inputs a[1], s, a[2], b[0], b[2]; y[0] = a[1] & b[0]; y[1] = a[2] ^ b[2] ^ s")
    dsop = kc.compile(source, out=tmp_path / "out.v", ports="buses", verify=True)
    gathered = ["input [2:1] a", "input s", "input \\b[0] ", "input \\b[2] ", "output [1:0] y"]
    assert declarations(tmp_path / "out.v") == gathered and "stay apart: b[0], b[2]" in dsop.notes[-1]
    kc.compile(kc.parse("n[0:2],en,,y\n5,1,,1"), out=tmp_path / "table.v", verify=True)
    assert declarations(tmp_path / "table.v") == ["input [0:2] n", "input en", "output y"]


def test_rows_and_tables_have_a_line_for_each_cube(circuits, tmp_path):
    dsop = kc.compile(circuits / "adder4.blif", out=tmp_path / "rows.v", outputs="cout")
    assert len(re.findall(r"^    [ |] \(.*\);?$", (tmp_path / "rows.v").read_text(), re.MULTILINE)) == 31
    kc.write(dsop, tmp_path / "table.v", style="casez")
    items = re.findall(r"9'b([01?]+): cout_table = 1'b1;", (tmp_path / "table.v").read_text())
    assert len(items) == 31
    assert all(
        any({a, b} == {"0", "1"} for a, b in zip(*pair, strict=True)) for pair in combinations(items, 2)
    )


@pytest.mark.parametrize("style", ["rows", "nested"])
def test_long_sums_and_products_are_written_in_parts(run, tmp_path, style):
    parity = kc.compile(
        kc.parse(" ^ ".join(f"x{k}" for k in range(9))), out=tmp_path / "a.v", style=style, verify=True
    )
    run("abc", "-q", "read a.v; strash; write_aiger a.aig")
    assert oracle.tables_of(kc.read(tmp_path / "a.aig")) == [(oracle.table_of_rows(parity["f"], 9),) * 2]
    kc.compile(
        kc.parse(" & ".join(f"x{k}" for k in range(250))), out=tmp_path / "b.v", style=style, verify=True
    )
    run("iverilog", "-o", "b", "b.v")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("signed [0:2]", "signed [2:0]"),
        ("input signed", "input"),
        ("inout sda", "output sda"),
        ("  pullup(sda);\n", ""),
        ("io_enable = oe", "io_enable = ~oe"),
        ("io[1] = io_enable", "io[1] = t_enable"),
        ("t_enable ? t_value : 1'bz", "t_value"),
        ("io_enable ? io_0_value", "io_enable ? io_1_value"),
    ],
)
def test_the_proof_covers_ports_and_drivers(simulated, miswritten, right, wrong):
    miswritten(right, wrong)
    with pytest.raises(kc.VerificationError):
        kc.compile("source.v", out="written.v", verify=True)


@pytest.mark.parametrize(
    ("right", "wrong"), [("negedge rst_n", "posedge rst_n"), ("<= 1'b1;\n    else", "<= 1'b0;\n    else")]
)
def test_the_proof_covers_resets(simulated, miswritten, right, wrong):
    miswritten(right, wrong)
    with pytest.raises(kc.VerificationError):
        kc.compile("counter.v", out="written.v", keep_latches=True, verify=True)


def test_a_stored_z_has_a_note(simulated):
    source = kc.parse(
        "module m(input c, e, output reg q); always @(posedge c) q <= e ? 1'b1 : 1'bz; endmodule"
    )
    assert "a register stores a floating value (z) as 0: q" in source.notes


def test_the_report_shows_the_ports_and_the_nested_gates(simulated, tmp_path):
    kc.compile("source.v", out="written.v", outputs="io*,t", style="nested", report="page.html")
    page = (tmp_path / "page.html").read_text()
    assert "<th>io</th><td>inout</td><td>[1:0]</td><td>tri-state</td>" in page
    assert "<th>a</th><td>input</td><td>[4:1]</td><td>signed</td>" in page
    assert ">t_enable = a[1]<" in page
