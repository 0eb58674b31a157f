"""Which module of a file is read, and which are compared."""

import subprocess

import pytest

import kc
from kc import formats
from kc.logic.design import Hints


def model(name, *rows):
    return "\n".join([f".model {name}", ".inputs a b", ".outputs y", ".names a b y", *rows, ".end\n"])


def module(name, value):
    return f"module {name}(input a, b, output y); assign y = {value}; endmodule\n"


AND, OR, XOR = ["11 1"], ["00 0"], ["01 1", "10 1"]
WRAPPER = ".model outer\n.inputs a b\n.outputs y\n.subckt inner a=a b=b y=t\n.names t y\n0 1\n.end\n"
OUTER = "module outer(input a, b, output y); wire t; inner u(a, b, t); assign y = ~t; endmodule\n"
INNER = module("inner", "a & b")


@pytest.fixture
def yosys(tool):
    tool("yosys")


def test_in_blif_the_top_is_the_first_model_that_no_other_instantiates():
    bench = ".model tb\n.subckt outer a=p b=q y=r\n.end\n"
    box = ".model box\n.inputs a\n.outputs y\n.blackbox\n.end\n"
    for text in model("inner", *AND) + WRAPPER, box + bench + model("inner", *AND) + WRAPPER:
        assert kc.count(kc.parse(text)) == {"y": 3}
    assert kc.count(kc.parse(text, top="inner")) == {"y": 1}


def test_a_guess_at_the_top_names_the_other_candidates():
    text = model("one", *AND) + model("two", *OR)
    netlist = kc.parse(text)
    assert netlist.notes == ("took one as the top, but it could be two; choose with --top",)
    assert kc.count(netlist, top="two") == {"y": 3}
    assert not kc.parse(text, top="one").notes


def test_a_top_that_is_not_there_is_refused():
    with pytest.raises(kc.InputError, match=r"no module three \(there are one, two\)"):
        kc.parse(model("one", *AND) + model("two", *OR), top="three")
    with pytest.raises(kc.InputError, match="only BLIF and Verilog"):
        kc.parse("a & b", top="one")
    with pytest.raises(kc.InputError, match="was read with the top one"):
        kc.count(kc.parse(model("one", *AND)), top="two")


@pytest.mark.parametrize(
    "other",
    [
        "",
        "module tb; reg a, b; wire y; outer u(a, b, y); initial a = 0; endmodule",
        "module tb(); wire y; outer u(.a(1'b0), .b(1'b0), .y(y)); task t(output o); o = 0; endtask endmodule",
        "module harness(input a); wire y; outer u(a, a, y); endmodule",
        """module tb; wire c, y; ticker t(c); outer u(c, c, y);
             initial begin repeat (3) @(posedge c); $finish; end
           endmodule
           module ticker(output reg c); initial forever #5 c = ~c; endmodule""",
        "// module late(input a, output y); outer u(a, a, y); endmodule",
        "`ifdef NEVER\nmodule late(input a, output y); outer u(a, a, y); endmodule\n`endif",
        "(* blackbox *) module stub(input a, output y); endmodule",
    ],
)
def test_in_verilog_a_testbench_is_not_the_top(yosys, other):
    for text in f"{INNER}{OUTER}{other}\n", f"{other}\n{OUTER}{INNER}":
        netlist = kc.parse(text, "verilog")
        assert (netlist.design.tops, kc.count(netlist)) == (("outer",), {"y": 3})


def test_an_unused_module_of_an_included_file_is_not_the_top(yosys, tmp_path):
    (tmp_path / "library.vh").write_text(INNER + OUTER)
    (tmp_path / "design.v").write_text('`include "library.vh"\n' + module("mine", "a ^ b"))
    (tmp_path / "bench.v").write_text('`include "library.vh"\nmodule tb; outer u(); endmodule')
    netlist = kc.read(tmp_path / "design.v")
    assert kc.count(netlist) == {"y": 2}
    assert netlist.notes == ("the top mine does not use inner, outer, which is ignored",)
    assert kc.count(tmp_path / "design.v", top="outer") == kc.count(tmp_path / "bench.v") == {"y": 3}


def test_a_module_under_a_false_generate_is_not_the_top(yosys):
    text = """module chooser #(parameter SMALL = 0) (input a, b, output y);
                if (SMALL) begin : inner outer u(a, b, y); end else assign y = a ^ b;
              endmodule\n"""
    assert kc.count(kc.parse(text + OUTER + INNER)) == {"y": 2}


def test_among_verilog_candidates_the_marked_or_else_the_deepest_is_taken(yosys):
    spare = module("spare", "a ^ b")
    assert kc.parse(OUTER + INNER + spare).design.tops == ("outer", "spare")
    assert kc.parse(f"(* top *) {spare}{OUTER}{INNER}").design.tops == ("spare",)


def test_a_module_may_have_any_name(yosys):
    text = module("\\a;b ", "a & b") + module("\\-top ", "a | b") + module("$cell", "a ^ b")
    assert [kc.count(kc.parse(text, top=top))["y"] for top in ("a;b", "-top", "$cell")] == [1, 3, 2]


def test_a_hierarchy_is_numbered_as_the_checkpoints_of_release_0_1_know_it(tool, tmp_path):
    """The release let Yosys find the top, and read the BLIF of this script."""
    design = """module part(input c, r, d, output reg q = 1);
                  always @(posedge c, posedge r) if (r) q <= 0; else q <= d ^ q;
                endmodule
                module whole(input c, e, r, input [1:0] d, output [2:0] y);
                  wire [1:0] q; part u(c & e, r, d[0], q[0]), v(q[0], ~r, d[1], q[1]); assign y = q + d;
                endmodule"""
    script = """read_verilog -noblackbox in.v; hierarchy -check -auto-top; proc; flatten;
        chformal -remove; memory -nordff; techmap; splitnets -ports; opt_clean;
        attrmvcp -copy -attr init; write_blif -attr"""
    command = [tool("yosys"), "-q", "-p", " ".join(script.split())]
    (tmp_path / "in.v").write_text(design)
    flat = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    old, new = kc.parse(flat, "blif"), formats.parse(design, hints=Hints(as_release_0_1=True))
    assert (new.variables, new.graph.gates(), new.functions) == (
        old.variables,
        old.graph.gates(),
        old.functions,
    )


def test_reading_a_clock_from_logic_adds_no_gate():
    netlist = kc.parse(
        ".inputs c e r d\n.outputs q\n.names c e g\n11 1\n.subckt $_DFF_NP0_ C=g R=r D=d Q=q\n"
    )
    assert netlist.graph.gates() == [[2, 4], [7, 10], [7, 8]]  # as in release 0.1


def test_every_top_that_both_sides_have_is_compared():
    first = kc.parse(model("one", *AND) + model("two", *OR))
    verdict = kc.equivalent(first, kc.parse(model("one", *AND) + model("two", *XOR)))
    assert (verdict.equivalent, verdict.top, verdict.counterexample) == (False, "two", {"a": 1, "b": 1})
    assert kc.equivalent(first, kc.parse(model("two", *OR) + model("one", *AND)))
    assert kc.equivalent(first, kc.parse(model("one", *AND) + model("two", *XOR)), top="one")


def test_a_top_of_one_side_only_is_said_not_to_be_compared():
    verdict = kc.equivalent(kc.parse(model("one", *AND) + model("two", *OR)), kc.parse(model("two", *OR)))
    assert verdict
    assert "first: one could be a top on this side only, and is not compared" in verdict.notes


def test_a_shared_spare_does_not_stand_in_for_tops_of_different_names():
    spare = model("spare", *XOR)
    assert not kc.equivalent(kc.parse(model("old", *AND) + spare), kc.parse(model("new", *OR) + spare))
    assert kc.equivalent(kc.parse(model("old", *AND) + spare), kc.parse(model("new", *AND) + spare))


def test_a_candidate_that_cannot_be_compared_is_named():
    broken = kc.parse(model("one", *AND) + ".model two\n.outputs y\n.end\n")
    with pytest.raises(kc.InputError, match=r"never driven \(in two, one of several tops"):
        kc.equivalent(broken, broken)
