"""How registers are matched, and what is said where they cannot be."""

import subprocess

import pytest

import kc
from kc.equivalence.sequential import invariants


@pytest.fixture
def design(tool):
    tool("yosys")

    def read(body, ports="input clk, rst, a, b, output y"):
        return kc.parse(f"module m({ports}); {body} endmodule", "verilog", dont_care_x=True)

    return read


def machine(*lines, inputs="clk clk2 a b"):
    return kc.parse("\n".join([f".inputs {inputs}", ".outputs y", *lines]).replace(";", "\n"), "blif")


def hows(verdict):
    return {(match.side, match.name): match.how for match in verdict.registers}


def counter(name, bits, last, output):
    """It counts while `a` holds, from 0 to `last`."""
    step = f"if (a) {name} <= {name} == {last} ? 0 : {name} + 1;"
    return f"reg [{bits - 1}:0] {name} = 0; always @(posedge clk) {step} assign y = {output};"


def test_the_report_says_how_each_register_was_matched(design):
    first = design("""
        reg same = 0, old = 0, p = 0, copy = 0, one = 1, idle = 0; wire known = old;
        always @(posedge clk) begin same <= a; old <= b; p <= a ^ b; copy <= b ^ a; one <= one | a; end
        always @(posedge clk) idle <= a & b;
        assign y = same & old ^ p & copy & one | idle & a & ~a;""")
    second = design("""
        reg same = 0, known = 0, not_p = 1;
        always @(posedge clk) begin same <= a; known <= b; not_p <= a == b; end
        assign y = same & known ^ ~not_p;""")
    verdict = kc.equivalent(first, second)
    assert verdict
    ours = {match.name: match[2:] for match in verdict.registers if match.side == "first"}
    assert ours.pop("same") == ("name", "same", False, None)
    assert ours.pop("old") == ("alias", "known", False, None)
    assert ours.pop("one") == ("constant", None, False, 1)
    assert ours.pop("idle") == ("unobserved", None, False, None)
    assert sorted(entry[0] for entry in ours.values()) == ["duplicate", "function"]
    assert ("function", "not_p", True, None) in ours.values()


def test_aiger_lists_several_names_for_a_latch():
    aiger = kc.parse("aag 2 1 1 1 0\n2\n4 2\n4\ni0 a\nl0 other q\no0 y\n")
    verdict = kc.equivalent(machine(".latch a q 0;.conn q y", inputs="a"), aiger)
    assert verdict and hows(verdict)["first", "q"] == "alias"


def test_a_machine_whose_registers_are_all_constant_equals_plain_logic():
    assert kc.equivalent(machine(".latch q q re clk 0;.names q a y;01 1"), machine(".conn a y"))
    assert kc.equivalent(machine(".latch q q re clk 1;.names q a y;01 1"), machine(".conn a y")).trace


def test_a_register_that_no_output_sees_is_not_compared():
    assert kc.equivalent(*(machine(f".latch {data} q re clk 0;.conn a y") for data in "ab"))


@pytest.mark.parametrize("value", "01")
def test_a_register_with_no_start_that_can_only_take_one_value_is_that_constant(design, value):
    first = design(
        f"reg p, q; always @(posedge clk) begin if (a) p <= {value}; q <= p; end assign y = q ^ b;"
    )
    verdict = kc.equivalent(first, design(f"assign y = 1'b{value} ^ b;"))
    assert verdict
    assert any("taken to start at the constant" in note for note in verdict.notes)


def test_only_the_specification_chooses_where_matched_registers_start():
    held, spare = ".latch q q re clk 2;", ".latch $false zero re clk 0;"
    sides = machine(held + spare + ".names q zero y;00 0"), machine(held + ".names y")
    assert kc.equivalent(*sides)
    assert kc.equivalent(*sides, spec="second").trace.start == {"q": 1}


@pytest.mark.parametrize("timing", ["re clk2", "fe clk", "ah clk"])
def test_registers_that_change_at_other_moments_are_not_matched_by_function(timing):
    logic = ";.names {} b y;11 1"
    plain = machine(".latch a p re clk 0" + logic.format("p"))
    other = machine(f".latch a q {timing} 0" + logic.format("q"))
    both = machine(f".latch a p re clk 0;.latch a q {timing} 0;.names p q y;01 1;10 1")
    for sides in (plain, other), (both, machine(".names y")):
        verdict = kc.equivalent(*sides)
        assert verdict.outcome == "different" and verdict.trace.is_by_events


def test_a_register_that_synthesis_moved_across_logic_is_matched_to_the_wire(design):
    first = design("reg p, q; always @(posedge clk) {p, q} <= {a, b}; wire w = p ^ q; assign y = w & a;")
    verdict = kc.equivalent(first, design("reg w; always @(posedge clk) w <= a ^ b; assign y = w & a;"))
    assert verdict
    assert hows(verdict) == {("first", "p"): "moved", ("first", "q"): "moved", ("second", "w"): "wire"}
    assert kc.equivalent(first, design("reg w; always @(posedge clk) w <= a | b; assign y = w & a;")).trace


@pytest.mark.parametrize("start", "01")
def test_a_moved_register_must_start_as_its_wire_does(start):
    first = machine(".latch a p re clk 0;.names p w;0 1;.names w b y;11 1")
    second = machine(f".names a n;0 1;.latch n w re clk {start};.names w b y;11 1")
    assert bool(kc.equivalent(first, second)) == (start == "1")


def test_a_difference_in_an_unreachable_state_is_none(design):
    assert kc.equivalent(design(counter("n", 2, 2, "n == 2")), design(counter("n", 2, 2, "n[1]")))
    exact = counter("n", 4, 9, "n[3] ^ n[0]")
    assert kc.equivalent(design(exact), design(exact.replace("n == 9", "n >= 9")))


def test_without_an_invariant_such_a_difference_is_undecided(design, monkeypatch):
    monkeypatch.setattr(invariants, "ALLOWANCE", 0)
    verdict = kc.equivalent(
        design(counter("n", 2, 2, "n == 2")), design(counter("n", 2, 2, "n[1]")), cycles=32
    )
    assert (bool(verdict), verdict.outcome, verdict.trace) == (False, "undecided", None)
    assert verdict.may_be_unreachable
    assert verdict.explain().splitlines() == [
        "undecided: output y differs at n=3",
        "the sides were seen to differ only from a state that may be unreachable",
        "from the initial state, no output differs in the first 33 cycles",
    ]


@pytest.mark.parametrize("name", "nk")
def test_a_trace_is_sought_for_so_many_cycles(design, name):
    sides = design(counter("n", 6, 63, "n == 40")), design(counter(name, 6, 63, f"{name} == 41"))
    assert kc.equivalent(*sides, cycles=39).may_be_unreachable
    assert kc.equivalent(*sides, cycles=40).explain().splitlines() == [
        "not equivalent: output y differs in cycle 40 of this trace from the initial state",
        "  cycles 0 to 39: a=1",
        "  cycle 40: any inputs",
        "  the first side has y=1, and the second y=0",
    ]


def test_the_solver_finds_a_trace_that_chance_does_not(design):
    ports = "input clk, rst, input [31:0] key, output y"
    lock = "reg open; always @(posedge clk) open <= !rst & (open | key == {}); assign y = open;"
    trace = kc.equivalent(design(lock.format(12345678), ports), design(lock.format(12345679), ports)).trace
    assert trace.essential[-3]["rst"] == 1 and not trace.start
    assert sum(trace.inputs[-2][f"key[{k}]"] << k for k in range(32)) in (12345678, 12345679)


def test_registers_that_part_ways_long_before_an_output_does_are_shown(design):
    slow = counter("n", 5, 31, "n[4]")
    verdict = kc.equivalent(design(slow), design(slow.replace("n + 1", "n + 2")), cycles=3)
    assert not verdict and not verdict.trace.reaches_outputs and not verdict.may_be_unreachable
    assert "registers n[1:0] differ in cycle 1" in verdict.explain()


RING = "reg [4:0] n; always @(posedge clk) if (rst) n <= 1; else if (a) n <= {n[3:0], n[4]};"
RING += " assign y = n[3];"
BINARY = counter("n", 3, 4, "n == 3").replace(" = 0;", ";").replace("if (a)", "if (rst) n <= 0; else if (a)")


def test_a_machine_that_is_encoded_anew_is_proved_by_induction(design):
    verdict = kc.equivalent(design(BINARY), design(RING))
    assert verdict and set(hows(verdict).values()) == {"induction"}
    assert kc.equivalent(design(BINARY), design(RING.replace("n[3];", "n[2];"))).trace.reaches_outputs


def test_without_a_proof_or_a_trace_the_answer_is_undecided(design, monkeypatch):
    monkeypatch.setattr(invariants, "ALLOWANCE", 0)
    with pytest.raises(
        kc.BudgetExceeded, match=r"no partner .* no invariant, and no trace differs in the first 5"
    ):
        kc.equivalent(design(BINARY), design(RING), cycles=4)


def test_a_trace_is_of_events_where_a_cycle_has_no_plain_meaning():
    gated = ".names clk b g;11 1;.latch {} y re g 0"
    verdict = kc.equivalent(machine(gated.format("a")), machine(gated.format("clk2")))
    before, after = verdict.trace.inputs[-2:]
    assert verdict.trace.is_by_events and after["a"] != after["clk2"]
    assert [step["clk"] & step["b"] for step in (before, after)] == [0, 1]


def test_no_trace_is_claimed_where_a_clock_is_not_known():
    verdict = kc.equivalent(*(machine(f".latch {data} y ah NIL 0") for data in "ab"))
    assert verdict.outcome == "undecided" and verdict.trace is None
    assert "no trace is sought, since y is no edge-triggered flip-flop" in verdict.notes


def test_icarus_shows_the_difference_that_a_dump_leads_to(design, tool, tmp_path):
    bodies = BINARY, RING.replace("n[3];", "n[4];")
    header, changes = kc.equivalent(*map(design, bodies)).trace.vcd().split("$enddefinitions $end\n")
    inputs = {words[3]: words[4] for words in map(str.split, header.split("$upscope")[0].splitlines()[2:])}
    script = ""
    for line in changes.splitlines():
        if line[0] == "#":
            script += f"#({line[1:]} - $time);\n"
        elif line[1:] in inputs:
            script += f"{inputs[line[1:]]} = {line[0]};\n"
    modules = (
        f"module m{k}(input clk, rst, a, b, output y); {body} endmodule\n" for k, body in enumerate(bodies)
    )
    bench = "module t; reg clk, rst, a, b; m0 p(clk, rst, a, b, y0); m1 q(clk, rst, a, b, y1);"
    (tmp_path / "t.v").write_text(
        f"{''.join(modules)}{bench} initial begin {script} $display(y0, y1); end endmodule"
    )
    subprocess.run([tool("iverilog"), "t.v"], cwd=tmp_path, check=True)
    assert subprocess.check_output([tool("vvp"), "a.out"], cwd=tmp_path, text=True) == "10\n"
