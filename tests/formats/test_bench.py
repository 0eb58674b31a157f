import oracle
import pytest

from kc import formats

PORTS = "INPUT(p)\ninput( P )\nInput (r) # third\nOUTPUT(y)\n"


@pytest.mark.parametrize(
    ("gate", "function"),
    [
        ("AND(p, P, r)", lambda *x: all(x)),
        ("nand ( p,P , r )", lambda *x: not all(x)),
        ("Or(p, P, r)", lambda *x: any(x)),
        ("NOR(p, P, r)", lambda *x: not any(x)),
        ("XOR(p, P, r)", lambda *x: sum(x) % 2),
        ("XNOR(p, P, r)", lambda *x: sum(x) % 2 == 0),
        ("NOT(P)", lambda p, q, r: not q),
        ("BUFF(t)\nt=BUF(r)", lambda p, q, r: r),
        ("MUX(p, P, r)", lambda p, q, r: q if p else r),
        ("LUT 0x1C (p, P, r)", lambda p, q, r: p + 2 * q + 4 * r in (2, 3, 4)),
        ("vdd", lambda *x: 1),
        ("OR(gnd, p)", lambda p, q, r: p),
    ],
)
def test_gate(computes, gate, function):
    computes(formats.parse(f"{PORTS}y = {gate}"), function)


def test_flip_flops_are_cut_in_file_order(computes):
    netlist = formats.parse("OUTPUT(t)\nt = dff1(s)\ns = DFFRSE(n, gnd, gnd, gnd, gnd)\nn = NOT(t)")
    assert [(latch.state, latch.initial) for latch in netlist.latches] == [("t", 1), ("s", None)]
    computes(netlist, lambda t, s: t, lambda t, s: s, lambda t, s: not t)


@pytest.mark.parametrize(
    "script", ["strash; write_bench -l", "strash; if -K 5; write_bench", "strash; if -K 2; write_bench"]
)
def test_what_abc_writes(run, circuits, tmp_path, script):
    (tmp_path / "in.blif").write_bytes((circuits / "adder4.blif").read_bytes())
    run("abc", "-q", f"read in.blif; {script} out.bench")
    ours, theirs = (formats.read(tmp_path / name) for name in ("in.blif", "out.bench"))
    assert oracle.tables_of(ours) == oracle.tables_of(theirs)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("y = AND(p, s)", "signal s is never driven"),
        ("y = AND(p, y)", "depends on itself"),
        ("p = NOT(r)", "driven twice"),
        ("y = MAJ(p, P, r)", "gate MAJ is unknown"),
        ("y = BUF(p, r)", "takes 1"),
        ("y = AND()", "at least 1"),
        ("y = AND(p r)", "commas"),
        ("y = AND(p, r", "expected INPUT"),
        ("y = LUT(p)", "takes a table"),
        ("y = LUT 0x1ff (p, r)", "too long"),
        (f"y = LUT 0x1 ({', '.join('p' * 40)})", "over the limit"),
        ("y = DFF(p, r)", "expected DFF(DATA)"),
        ("y = DFFRSE(p, r, gnd, gnd, gnd)", "expected DFFRSE"),
    ],
)
def test_refusal(refused, text, words):
    refused("bench", PORTS + text, 5, words)
