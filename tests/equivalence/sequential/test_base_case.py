"""Implementations whose registers have no initial value, and need not start as their partners do."""

import subprocess
from itertools import count

import pytest

import kc
from kc.equivalence.sequential import invariants

PORTS = "input clk, other, rst, we, input [2:0] to, input [3:0] d, output [3:0] y, output z"
FIFO = """
    reg [3:0] words [0:7]; reg [2:0] at;
    always @(posedge clk) begin if (we) words[to] <= d; if (rst) at <= 0; else if (d[0]) at <= at + 1; end
    assign y = words[at], z = at == to;"""


@pytest.fixture(autouse=True)
def no_invariants(monkeypatch):
    """One step must do, since a search would not reach the size of a real memory."""
    monkeypatch.setattr(invariants, "ALLOWANCE", 0)


@pytest.fixture
def design(tool, tmp_path):
    """Gives a path, since only a comparison takes an output that nothing drives."""
    tool("yosys")
    paths = (tmp_path / f"{number}.v" for number in count())

    def write(body):
        (path := next(paths)).write_text(f"module m({PORTS}); {body} endmodule")
        return path

    return write


def test_a_memory_is_proved_against_a_netlist_with_a_copy_of_its_address(design, tool, tmp_path):
    rtl, netlist = design(FIFO), tmp_path / "netlist.v"
    script = f"synth -top m; write_verilog -noattr {netlist}"
    subprocess.run([tool("yosys"), "-q", "-p", script, rtl], check=True)
    verdict = kc.equivalent(rtl, netlist)
    assert verdict and sum(match.how == "duplicate" for match in verdict.registers) == 3
    assert any("only from their first clock edge" in note for note in verdict.notes)


def test_copies_that_start_apart_must_not_show_it_where_the_specification_is_known(design):
    single = "reg p; always @(posedge clk) p <= we; assign z = p & rst;"
    double = "reg p, q; always @(posedge clk) {p, q} <= {we, we}; assign z = "
    assert kc.equivalent(design(single), design(double + "p & q & rst;"))
    verdict = kc.equivalent(design(single), design(double + "p & rst | p & !q;"))
    assert (verdict.outcome, verdict.trace.start) == ("different", {"p": 1, "q": 0})


def test_a_register_on_another_clock_may_be_known_before_the_copies_agree(design):
    def with_clock(clock, copy):
        captured = f"reg r; always @(posedge {clock}) r <= we & (r | p ^ {copy});"
        return design(f"reg p, q; always @(posedge clk) {{p, q}} <= {{2{{rst}}}}; {captured} assign z = r;")

    assert kc.equivalent(with_clock("clk", "p"), with_clock("clk", "q"))
    assert not kc.equivalent(with_clock("other", "p"), with_clock("other", "q"), cycles=4)


def test_copies_that_keep_their_values_may_never_agree(design):
    single = "reg p, seen; always @(posedge clk) begin if (we) p <= rst; seen <= to[0]; end"
    double = single + " reg q; always @(posedge clk) if (we) q <= rst;"
    first, second = design(f"{single} assign z = seen;"), design(f"{double} assign z = seen | p ^ q;")
    assert kc.equivalent(first, second).outcome == "different"


def test_bits_that_only_ever_take_one_value_are_paired_under_other_names(design):
    def flags(name):
        marks = f"reg [3:0] {name}; always @(posedge clk) if (we) {name}[to[1:0]] <= 1;"
        return design(f"{marks} assign y = {name} & d;")

    verdict = kc.equivalent(flags("seen"), flags("marked"))
    assert verdict and {match.how for match in verdict.registers} == {"function"}
