from pathlib import Path

import oracle
import pytest

from kc import formats
from kc.compilation.run import Compilation
from kc.logic.options import CHOICES

ADDER, MUX = "circuits/adder4.blif", "circuits/mux4.blif"


def rows(text):
    return [line.split()[0] for line in text.splitlines() if line[0] in "01-"]


def tables(path):
    return oracle.tables_of(formats.read(path))


def test_the_cover_goes_to_standard_output_and_the_summary_to_standard_error(kc):
    run = kc("compile --expr a&!b --verify")
    assert (run.status, run.out) == (0, ".i 2\n.o 1\n.ilb a b\n.ob f\n.p 1\n10 1\n.e\n")
    assert "verified\n2 inputs, 1 output: 1 disjoint cube in 1 row\n" in run.err


@pytest.mark.parametrize("flags", ["", "--effort 0", "--effort 2", "--overlap", "--verify"])
def test_the_report_describes_the_written_cover(kc, flags):
    run = kc(f"compile {MUX} -o out.pla --json {flags}")
    cubes = rows(Path("out.pla").read_text())
    expected = {"name": "y", "cubes": len(cubes), "models": "32", "complete": True}
    expected["literals"] = sum(6 - cube.count("-") for cube in cubes)
    expected |= {"--verify": {"verified": True}, "--effort 2": {"minimum": True}}.get(flags, {})
    assert run.json == {
        "inputs": list("abcdef"),
        "outputs": [expected | {"engine": run.entry["engine"]}],
        "rows": len(cubes),
        "notes": [],
    }
    assert (run.status, run.err, tables("out.pla")) == (0, "", tables(MUX))


@pytest.mark.parametrize(
    "flags",
    [f"--{name} {value}" for name in ("shrink", "entailment", "encoding") for value in CHOICES[name]]
    + [f"--engine {name}" for name in CHOICES["engine"]],
)
def test_every_method_gives_a_disjoint_cover_of_the_function(kc, flags):
    cubes = rows(kc(f"compile {ADDER} --output cout --engine dual {flags}").out)
    assert oracle.table_of_rows(cubes, 9) == tables(ADDER)[4][0]
    assert oracle.are_disjoint(cubes, 9)


@pytest.mark.parametrize("target", ["out.pla.gz", "out.blif", "out.aig", "out.json", "out.txt --to expr"])
@pytest.mark.parametrize("effort", [0, 1])
def test_the_suffix_or_the_flag_picks_the_format(kc, target, effort):
    assert kc(f"compile {ADDER} --effort {effort} -o {target}").status == 0
    assert tables(target.split()[0]) == tables(ADDER)


@pytest.mark.parametrize(
    ("flags", "names"),
    [("--output cout --output s0", "s0 cout"), ("--output s[12]", "s1 s2"), ("--output #3,c*", "s3 cout")],
)
def test_outputs_are_chosen_by_name_glob_or_index(kc, flags, names):
    outputs = kc(f"compile {ADDER} --json {flags}").json["outputs"]
    assert [entry["name"] for entry in outputs] == names.split()


@pytest.mark.parametrize(
    ("flags", "inputs", "models"),
    [("", "1 2 3 7 8 9", "3"), ("--project 1-3,5", "1 2 3 5", "5"), ("--project 4 --project 1", "1 4", "3")],
)
def test_the_flag_replaces_the_projection_of_the_file(kc, flags, inputs, models):
    run = kc(f"compile circuits/colouring.cnf --json --verify {flags}")
    assert (run.json["inputs"], run.entry["models"]) == (inputs.split(), models)


@pytest.mark.parametrize(
    "line",
    [ADDER, f"{ADDER} --overlap", "parity16.expr --effort 0", "parity16.expr --effort 0 --engine search"],
)
def test_the_bytes_do_not_depend_on_the_workers(kc, line):
    alone = kc(f"compile {line} -j 1")
    assert alone.status == 0
    assert alone == kc(f"compile {line} -j 3")


def test_a_wrong_cover_fails_verification_and_is_not_written(kc, monkeypatch, old_file):
    monkeypatch.setattr(Compilation, "collect", lambda _: oracle.dsop_of("ab", {"f": ["1-"]}))
    run = kc("compile --expr a|b --verify -o old.pla")
    assert run.failed(1, "verification failed: output f: the function is 1 but the cover is 0 at a=0 b=1")


def test_the_page_is_written_beside_the_cover(kc):
    assert kc("compile --verify --report out.html -o out.pla --expr", '"<b>" = a & c').status == 0
    page = Path("out.html").read_text()
    assert "<svg" in page and "&lt;b&gt;" in page
    assert rows(Path("out.pla").read_text()) == ["11"]


def test_latches_are_cut_with_a_note_or_put_back(kc):
    assert "cut 2 latches" in kc("compile circuits/detector.blif -o cut.blif").err
    assert "note" not in kc("compile circuits/detector.blif -o kept.blif --keep-latches").err
    assert not formats.read("cut.blif").latches
    assert formats.read("kept.blif").latches == formats.read("circuits/detector.blif").latches


@pytest.mark.parametrize(("flags", "words"), [("--output found", "not compiled"), ("--project x", "away")])
def test_latches_that_cannot_go_back_are_refused_before_the_work(kc, monkeypatch, flags, words):
    monkeypatch.delattr(Compilation, "batches")
    assert kc(f"compile circuits/detector.blif -o out.v --keep-latches {flags}").failed(2, words)


@pytest.mark.parametrize("target", ["out.pla", "out.pla --effort 0", "out.v"])
def test_a_cover_with_renamed_ports_is_still_equivalent_to_its_source(kc, tool, target):
    if target == "out.v":
        tool("yosys")
    Path("odd.blif").write_text(".inputs a é|x 7\n.outputs a y|\n.names a é|x 7 y|\n101 1\n")
    kc(f"compile odd.blif -o {target}")
    assert kc(f"equiv odd.blif {target.split()[0]} --by name").out == "equivalent\n"
