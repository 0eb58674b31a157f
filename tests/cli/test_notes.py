"""What a command guesses, ignores or assumes is said, and is in its report."""

from pathlib import Path

import pytest

WEIGHED = "c 1 rain\np cnf 3 1\nc p show 1 2 0\nc p weight 1 0.25 0\n1 2 0\n"
TWO_TOPS = "".join(
    f".model {name}\n.inputs a b\n.outputs {output}\n.names a b {output}\n{row}\n.end\n"
    for name, output, row in [("one", "x", "11 1"), ("two", "y", "00 0")]
)


@pytest.mark.parametrize(
    "command", ["compile", "count", "equiv short.pla", "check", "info", "sample", "trace"]
)
def test_every_report_has_the_notes(kc, command):
    Path("short.pla").write_text(".i 1\n.o 1\n.p 2\n1 1\n")
    run = kc(f"{command} short.pla --json")
    assert run.json["notes"] == ["short.pla: .p announces 2 rows, but the file has 1"]
    assert run.err == f"kc: note: {run.json['notes'][0]}\n"


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("count in.cnf --project 3", "--project replaces the file's own projection"),
        ("count in.cnf --project 3", "the weight of the hidden input 1 is ignored"),
        ("count in.cnf", "no weight for 2, so kc takes 1 for each literal"),
        ("count in.cnf --weights given", "--weights replaces the file's own weights"),
        ("count in.cnf --weights given", "no weight for 2, so kc takes a fair coin"),
        ("sample in.cnf", "sample ignores the file's weights"),
        ("equiv in.cnf in.cnf", "weights are not compared"),
        ("equiv in.cnf in.cnf", "the second side is a projection, with 1 input quantified away"),
        ("count circuits/seven_segment.pla", "don't-cares are not models"),
        ("equiv circuits/detector.blif circuits/detector.blif --output q0_next", "next state is not among"),
        ('compile --expr "a#b" -o out.blif', "the file has a#b as a_b"),
    ],
)
def test_there_is_a_note(kc, line, note):
    Path("in.cnf").write_text(WEIGHED)
    Path("given").write_text("rain 0.5\n3 2 7\n")
    assert any(note in given for given in kc(line, "--json").json["notes"])


def test_a_name_from_a_comment_weighs_and_orders(kc):
    Path("in.cnf").write_text(WEIGHED)
    Path("given").write_text("!rain 0.9\n3 2 7\n")
    assert kc("count in.cnf --weights given --json").entry["weight"] == "11/20"
    assert kc("trace in.cnf --order !rain --json").json["steps"][0]["trail"] == ["!1@1"]


def test_the_multiplier_scales_counts_bounds_and_weights(kc):
    Path("whole.cnf").write_text("p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 2**3\n")
    assert kc("count whole.cnf --verify --json").entry["models"] == "24"
    assert kc("count whole.cnf --format mcc").out.endswith("int 24\n")
    assert kc("compile whole.cnf --verify --json").entry["models"] == "3"
    Path("part.cnf").write_text("p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 1/8 0\n")
    entry = kc("count part.cnf --verify --json").entry
    assert (entry["models"], entry["weight"]) == ("3", "3/8")
    Path("hard.cnf").write_text(Path("endless.cnf").read_text() + "c MUST MULTIPLY BY 2**500\n")
    assert int(kc("count hard.cnf --time-limit 1 --json").entry["models_at_most"]) > 1 << 500


def test_top_chooses_a_module_for_both_sides_or_for_each(kc):
    Path("two.blif").write_text(TWO_TOPS)
    assert kc("count two.blif --top two --json").entry["models"] == "3"
    assert kc("equiv two.blif --expr y=a|b --top two").status == 0
    assert kc("equiv two.blif two.blif --top one --top two").status == 1
    assert kc("equiv --expr a --expr a --top one").failed(2, "only BLIF and Verilog")
    assert kc("count two.blif --top one --top two").failed(2, "only one --top")


def test_outputs_and_differences_are_those_of_the_top_that_has_them(kc):
    Path("two.blif").write_text(TWO_TOPS)
    Path("other.blif").write_text(TWO_TOPS.replace("00 0", "1- 1"))
    assert kc("equiv two.blif other.blif").out == "not equivalent: in two, output y differs at a=0 b=1\n"
    report = kc("equiv two.blif other.blif --count --output y --json").json
    assert (report["top"], report["differences"]) == ("two", "1")
    assert any(note.startswith("one is not compared") for note in report["notes"])


def test_a_latch_that_differs_is_reported_even_where_the_count_is_0(kc):
    for initial in "01":
        Path(f"{initial}.blif").write_text(f".inputs d\n.outputs q\n.latch d q {initial}\n")
    run = kc("equiv 0.blif 1.blif --count --json")
    assert (run.status, run.json["latch"], run.json["differences"]) == (1, "q", "0")
    first, second, *_ = kc("equiv 0.blif 1.blif --output q").out.splitlines()
    assert first == f"not equivalent: latch q {run.json['cause']}"
    assert second == "output q differs in cycle 0 of this trace from the initial state"


def test_a_clock_that_is_projected_away_is_still_compared(kc):
    for edge in "re", "fe":
        Path(f"{edge}.blif").write_text(f".inputs c d\n.outputs q\n.latch d q {edge} c 0\n")
    assert kc("equiv re.blif re.blif --project d,q").status == 0
    assert kc("equiv re.blif fe.blif --project d,q").status == 1
