"""Inverted, XORed and nested covers, in each format that holds them."""

import random
import re
from dataclasses import replace
from functools import reduce
from operator import or_, xor

import oracle
import pytest

import kc
from kc import formats
from kc.cli import main
from kc.cover import Cover, Dsop
from kc.native._core import Cubes
from kc.verification import written_covers as audit

WAYS = [
    (format, kind, style)
    for format in formats.WRITERS
    for kind in ("plain", "phase", "esop")
    for style in ("rows", "casez", "nested")
    if formats.is_able(format, *{kind, style} - {"plain", "rows"})
    and (kind, style) not in (("plain", "rows"), ("esop", "casez"))
    and (format not in ("esop", "qasm") or kind == "esop")
]
FOR_ABC = {
    "blif": "blif",
    "blif-gates": "blif",
    "verilog": "v",
    "aiger": "aig",
    "bench": "bench",
    "eqn": "eqn",
}


def random_dsop(rng, kind, width=6):
    inputs, covers = tuple(f"x{k}" for k in range(width)), {}
    for name in "p", "q", "r":
        rows = {"".join(rng.choices("01--", k=width)): None for _ in range(rng.choice([0, 1, 4, 12, 30]))}
        flags = {"is_exclusive": kind == "esop", "is_negated": kind != "plain" and rng.random() < 0.6}
        covers[name] = Cover(inputs, tuple(range(width)), Cubes(width, list(rows)), disjoint=False, **flags)
    return Dsop("top", inputs, covers)


def tables(dsop):
    width, found = len(dsop.inputs), []
    for cover in dsop.values():
        table = reduce(
            xor if cover.is_exclusive else or_, (oracle.table_of_rows([row], width) for row in cover), 0
        )
        found.append((table ^ oracle.everything(width) * cover.is_negated,) * 2)
    return found


@pytest.mark.parametrize(("format", "kind", "style"), WAYS)
def test_the_file_is_the_function(format, kind, style):
    rng = random.Random(format + kind + style)
    for _ in range(40):
        dsop = random_dsop(rng, kind, rng.choice([1, 3, 6]))
        data, back = audit.render(dsop, "out", format, False, style)
        assert tables(back) == tables(dsop)
        if format not in ("verilog", "latex", "qasm"):
            assert oracle.tables_of(formats.parse(data)) == tables(dsop)


@pytest.mark.parametrize(
    ("format", "kind", "style"), [way for way in WAYS if way[0] in FOR_ABC and way[2] != "casez"]
)
def test_abc_reads_the_same_function(run, tmp_path, format, kind, style):
    rng, dsops, script = random.Random(1), [], ""
    for number in range(5):
        dsops.append(random_dsop(rng, kind))
        kc.write(dsops[-1], tmp_path / f"{number}.{FOR_ABC[format]}", format, style=style)
        script += f"read {number}.{FOR_ABC[format]}; strash; write_aiger back{number}.aig; "
    run("abc", "-q", script)
    for number, dsop in enumerate(dsops):
        assert oracle.tables_of(kc.read(tmp_path / f"back{number}.aig")) == tables(dsop)


def test_nesting_factors_and_shares(tmp_path):
    source = kc.parse("f = (a | b) & (c | d) & e; g = (a | b) & h")
    kc.compile(source, overlap=True, out=tmp_path / "f.aag", style="nested", verify=True)
    assert kc.info(tmp_path / "f.aag").gates == 5


def test_without_steps_for_sharing_each_output_is_still_factored(monkeypatch, tmp_path):
    dsop = random_dsop(random.Random(3), "plain")
    for steps in 0, 300, 1500:
        monkeypatch.setattr("kc.formats.common.nesting.EXTRACTION_STEPS", steps)
        kc.write(dsop, tmp_path / "f.aag", style="nested", verify=True)
        assert oracle.tables_of(kc.read(tmp_path / "f.aag")) == tables(dsop)


@pytest.mark.parametrize(
    "kind", [{}, {"phase": "01"}, {"esop": True}, {"esop": True, "share": True}], ids=str
)
def test_qiskit_simulates_the_oracle(tmp_path, kind):
    from qiskit import qasm3
    from qiskit.quantum_info import Statevector

    source = kc.parse("inputs a, b, c, d; p = !(a & b) ^ c & !d; q = a ? b : c | d")
    dsop = kc.compile(source, out=tmp_path / "oracle.qasm", verify=True, **kind)
    circuit, [(p, _), (q, _)] = qasm3.load(tmp_path / "oracle.qasm"), oracle.tables_of(source)
    for state in range(64):  # the outputs' qubits start at any value
        point = state % 16
        flips = (p >> point & 1) << 4 | (q >> point & 1) << 5
        assert Statevector.from_int(state, 64).evolve(circuit).equiv(Statevector.from_int(state ^ flips, 64))
    controls = sum(len(gate.qubits) - 1 for gate in circuit.data)
    assert controls == sum(cover.literals for cover in dsop.values())


@pytest.mark.parametrize(("format", "kind", "style"), [way for way in WAYS if way[1] != "plain"])
def test_a_lost_inversion_fails_the_proof(monkeypatch, tmp_path, format, kind, style):
    dsop = kc.compile(kc.parse("a & b ^ c"), **({"esop": True} if kind == "esop" else {"phase": "0"}))
    write, wrong = formats.write, replace(dsop["f"], is_negated=not dsop["f"].is_negated)
    monkeypatch.setattr(
        formats, "write", lambda given, *rest: write(replace(given, covers={"f": wrong}), *rest)
    )
    with pytest.raises(kc.VerificationError):
        kc.write(dsop, tmp_path / "out", format, verify=True, style=style)


@pytest.mark.parametrize(
    "flags",
    [
        "--to json --phase auto",
        "--to csv --phase 0",
        "--to expr --esop",
        "--to pla --style nested",
        "--to aiger --style casez",
        "--to blif --ports buses",
        "--to bench --style nested --phase 0",
        "--to pla --esop --keep-latches",
    ],
)
def test_each_format_that_a_refusal_names_works(capfd, tmp_path, flags):
    line = ["compile", "--expr", "a ^ b", "-o", str(tmp_path / "out"), "--verify", *flags.split()]
    assert main(line) == 2
    for format in re.search("use one of (.*)", capfd.readouterr().err)[1].split(", "):
        assert main([*line, "--to", format]) == 0


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--to verilog --style casez --esop", "use another --style"),
        ("--to qasm --overlap", "leave out --overlap"),
        ("--to verilog --style nested --factored", "--style is for lists of cubes"),
        ("--to verilog --style deep", "rows, casez or nested"),
    ],
)
def test_refusal(capfd, flags, words):
    assert main(["compile", "--expr", "a ^ b", *flags.split()]) == 2
    assert words in capfd.readouterr().err
