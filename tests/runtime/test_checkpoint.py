import json
import shutil
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import pytest

import kc
from kc import effort
from kc.compilation import run as compilation
from kc.compilation import sharing
from kc.compilation.engines.job import Job
from kc.counting import run as counting

STORED = Path(__file__).parent / "checkpoints"
SOURCE = "f = a ^ b ^ c ^ d ^ e ^ g | a & b & h\nz = a & !h"


def rows(dsop):
    return [list(cover) for cover in dsop.values()]


@pytest.fixture
def small_steps(monkeypatch):
    """Small batches, and a list that grows by one for each step that is computed."""
    steps, advance = [], compilation.advance
    monkeypatch.setattr(Job, "batch_size", 4)
    monkeypatch.setattr(compilation, "advance", lambda *args: steps.append(1) or advance(*args))
    return steps


@pytest.mark.parametrize("engine", ["auto", "dual", "search"])
def test_run_goes_on_from_any_byte_of_its_journal(engine, tmp_path, small_steps):
    options = {"engine": engine, "effort": 0, "jobs": 1, "checkpoint": tmp_path}
    expected = rows(kc.compile(kc.parse(SOURCE), **options))
    journal, work = (tmp_path / "journal").read_bytes(), [len(small_steps)]
    for length in [*range(0, len(journal), len(journal) // 15), len(journal)]:
        (tmp_path / "journal").write_bytes(journal[:length])
        small_steps.clear()
        assert rows(kc.compile(kc.parse(SOURCE), **options)) == expected
        assert (tmp_path / "journal").read_bytes() == journal
        work.append(len(small_steps))
    assert work == sorted(work, reverse=True) and work[0] > 5 and work[-1] == 0


def test_damaged_record_is_computed_again(tmp_path, small_steps):
    expected = rows(kc.compile(kc.parse(SOURCE), checkpoint=tmp_path))
    journal = bytearray((tmp_path / "journal").read_bytes())
    journal[-3] ^= 1
    (tmp_path / "journal").write_bytes(journal)
    assert rows(kc.compile(kc.parse(SOURCE), checkpoint=tmp_path)) == expected


def test_killed_process_resumes_to_the_same_bytes(tmp_path):
    parity = " ^ ".join(f"x{k}" for k in range(18))
    command = [
        sys.executable,
        "-P",
        "-m",
        "kc",
        "compile",
        "--expr",
        parity,
        "--engine",
        "search",
        "--effort",
        "0",
    ]
    resumable, journal = [*command, "--checkpoint", tmp_path], tmp_path / "journal"
    # Nobody reads the pipe, so the run cannot finish before it is killed.
    with subprocess.Popen(resumable, stdout=subprocess.PIPE) as victim:
        while victim.poll() is None and not (journal.exists() and journal.stat().st_size):
            time.sleep(0.01)
        victim.kill()
    assert victim.returncode == -9
    resumed, fresh = (subprocess.run(c, capture_output=True, check=True).stdout for c in (resumable, command))
    assert resumed == fresh


@pytest.mark.parametrize(
    ("source", "options", "complaint"),
    [("a | b", {}, "another input"), ("a & b", {"effort": 0}, "other options")],
)
def test_checkpoint_of_other_work_is_refused(source, options, complaint, tmp_path):
    kc.compile(kc.parse("a & b"), checkpoint=tmp_path)
    before = (tmp_path / "journal").read_bytes()
    with pytest.raises(kc.InputError, match=complaint):
        kc.compile(kc.parse(source), checkpoint=tmp_path, **options)
    assert (tmp_path / "journal").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("checkpoint.json", json.dumps({"version": 99}), "version 99"),
        ("checkpoint.json", "{", "damaged"),
        ("notes.txt", "mine", "not a checkpoint"),
    ],
)
def test_strange_folder_is_refused(name, text, complaint, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(kc.InputError, match=complaint):
        kc.compile(kc.parse("!a"), checkpoint=tmp_path)


def test_counts_are_not_computed_twice(tmp_path, monkeypatch):
    first = kc.weigh(kc.parse(SOURCE), {"a": "1/3"}, checkpoint=tmp_path)
    monkeypatch.delattr(counting, "Portfolio")
    assert kc.weigh(kc.parse(SOURCE), {"a": "1/3"}, checkpoint=tmp_path) == first
    assert first["z"] == Fraction(1, 6)


@pytest.mark.parametrize("engine", ["auto", "dual", "search"])
def test_version_1_checkpoint_still_resumes(engine, tmp_path):
    """The folders hold runs that were cut off after 20 cubes. They must never be regenerated."""
    folder = shutil.copytree(STORED / f"version1-{engine}", tmp_path / "checkpoint")
    dsop = kc.compile(kc.parse(SOURCE), engine=engine, effort=0, checkpoint=folder)
    kc.verify(kc.parse(SOURCE), dsop)
    assert (folder / "journal").read_bytes().startswith((STORED / f"version1-{engine}/journal").read_bytes())


def test_version_1_checkpoint_of_a_count_still_resumes(tmp_path, monkeypatch):
    monkeypatch.delattr(counting, "Portfolio")
    folder = shutil.copytree(STORED / "version1-count", tmp_path / "checkpoint")
    assert kc.count(kc.parse(SOURCE), checkpoint=folder) == {"f": 72, "z": 32}


@pytest.mark.parametrize("commands", [(kc.count, kc.weigh), (kc.weigh, kc.count)])
def test_count_and_weigh_share_a_checkpoint_when_nothing_is_projected(commands, tmp_path):
    for command in commands:
        assert command(kc.parse("a | b"), project="", checkpoint=tmp_path) == {"f": 1}


def test_shared_rows_go_on_from_any_byte_of_the_journal(circuits, tmp_path, monkeypatch):
    monkeypatch.setattr(effort, "GROUP_OUTPUTS", 3)
    source = circuits / "seven_segment.pla"
    expected = kc.compile(source, share=True)
    assert rows(kc.compile(source, share=True, checkpoint=tmp_path)) == rows(expected)
    journal = (tmp_path / "journal").read_bytes()
    for length in range(0, len(journal), len(journal) // 15):
        (tmp_path / "journal").write_bytes(journal[:length])
        assert rows(kc.compile(source, share=True, checkpoint=tmp_path)) == rows(expected)
        assert (tmp_path / "journal").read_bytes() == journal
    monkeypatch.setattr(sharing, "share_rows", None)
    assert rows(kc.compile(source, share=True, checkpoint=tmp_path)) == rows(expected)
    with pytest.raises(kc.InputError, match="other options"):
        kc.compile(source, checkpoint=tmp_path)


# Every point of ten inputs. Each output ignores some, which a gate for each row does not show.
TABLE = ".i 10\n.o 2\n" + "".join(
    f"{p:010b} {(p >> 4).bit_count() % 2}{p & p >> 1 & 1}\n" for p in range(1024)
)


@pytest.mark.parametrize(("name", "outputs"), [("table", None), ("table-output", "y0")])
def test_version_1_checkpoint_of_a_table_still_resumes(name, outputs, tmp_path):
    """Release 0.1 cut these runs off after 300 cubes. They must never be regenerated."""
    folder = shutil.copytree(STORED / f"version1-{name}", tmp_path / "checkpoint")
    dsop = kc.compile(kc.parse(TABLE), outputs=outputs, engine="search", effort=0, checkpoint=folder)
    kc.verify(kc.parse(TABLE), dsop)
    assert (folder / "journal").read_bytes().startswith((STORED / f"version1-{name}/journal").read_bytes())
    with pytest.raises(kc.InputError, match="another input"):
        kc.compile(kc.parse(TABLE + "0000000000 11"), engine="search", effort=0, checkpoint=folder)


def test_version_1_checkpoint_of_a_table_count_still_resumes(tmp_path, monkeypatch):
    monkeypatch.delattr(counting, "Portfolio")
    folder = shutil.copytree(STORED / "version1-table-count", tmp_path / "checkpoint")
    assert kc.count(kc.parse(TABLE), checkpoint=folder) == {"y0": 512, "y1": 256}
