"""`compile --verify` proves the bytes that it writes."""

import gzip
from dataclasses import replace
from pathlib import Path

import pytest

from kc import formats
from kc.api import compiled
from kc.native._core import Cubes

ADDER = "circuits/adder4.blif"
MACHINE = ".inputs c k d\n.outputs y\n.names d q y\n10 1\n.latch y q re c 1\n"
SEQUENTIAL = ["blif", "blif-gates", "verilog", "aiger", "aag"]


def adder_for(format):
    return f"{ADDER} --output cout" if format == "dimacs" else ADDER


@pytest.fixture
def miswrite(monkeypatch):
    """Makes every writer write `fault(dsop)` in place of what it is given."""
    write = formats.write

    def install(fault):
        monkeypatch.setattr(formats, "write", lambda dsop, *rest, **named: write(fault(dsop), *rest, **named))

    return install


def with_rows(change):
    def fault(dsop):
        cover = dsop["cout"]
        packed = Cubes(len(cover.inputs), change(list(cover)))
        return replace(dsop, covers={**dsop, "cout": replace(cover, packed=packed)})

    return fault


def widened(cover):
    return replace(cover, inputs=(*cover.inputs, "more"))


FAULTS = {
    "the cover is 0": with_rows(lambda rows: rows[1:]),
    "the function is 0": with_rows(lambda rows: [*rows, "0" * 9]),
    "overlap": with_rows(lambda rows: [*rows, next(row.replace("-", "0") for row in rows if "-" in row)]),
    "port a0 is called a1": lambda dsop: replace(dsop, inputs=("a1", "a0", *dsop.inputs[2:])),
    "other ports": lambda dsop: replace(
        dsop, inputs=(*dsop.inputs, "more"), covers={"cout": widened(dsop["cout"])}
    ),
}


@pytest.mark.parametrize("format", formats.WRITERS)
def test_the_proved_file_is_the_one_written_without_a_proof(kc, format, monkeypatch):
    monkeypatch.setenv("PATH", "")  # not even Verilog needs Yosys
    line = f"compile {adder_for(format)} --to {format} --json -o"
    assert kc(line, "plain.gz").status == 0
    assert all(entry["verified"] for entry in kc(line, "proved.gz", "--verify").json["outputs"])
    assert Path("proved.gz").read_bytes() == Path("plain.gz").read_bytes()


@pytest.mark.parametrize("format", formats.WRITERS)
@pytest.mark.parametrize("words", FAULTS)
def test_a_writers_fault_is_caught_before_the_file_is_replaced(kc, old_file, miswrite, format, words):
    miswrite(FAULTS[words])
    assert kc(f"compile {adder_for(format)} --verify --to {format} -o old.pla").failed(1, words)


def test_nothing_unproved_reaches_standard_output(kc, miswrite):
    miswrite(FAULTS["the cover is 0"])
    run = kc(f"compile {ADDER} --verify")
    assert (run.status, run.out) == (1, "")


@pytest.mark.parametrize("format", formats.WRITERS)
def test_a_file_that_is_cut_short_does_not_read_back(kc, old_file, monkeypatch, format):
    write = formats.write

    def cut_short(dsop, stream, *rest):
        write(dsop, stream, *rest)
        stream.truncate(stream.tell() // 2)

    monkeypatch.setattr(formats, "write", cut_short)
    assert kc(f"compile {adder_for(format)} --verify --to {format} -o old.pla").failed(
        1, "verification failed"
    )


@pytest.mark.parametrize(
    ("format", "change"),
    [(format, {"initial": 0}) for format in SEQUENTIAL]
    + [(format, change) for format in SEQUENTIAL[:3] for change in ({"kind": "fe"}, {"clock": "k"})],
)
def test_kept_latches_are_read_back(kc, miswrite, format, change):
    Path("in.blif").write_text(MACHINE)
    line = f"compile in.blif --verify --keep-latches --to {format} -o out"
    assert kc(line).status == 0
    miswrite(lambda dsop: replace(dsop, latches=(dsop.latches[0]._replace(**change),)))
    assert kc(line).failed(1, "latch q has another clock or initial value")


@pytest.mark.parametrize("flags", ["", "--overlap", "--json"])
def test_a_wrong_count_in_the_report_is_caught(kc, monkeypatch, flags):
    monkeypatch.setattr(compiled, "model_keys", lambda *_: {"models": "255", "complete": True})
    assert kc(f"compile {ADDER} --verify {flags}").failed(1, "reported count")


def test_a_partial_cover_is_still_compressed(kc):
    assert kc("compile parity16.expr --verify --partial --max-cubes 3 -o out.pla.gz").status == 3
    assert b"partial" in gzip.decompress(Path("out.pla.gz").read_bytes())
