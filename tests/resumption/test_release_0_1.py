"""Checkpoints that release 434941f made of designs which kc now reads to another graph.

The stored ones were made with Yosys 0.23, and most were then cut after half their records.
Neither they nor their designs must ever be regenerated.
"""

import json
import shutil
import subprocess
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import kc
from kc import formats
from kc.cli import main
from kc.counting import run as counting
from kc.logic.design import Hints
from kc.native._core import Budget
from kc.resumption.release_0_1 import reread
from kc.runtime.limits import budget_for

STORED = Path(__file__).parents[1] / "runtime/checkpoints"
OTHER_YOSYS = "another version of Yosys"
RUNS = {
    "verilog": "compile alu.v --top alu --param WIDTH=3",
    "verilog-output": "compile alu.v --top alu --output y[1],less --project a*,op",
    "verilog-pos": "compile alu.v --top parity --pos --to eqn",
    "verilog-share": "compile alu.v --top alu --share",
    "verilog-count": "count alu.v --top alu --assume !op",
    "file-list": "compile alu.f",
    "registers": "compile registers.v",
    "registers-count": "count registers.v --output y,count*",
    "z": "compile bus.v",
    "x": "compile decoder.v --dont-care-x",
    "wand-output": "count wired.v --output odd",
    "mapped-verilog": "compile mapped.v --library cells.lib",
    "mapped-blif": "count mapped.blif --library cells.lib",
    "undefined-blif": "compile undefined.blif --dont-care-x",
}


@pytest.fixture(autouse=True)
def designs(tmp_path, monkeypatch, tool):
    tool("yosys")
    monkeypatch.chdir(shutil.copytree(STORED / "designs", tmp_path / "designs"))


@pytest.fixture(scope="module")
def is_same_yosys(tool):
    """Another version may number its gates otherwise, and then the release itself refuses the checkpoint."""
    return subprocess.check_output([tool("yosys"), "-V"], text=True).startswith("Yosys 0.23 ")


@pytest.fixture
def stored(is_same_yosys):
    """Lends a copy of a stored checkpoint. It must open and keep its records, unless Yosys is the reason."""

    @contextmanager
    def lend(name):
        original = STORED / f"version1-{name}"
        folder = shutil.copytree(original, Path("work"))
        try:
            yield folder
        except kc.InputError as error:
            if is_same_yosys or OTHER_YOSYS not in str(error):
                raise
        assert (folder / "journal").read_bytes().startswith((original / "journal").read_bytes())
        assert (folder / "checkpoint.json").read_bytes() == (original / "checkpoint.json").read_bytes()

    return lend


@pytest.fixture
def run(capfd):
    def output_of(command):
        status = main(command.split())
        out, err = capfd.readouterr()
        if status:
            raise kc.InputError(err)
        return out

    return output_of


def begun_by_the_release(path, **hints):
    """A count's checkpoint without records, for whichever Yosys is at hand."""
    kc.count(formats.read(path, hints=Hints(as_release_0_1=True, **hints)), checkpoint="work")
    manifest = json.loads(Path("work/checkpoint.json").read_text())
    del manifest["graph"]
    Path("work/checkpoint.json").write_text(json.dumps(manifest))
    Path("work/journal").write_bytes(b"")
    return "work"


def written(text):
    Path("design.v").write_text(text)
    return "design.v"


@pytest.mark.parametrize("name", [name for name, command in RUNS.items() if command.startswith("compile")])
def test_stored_compile_resumes(name, stored, run):
    fresh = kc.parse(run(RUNS[name]))
    with stored(name) as folder:
        resumed = kc.parse(run(f"{RUNS[name]} --verify --checkpoint {folder}"))
        if name.startswith("mapped"):  # the readings differ where the flip-flop's library leaves it open
            assert len(resumed.outputs) == len(fresh.outputs)
        elif name == "registers":  # only the release kept the latch that nothing reads
            assert set(resumed.outputs) == {*fresh.outputs, "unread_next"}
        else:
            assert kc.equivalent(resumed, fresh, by="name")


@pytest.mark.parametrize(
    ("name", "models"),
    [
        ("verilog-count", {"y[0]": 8, "y[1]": 0, "y[2]": 4, "less": 6}),
        ("registers-count", {"y": 256, "count[0]_next": 128, "count[1]_next": 128}),
        ("wand-output", {"odd": 4}),
        ("mapped-blif", {"y": 22, "q_next": 12}),
    ],
)
def test_stored_count_resumes_to_what_the_release_counts(name, models, stored, run):
    with stored(name) as folder:
        report = json.loads(run(f"{RUNS[name]} --json --verify --checkpoint {folder}"))
        assert {entry["name"]: int(entry["models"]) for entry in report["outputs"]} == models


@pytest.mark.parametrize("load", [str, lambda path: kc.read(path, top="alu")], ids=["path", "netlist"])
def test_stored_weights_are_not_computed_again(load, stored, monkeypatch):
    expected = kc.weigh("alu.v", {"op": Fraction(1, 3)}, top="alu")
    monkeypatch.delattr(counting, "Portfolio")
    with stored("verilog-weigh") as folder:
        assert kc.weigh(load("alu.v"), {"op": Fraction(1, 3)}, top="alu", checkpoint=folder) == expected


def test_stored_compile_resumes_from_python(stored):
    netlist = kc.read("alu.v", top="alu", parameters={"WIDTH": 3})
    with stored("verilog") as folder:
        kc.verify(netlist, kc.compile(netlist, checkpoint=folder))


def test_stored_count_of_a_mapping_resumes(stored):
    with stored("verilog-mapping") as folder:
        parts = {"f": kc.read("alu.v", top="above"), "g": kc.parse("c | d")}
        assert kc.count(parts, checkpoint=folder) == {"f": 112, "g": 192}


def test_stored_count_of_a_misread_output_is_refused(stored):
    with stored("wand") as folder, pytest.raises(kc.InputError, match="misread output y of this design"):
        kc.count("wired.v", checkpoint=folder)


@pytest.mark.parametrize(
    "body",
    [
        "wire z, b = z, c = z; FDRE f(.C(clk), .CE(1'b1), .R(1'b0), .D(d), .Q(z)); assign y = b & d;",
        "reg [3:3] q; always @(posedge clk) q <= d; assign y = ~q;",
        "reg m [0:1]; always @(posedge clk) m[d] <= clk; assign y = m[1];",
        "assign y = clk ? d : ~1'bx;",
    ],
    ids=["latch with several names", "vector of one bit", "unread word", "x"],
)
def test_harmless_difference_is_accepted(body):
    path = written(f"module m(input clk, d, output [2:2] y); {body} endmodule")
    expected = kc.count(formats.read(path, hints=Hints(as_release_0_1=True)))
    assert kc.count(path, checkpoint=begun_by_the_release(path)) == expected


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("module m(input a, output y); assign y = a !== 1'bx; endmodule", "misread output y"),
        ("module m(input a, output y); tri1 w = a ? 0 : 1'bz; assign y = w; endmodule", "cannot read"),
        ("module m(input a, output y); assign y = !a; endmodule", "another input"),
    ],
)
def test_checkpoint_that_does_not_fit_is_refused(text, complaint):
    folder = begun_by_the_release(written("module m(input a, output y); assign y = a; endmodule"))
    with pytest.raises(kc.InputError, match=complaint):
        kc.count(written(text), checkpoint=folder)


def test_budget_ends_the_comparison():
    folder, netlist = begun_by_the_release("decoder.v"), kc.read("decoder.v")
    source = netlist.design.source
    unlimited = netlist.design._replace(source=lambda top, hints, _: source(top, hints, Budget()))
    with pytest.raises(kc.BudgetExceeded):
        reread(replace(netlist, design=unlimited), None, None, folder, budget_for(1e-9, None))


def test_new_checkpoint_keeps_the_present_reading(run):
    first = run("compile registers.v --checkpoint work")
    assert first == run("compile registers.v --checkpoint work") == run("compile registers.v")
