"""kc 0.1 wrote the files in pickles/. Most hold what it made of a file in circuits/."""

import pickle
from itertools import product
from pathlib import Path

import pytest

import kc


def stored(name):
    return pickle.loads((Path(__file__).parent / "pickles" / f"{name}.pickle").read_bytes())


def test_a_formula():
    a, b, c = kc.variables("a b c")
    assert kc.equivalent(stored("formula"), a & b | ~c)


def test_covers(circuits, tmp_path):
    dsop = stored("dsop")
    assert [cover.count() for cover in dsop.values()] == [256] * 5
    kc.write(dsop, tmp_path / "adder.blif")
    assert kc.equivalent(tmp_path / "adder.blif", circuits / "adder4.blif")


def test_a_form(circuits):
    assert stored("form").count() == kc.factor(circuits / "colouring.cnf").count()


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("combinational", "adder4.blif"),
        ("machine", "detector.blif"),
        ("table", "majority5.pla"),
        ("cnf", "colouring.cnf"),
    ],
)
def test_netlists(circuits, name, file):
    netlist = stored(name)
    assert kc.equivalent(netlist, circuits / file)
    assert kc.count(netlist) == kc.count(circuits / file)
    assert kc.compile(netlist, verify=True)


def test_a_netlist_of_verilog():
    """It multiplies two numbers of three bits."""
    ones = [sum(a * b >> bit & 1 for a, b in product(range(8), repeat=2)) for bit in range(6)]
    assert list(kc.count(stored("verilog")).values()) == ones


def test_a_verdict():
    """It compares a & b with a | b."""
    verdict = stored("verdict")
    assert verdict.outcome == "different"
    assert verdict.explain() == "not equivalent: output f differs at a=0 b=1"


def test_a_verdict_with_a_trace():
    """One machine delays its input, and the other the complement."""
    verdict = stored("trace")
    assert len(verdict.trace.inputs) == 2
    assert list(verdict.trace.failing) == ["y"]
    assert "$enddefinitions" in verdict.trace.vcd()
    assert verdict.explain().endswith("the first side has y=0, and the second y=1")
    assert verdict == pickle.loads(pickle.dumps(verdict))
