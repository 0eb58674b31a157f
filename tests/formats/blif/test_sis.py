"""BLIF's kin: searched files, state tables, equations and ESOPs."""

import random
from itertools import product

import oracle
import pytest

import kc
from kc.formats import limits

TOP = ".model top\n.inputs a\n.outputs y\n.subckt twice i=a o=y\n.search parts/twice.blif\n.end\n"
TWICE = ".search once.blif\n.model twice\n.inputs i\n.outputs o\n.subckt once i=i o=t\n.subckt once i=t o=o\n"
ONCE = ".model spare\n.outputs k\n.names k\n.model once\n.inputs i\n.outputs o\n.names i o\n0 1\n"


@pytest.fixture
def project(tmp_path):
    def write(once=ONCE):
        (tmp_path / "parts").mkdir()
        for name, text in ("top.blif", TOP), ("parts/twice.blif", TWICE), ("parts/once.blif", once):
            (tmp_path / name).write_text(text)
        return tmp_path / "top.blif"

    return write


def test_searches_may_go_round_in_circles(computes, project):
    netlist = kc.read(project(ONCE + ".end\n.search ../top.blif\n.search ./once.blif\n.search twice.blif"))
    assert (netlist.name, netlist.notes) == ("top", ())
    computes(netlist, lambda a: a)


def test_a_searched_model_can_be_the_top(computes, project):
    computes(kc.read(project(), top="once"), lambda i: not i)


@pytest.mark.parametrize(
    ("once", "words"),
    [
        (ONCE + "00 1", r"once.blif:9: the row has 2"),
        (ONCE.replace("i o", "j o"), r"once.blif:7: signal once#\d.j is never driven"),
        (
            ONCE + ".model twice",
            r"once.blif:9: model twice is defined twice, here and on line 2 of .*twice.blif",
        ),
        (ONCE + ".search /dev/zero", r"once.blif:9: there is no file /dev/zero"),
    ],
)
def test_a_fault_names_the_file_that_has_it(project, once, words):
    with pytest.raises(kc.InputError, match=words):
        kc.read(project(once))


def test_the_limit_on_searched_files(project, monkeypatch):
    monkeypatch.setattr(limits, "SEARCHED_FILES", 2)
    with pytest.raises(kc.InputError, match=r"twice\.blif:1: 3 searched files are over the limit"):
        kc.read(project())


TABLE = ".i 1\n.o 1\n.r idle\n1 busy done 1\n0 busy * -\n0 idle idle 0\n1 idle busy 0\n- done idle 0\n"
STEPS = {("busy", 1): ("done", 1), ("idle", 0): ("idle", 0), ("idle", 1): ("busy", 0)}
STEPS |= {("done", go): ("idle", 0) for go in (0, 1)}
MODEL = f".inputs go\n.outputs y\n.start_kiss\n{TABLE}.end_kiss\n"


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        (TABLE + ".e", {"idle": (0, 0), "busy": (0, 1), "done": (1, 0)}),
        (MODEL, {"idle": (0, 0), "busy": (0, 1), "done": (1, 0)}),
        (
            MODEL + ".code idle 11\n.code busy 00\n.code done 01",
            {"idle": (1, 1), "busy": (0, 0), "done": (0, 1)},
        ),
    ],
)
def test_a_state_table_is_encoded(computes, text, codes):
    netlist = kc.parse(text)
    rows = {(go, *codes[state]): (y, *codes[then]) for (state, go), (then, y) in STEPS.items()}
    computes(netlist, *(lambda *point, k=k: rows.get(point, [None] * 3)[k] for k in range(3)))
    assert tuple(latch.initial for latch in netlist.latches) == codes["idle"]


def test_logic_beside_a_state_table_wins(computes):
    netlist = kc.parse(MODEL + ".names go y\n0 1")
    computes(netlist, lambda go: not go)
    assert "state table is ignored" in netlist.notes[0]


def test_equations(computes):
    netlist = kc.parse(
        "# ABC\nINORDER = 1a b\n [3] spare;\nOUTORDER = and g;\nand = t + ![3]; t = 1a b';\n!g = 0;"
    )
    assert (netlist.inputs, netlist.outputs) == (("1a", "b", "[3]", "spare"), ("and", "g"))
    computes(netlist, lambda a, b, c, _: (a and not b) or not c, lambda *_: 1)
    assert kc.parse("t = a * b; y = t ^ c;", "eqn").outputs == ("y",)


def test_abcs_equations(run, tmp_path, circuits):
    run("abc", "-q", f"read {circuits / 'adder4.blif'}; strash; write_eqn adder.eqn")
    assert oracle.tables_of(kc.read(tmp_path / "adder.eqn")) == oracle.tables_of(
        kc.read(circuits / "adder4.blif")
    )


def test_the_rows_of_an_esop_are_xored():
    rng = random.Random(6)
    cubes = ["".join(cube) for cube in product("01-", repeat=3)]
    for _ in range(50):
        rows, parity = rng.choices(cubes, k=rng.randrange(8)), 0
        for row in rows:
            parity ^= oracle.table_of_rows([row], 3)
        text = ".i 3\n.o 2\n.type esop\n" + "".join(f"{row} 10\n" for row in rows)
        assert oracle.tables_of(kc.parse(text)) == [(parity, parity), (0, 0)]


@pytest.mark.parametrize(
    ("format", "text", "line", "words"),
    [
        ("kiss", TABLE + "1 * idle 0", 9, "this row and that on line 4 disagree on y0"),
        ("kiss", TABLE + "1 idle idle 0", 9, "on the next state"),
        ("kiss", TABLE + "1 idle 0", 9, "expected 1 input, a state"),
        ("kiss", TABLE + "2 idle idle 0", 9, "not 2"),
        ("kiss", TABLE + ".r off", 1, "no state off"),
        ("kiss", ".i 1\n.o 1", 1, "no row"),
        ("blif", MODEL + ".inputs more", 3, "has .i 1, but its model has 2"),
        ("blif", MODEL + ".code idle 0\n.code busy 0\n.code done 1", 3, ".code of its own"),
        ("eqn", "INORDER = a;\ny = a +", 2, "cut short"),
        ("eqn", "INORDER = a;\ny = a\nz = a;", 3, "found ="),
        ("eqn", "INORDER = a;\n\ny = b;", 3, "signal b is never driven"),
        ("pla", ".i 1\n.o 1\n.type esop\n1 -", 4, "cannot have don't-cares"),
    ],
)
def test_refusal(refused, format, text, line, words):
    refused(format, text, line, words)
