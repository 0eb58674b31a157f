"""Tables that could be read in two ways."""

import numpy
import pandas
import pytest

import kc
from kc import formats
from kc.cli import main

CELLS = ["1 0 0 1", "0 1 1 0", "0 1 x 1", "1 0 0 0"]
GRAY, PRODUCTS = ["00", "01", "11", "10"], ["{}'{}'", "{}'{}", "{}{}", "{}{}'"]


def drawn(corner, top=GRAY, side=GRAY, separator=","):
    rows = [[corner, *top], *([label, *cells.split()] for label, cells in zip(side, CELLS, strict=True))]
    return "".join(separator.join(row) + "\n" for row in rows)


def column_of(header, cells, **options):
    """The numbers that kc reads in an output bus, with its notes."""
    rows = [f"{place:04b},,{cell}" for place, cell in enumerate(cells.split())]
    netlist = kc.parse("\n".join([f"row[3:0],,{header}", *rows]), "table", missing="dont-care", **options)
    dsop = kc.compile(netlist)
    points = ([int(bit) for bit in row[:4]] for row in rows)
    words = ("".join(str(int(cover.evaluate(point))) for cover in dsop.values()) for point in points)
    return [int(word, 2) for word in words], " ".join(netlist.notes)


@pytest.mark.parametrize(
    ("header", "cells", "numbers", "note"),
    [
        ("y[3:0]", "9 10 15", [9, 10, 15], ""),  # only decimal fits
        ("y[7:0]", "10 1F", [16, 31], ""),
        ("y[7:0]", "0x10 'd10 0b11 8'o17 $20 11h", [16, 10, 3, 15, 32, 17], ""),
        ("y[3:0]", "-8 -1 7", [8, 15, 7], ""),
        ("y[3:0]", "12.0 3.00", [12, 3], ""),
        ("y[2:0]", "0 1 10 101", [0, 1, 2, 5], "leading zeros put back"),
        ("y[7:0]", "10 25 31 47 52 66 73 88", [10, 25, 31, 47, 52, 66, 73, 88], "give --base y=16"),
        ("y[15:0]", "10 11 100 101", [2, 3, 4, 5], "is read in binary; for decimal"),
        ("y", "0x1F 0x20", [31, 32], "numbers of 8 bits, in hexadecimal"),
        ("y", "10 11", [2, 3], "for decimal, give --base y=10"),
    ],
)
def test_the_base_of_a_bus(header, cells, numbers, note):
    found, notes = column_of(header, cells)
    assert found == numbers and note in notes and bool(note) == bool(notes)


def test_kc_asks_where_no_base_is_clearly_the_likeliest():
    with pytest.raises(kc.InputError, match=r":2: .* holds 10, .* give --base y=10 or --base y=16$"):
        column_of("y[5:0]", "10 25")
    for base in 10, "10", {"y": 10}, ["16", "y=10"]:
        assert column_of("y[5:0]", "10 25", base=base) == ([10, 25], "")
    assert column_of("y[5:0]", "10 25", base=16) == ([16, 37], "")
    assert column_of("y", "10 25", base=8)[0] == [8, 21]
    assert "no such column" in column_of("y[3:0]", "1 2", base="z=10")[1]
    with pytest.raises(kc.InputError, match=r":3: column y.5:0. holds 25, and not 6 bits in binary"):
        column_of("y[5:0]", "10 25", base=2)
    with pytest.raises(kc.InputError, match="a base is 2, 8, 10 or 16"):
        column_of("y", "1 0", base=3)


def test_logisims_text_is_hexadecimal():
    netlist = kc.parse("A | Y[7..0]\n0 | 10\n1 | 25\n", "table")
    assert list(kc.count(netlist).values()) == [0, 0, 1, 1, 0, 1, 0, 1] and "hexadecimal" in netlist.notes[0]


def test_the_summary_shows_what_was_understood(tmp_path, capfd):
    (path := tmp_path / "t.csv").write_text("n[3:0],en,,code[1:0],ok\n12,1,,01,1\n")
    summary = "input columns: n[3:0] in decimal, en\noutput columns: code[1:0] in binary, ok\n"
    for command in "compile", "info":
        assert main([command, str(path)]) == 0
        assert summary in "".join(capfd.readouterr())
    assert kc.info(path).columns[2] == ("code[1:0]", "output", ("code[1]", "code[0]"), 2)
    main(["compile", str(path), "--json"])
    assert '{"name": "en", "direction": "input", "bits": ["en"], "base": null}' in capfd.readouterr().out


@pytest.mark.parametrize(
    ("text", "inputs", "counts", "note"),
    [
        ("0x1 1\n10x 1", 3, [4], "no header"),
        ("00 11\n01 10\n10 01\n11 10", 2, [3, 2], "no header"),
        ("F,T\nT,F", 1, [1], "no header"),
        ("s[2:0],y\n111,1\n000,0", 3, [1], "--missing"),
        ("digit,,a,b,c\n0,,1,1,1\n1,,0,1,1\n2,,1,0,0\n3,,0,0,1", 2, [2, 2, 3], "numbers of 2 bits"),
        ("m,,a,b,y\n0,,0,0,1\n1,,0,1,1\n2,,1,0,0\n3,,1,1,1", 2, [3], "numbers of the rows"),
        (",In,,,Out,\nA,B,C,P,Q,R\n0,0,0,1,0,0\n1,1,1,0,1,1", 3, [1, 1, 1], "the headings suggest it"),
        ("Inputs Outputs\nA B Y\n0 0 0\n0 1 0\n1 0 0\n1 1 1", 2, [1], "took A, B for the inputs"),
        ("1,2,3\n0,0,0\n0,1,0\n1,0,0\n1,1,1", 2, [1], "line 1 is taken for the header"),
        ("| s[2:0] | y |\n|-|-|\n| 7 | 1 |\n| --- | - |", 3, [1], "line 4 are taken for a rule"),
    ],
)
def test_no_word_is_split_and_no_row_or_column_is_lost(text, inputs, counts, note):
    netlist = kc.parse(text, "table")
    assert (len(netlist.inputs), list(kc.count(netlist).values())) == (inputs, counts)
    assert note in " ".join(netlist.notes)


@pytest.mark.parametrize("last", ["| --- | - |", "| - | - |"])
def test_a_last_row_of_dashes_leaves_the_other_points_free(computes, last):
    netlist = kc.parse(f"| s[2:0] | y |\n|---|---|\n| 111 | 1 |\n| 000 | 0 |\n{last}")
    computes(netlist, lambda *bits: bits[0] if len(set(bits)) == 1 else None)


@pytest.mark.parametrize("names", ["x1 x2 f", "x1 x0 y", "X1 X0 X", "ah bh each", "x10 x11 F", "2 3 H"])
def test_names_may_look_like_words_and_numbers(computes, names):
    rows = [names.split(), *([a, b, a & b] for a in (0, 1) for b in (0, 1))]
    for netlist in kc.table(rows), kc.parse("".join("{},{},{}\n".format(*row) for row in rows)):
        assert [*netlist.inputs, *netlist.outputs] == names.split()
        computes(netlist, lambda a, b: a and b)


def test_a_name_keeps_its_hash_and_its_blanks():
    netlist = kc.parse('CS# "data ready" | Y# # a comment\n0 0 | 1# another', "table")
    assert (netlist.inputs, netlist.outputs) == (("CS#", "data ready"), ("Y#",))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("n[3:0],y,z\n5,1,0", {"inputs": 1}, "would split the bus n.3:0., which ends at 4"),
        ("digit,a,b,c\n0,1,1,1\n1,0,1,1\n2,1,0,0\n3,0,0,1", {}, "could number the rows or be the input"),
        ("A,0,0,1,1\nB,0,1,0,1\nY,0,0,0,1\nZ,0,1,1,1", {}, "each row seems to be a signal"),
        ("s[3:0],,y\n0011,,1\n101,,1", {}, "101, which is short of 4 bits"),
        ("AB\\CD,00,01,11,10\n00,1,0,0,1\n01,1,0,0,1\n11,1,0,0,1", {}, "a row for each label"),
        ("A\\BCD,00,01,11,10\n0,1,0,0,1\n1,1,0,0,1", {}, "must be as many names"),
        (drawn("AB\\CD", ["00", "01", "11", "11"]), {}, "must give each point once"),
        ("Outputs,,Inputs\ny,,a\n0,,1", {}, "outputs stand before the inputs"),
        ("# Logisim PLA program table\n01 1\n011 1", {}, "not as long as those on line 2"),
    ],
)
def test_refusal(text, options, words):
    with pytest.raises(kc.InputError, match=words):
        kc.parse(text, **options)


def test_the_first_row_of_logisims_pla_wins(computes):
    rows = "1x 10 # load, or store\nx1 01\n"
    for netlist in kc.parse("# Logisim PLA program table\n" + rows), kc.parse(rows, "logisim"):
        computes(netlist, lambda a, b: a, lambda a, b: b and not a)
        assert "--from digital" in netlist.notes[-1]
    computes(kc.parse("# Logisim PLA program table\n" + rows, "digital"), lambda a, b: a, lambda a, b: b)
    with pytest.raises(kc.InputError, match="--from logisim"):
        kc.parse(rows, "table")


@pytest.mark.parametrize(
    "text",
    [
        drawn("AB\\CD"),
        drawn("AB/CD", separator="\t"),
        drawn("A, B \\ C, D", separator=";"),
        drawn("AB \\ CD", separator="  "),
        drawn("AB\\CD", ["0", "1", "11", "10"], ["0", "1", "11", "10"]),
        drawn("AB\\CD").replace(",0,", ",,"),
        "sep=;\n" + drawn("AB\\CD", ["0.0", "1.0", "11.0", "10.0"], separator=";"),
        "    CD\n" + drawn("", separator=" ").replace("\n01", "\nAB 01", 1),
        ",CD,,,\n" + drawn("AB"),
        "    CD\n" + drawn("", separator=" ").replace("\n", "\nAB\n", 1),
        drawn("", [label.format(*"CD") for label in PRODUCTS], [label.format(*"AB") for label in PRODUCTS]),
        drawn("AB\\\\CD", separator=" | ").replace("\n", "\n---|---|---|---|---\n", 1),
    ],
)
def test_karnaugh_maps(computes, text):
    netlist = formats.parse(text, file="map.txt")
    assert (netlist.inputs, netlist.outputs) == (tuple("ABCD"), ("f",))
    assert "A, B down the side and C, D along the top" in netlist.notes[0]

    def cell(a, b, c, d):
        return {"0": 0, "1": 1, "x": None}[CELLS[GRAY.index(f"{a}{b}")].split()[GRAY.index(f"{c}{d}")]]

    computes(netlist, cell)


def test_several_maps_are_several_outputs(computes):
    netlist = kc.parse("Sum\na\\b,0,1\n0,0,1\n1,1,0\n\nCarry(a b) =\na\\b,0,1\n0,0,0\n1,0,1\n")
    assert netlist.outputs == ("Sum", "Carry")
    computes(netlist, lambda a, b: a ^ b, lambda a, b: a & b)


FRAME = pandas.DataFrame({"a": [0, 0, 1, 1], "b": [0, 1, 0, 1], "y": [0, 1, 1, None], "z": [1, 0, 0, 0]})


@pytest.mark.parametrize(
    ("frame", "inputs"),
    [
        (FRAME, ("a", "b")),
        (FRAME.rename_axis("id"), ("a", "b")),
        (FRAME.set_index(["a", "b"]), ("a", "b")),
        (FRAME.astype("Int64").set_index(["a", "b"]).iloc[::-1], ("a", "b")),
        (FRAME[["y", "z"]].rename_axis("n"), ("n[1]", "n[0]")),
        (FRAME[["y", "z"]].set_axis(["00", "01", "10", "11"]), ("x0[1]", "x0[0]")),
    ],
)
def test_a_frames_index_is_its_inputs_and_none_is_a_dont_care(computes, frame, inputs):
    netlist = kc.table(frame)
    assert (netlist.inputs, netlist.outputs) == (inputs, ("y", "z"))
    computes(netlist, lambda a, b: None if a and b else a or b, lambda a, b: not (a or b))


def test_a_series_goes_by_its_index(computes):
    for series in FRAME.set_index(["a", "b"])["z"].iloc[::-1], FRAME["z"].iloc[::-1]:
        computes(kc.table(series), lambda a, b: not (a or b))


def test_pythons_numbers_are_decimal_and_inputs_are_counted_in_columns():
    netlist = kc.table([["n[4:0]", "y", "z"], [10, 1, 0], [numpy.int64(13), 1, 1]], inputs=1)
    assert sorted(kc.compile(netlist)["y"]) == ["01010", "01101"]
    assert list(kc.compile(kc.table([["n[4:0]", "y"], ["11", 1]], base=16))["y"]) == ["10001"]


def test_a_state_table_needs_no_count_of_its_states():
    for file in "seen.kiss", "seen.txt":
        netlist = formats.parse(
            ".i 1\n.o 1\n.ilb CS#\n0 0 0 0\n0 1 1 0\n1 0 1 0\n1 1 1 1\n.e\n1 1 0 0", file=file
        )
        assert list(kc.count(netlist).values()) == [1, 3] and netlist.inputs[0] == "CS#"
        assert "from line 9 on, is ignored" in netlist.notes[-1]
