"""Truth tables, however a spreadsheet or a person saves them."""

import random
from itertools import product

import numpy
import oracle
import pandas
import pytest

import kc
from kc import formats
from kc.formats import limits

NAMES = ["A", "B", "Cin", "Sum", "Cout"]
ROWS = [[a, b, c, (a + b + c) % 2, (a + b + c) // 2] for a, b, c in product((0, 1), repeat=3)]
ADDER = (lambda a, b, c: a ^ b ^ c, lambda a, b, c: a + b + c > 1)


def sheet(template="{},{},{},{},{}", words="01", rows=ROWS, header=True):
    spelled = [[words[value] for value in row] for row in rows]
    return "".join(template.format(*row) + "\n" for row in [NAMES] * header + spelled)


def with_rule(text, rule):
    return text.replace("\n", f"\n{rule}\n", 1)


SAVINGS = {
    "plain": sheet(),
    "Digital": sheet("{},{},{},,{},{}"),
    "Logisim's CSV": sheet('"{}",{},{},"|",{},{}'),
    "Logisim's text": "# Truth table\n# * 'Name[N..0]' is a bus\n\n"
    + with_rule(sheet("{} {} {} | {} {}"), "~~~~"),
    "semicolons, with a title": "Adder, version 2;;;;\n;;;;\n"
    + sheet("{};{};{};{};{}")
    + ";;;;\nby us;;;;\n",
    "a line for Excel": "sep=:\n" + sheet("{}:{}:{}:{}:{}"),
    "tabs and words": sheet("{}\t{}\t{}\t{}\t{}", ["FALSE", "True"]),
    "German": sheet("{};{};{};{};{}", ["FALSCH", "WAHR"]),
    "levels": sheet("{}  {}  {}  {}  {}", "Lh"),
    "decimal commas": sheet("{};{};{};{};{}", ["0,00", "1,00"]),
    "exponents": sheet(words=["0E+00", "1.00E+00"]),
    "a column of notes": sheet("{},{},{},{},{},checked").replace("checked", "Notes", 1),
    "quotes and blanks": sheet('"{}", "{}" ,{} , {},{},,'),
    "a margin and empty rows": ",,\n" + sheet(",{},{},{},{},{}\n"),
    "Markdown": "# Notes\n\nAn adder, in full.\n\n"
    + with_rule(sheet("| {} | {} | `{}` | **{}** | {} |", "FT"), "|:-:|-|--:|-|-|")
    + "\nThat is all, for now.\n",
    "Markdown without edges": with_rule(sheet("{} | {} | {} || {} | {}"), "---|---|---||---|---"),
    "in any order": sheet(rows=ROWS[::-1]),
    "a repeated header": sheet(rows=ROWS[:4]) + sheet(rows=ROWS[4:]),
    "numbered rows": "".join(f"{k - 1 if k else '#'},{row}\n" for k, row in enumerate(sheet().split())),
    "pandas": pandas.DataFrame(ROWS, columns=NAMES).to_csv(),
    "remarks": sheet("{},{},{},{},{},").replace(",\n", ",Remark\n", 1).replace("1,\n", '1,"a, b"\n', 1),
    "a heading": "Inputs,,,Outputs,\n" + sheet(rows=ROWS[1:]),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("file", ["<input>", "adder.csv"])
def test_every_saving_is_the_same_table(computes, saving, file):
    for encoding in "utf-8-sig", "utf-16":
        netlist = formats.parse(SAVINGS[saving].replace("\n", "\r\n").encode(encoding), file=file)
        assert [*netlist.inputs, *netlist.outputs] == NAMES
        computes(netlist, *ADDER)


def test_random_tables_of_cubes(computes):
    rng = random.Random(17)
    for _ in range(300):
        width = rng.randint(1, 4)
        rows = [(rng.choices("01x", k=width), rng.choice("01-")) for _ in range(rng.randint(1, 5))]
        text = "".join(f"{','.join(cube)},,{mark}\n" for cube, mark in [("abcd"[:width], "y"), *rows])
        said = {
            point: {
                mark
                for cube, mark in rows
                if all(c in ("x", str(p)) for c, p in zip(cube, point, strict=True))
            }
            for point in product((0, 1), repeat=width)
        }
        if any(marks >= {"0", "1"} for marks in said.values()):
            with pytest.raises(kc.InputError, match="make y both 1 and 0"):
                kc.parse(text, "table")
            continue
        for missing, unlisted in ("zero", 0), ("dont-care", None):
            values = {
                p: 1 if "1" in m else 0 if "0" in m else None if m else unlisted for p, m in said.items()
            }
            netlist = kc.parse(text, "table", missing=missing)
            computes(netlist, lambda *point, values=values: values[point])
            assert bool(netlist.notes) == (missing == "zero" and not all(said.values()))


def test_where_the_outputs_begin(computes):
    assert "took A, B, Cin for the inputs" in kc.parse(sheet()).notes[0]
    assert kc.parse("a,b,y,z\n0,x,1,0\n1,0,0,0\n1,1,1,1").inputs == ("a", "b")
    assert kc.parse("a,y\n1,1").inputs == ("a",)
    assert kc.parse("a,,b,y\n1,,0,1", inputs=2).inputs == ("a", "b")
    with pytest.raises(kc.InputError, match=r"<input>:1: nothing tells .* --inputs N"):
        kc.parse(sheet(rows=ROWS[1:]))
    computes(kc.parse(sheet(rows=ROWS[1:]), inputs=3), *ADDER)


@pytest.mark.parametrize("body", ["0,0,0\n0,1,0\n1,0,0\n1,1,1", "F,F,F\nF,T,F\nT,F,F\nT,T,T"])
def test_names_may_look_like_values(computes, body):
    netlist = kc.parse(f"X,D,F\n{body}")
    assert (netlist.inputs, netlist.outputs) == (("X", "D"), ("F",))
    computes(netlist, lambda x, d: x and d)
    assert kc.parse(body).inputs == ("x0", "x1")


@pytest.mark.parametrize(
    "text",
    [
        "A[1..0] | Y[4:0]\n00 | 0A\n1 | 01011\n1x | 1x",
        "A,,Y\n00,,01010\n01,,01011\n1-,,1----",
        '"A[1..0]",,"|","Y[4..0]",,,,\n0,0,"|",0,1,0,1,0\n0,1,"|",0,1,0,1,1\n1,-,"|",1,-,-,-,-',
    ],
)
def test_buses(computes, text):
    netlist = kc.parse(text, "table")
    assert (netlist.inputs, netlist.outputs[0], netlist.outputs[-1]) == (("A[1]", "A[0]"), "Y[4]", "Y[0]")
    low = [lambda high, _, bit=bit: None if high else bit for bit in (1, 0, 1)]
    computes(netlist, lambda high, _: high, *low, lambda high, low: None if high else low)


def test_digitals_products_are_read_on_request(computes, refused):
    text = "a,b,,y,z\n1,X,,1,0\nX,1,,0,1"
    refused("table", text, 3, "that on line 2 make y both 1 and 0; if the rows are products")
    computes(kc.parse(text, "digital"), lambda a, b: a, lambda a, b: b)


def test_an_expression_is_not_taken_for_a_table():
    assert kc.parse("0 | 1").inputs == ()
    assert formats.parse("T | F\n| x", file="notes.md").inputs == ("T", "F", "x")


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("a,b,y\n0,0,1\n\n0,1,1\n0,0,0", 5, "this row and that on line 2 make y both 1 and 0"),
        ("a,b,y\n#0,0,1\n#0,1,1", 2, "every row of values is a comment"),
        ("a,b,y\n0,2,1\n1,0,0", 2, "column b holds 2, and not 0, 1 or x"),
        ("a,b,y\n0,q,r\n1,0,0", 2, "column b holds q"),
        ("a,b,y\nT,Q,F\nT,T,T", 2, "column b holds Q"),
        ("a,b,y\n0,0,1\n1,,0", 3, "column b is empty"),
        ("a,b,y\n0,0,1\n1,0", 3, "column y is empty"),
        ("a,b,y\n0,0,1\n1", 3, "column b is empty"),
        ("a,b,y\n0,0,1\n1,0,1,1", 3, "no name for column number 4"),
        ("a,b,y\n0,0,ja\n1,0,nein", 2, "column y holds ja"),
        ("a,b,y\n0,0,1\nTotal,4,4", 3, "column a holds Total"),
        ("a,b,y\n0,0,1\n#N/A,1,1", 3, "column a holds #N/A"),
        ("a,b,c,y\n0,0,,1\n1,1,,1", 2, "column c is empty"),
        ("a,b,y\n0,~,1", 2, "only an output can"),
        ("s,,y\n10,,1\n1,,0", 2, "dropped leading zeros"),
        ("s[7..0],,y\n10000000,,1\n10,,0", 3, "dropped leading zeros"),
        ("s[1..0] | y\n7 | 1", 2, "not 2 bits"),
        ("s[99999..0] | y\n7 | 1", 2, "over the limit"),
        ("a,b,y", 1, "no row of values"),
    ],
)
def test_refusal(text, line, words):
    with pytest.raises(kc.InputError, match=words) as caught:
        kc.parse(text, "table", inputs=None if "s" in text[0] else 2)
    assert caught.value.line == line


def test_the_limit_on_cells(monkeypatch, refused):
    monkeypatch.setattr(limits, "TABLE_CELLS", 12)
    refused("table", sheet(), 3, "15 cells are over the limit")


@pytest.mark.parametrize(
    ("data", "named"),
    [
        ([NAMES, *ROWS], {}),
        (ROWS, {"inputs": "A B Cin", "outputs": ["Sum", "Cout"]}),
        (numpy.array(ROWS, bool), {"inputs": NAMES[:3], "outputs": NAMES[3:]}),
        (["{}{}{} {}{}".format(*row) for row in ROWS], {"inputs": NAMES[:3], "outputs": NAMES[3:]}),
        ([dict(zip(NAMES, row, strict=True)) for row in ROWS], {"outputs": 2}),
        (dict(zip(NAMES, zip(*ROWS, strict=True), strict=True)), {"inputs": 3}),
        (pandas.DataFrame(ROWS, columns=NAMES, dtype=float), {}),
        (pandas.DataFrame(ROWS, columns=NAMES)[["Sum", "A", "B", "Cout", "Cin"]], {"outputs": "Sum,Cout"}),
        (lambda A, B, Cin: {"Sum": A ^ B ^ Cin, "Cout": A + B + Cin > 1}, {}),
        (lambda *bits: divmod(sum(bits), 2)[::-1], {"inputs": NAMES[:3], "outputs": NAMES[3:]}),
    ],
)
def test_tables_from_python(computes, data, named):
    netlist = kc.table(data, **named)
    assert [*netlist.inputs, *netlist.outputs] == NAMES
    computes(netlist, *ADDER)


def test_none_is_a_dont_care_and_one_column_lists_the_points(computes):
    for data in [0, 0, 1, None], lambda a, b: None if a and b else a:
        computes(kc.table(data), lambda a, b: None if a and b else a)
    computes(kc.table([[1, 1]], missing="dont-care"), lambda a: 1 if a else None)


@pytest.mark.parametrize(
    ("data", "named", "words"),
    [
        ([], {}, "no rows"),
        ([0, 1, 1], {}, "3 values are not one for each point"),
        ([[0, 1], [0, 0]], {}, "<table>:2: this row and that on line 1"),
        ([["a", "y"], [0, 1], [1, 2]], {}, "<table>:3: column y holds 2"),
        ([[0, 0], [1, float("nan")]], {}, "is empty"),
        (ROWS, {"inputs": 3, "outputs": 3}, "do not fit a table of 5 columns"),
        ([NAMES, *ROWS], {"inputs": "A,Z"}, "no column Z"),
        (lambda a, b: a + b, {}, "at a=1 b=1 the function gives 2"),
        (lambda a: ~a, {}, "at a=0 the function gives -1"),
        (lambda *bits: 0, {}, "give inputs="),
        (lambda *bits: 0, {"inputs": 21}, "may have 20 inputs"),
        (ROWS, {"missing": "x"}, "zero or dont-care"),
    ],
)
def test_what_python_gives_is_checked(data, named, words):
    with pytest.raises(kc.InputError, match=words):
        kc.table(data, **named)


def test_a_large_table_of_points():
    values = numpy.random.default_rng(3).integers(0, 2, 1 << 11)
    [(must, may)] = oracle.tables_of(kc.table(values))
    assert must == may == sum(int(value) << int(f"{k:011b}"[::-1], 2) for k, value in enumerate(values))
