import random

import oracle
import pytest

import kc
from kc import formats
from kc.errors import InputError
from kc.formats import pla
from kc.logic.design import Hints


def parse(text):
    """In these tests a semicolon stands for a line end."""
    return formats.parse(text.replace(";", "\n"), "pla")


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("", [1, 0, None, 0]),
        (".type f", [1, 0, 0, 0]),
        (".type fd", [1, 0, None, 0]),
        (".type fr", [1, 0, None, None]),
        (".type fdr", [1, 0, None, None]),
        (".type r", [1, 0, 1, 1]),
        (".type dr", [1, 0, None, 1]),
    ],
)
def test_type_says_what_the_output_column_means(computes, kind, values):
    computes(parse(f".i 2;.o 1;{kind};00 1;01 0;10 -;11 ~"), lambda p, q: values[2 * p + q])


def test_a_point_that_is_on_and_free_is_free(computes):
    computes(parse(".i 2;.o 1;1- 1;-1 -"), lambda p, q: None if q else p)


@pytest.mark.parametrize(
    "text",
    [
        ".i 3;.o 2;.p 9;1-0 10;-11 01;.e;--- 11",
        "a title;.o 2;.i 3;1-010;-1101",
        ".i 3;.o 2;1 2 0|4 3 # note;|-1|1|~1;.end",
        ".i 3;.o 2;1;-0 1;# between;0;-11;01",
        ".mv 4 3 2;1-0 10;-11 01",
        ".i 3;.o 2;.ilb 0 \\;1;2;.ob;y z;1-0 10;-11 01",
    ],
)
def test_layouts(computes, text):
    computes(parse(text), lambda p, q, r: p and not r, lambda p, q, r: q and r)


def test_missing_labels_are_numbered_and_reported(computes):
    netlist = parse(".i 3;.o 1;.ilb x1;110 1")
    assert (netlist.inputs, netlist.outputs) == (("x1", "x1_2", "x2"), ("y0",))
    assert "only 1 of 3" in netlist.notes[0]
    computes(netlist, lambda p, q, r: p and q and not r)


def test_on_and_off_sets_are_refused_exactly_when_they_meet():
    rng, outcomes = random.Random(1), set()
    for _ in range(200):
        on, off = (["".join(rng.choices("0011-", k=5)) for _ in range(3)] for _ in "10")
        text = ".i 5;.o 1;.type fr;" + " 1;".join([*on, ""]) + " 0;".join([*off, ""])
        meet = bool(oracle.table_of_rows(on, 5) & oracle.table_of_rows(off, 5))
        outcomes.add(meet)
        if meet:
            with pytest.raises(InputError, match="both 1 and 0"):
                parse(text)
        else:
            assert oracle.tables_of(parse(text))[0][0] == oracle.table_of_rows(on, 5)
    assert outcomes == {False, True}


def test_rows_keep_their_order_and_lines(tmp_path, circuits):
    path = tmp_path / "cover.pla"
    path.write_text(".i 2\n.o 2\n.ob y y\n1- 11\n\n0\n1 -1\n1- 10\n")
    rows = formats.read_rows(path)
    assert rows.inputs == ("x0", "x1")
    assert rows.lines == {"y": [4, 8], "y_2": [4, 6]}
    assert [cubes.render([0, 1], b"-- ") for cubes in rows.cubes.values()] == [b"1- 1- ", b"1- 01 "]
    with pytest.raises(InputError, match="expected a PLA"):
        formats.read_rows(circuits / "mux4.blif")


def test_equal_cubes_share_a_row(written):
    dsop = oracle.dsop_of("pq", {"x": ["1-", "01"], "y": [], "z": ["00", "1-"]})
    assert written(dsop, "pla") == b".i 2\n.o 3\n.ilb p q\n.ob x y z\n.p 3\n1- 101\n01 100\n00 001\n.e\n"
    assert pla.count_rows(dsop) == 3


def test_a_comment_keeps_the_name_of_a_renamed_port(written):
    text = written(oracle.dsop_of(["a b", "q"], {"q": ["10"]}), "pla")
    assert b".ilb a_b q\n.ob q_2\n# kc: a_b stands for a%20b\n# kc: q_2 stands for q\n" in text
    netlist = formats.parse(text)
    assert (netlist.inputs, netlist.outputs) == (("a b", "q"), ("q",))


def test_a_cover_can_be_streamed(computes):
    cubes = oracle.dsop_of("pr", {"z": ["10"]})["z"].packed
    netlist = formats.parse(pla.header("pqr", "yz") + pla.rows(cubes, [0, 2], 3, 1, 2) + pla.footer(False))
    computes(netlist, lambda p, q, r: 0, lambda p, q, r: p and not r)
    assert "partial" in netlist.notes[0]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (".i 2;.o 1;1x 1", 3, "input part of a cube cannot hold x"),
        (".i 2;.o 1;1~ 1", 3, "input part"),
        (".i 2;.o 1;14 1", 3, "input part of a cube cannot hold 4"),
        (".i 2;.o 1;11;x", 4, "output part"),
        (".i 2;.o 1;11 1;111 1", 4, "2 + 1 columns"),
        (".i 3;.o 1;11 1;111 1", 3, "3 + 1 columns"),
        (".i 2;.o 1;11;.e", 3, "2 + 1 columns"),
        ("11 1;.i 2;.o 1", 1, "before .i"),
        (".i 2", 1, "no .o"),
        (".i two", 1, "expected a number"),
        (".i 2;.i 3", 2, "was 2"),
        (".i 2000000000", 1, "over the limit"),
        (".i 1;.o 1;.ilb p q", 3, "2 names"),
        (".type xor", 1, ".type is one of"),
        (".mv 3 1 4 2", 1, "multiple-valued"),
        (".frob", 1, "not supported"),
    ],
)
def test_refusal(refused, text, line, words):
    refused("pla", text.replace(";", "\n"), line, words)


@pytest.mark.parametrize("kind", ["f", "fd", "fr", "fdr", "r"])
def test_table_of_points_reads_as_its_rows_do_with_far_fewer_gates(kind):
    rng = random.Random(kind)
    lines = [f"{point:010b} {''.join(rng.choices('01-~', k=2))}~" for point in range(1024) if point % 7]
    netlist = kc.parse("\n".join([".i 10", ".o 3", f".type {kind}", *lines, "1-1-1----- ~~1"]))
    by_rows = netlist.design.source(None, Hints(as_release_0_1=True), None)
    assert oracle.tables_of(netlist) == oracle.tables_of(by_rows)
    assert len(netlist.graph) < len(by_rows.graph)
    assert list(kc.count(netlist).values()) == [must.bit_count() for must, _ in oracle.tables_of(by_rows)]


def test_full_table_of_an_adder_takes_few_gates():
    lines = (f"{point:014b} {(point >> 7) + (point & 127):08b}" for point in range(1 << 14))
    netlist = kc.parse("\n".join([".i 14", ".o 8", *lines]))
    assert len(netlist.graph) < 3000
    assert list(kc.count(netlist).values()) == [127 * 64, *[1 << 13] * 7]


def test_point_that_is_listed_as_both_on_and_off_is_refused():
    with pytest.raises(kc.InputError, match="line 4 make y0 both 1 and 0"):
        kc.parse(".i 2\n.o 1\n.type fr\n01 1\n11 0\n01 0\n")


@pytest.mark.parametrize("kind", ["fd", "fdr"])
def test_espressos_phase_is_applied(computes, kind):
    netlist = formats.parse(f".i 2\n.o 2\n.type {kind}\n#.phase 01\n11 11\n10 -0\n0- 00\n.e\n", "pla")
    computes(netlist, lambda a, b: None if a and not b else not a, lambda a, b: a and b)


def test_a_phase_needs_a_digit_for_each_output(refused):
    refused("pla", ".i 1\n.o 2\n#.phase 0\n1 11", 3, "#.phase has 1 digit, but .o is 2")


def test_a_hash_within_a_name_begins_no_comment():
    netlist = formats.parse(".i 2\n.o 1\n.ilb CS# WE# # strobes\n.ob Y#\n11 1# row\n", "pla")
    assert (netlist.inputs, netlist.outputs, netlist.notes) == (("CS#", "WE#"), ("Y#",), ())
