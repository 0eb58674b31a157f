"""Mapped netlists. ABC and Yosys make them from logic whose function is known."""

from pathlib import Path

import oracle
import pytest

import kc
from kc.formats.library import fpga

SEEDS = Path(__file__).parents[1] / "fuzz/seeds"
LIBERTY, GENLIB = SEEDS / "cells.lib", SEEDS / "cells.genlib"


def mapped(lines, library=LIBERTY):
    return kc.parse(lines.replace(";", "\n"), "blif", library=library)


def test_in_liberty_xor_binds_more_tightly_than_and(computes):
    netlist = mapped(".inputs a b c;.outputs p q;.gate MIX A=a B=b C=c P=p Q=q")
    computes(netlist, lambda a, b, c: a & (b ^ c), lambda a, b, c: a or (b and not c))


def test_pins_for_power_and_cells_without_connections_do_no_harm(computes):
    netlist = mapped(".inputs a b;.outputs y;.subckt NAND2 A=a B=b VDD=vdd Y=y;.subckt FILL")
    computes(netlist, lambda a, b: not (a and b))


def test_a_flip_flop_with_every_control(computes):
    netlist = mapped(".inputs k d e r s;.outputs q n;.gate DFFRS CK=k D=d E=e RN=r S=s Q=q QN=n")

    def shown(k, d, e, r, s, state):
        return 1 if s else state and r

    def stored(k, d, e, r, s, state):
        return shown(k, d, e, r, s, d if e else state)

    computes(netlist, shown, lambda *point: not point[3] or not shown(*point), stored)
    assert netlist.latches[0][2:] == (None, "fe", "k")


@pytest.mark.parametrize(
    ("both", "shown"),
    [("LL", "00"), ("LH", "01"), ("HL", "10"), ("HH", "11"), ("NN", "qn"), ("XX", "--"), ("LX", "0-")],
)
def test_what_a_flip_flop_shows_while_clear_and_preset_both_act(computes, tmp_path, both, shown):
    text = LIBERTY.read_text().replace("var1 : H", f"var1 : {both[0]}")
    (library := tmp_path / "cells.lib").write_text(text.replace("var2 : H", f"var2 : {both[1]}"))
    gates = ".names one\n1\n.names zero\n.gate DFFRS CK=k D=k E=one RN=zero S=one Q=q QN=n"
    netlist = kc.parse(f".inputs k\n.outputs q n\n{gates}", "blif", library=library, dont_care_x=True)
    q, n = (lambda k, q, at=at: {"0": 0, "1": 1, "q": q, "n": not q, "-": None}[shown[at]] for at in (0, 1))
    computes(netlist, q, n, q)


@pytest.mark.parametrize("contents", ['"0x1000"', '"0b0001000000000000"', '"16\'h1000"', "0001000000000000"])
def test_the_contents_of_a_table_may_be_a_string(computes, contents):
    text = f".inputs a b c d\n.outputs y\n.subckt LUT4 A=a B=b C=c D=d Z=y\n.param INIT {contents}"
    computes(kc.parse(text, "blif"), lambda a, b, c, d: c and d and not (a or b))


@pytest.mark.parametrize(
    ("cell", "start"),
    [
        ("FDRE C=k CE=k R=k", 0),
        ("FDSE C=k CE=k S=k", 1),
        ("FDPE C=k CE=k PRE=k", 1),
        ("LDCE G=k GE=k CLR=k", 0),
        ("DFF CLK=k", 0),
        ("DFFS CLK=k SET=k", 1),
    ],
)
def test_a_flip_flop_without_init_starts_as_its_maker_says(cell, start):
    netlist = kc.parse(f".inputs k d\n.outputs q\n.subckt {cell} D=d Q=q", "blif")
    assert netlist.latches[0].initial == start


def test_genlibs_gates_and_latches(computes):
    body = ".gate half a=a b=q S=s C=y;.gate oai:21 a=s b=z c=k O=d;.gate zero O=z;.mlatch dff D=d Q=q {} 1"
    netlist = mapped(".inputs a k;.outputs y;" + body.format("k"), [GENLIB, LIBERTY])
    computes(netlist, lambda a, k, q: a and q, lambda a, k, q: not (a != q and k))
    assert netlist.latches[0][2:] == (1, "fe", "k")
    assert mapped(".inputs a k;.outputs y;" + body.format("NIL"), GENLIB).latches[0][2:] == (1, None, None)


def test_what_abc_maps(run, tmp_path, circuits):
    (tmp_path / "cells.genlib").write_text(
        GENLIB.read_text().partition("GATE half")[0].replace('"oai:21"', "oai")
    )
    adder = circuits / "adder4.blif"
    run(
        "abc",
        "-q",
        f"read_genlib cells.genlib; read {adder}; strash; map; write_blif m.blif; write_verilog m.v",
    )
    for file in "m.blif", "m.v":
        netlist = kc.read(tmp_path / file, library=tmp_path / "cells.genlib")
        assert oracle.tables_of(netlist) == oracle.tables_of(kc.read(adder))


def test_structural_verilog(computes, tool):
    tool("yosys")
    cells = "LATCH l(.G(c), .D(y), .Q(q)); NAND2 n(.A(a), .B(q), .Y(y)); FILL f();"
    text = f"module m(input c, a, output y); wire q; {cells} endmodule"
    netlist = kc.parse(text, library=LIBERTY)
    computes(netlist, lambda c, a, q: not (a and q), lambda c, a, q: not (a and q))
    assert netlist.latches[0][3:] == ("ah", "c")
    with pytest.raises(kc.InputError, match=r"module \w+, which m uses, is unknown; .* --library"):
        kc.parse(text)
    with pytest.raises(kc.InputError, match="NAND2 is connected by position"):
        kc.parse("module m(input a, b, output y); NAND2 n(y, a, b); endmodule", library=LIBERTY)


TABLE = "0110100111010010"
# By Yosys's names.
FAMILIES = {"iCE40": "ice40", "Xilinx": "xilinx", "ECP5": "ecp5", "Gowin": "gowin"}
SETTINGS = {
    "SB_LUT4": [{"LUT_INIT": TABLE}],
    **{f"LUT{k}": [{"INIT": (TABLE + "1100" * 12)[: 1 << k]}] for k in range(1, 7)},
    "FDRE": [{"INIT": "1", "IS_C_INVERTED": "1", "IS_R_INVERTED": "1"}, {"INIT": "0", "IS_D_INVERTED": "1"}],
    "ALU": [{"ALU_MODE": mode} for mode in ("00", "01", "10")],
    "CCU2C": [
        {"INIT0": TABLE, "INIT1": TABLE[::-1], "INJECT1_0": first, "INJECT1_1": second}
        for first, second in (('"NO"', '"YES"'), ('"YES"', '"NO"'))
    ],
    "TRELLIS_FF": [
        {"REGSET": '"RESET"'},
        {"REGSET": '"SET"', "CEMUX": '"CE"', "SRMODE": '"ASYNC"'},
        {"REGSET": '"SET"', "CEMUX": '"INV"', "CLKMUX": '"INV"', "LSRMUX": '"INV"'},
    ],
}


def instance_of(name, cell, settings, number):
    """Its Verilog. It reads the first bits of x, and has outputs of its own."""
    pins = {}
    for k, pin in enumerate(sorted(cell.inputs)):
        pins.setdefault(pin.partition("[")[0], []).insert(0, f"x[{k}]")
    for k, pin in enumerate(cell.outputs):
        pins.setdefault(pin.partition("[")[0], []).insert(0, f"y{number}_{k}")
    values = {key: value if value[0] == '"' else f"{len(value)}'b{value}" for key, value in settings.items()}
    parameters = ", ".join(f".{key}({value})" for key, value in values.items())
    wires = ", ".join(f".{pin}({{{', '.join(signals)}}})" for pin, signals in pins.items())
    return f"{name} {parameters and f'#({parameters})'} u{number} ({wires});"


@pytest.mark.parametrize("family", FAMILIES)
def test_each_fpga_cell_is_yosyss_model_of_it(run, tmp_path, family):
    lines, outputs = [], []
    for name, make in fpga.families()[family].items():
        cell = make(fpga.Parameters(name, None))
        for settings in SETTINGS.get(name, [{}]):
            outputs += (f"y{len(lines)}_{k}" for k in range(len(cell.outputs)))
            lines.append(instance_of(name, cell, settings, len(lines)))
    body = "\n".join(lines)
    (tmp_path / "m.v").write_text(f"module m(input [9:0] x, output {', '.join(outputs)});\n{body}\nendmodule")
    models = (
        f"read_verilog -overwrite -defer +/{FAMILIES[family]}/cells_sim.v; read_verilog m.v; hierarchy -top m"
    )
    lowering = "proc; flatten -wb; delete t:$spec*; techmap; opt_expr -undriven -mux_undef; opt_clean -purge"
    lowering += "; dfflegalize -cell $_DLATCH_?_ 01 t:$_DLATCH_???_"  # newer versions find a latch's clear
    run("yosys", "-q", "-p", f"{models}; {lowering}; attrmvcp -copy -attr init; write_blif -attr m.blif")
    ours = kc.read(tmp_path / "m.v")
    assert any(family in note for note in ours.notes)
    assert kc.equivalent(ours, tmp_path / "m.blif")


@pytest.mark.parametrize("family", FAMILIES.values())
def test_what_yosys_maps_to_an_fpga(run, tmp_path, family):
    (tmp_path / "m.v").write_text(
        "module m(input [3:0] a, b, output [5:0] y); assign y = {^{a, b}, a + b + 5'd0}; endmodule"
    )
    run("yosys", "-q", "-p", f"read_verilog m.v; synth_{family}; write_blif -param m.blif")
    assert kc.equivalent(tmp_path / "m.v", tmp_path / "m.blif")


@pytest.mark.parametrize(
    ("body", "passes"),
    [
        ("assign y = a + b;", ""),
        (
            "reg [1:0] store [0:3]; always @(posedge a[0]) store[a] <= b; assign y = store[b];",
            "memory_collect",
        ),
        ("assign y = a[0] ? b : 2'bz;", "tribuf"),
        ("assign y = a & b; always @* assert (a != 0);", ""),
    ],
)
def test_the_advice_on_one_of_yosyss_cells_works(run, tmp_path, body, passes):
    (tmp_path / "m.v").write_text(f"module m(input [1:0] a, b, output [1:0] y); {body} endmodule")
    script = f"read_verilog -formal m.v; proc; {passes}"
    for _ in range(4):
        run("yosys", "-q", "-p", f"{script}; write_blif m.blif")
        try:
            assert kc.read(tmp_path / "m.blif").outputs[:2] == ("y[0]", "y[1]")
            return
        except kc.InputError as error:
            script += "; " + error.cause.split("`")[1]
    pytest.fail(script)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (".gate NAND2 A=a Y=y", "pin B of cell NAND2 is not connected"),
        (".gate INV A=a Z=y", "cell INV has no pin Z"),
        (".gate TBUF A=a E=a Z=y", "its output Z can float"),
        (".gate XOR9 A=a Y=y", "cells.lib does not"),
        (".gate SB_LUT4 I0=a O=y", "lacks its parameter LUT_INIT; Yosys needs write_blif -param"),
        (".gate LUT4 P=a Q=y", "does not have the pins"),
        (".mlatch DFF D=a Q=y", "expected .mlatch"),
    ],
)
def test_refusal_of_an_instance(line, words):
    with pytest.raises(kc.InputError, match=f"<input>:3: .*{words}"):
        mapped(f".inputs a;.outputs y;{line}")


@pytest.mark.parametrize(
    ("library", "old", "new", "line", "words"),
    [
        (LIBERTY, "B ^ C", "B ^", 19, "expected an operand"),
        (LIBERTY, "cell (LATCH) {", "cell (LATCH) { area () {", 2, "this library is never closed"),
        (LIBERTY, "cell (LATCH) {", "{", 37, "expected NAME"),
        (LIBERTY, "cell (LATCH) {", "/*", 37, "this comment never ends"),
        (LIBERTY, "cell", "sell", 1, "there is no cell"),
        (GENLIB, "O=!a;", "O=!a", 5, "expected GATE"),
    ],
)
def test_refusal_of_a_library(tmp_path, library, old, new, line, words):
    (tmp_path / "bad").write_text(library.read_text().replace(old, new))
    with pytest.raises(kc.InputError, match=f"bad:{line}: .*{words}"):
        mapped(".inputs a;.outputs y;.gate MIX A=a B=a C=a P=y", tmp_path / "bad")
