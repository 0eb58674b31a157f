"""Verilog as projects have it: file lists, parameters, powers and calls of $display."""

import os
import random
import sys
from pathlib import Path

import oracle
import pytest

import kc
from kc.cli import main
from kc.errors import InputError
from kc.formats import limits

TREE = {
    "inc/sizes.vh": "`ifdef WIDE\n`define N 3\n`else\n`define N 2\n`endif\n",
    "rtl/any.v": '`include "sizes.vh"\nmodule any(input [`N-1:0] a, output y); assign y = |a; endmodule',
    "rtl/chip.v": "module chip #(parameter FLIP = 0) (input [`N-1:0] a, output y);\n"
    'wire z; any u(a, z);\n`include "last.vh"\nendmodule',
    "rtl/last.vh": "assign y = z ^ FLIP;\n",
    "rtl/inner.f": "+incdir+../inc any.v\n-f ../design.f\n",
    "rtl/broken.v": "module broken(output y);\n\nassign y = ;\nendmodule\n",
    "rtl/typed.v": "module typed(input a, b, output logic y); always_comb y = a & b; endmodule",
    "lib/any.v": "module any(input [`N-1:0] a, output y); every u(a, y); endmodule",
    "lib/every.v": "module every(input [`N-1:0] a, output y); assign y = &a; endmodule",
    "lib/junk.v": "not Verilog",
}
PLAIN = "+incdir+inc rtl/any.v rtl/chip.v"


@pytest.fixture
def listed(tmp_path):
    """Reads a list that lies beside TREE, far from the working folder."""
    for name, text in TREE.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)

    def read(text, **options):
        (tmp_path / "design.f").write_text(text)
        return kc.read(tmp_path / "design.f", **options)

    return read


@pytest.mark.parametrize(
    ("text", "models"),
    [
        (PLAIN, 3),
        (f"// all\n# of\n/* it\n*/ {PLAIN} \\\r\n+define+OTHER=1+WIDE // last", 7),
        ('-DWIDE -I inc "rtl/any.v" rtl\\chip.v ./rtl/any.v', 7),
        ("-F rtl/inner.f ${FOLDER}/chip.v -GFLIP=1", 1),
        ("+define+N=4 -y lib +libext+.v rtl/chip.v", 1),
        ("+define+N=4 -v lib/any.v -v lib/every.v -v rtl/typed.v rtl/chip.v +parameter+chip.FLIP=1 -sv", 15),
        (f"{PLAIN} rtl/broken.v rtl/typed.v -sv --top-module typed", 1),
    ],
)
def test_a_list_gives_files_macros_and_folders(tool, listed, monkeypatch, text, models):
    tool("yosys")
    monkeypatch.setenv("FOLDER", "rtl")
    assert kc.count(listed(text)) == {"y": models}


def test_the_user_overrules_the_list_and_hears_what_is_ignored(tool, listed):
    tool("yosys")
    netlist = listed(f"{PLAIN} -top any -GFLIP=1 -Wall", top="chip", parameters={"FLIP": False})
    assert (netlist.name, kc.count(netlist)) == ("chip", {"y": 3})
    assert netlist.notes == ("these options are ignored: -Wall",)


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("// none", "design.f:1", "names no Verilog file"),
        ("rtl/any.v\n/*\n*/ absent.v", "design.f:3", "there is no file absent.v"),
        ("\n+incdir+inc+absent", "design.f:2", "there is no folder absent"),
        ("rtl/any.v\n-f", "design.f:2", "-f needs an argument"),
        ("\n+define+2N", "design.f:2", "expected a macro"),
        ("\n$KC_ABSENT/a.v", "design.f:2", "no variable KC_ABSENT"),
        ("rtl/any.v\n/* rtl/chip.v", "design.f:2", "never closed"),
        ("-top a\n-top b", "design.f:2", "cannot be b"),
        ("\n-Pchip.FLIP=1", "design.f:2", "a parameter with -G"),
        ("\n-GFLIP=yes", "design.f:2", "needs a value"),
        ("\nrtl/inner.f", "design.f:2", "put -f before it"),
        ("\nchip.vhd", "design.f:2", "VHDL"),
        (f"{PLAIN}\n-GFLOP=1", "design.f:2", "no parameter FLOP to set in chip"),
        (f"+define+A+B {PLAIN} rtl/broken.v -top broken", "rtl/broken.v:3", "syntax error"),
    ],
)
def test_a_refusal_names_the_line(tool, listed, tmp_path, text, place, words):
    tool("yosys")
    with pytest.raises(InputError, match=words) as caught:
        listed(text)
    assert str(caught.value).startswith(f"{tmp_path / place}: ")


@pytest.mark.parametrize(("limit", "most"), [("NESTED_LISTS", 0), ("SEARCHED_FILES", 2), ("FILE_BYTES", 200)])
def test_a_list_has_limits(listed, monkeypatch, limit, most):
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(InputError, match=f"over the limit of {most}"):
        listed("-f rtl/inner.f rtl/chip.v")


def simulated(run, tmp_path, design, instance, inputs, outputs):
    """The truth table of each bit of y over the bits of x, by Icarus Verilog. None stands for x."""
    bench = f"""module bench; reg [{inputs - 1}:0] x; wire [{outputs - 1}:0] y;
        integer k; {instance} dut(x, y);
        initial for (k = 0; k < {1 << inputs}; k = k + 1) begin x = k; #1 $display("%b", y); end endmodule"""
    (tmp_path / "bench.v").write_text(f"{design}\n{bench}")
    run("iverilog", "-o", "bench", "bench.v")
    words = run("vvp", "bench").split()
    return [[{"0": 0, "1": 1, "x": None}[word[-1 - bit]] for word in words] for bit in range(outputs)]


def tabulated(netlist):
    points = range(1 << len(netlist.inputs))
    return [
        [None if (must ^ may) >> point & 1 else must >> point & 1 for point in points]
        for must, may in oracle.tables_of(netlist)
    ]


@pytest.mark.parametrize("value", ["5", "-2", "4'd5", "4'shd", "4294967295", "2.5"])
def test_a_parameter_means_what_it_does_in_an_instance(tool, run, tmp_path, value):
    tool("yosys")
    design = """module m #(parameter P = 0, S = "") (input [1:0] x, output [3:0] y);
        parameter UNTOUCHED = 1; localparam LOW = P - 9 < 0, HIGH = P > 2;
        assign y = {LOW, HIGH, S == "a b", UNTOUCHED[0]} ^ x; endmodule"""
    netlist = kc.parse(design, parameters={"P": value, "S": '"a b"'})
    assert tabulated(netlist) == simulated(run, tmp_path, design, f'm #(.P({value}), .S("a b"))', 2, 4)


def test_a_parameter_is_set_on_the_side_that_has_it(tool, tmp_path, capfd):
    tool("yosys")
    design = "module m(a, y); parameter N = 1; localparam L = 0; input [N:0] a; output y = &a; endmodule"
    (path := tmp_path / "m.v").write_text(design.replace("output y", "output y; assign y"))
    command = ["equiv", str(path), "--expr", 'y = "a[0]" & "a[1]" & "a[2]"']
    assert main(command) == 1
    assert main([*command, "--param", "N=2"]) == 0
    assert "the second side has no parameter N to set" in capfd.readouterr().err
    for setting, words in (
        ("L=2", "no parameter L to set in m"),
        ("N", "such as WIDTH=8"),
        ("N=1)", "a value"),
    ):
        assert main([*command, "--param", setting]) == main(["count", str(path), "--param", setting]) == 2
        assert capfd.readouterr().err.count(words) == 2


def test_powers_are_those_of_a_simulator(tool, run, tmp_path):
    tool("yosys")
    rng, terms = random.Random(0), []
    for k in range(12):
        base, exponent = f"x[{rng.randrange(3)}:0]", f"x[5:{rng.randrange(3, 6)}]"
        base = rng.choice([base, base, "3'd3", "2'd2"])
        terms.append(
            f"assign y[{5 * k}+:5] = {'$signed' * (k & 1)}({base}) ** {'$signed' * (k >> 1 & 1)}({exponent});"
        )
    design = f"module m(input [5:0] x, output [59:0] y); {' '.join(terms)} endmodule"
    assert tabulated(kc.parse(design, dont_care_x=True)) == simulated(run, tmp_path, design, "m", 6, 60)


def test_printing_is_dropped_with_a_note(tool):
    tool("yosys")
    body = 'initial $display("start"); always @(posedge c) begin q <= a; if (a) $display("%b", q); end'
    netlist = kc.parse(f"module m(input c, a, output reg q); {body} endmodule")
    assert kc.count(netlist) == {"q": 4, "q_next": 4}
    assert any("$display" in note for note in netlist.notes)


def test_a_slow_first_start_is_announced_and_leaves_no_file(tmp_path, monkeypatch, caplog):
    """This stand-in for YoWASP fails once it is told that kc has spoken."""
    (program := tmp_path / "yowasp-yosys").write_text(
        f"#!{sys.executable}\nimport os, sys, time\nprint('Preparing to run', file=sys.stderr, flush=True)\n"
        f"while not os.path.exists({str(tmp_path / 'told')!r}): time.sleep(0.01)\nsys.exit(7)"
    )
    program.chmod(0o755)
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("KC_YOSYS", str(program))
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    monkeypatch.setattr(caplog.handler, "emit", lambda record: (tmp_path / "told").write_text(record.msg))
    (path := tmp_path / "m.v").write_text("module m(output y); endmodule")
    with pytest.raises(InputError, match="status 7"):
        kc.count(path, time_limit=60)
    assert "over a minute" in Path(tmp_path / "told").read_text()
    assert not os.listdir(scratch)


@pytest.mark.parametrize("is_on", [0, 1])
def test_a_variable_that_nothing_assigns_is_x(tool, tmp_path, is_on):
    tool("yosys")
    module = "module m(input c, a, output reg y = 0); {} shadow; always @(posedge c) y <= {}; endmodule"
    rtl, netlist = tmp_path / "rtl.v", tmp_path / "netlist.v"
    rtl.write_text(module.format("reg", f"a & {is_on} ? shadow : a"))
    netlist.write_text(module.format("reg", "a"))
    assert kc.equivalent(rtl, netlist)
    assert bool(kc.equivalent(netlist, rtl)) != is_on


@pytest.mark.parametrize("is_on", [0, 1])
def test_a_wire_that_nothing_drives_is_no_dont_care(tool, tmp_path, is_on):
    tool("yosys")
    module = "module m(input c, a, output reg y = 0); wire shadow; always @(posedge c) y <= {}; endmodule"
    rtl, netlist = tmp_path / "rtl.v", tmp_path / "netlist.v"
    rtl.write_text(module.format(f"(a & {is_on}) ? shadow : a"))
    netlist.write_text(module.format("a"))
    assert bool(kc.equivalent(rtl, netlist)) != is_on
    if is_on:
        with pytest.raises(InputError, match="signal shadow is never driven"):
            kc.compile(kc.read(rtl, dont_care_x=True))
