"""count, equiv, check, info, sample and trace."""

import re
from decimal import Decimal
from itertools import pairwise
from math import log10
from pathlib import Path
from unittest.mock import ANY

import pytest


def test_count_prints_a_table_or_a_report(kc):
    assert kc("count --expr a|b|c").out.split() == ["output", "models", "f", "7"]
    assert kc("count --expr a|b --json --verify").json == {
        "inputs": ["a", "b"],
        "outputs": [{"name": "f", "models": "3", "complete": True, "verified": True}],
        "notes": [],
    }


def test_a_recount_that_disagrees_is_status_1(kc, monkeypatch):
    monkeypatch.setattr("kc.verification.counts.recount", lambda *_: [2])
    assert kc("count --expr a|b --verify").failed(1, "counts disagree")


@pytest.mark.parametrize("line", ["count", "count --json", "count --format mcc", "compile", "compile --json"])
def test_counts_of_over_4300_digits_are_printed_whole(kc, line):
    Path("wide.cnf").write_text("p cnf 15000 1\n1 2 0\n")
    run = kc(line, "wide.cnf")
    assert run.status == 0
    assert str(Decimal(3 << 14998)) in run.out + run.err


@pytest.mark.parametrize(
    ("weights", "flags", "weight"),
    [
        ("a 0.25\nb 1/3\nc 0", "", "1/12"),
        ('{"a": 0.1}', "", "21/40"),
        ("a 2 3\nb 5 7", "", "70"),
        ("a 0.25\nb 1/3\nc 0", "--project a,c", "1/4"),
    ],
)
def test_weights_give_an_exact_fraction(kc, weights, flags, weight):
    Path("weights").write_text(weights)
    assert kc(f"count --expr a&b|c --weights weights --verify --json {flags}").entry["weight"] == weight


@pytest.mark.parametrize(
    ("source", "kind", "exact", "value"),
    [
        ("--expr a|b", "mc", "int 3", 3),
        ("circuits/colouring.cnf", "pmc", "int 3", 3),
        ("circuits/fault_tree.cnf", "wmc", "frac 1797601/400000000", 1 - 0.999 * (1 - 0.05**2) * 0.999),
    ],
)
def test_competition_lines(kc, source, kind, exact, value):
    verdict, type, estimate, answer = kc(f"count {source} --format mcc").out.splitlines()
    assert (verdict, type, answer) == ("s SATISFIABLE", f"c s type {kind}", f"c s exact arb {exact}")
    assert float(estimate.removeprefix("c s log10-estimate ")) == pytest.approx(log10(value))


def test_competition_lines_without_a_model(kc):
    assert kc("count --expr a&!a --format mcc").out.startswith("s UNSATISFIABLE\n")


def test_equiv_says_yes_for_a_written_cover_with_dont_cares(kc):
    kc("compile circuits/seven_segment.pla -o out.aig")
    run = kc("equiv circuits/seven_segment.pla out.aig --json")
    assert run.status == 0
    assert run.json == {"outcome": "equivalent", "equivalent": True, "matched_by": "name", "notes": [ANY]}


def test_verbose_names_the_stages_of_a_comparison_and_not_each_cycle(kc):
    line = "equiv circuits/thirds.blif circuits/ring.blif"
    stages = re.findall(r" s: (.*)", kc(line, "--verbose").err)
    assert {"matching registers", "simulating", "1 output open, sweeping at effort 1"} <= set(stages)
    assert ("simulating", "simulating") not in pairwise(stages)
    assert "sweeping" not in kc(line).err


def test_equiv_says_no_with_a_counterexample(kc):
    line = "equiv --expr a|b --expr a^b"
    assert kc(line).out == "not equivalent: output f differs at a=1 b=1\n"
    run = kc(line, "--json")
    assert run.status == 1
    assert (run.json["equivalent"], run.json["output"]) == (False, "f")
    assert run.json["counterexample"] == {"a": 1, "b": 1}


def test_equiv_counts_the_differences(kc):
    report = kc("equiv --count --json --expr x=a&b;y=c;z=a --expr x=a|b;y=c&a;z=a").json
    assert report["differences"] == "5"
    assert [entry["differences"] for entry in report["outputs"]] == ["4", "2", "0"]


def test_equiv_matches_by_order_when_told_or_when_no_name_agrees(kc):
    assert kc("equiv --expr a&!b --expr b&!a").status == 1
    assert kc("equiv --expr a&!b --expr b&!a --by order").status == 0
    assert kc("equiv --expr x=a&!b --expr y=p&!q").status == 1
    Path("in.pla").write_text(".i 2\n.o 1\n10 1\n")
    run = kc("equiv in.pla --expr y=p&!q")
    assert (run.status, run.err.count("are matched by order")) == (0, 2)


def test_equiv_honours_projections(kc):
    kc("compile circuits/colouring.cnf -o out.pla")
    assert kc("equiv circuits/colouring.cnf out.pla").status == 0
    assert kc("equiv --expr a&h|b&!h --expr a|b --project a,b").status == 0
    assert kc("equiv --expr a&h|b&!h --expr a&b --project a,b --count --json").json["differences"] == "2"


def test_check_names_two_cubes_that_overlap(kc):
    Path("in.pla").write_text(".i 2\n.o 2\n.ob x y\n1- 11\n00 01\n-1 01\n")
    run = kc("check in.pla --json")
    assert run.status == 1
    assert run.json == {"disjoint": False, "output": "y", "cubes": ["1-", "-1"], "lines": [4, 6], "notes": []}
    assert kc("check in.pla").out == "not disjoint: in output y, 1- (line 4) overlaps -1 (line 6)\n"
    kc("compile in.pla -o out.pla")
    run = kc("check out.pla --json")
    assert (run.status, run.json) == (0, {"disjoint": True, "notes": []})


def test_info_gives_supports_and_forecasts(kc):
    report = kc("info circuits/detector.blif --json").json
    assert report.keys() == {"name", "inputs", "latches", "gates", "outputs", "notes"}
    assert (report["name"], report["latches"]) == ("detector", 2)
    assert report["outputs"][0] == {
        "name": "found",
        "support": ["x", "q0", "q1"],
        "gates": 2,
        "forecast": "1",
    }
    assert "about 5.8e+17" in kc("info parity60.expr").out


def test_samples_are_models_and_follow_the_seed(kc):
    line = "sample parity60.expr -n 20 --seed"
    points = kc(line, "1").out.split()
    assert len(set(points)) == 20
    assert all(len(point) == 60 and point.count("1") % 2 for point in points)
    assert ["".join(map(str, point.values())) for point in kc(line, "1", "--json").json["samples"]] == points
    assert kc(line, "2").out.split() != points


def test_nothing_to_sample_is_status_1(kc):
    run = kc("sample --expr a&!a --json")
    assert run.failed(1, "no models")
    assert run.json["samples"] == []


def test_trace_prints_each_step(kc):
    line = "trace --expr a|b --order !b --check"
    steps = kc(line, "--json").json["steps"]
    assert (steps[0]["rule"], steps[0]["trail"], steps[-1]["rule"][:3]) == ("DecX", ["!b@1"], "End")
    assert [row.split()[1] for row in kc(line).out.splitlines()[1:]] == [step["rule"] for step in steps]


def test_equiv_reports_registers_and_a_trace_and_writes_it(kc):
    line = "equiv circuits/thirds.blif other.blif --vcd out.vcd --json"
    ring = Path("circuits/ring.blif").read_text()
    Path("other.blif").write_text(ring)
    run = kc(line)
    assert (run.status, {entry["how"] for entry in run.json["registers"]}) == (0, {"induction"})
    assert "there is no trace, so out.vcd is not written" in run.json["notes"]
    Path("other.blif").write_text(ring.replace("hot[2] last", "hot[1] last"))
    run = kc(line, "--count")
    assert (run.status, run.json["trace"]["essential"]) == (1, [{"step": 1}, {}])
    assert run.json["counterexample"].keys() == {"clk", "step", "n[0]", "n[1]", "hot[0]", "hot[1]", "hot[2]"}
    assert "$enddefinitions" in Path("out.vcd").read_text()
    assert kc("equiv circuits/thirds.blif circuits/ring.blif --output last").status == 0


def test_equiv_is_undecided_with_a_cause_where_registers_have_no_partner(kc):
    for name, edge in ("p", "re"), ("q", "fe"):
        Path(f"{name}.blif").write_text(
            f".inputs d\n.outputs y\n.clock c\n.latch d {name} {edge} c 0\n.names {name} d y\n11 1\n"
        )
    run = kc("equiv p.blif q.blif --json")
    assert (run.status, run.json["outcome"], run.json["equivalent"]) == (3, "undecided", None)
    assert "no partner (p, q)" in run.json["cause"] and "both edges" in run.json["cause"]


def test_equiv_is_undecided_where_registers_part_ways_and_no_output_is_seen_to(kc, tool, monkeypatch):
    tool("yosys")
    monkeypatch.setattr("kc.equivalence.sequential.invariants.ALLOWANCE", 0)
    for step in "12":
        counter = f"reg [23:0] n = 0; always @(posedge clk) n <= n + {step}; assign y = n[23];"
        Path(f"by{step}.v").write_text(f"module m(input clk, output y); {counter} endmodule")
    run = kc("equiv by1.v by2.v --cycles 8 --json")
    assert (run.status, run.json["outcome"], run.json["equivalent"]) == (3, "undecided", None)
    assert (run.json["trace"]["reaches_outputs"], run.json["trace"]["failing"]) == (
        False,
        {"n[0]": 1, "n[1]": 0},
    )


def test_spec_names_the_side_whose_x_matches_anything(kc, tool):
    tool("yosys")
    for name, otherwise in ("exact", "0"), ("loose", "1'bx"):
        text = f"module m(input a, b, output y); assign y = a ? b : {otherwise}; endmodule"
        Path(f"{name}.v").write_text(text)
    line = "equiv exact.v loose.v"
    assert [kc(line, "--spec", side).status for side in ("first", "second", "either")] == [1, 0, 0]
    report = kc(line, "--json").json
    assert (report["outcome"], report["values"]) == ("different", {"y": [0, "x"]})


def test_compile_takes_x_for_a_dont_care_on_request(kc, tool):
    tool("yosys")
    Path("x.v").write_text("module m(input a, b, output y); assign y = a ? b : 1'bx; endmodule")
    assert [
        kc("compile x.v --json --verify", *flag).entry["literals"] for flag in ([], ["--dont-care-x"])
    ] == [2, 1]
