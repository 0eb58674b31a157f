import random

import oracle
import pytest

from kc import formats
from kc.logic.netlist import Latch


def parse(text):
    """In these tests a semicolon stands for a line end."""
    return formats.parse(text.replace(b";", b"\n"), "aiger")


@pytest.mark.parametrize("spread", [1, 10**12])
def test_ascii_gates_come_in_any_order_and_numbering(spread):
    rng = random.Random(spread)
    for _ in range(30):
        variables = [0, *(spread * v for v in rng.sample(range(1, 40), 24))]
        tables, gates = [0, *(oracle.column(k, 4) for k in range(4))], []
        for own in variables[5:]:
            (a, s), (b, t) = ((rng.randrange(len(tables)), rng.randrange(2)) for _ in "ab")
            tables.append((tables[a] ^ s * 0xFFFF) & (tables[b] ^ t * 0xFFFF))
            gates.append(
                f"{2 * own}{rng.choice(['', '', ' '])} {2 * variables[a] + s} {2 * variables[b] + t}"
            )
        rng.shuffle(gates)
        lines = [f"aag {40 * spread} 4 0 20 20", *(str(2 * v) for v in variables[1:]), *gates]
        assert [must for must, _ in oracle.tables_of(formats.parse("\n".join(lines)))] == tables[5:]


def test_binary_deltas_hold_any_byte():
    netlist = formats.parse(b"aig 202 200 0 2 2\n402\n405\n\x8c\x03\x01\x0d\x0ai1 two\nc\xff\x00")
    assert netlist.graph.gates() == [[5, 6], [381, 391]]
    assert [output.function for output in netlist.functions] == [402, 405]
    assert netlist.inputs[:3] == ("i0", "two", "i2")


def test_bad_states_are_outputs_and_other_properties_are_reported(computes):
    netlist = parse(b"aag 3 1 1 1 1 1 1 1 1;2;4 7;6;3;5;2;2;4;7;6 2 4;b0 alarm;c0 assumed;l0 q;c;o0 no")
    assert netlist.outputs == ("o0", "alarm", "q_next")
    computes(netlist, lambda p, q: p and q, lambda p, q: not p, lambda p, q: not (p and q))
    assert [note.split()[0] for note in netlist.notes] == ["invariant", "justice", "fairness"]


@pytest.mark.parametrize("text", [b"aag 4 0 4 0 0;2 0;4 0 0;6 0 1;8 0 8", b"aig 4 0 4 0 0;0;0 0;0 1;0 8;"])
def test_latch_resets(text):
    expected = tuple(Latch(f"l{k}", f"l{k}_next", initial) for k, initial in enumerate([0, 0, 1, None]))
    assert parse(text).latches == expected


def test_symbols_never_collide():
    netlist = parse(b"aig 5 5 0 0 0;i1 i0;i2 a b;i3 a b\r;i4 \xe9;")
    assert netlist.inputs == ("i0_2", "i0", "a b", "a b_2", "é")
    assert "'a b_2'" in netlist.notes[0]


def test_a_chain_that_is_defined_backwards_needs_no_recursion(computes):
    gates = b"".join(b"%d %d 1;" % (2 * v, 2 * v - 1) for v in range(20_000, 1, -1))
    computes(parse(b"aag 20000 1 0 1 19999;2;40000;" + gates), lambda p: not p)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (b"aag 1 1 0", 1, "expected a header"),
        (b"aag 1 -1 0 0 0", 1, "expected a number"),
        (b"aig 2000000000 0 0 0 2000000000;", 1, "over the limit"),
        (b"aig 2000000000 2000000000 0 0 0;", 1, "over the limit"),
        (b"aig 9000000 0 0 0 9000000;", 1, "too short"),
        (b"aag 9000000 0 0 0 9000000;", 1, "ends where a gate should be"),
        (b"aag 1 0 0 0 0 0 0 1;99999999999;", 2, "ends where a justice"),
        (b"aig 1 2 0 0 0;", 1, "less than"),
        (b"aag 1 1 0 0 0;3", 2, "negated or constant"),
        (b"aag 1 0 0 0 1;0 1 1;", 2, "negated or constant"),
        (b"aag 2 1 0 0 1;2;2 1 1;", 3, "defined twice"),
        (b"aag 3 1 0 0 2;2;4 2 2;6 2 8;", 4, "literal 8 is beyond"),
        (b"aag 3 1 0 0 1;2;4 2 7;", 3, "literal 7 is never defined"),
        (b"aag 2 1 0 1 0;2;4", 3, "never defined"),
        (b"aig 2 1 0 1 0;4;", 2, "never defined"),
        (b"aag 1 0 0 0 1;2 3 1;", 2, "depends on itself"),
        (b"aag 2 1 0 0 1;2;4 2;", 3, "takes 3 numbers"),
        (b"aag 3 1 0 0 1;2;4 2 2;6 2 2;", 4, "no more gates"),
        (b"aag 2 1 1 0 0;2;4 2 2", 3, "resets to"),
        (b"aag 1 1 0 0 0;2;i1 p", 3, "not there"),
        (b"aig 2 1 0 0 1;\x00\x00", 2, "not an earlier literal"),
        (b"aig 2 1 0 0 1;\x02\x03", 2, "not an earlier literal"),
        (b"aig 2 1 0 0 1;\x01\x80", 2, "cut short"),
        (b"aig 2 1 0 0 1;" + b"\xff" * 9, 2, "broken"),
    ],
)
def test_refusal(refused, text, line, words):
    refused("aiger", text.replace(b";", b"\n"), line, words)
