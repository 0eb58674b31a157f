"""Whatever a reader guesses, ignores or assumes is a note."""

import pytest

import kc

PORTS = ".inputs a;.outputs y;"
INNER = ".subckt inner a=a y=y;.end;.model inner;.inputs a;.outputs y;.names a y;1 1;"


@pytest.mark.parametrize(
    ("format", "text", "note"),
    [
        ("pla", ".i 1;.o 2;#.phase 01;1 11;.e", "the rows give the complement of y0"),
        ("pla", ".i 1;.o 1;.p 3;1 1", ".p announces 3 rows, but the file has 1"),
        ("pla", ".i 1;.o 1;1 1;.e;# fine;0 1", "from line 6 on, is ignored"),
        ("pla", "my table;.i 1;.o 1;1 1", "taken for a title"),
        ("dimacs", "p cnf 1 1;1 0;%;0;-1 0", "from line 5 on, is ignored"),
        ("dimacs", "p cnf 1 1;c p optshow 1 0;1 0", "`c p optshow` are ignored"),
        ("dimacs", "p cnf 2 0;c 1 twin;c 2 twin", "no name of its own to variable 1, 2"),
        ("dimacs", "p cnf 1 0;c MUST MULTIPLY BY 2 0", "covers, samples and equiv ignore it"),
        ("blif", PORTS + ".names a $undef y;11 1", "is read as 0; it reaches y"),
        ("blif", PORTS + ".latch $undef y", "is read as 0; it reaches y"),
        ("blif", PORTS + ".area 4;.conn a y", "timing and layout are ignored: .area"),
        ("blif", PORTS + ".latch a y re tick", "the clock tick is never driven"),
        ("blif", PORTS + INNER + ".exdc;.inputs a;.names a y;0 1", "don't-cares of inner are ignored"),
        ("bench", "INPUT(a);OUTPUT(y);y = AND(a, vdd)", "vdd is never driven, and is read as 1"),
        ("expr", "AB + BC + AC", "each of AB, BC, AC is read as one input"),
        ("expr", "xy + z", "each of xy is"),
        ("expr", "x1x2 + x2x3", "each of x1x2, x2x3 is"),
        ("expr", "PX & P | X", "each of PX is"),
        (
            "json",
            '{"format": "kc-cover", "version": 1, "inputs": [], '
            '"outputs": [{"name": "f", "complete": false, "cubes": []}]}',
            "partial",
        ),
    ],
)
def test_there_is_a_note(format, text, note):
    [only] = kc.parse(text.replace(";", "\n"), format).notes
    assert note in only


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("pla", ".i 1;.o 1;.p 1;1 1;.e;;# the end"),
        ("dimacs", "c 1 variables;c weights follow;c 1 -1 0;p cnf 1 1;1 0;%;0;"),
        ("blif", PORTS + ".names $undef;.names $undef unused;1 1;.conn a y;.cname wire"),
        ("expr", "rst & en | cin"),
        ("expr", "alarm + in1 + in2"),
    ],
)
def test_there_is_no_note(format, text):
    assert kc.parse(text.replace(";", "\n"), format).notes == ()


@pytest.mark.parametrize(
    ("body", "note"),
    [
        ("assign y = a ? b : 1'bx;", "is read as 0; it reaches y"),
        ("assign y = a ? b : 1'bz;", "is read as 0; it reaches y"),
        ("assign\nt = a; assign y = t;", "design.sv:2: Identifier `\\t' is implicitly declared"),
        ("assign y = a; always @* assume(b);", "assertions and assumptions are dropped; the design has 1"),
        ("assign #2 y = a;", "delays are ignored"),
        ("always @* case (a) // synopsys full_case\n0: y = b; endcase", "are obeyed: full_case"),
        ("always @(a) y = a & b;", "whether or not it is complete"),
    ],
)
def test_what_yosys_assumes_is_a_note(tool, tmp_path, body, note):
    tool("yosys")
    (tmp_path / "design.sv").write_text(f"module m(input a, b, output logic y); {body} endmodule")
    assert any(note in given for given in kc.read(tmp_path / "design.sv").notes)
