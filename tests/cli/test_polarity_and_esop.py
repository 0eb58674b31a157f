import re
from pathlib import Path

import pytest

from kc.formats import pla

DIGITS = "compile circuits/seven_segment.pla"
KINDS = (
    "--esop",
    "--esop --share",
    "--phase auto",
    "--phase auto --share --overlap",
    "--phase 0110100 --share",
)


@pytest.mark.parametrize("flags", KINDS)
def test_the_file_is_proved_and_reads_back(kc, flags):
    run = kc(f"{DIGITS} {flags} -o out.pla --verify --json --report page.html")
    assert all(entry["verified"] for entry in run.json["outputs"])
    assert kc("equiv circuits/seven_segment.pla out.pla").status == 0
    counted = kc("count out.pla --json").json["outputs"]
    assert [entry["models"] for entry in run.json["outputs"]] == [entry["models"] for entry in counted]
    assert ("Exclusive sums" if "esop" in flags else "inverted") in Path("page.html").read_text()
    assert kc(f"compile out.pla {flags} --json").json["rows"] <= run.json["rows"] or "--share" not in flags


@pytest.mark.parametrize("flags", ["--esop", "--phase 0110100"])
def test_a_file_that_lacks_the_line_fails_its_proof(kc, flags, monkeypatch):
    write = pla.write

    def forgetful(dsop):
        return (re.sub(rb"(#\.phase|\.type) .*\n", b"", piece) for piece in write(dsop))

    monkeypatch.setattr(pla, "write", forgetful)
    assert kc(f"{DIGITS} {flags} -o out.pla --verify").status == 1
    assert not Path("out.pla").exists()


def test_a_phase_is_written_noted_and_reported(kc):
    run = kc("compile --phase auto --expr", "f = a | b | c; g = a & b")
    assert "#.phase 01\n" in run.out and "000 10\n" in run.out
    assert "ABC ignores" in run.err and "with phase 01" in run.err
    entries = kc("compile --phase auto --json --expr", "f = a | b | c; g = a & b").json["outputs"]
    assert [(entry["phase"], entry["models"]) for entry in entries] == [(0, "7"), (1, "2")]
    assert "phase" not in kc("compile --json --expr a").entry


def test_an_xor_sum_has_its_controls_counted(kc):
    run = kc("compile circuits/adder4.blif --esop --share")
    rows = re.findall(r"(?m)^([-01]+) ([01]+)$", run.out)
    controls = sum((len(cube) - cube.count("-")) * outputs.count("1") for cube, outputs in rows)
    assert f"{controls} controls" in run.err and "disjoint" not in run.err
    assert kc("compile circuits/adder4.blif --esop --share --json").json["controls"] == controls


@pytest.mark.parametrize("flags", KINDS)
def test_workers_and_checkpoints_change_no_byte(kc, flags):
    expected = kc(f"{DIGITS} {flags} -j 1").out
    assert kc(f"{DIGITS} {flags} -j 3 --checkpoint kept").out == expected
    journal = Path("kept/journal").read_bytes()
    for size in len(journal), len(journal) - 1, len(journal) // 3:
        Path("kept/journal").write_bytes(journal[:size])
        assert kc(f"{DIGITS} {flags} --checkpoint kept").out == expected
    assert kc(f"{DIGITS} --checkpoint kept").failed(2, "other options")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--phase 01", "2 digits for 7 outputs"),
        ("--phase 0110100 --output a", "7 digits for 1 output"),
        ("--phase best", "phase must be auto"),
        ("--phase auto --esop", "leave out --phase"),
        ("--phase auto --pos", "not for --pos"),
        ("--phase auto --partial", "leave out --partial"),
        ("--phase auto --project #0", "cannot take a projection"),
        ("--phase auto --engine dual", "a digit for each output"),
        ("--phase auto --factored", "not for a factored form"),
        ("--esop --overlap", "--overlap is for cubes that are ORed"),
        ("--esop --pos", "not for --pos"),
        ("--esop --partial", "leave out --partial"),
        ("--esop --factored", "not for a factored form"),
    ],
)
def test_what_cannot_work_is_refused(kc, flags, words):
    assert kc(f"{DIGITS} {flags}").failed(2, words)


@pytest.mark.parametrize("flags", ["--esop", "--phase 0", "--phase auto --effort 0"])
def test_bounds_at_a_limit_are_those_of_the_output(kc, flags):
    run = kc(f"compile {flags} --max-cubes 1 --json --expr", "a & b & c | d & e")
    assert run.status == 3
    assert int(run.entry["models_at_least"]) <= 11 <= int(run.entry["models_at_most"])


PRODUCTS = " | ".join(f"a{k} & b{k} & c{k}" for k in range(30))
PARITY = " ^ ".join(f"x{k}" for k in range(60))


@pytest.mark.parametrize(
    ("flags", "source", "advised"),
    [
        ("", PARITY, ["--esop"]),
        ("", PRODUCTS, ["--overlap"]),
        ("--to qasm", PRODUCTS, []),
        ("--overlap", f"!({PRODUCTS})", ["--phase auto"]),
        ("--overlap", PARITY, []),
        ("--phase auto", PARITY, []),
    ],
    ids=[
        "parity",
        "products",
        "products in an oracle",
        "overlapping sums",
        "overlapping parity",
        "parity in any phase",
    ],
)
def test_another_kind_is_advised_only_where_it_helps(kc, flags, source, advised):
    run = kc(f"compile {flags} --expr", source)
    assert run.status == 3
    advice = run.err.partition("try ")[2]
    assert [flag for flag in ("--esop", "--phase auto", "--overlap") if flag in advice] == advised
    assert all(kc(f"compile {flags} {flag} --expr", source).status == 0 for flag in advised)


def test_a_factored_form_is_advised_without_the_flags_that_it_refuses(kc):
    run = kc("compile --esop --share --expr", PRODUCTS)
    assert run.failed(3, "-o FILE.nnf and without --share or --esop")
    assert kc("compile -o products.nnf --expr", PRODUCTS).status == 0
