"""A checkpoint holds its graph, and so resumes for any gates of the same logic."""

import json
import shutil
from pathlib import Path

import pytest

import kc
from kc.compilation import run as compilation
from kc.counting import run as counting

STORED = Path(__file__).parents[1] / "runtime/checkpoints/version1-graph"
PORTS = "inputs a, b, c, d, e, g, h\n"
SOURCE = PORTS + "f = a ^ b ^ c ^ d ^ e ^ g | a & b & h\nz = a & !h"
REWRITTEN = PORTS + "f = h & b & a | g ^ (e ^ (d ^ (c ^ (b ^ a))))\nz = !(h | !a) & (b | a | c)"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_stored_checkpoint_resumes_on_other_gates(tmp_path):
    """Its run was cut off after the first output. It must never be regenerated."""
    folder = shutil.copytree(STORED, tmp_path / "checkpoint")
    dsop = kc.compile(kc.parse(REWRITTEN), checkpoint=folder)
    kc.verify(kc.parse(REWRITTEN), dsop)
    before, after = contents(STORED), contents(folder)
    assert before["journal"] and after["journal"].startswith(before["journal"])
    assert after["checkpoint.json"] == before["checkpoint.json"]


@pytest.mark.parametrize(
    "options", [{}, {"pos": True}, {"share": True}, {"outputs": "z"}, {"project": "a,b,h"}, {"effort": 0}]
)
def test_other_gates_give_the_cubes_of_the_first_run(options, tmp_path, monkeypatch):
    first = kc.compile(kc.parse(SOURCE), checkpoint=tmp_path, **options)
    whole = contents(tmp_path)
    (tmp_path / "journal").write_bytes(whole["journal"][:-1])
    assert kc.compile(kc.parse(REWRITTEN), checkpoint=tmp_path, verify=True, **options) == first
    assert contents(tmp_path) == whole
    monkeypatch.delattr(compilation, "advance")
    assert kc.compile(kc.parse(REWRITTEN), checkpoint=tmp_path, **options) == first


def test_count_under_assumptions_resumes_on_other_gates(tmp_path, monkeypatch):
    first = kc.count(kc.parse(SOURCE), assume="!h", checkpoint=tmp_path)
    monkeypatch.delattr(counting, "Portfolio")
    assert kc.count(kc.parse(REWRITTEN), assume="!h", checkpoint=tmp_path) == first
    with pytest.raises(kc.InputError, match="another input"):
        kc.count(kc.parse(REWRITTEN), assume="h", checkpoint=tmp_path)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("f(a, b) = m(1, 2) + d(3)", {}),
        ("f(a, b) = m(1)", {}),
        ("f(a, b) = m(1, 3)", {}),
        ("f(a, b) = m(1) + d(2, 3)", {}),
        ("g(a, b) = m(1) + d(3)", {}),
        ("f(b, a) = m(1) + d(3)", {}),
        ("f(a, b) = m(1) + d(3)", {"project": "a"}),
    ],
)
def test_other_functions_dont_cares_or_ports_are_refused(text, options, tmp_path):
    kc.compile(kc.parse("f(a, b) = m(1) + d(3)"), checkpoint=tmp_path)
    before = contents(tmp_path)
    with pytest.raises(kc.InputError, match="another input"):
        kc.compile(kc.parse(text), checkpoint=tmp_path, **options)
    assert contents(tmp_path) == before


def test_damaged_graph_is_refused(tmp_path):
    kc.count(kc.parse(SOURCE), checkpoint=tmp_path)
    manifest = json.loads((tmp_path / "checkpoint.json").read_text())
    manifest["graph"][2].pop()
    (tmp_path / "checkpoint.json").write_text(json.dumps(manifest))
    with pytest.raises(kc.InputError, match="damaged"):
        kc.count(kc.parse(REWRITTEN), checkpoint=tmp_path)
