"""What kc writes, kc and other tools read back as the same circuit."""

import csv
import random
import string
from dataclasses import replace
from itertools import product

import oracle
import pytest

from kc import formats
from kc.cover import Cover, Dsop
from kc.errors import InputError
from kc.formats.losses import LOSES_NAMES
from kc.native._core import Cubes
from kc.verification import written_covers as audit

FILES = {
    "pla": "out.pla",
    "blif": "out.blif",
    "blif-gates": "out.blif",
    "verilog": "out.v",
    "aiger": "out.aig",
    "aag": "out.aag",
    "json": "out.json",
    "expr": "out.expr",
    "bench": "out.bench",
    "eqn": "out.eqn",
}
# The others hold one output, only disjoint cubes, or what kc does not read. Each has tests of its own.
GENERAL = [format for format in formats.WRITERS if format not in ("dimacs", "esop", "qasm", "csv", "latex")]
SEQUENTIAL = ["blif", "blif-gates", "verilog", "aiger", "aag"]
HOSTILE = [
    *[
        "a[0]",
        "a b",
        "a_b",
        "a#b",
        "#",
        "end\\",
        ".end",
        "\\",
        "x\n.end\n",
        "é",
        "1",
        "0",
        "n0",
        "n_1",
        "wire",
    ],
    *[
        "and",
        "inputs",
        "`define",
        'say "',
        "/*",
        "//",
        "(*",
        "*)",
        "a;b",
        "a,b",
        "|",
        "=",
        " lead",
        "$true",
        "$false",
    ],
]


def random_dsop(rng, inputs, outputs):
    covers = {}
    for name in outputs:
        support = tuple(sorted(rng.sample(range(len(inputs)), rng.randint(0, len(inputs)))))
        rows = {"".join(rng.choices("01-", k=len(support))): None for _ in range(rng.randrange(6))}
        covers[name] = Cover(tuple(inputs), support, Cubes(len(support), list(rows)), disjoint=False)
    return Dsop(rng.choice(inputs or ["top"]), tuple(inputs), covers)


def tables(dsop):
    return [(oracle.table_of_rows(cover, len(dsop.inputs)),) * 2 for cover in dsop.values()]


def awkward_dsop():
    """Constants, outputs that are inputs, one that only has an input's name, and gates too wide for a LUT."""
    inputs = ["a[0]", "wire", "a b", "n0", "é", "a,b;", "xor", *"hijklm"]
    dashes = "-" * 12
    covers = {
        "zero": [],
        "one": [dashes + "-"],
        "a[0]": ["1" + dashes],
        "copy": ["1" + dashes],
        "m": [dashes + "0"],
        "y#": [f"{k:013b}" for k in range(5, 8000, 500)],
    }
    return oracle.dsop_of(inputs, covers)


@pytest.mark.parametrize("format", GENERAL)
def test_round_trip_keeps_functions_and_ordinary_names(written, tool, format):
    rng = random.Random(format)
    for width in range(6) if format == "verilog" and tool("yosys") else [*range(6)] * 10:
        dsop = random_dsop(rng, [f"x[{k}]" for k in range(width)][::-1], ["z", "y.1", "w"])
        netlist = formats.parse(written(dsop, format))
        assert (netlist.inputs, netlist.outputs, netlist.notes) == (dsop.inputs, tuple(dsop), ())
        assert oracle.tables_of(netlist) == tables(dsop)


@pytest.mark.parametrize("format", GENERAL)
def test_no_name_breaks_out_or_collides(written, tool, format):
    rng = random.Random(format)
    for _ in range(12 if format == "verilog" and tool("yosys") else 50):
        names = sorted(
            {*HOSTILE, *("".join(rng.choices(string.punctuation + "a \t", k=3)) for _ in range(9))}
        )
        dsop = random_dsop(rng, rng.sample(names, 7), rng.sample(names, 12))
        netlist = formats.parse(written(dsop, format))
        assert oracle.tables_of(netlist) == tables(dsop)
        assert not netlist.notes
        if format not in LOSES_NAMES:
            assert (netlist.inputs, netlist.outputs) == (dsop.inputs, tuple(dsop))


def hostile_dsop(rng, outputs):
    names = sorted({*HOSTILE, *("".join(rng.choices(string.punctuation + "a \t", k=3)) for _ in range(9))})
    names += ["m", "d", "X", "T", "a[1:0]", "x1", "x_1", "vars", "gnd", "INORDER"]
    return random_dsop(rng, rng.sample(names, 5), rng.sample(names, outputs))


def test_a_table_keeps_functions_and_names(written):
    rng = random.Random(7)
    for _ in range(200):
        dsop = hostile_dsop(rng, 3)
        netlist = formats.parse(written(dsop, "csv"), file="out.csv")
        assert (netlist.inputs, netlist.outputs) == (dsop.inputs, tuple(dsop))
        assert oracle.tables_of(netlist) == tables(dsop)


def test_names_stay_text_in_a_spreadsheet(written):
    names = ["=1+1", "+a", "-a", "@a", "007", "TRUE", "dec1", "'a", "decoder", "a,b"]
    text = written(oracle.dsop_of(names, {"y": ["-" * 10]}), "csv").decode()
    header, row = csv.reader(text.splitlines())
    assert header == [*(f"'{name}" for name in names[:-2]), *names[-2:], "", "y"]
    assert row == [*"X" * 10, "", "1"]


@pytest.mark.parametrize("is_negated", [False, True])
def test_a_cnf_has_as_many_models_as_its_cover(written, is_negated):
    rng = random.Random(8)
    for _ in range(60):
        dsop = replace(hostile_dsop(rng, 1), is_negated=is_negated)
        [(table, _)], text = tables(dsop), written(dsop, "dimacs")
        table ^= oracle.everything(5) * is_negated
        _, _, variables, _ = next(line for line in text.split(b"\n") if line.startswith(b"p")).split()
        clauses = [list(map(int, line.split()[:-1])) for line in text.splitlines() if line[:1] not in b"cp"]
        points = ([0, *point] for point in product((-1, 1), repeat=int(variables)))
        models = [p for p in points if all(any(p[abs(k)] * k > 0 for k in clause) for clause in clauses)]
        assert sum(1 << sum((p[k + 1] > 0) << k for k in range(5)) for p in models) == table
        assert len(models) == table.bit_count()
        assert tuple(alias for _, alias in formats.parse(text).naming.aliases) == dsop.inputs


@pytest.mark.parametrize("format", ["expr", "textbook", "eqn"])
def test_a_product_of_sums_is_the_complement_of_its_cubes(written, format):
    rng = random.Random(format)
    for _ in range(60):
        dsop = hostile_dsop(rng, 3)
        netlist = formats.parse(written(replace(dsop, is_negated=True), format))
        assert oracle.tables_of(netlist) == [(oracle.everything(5) ^ on,) * 2 for on, _ in tables(dsop)]


@pytest.mark.parametrize("is_negated", [False, True])
@pytest.mark.parametrize("format", ["expr", "textbook", "eqn", "latex", "dimacs"])
def test_equations_read_back_cube_by_cube(format, is_negated):
    rng = random.Random(format)
    long = replace(awkward_dsop(), covers={"y#": awkward_dsop()["y#"]})
    for dsop in long, *(hostile_dsop(rng, 1 if format == "dimacs" else 3) for _ in range(60)):
        _, back = audit.render(replace(dsop, is_negated=is_negated), "out", format, False)
        assert list(map(list, back.values())) == list(map(list, dsop.values()))


def test_how_equations_look(written):
    dsop = oracle.dsop_of(["a", "x12", "sel_n"], {"f": ["10-", "--1"]})
    sums = replace(dsop, is_negated=True)
    assert written(dsop, "textbook").endswith(b"\nf = a x12' + sel_n\n")
    assert written(sums, "textbook").endswith(b"\nf = (a' + x12) sel_n'\n")
    assert rb"f &= a\,\overline{x_{12}} + \mathit{sel\_n}" in written(dsop, "latex")


def test_a_name_that_fits_is_not_displaced_by_one_that_does_not(written):
    netlist = formats.parse(written(oracle.dsop_of(["a b", "a_b"], {"y": ["10"]}), "blif"))
    assert netlist.inputs == ("a_b_2", "a_b")


@pytest.mark.parametrize("format", ["blif", "blif-gates", "aiger", "aag", "json", "expr"])
def test_an_output_that_is_an_input_keeps_its_name(written, format):
    assert formats.parse(written(oracle.dsop_of("pq", {"q": ["-1"]}), format)).outputs == ("q",)


@pytest.mark.parametrize("format", formats.WRITERS)
def test_a_partial_cover_says_so(written, tool, format):
    if format == "verilog":
        tool("yosys")
    text = written(oracle.dsop_of("p", {"y": ["1"]}, complete=False), format)
    assert "partial" in (text.decode() if format in ("latex", "qasm") else formats.parse(text).notes[-1])


@pytest.mark.parametrize("format", ["pla", "blif", "aiger", "json"])
def test_a_cover_of_several_batches(written, format):
    rows = [f"{k:09b}" for k in range(0, 512, 3)]
    inputs = tuple(f"x{k}" for k in range(10_000))
    cover = Cover(inputs, tuple(range(0, 9000, 1000)), Cubes(9, rows))
    netlist = formats.parse(written(Dsop("wide", inputs, {"y": cover}), format))
    graph, support, [root] = netlist.graph.cone([netlist.functions[0].function])
    small = replace(
        netlist, graph=graph, variables=inputs[:9], functions=(netlist.functions[0]._replace(function=root),)
    )
    assert (tuple(support), oracle.tables_of(small)[0][0]) == (cover.support, oracle.table_of_rows(rows, 9))


@pytest.mark.parametrize("format", ["pla", "blif", "blif-gates", "verilog", "aiger", "bench", "eqn"])
def test_abc_reads_it(written, run, tmp_path, format):
    dsop = awkward_dsop()
    (tmp_path / FILES[format]).write_bytes(written(dsop, format))
    run("abc", "-q", f"read {FILES[format]}; strash; write_aiger back.aig")
    assert oracle.tables_of(formats.read(tmp_path / "back.aig")) == tables(dsop)


@pytest.mark.parametrize(
    ("format", "command"),
    [
        ("blif", "read_blif -sop"),
        ("blif-gates", "read_blif"),
        ("verilog", "read_verilog"),
        ("aiger", "read_aiger"),
        ("aag", "read_aiger"),
    ],
)
def test_yosys_reads_it(written, run, tmp_path, format, command):
    dsop = awkward_dsop()
    if command == "read_aiger":  # which takes an input's name away if an output has it too
        dsop = replace(dsop, covers={name: dsop[name] for name in dsop if name != "a[0]"})
    (tmp_path / FILES[format]).write_bytes(written(dsop, format))
    lowering = "techmap" if format == "verilog" else "opt_clean"
    run("yosys", "-q", "-p", f"{command} {FILES[format]}; {lowering}; write_blif back.blif")
    back = formats.read(tmp_path / "back.blif")
    # Yosys may reorder the ports.
    names = formats.parse(written(dsop, format).replace(b"// kc:", b"//")).inputs
    order = [names.index(name) for name in back.inputs]
    covers = {name: ["".join(row[k] for k in order) for row in cover] for name, cover in dsop.items()}
    assert sorted(oracle.tables_of(back)) == sorted(tables(oracle.dsop_of(back.inputs, covers)))


def test_icarus_simulates_the_verilog(written, run, tmp_path):
    dsop = random_dsop(random.Random(5), HOSTILE[:6], HOSTILE)
    ports = ", ".join([*(f"x[{k}]" for k in range(6)), *(f"y[{k}]" for k in range(len(dsop)))])
    (tmp_path / "out.v").write_bytes(written(replace(dsop, name="top"), "verilog"))
    (tmp_path / "bench.v").write_text(
        f"module bench; integer x; wire [{len(dsop) - 1}:0] y; top dut({ports});\n"
        'initial for (x = 0; x < 64; x = x + 1) #1 $display("%b", y);\nendmodule\n'
    )
    run("iverilog", "-g2012", "-o", "bench", "bench.v", "out.v")
    columns = zip(*reversed(run("vvp", "bench").split()), strict=True)
    assert [(int("".join(bits), 2),) * 2 for bits in columns][::-1] == tables(dsop)


MACHINE = """.model machine
.inputs clk x
.outputs y q
.latch d q re clk 1
.latch q r re clk 0
.latch y s re clk 1
.names x q r d
10- 1
0-1 1
.names x r s y
101 1
01- 1
.end
"""


@pytest.mark.parametrize("format", SEQUENTIAL)
def test_kept_latches_come_back_with_their_values_and_clocks(written, minterms, tool, format):
    if format == "verilog":
        tool("yosys")
    machine = formats.parse(MACHINE.replace("re clk 0", "fe clk 2").replace("y s re", "y s al"))
    back = formats.parse(written(minterms(machine), format, keep_latches=True))
    clocking = {"kind": None, "clock": None} if format in ("aiger", "aag") else {}
    assert set(back.latches) == {latch._replace(**clocking) for latch in machine.latches}
    if format != "verilog":  # Yosys puts latches in an order of its own
        assert (back.outputs, oracle.tables_of(back)) == (machine.outputs, oracle.tables_of(machine))
    assert not formats.parse(written(minterms(machine), format)).latches


@pytest.mark.parametrize("format", ["blif", "blif-gates", "aiger", "verilog"])
def test_dsec_agrees_on_kept_latches(written, minterms, run, tmp_path, format):
    (tmp_path / "machine.blif").write_text(MACHINE)
    dsop = minterms(formats.parse(MACHINE))
    wrong = replace(dsop, latches=(dsop.latches[0]._replace(initial=0), *dsop.latches[1:]))
    for candidate, verdict in (dsop, "are equivalent"), (wrong, "NOT EQUIVALENT"):
        (tmp_path / FILES[format]).write_bytes(written(candidate, format, keep_latches=True))
        assert verdict in run("abc", "-q", f"dsec machine.blif {FILES[format]}")


def test_verilog_gives_a_clock_to_latches_that_have_none(written, minterms, tool):
    tool("yosys")
    dsop = minterms(formats.parse(".inputs clock\n.outputs q\n.latch clock q 0"))
    back = formats.parse(written(dsop, "verilog", keep_latches=True))
    assert (back.inputs, back.latches[0].clock) == (("clock", "clock_2", "q"), "clock_2")


def test_latches_that_cannot_be_put_back_are_refused(written, minterms):
    dsop = minterms(formats.parse(MACHINE))
    gated = minterms(formats.parse(".inputs c e\n.names c e g\n11 1\n.latch e q re g"))
    cases = [
        (dsop, "pla", "cannot hold latches"),
        (replace(dsop, covers={"y": dsop["y"]}), "aiger", "q_next is not compiled"),
        (replace(dsop, inputs=dsop.inputs[:-1]), "blif", "projected away"),
        (gated, "blif", "clock comes from logic"),
        (gated, "aiger", "clock comes from logic"),
    ]
    for candidate, format, words in cases:
        with pytest.raises(InputError, match=words):
            written(candidate, format, keep_latches=True)


@pytest.mark.parametrize("format", FILES)
def test_reading_back_gives_the_cubes_whatever_the_names(format):
    rng = random.Random(4)
    for _ in range(150):
        dsop = random_dsop(rng, rng.sample(HOSTILE, rng.randrange(8)), rng.sample(HOSTILE, rng.randrange(4)))
        _, back = audit.render(dsop, "out", format, keep_latches=False)
        assert tables(back) == tables(dsop)


@pytest.mark.parametrize("format", SEQUENTIAL)
@pytest.mark.parametrize("clocking", ["fe clk", "al outside", "re q", "as NIL", ""])
def test_reading_back_takes_latches_of_every_kind(minterms, format, clocking):
    dsop = minterms(formats.parse(MACHINE.replace("re clk 0", f"{clocking} 2")))
    _, back = audit.render(dsop, "out", format, keep_latches=True)
    assert tables(back) == tables(dsop)
