"""Each circuit in circuits/ does what its comment says."""

from fractions import Fraction
from itertools import product
from math import prod

import oracle
import pytest

from kc import formats


def points(netlist):
    """Every assignment to the inputs, with the outputs' values there: None for a don't-care."""
    tables = oracle.tables_of(netlist)
    for point in range(1 << len(netlist.inputs)):
        values = {name: point >> k & 1 for k, name in enumerate(netlist.inputs)}
        results = [must >> point & 1 if not (must ^ may) >> point & 1 else None for must, may in tables]
        yield values, results


def number(values, pattern, width):
    return sum(values[pattern.format(k)] << k for k in range(width))


def bits(value, width):
    return [value >> k & 1 for k in range(width)]


def alu_slice(v):
    total = v["a"] + v["b"] + v["cin"]
    results = [v["a"] & v["b"], v["a"] | v["b"], v["a"] ^ v["b"], total]
    return bits(results[number(v, "op{}", 2)], 2)


def comparator(v):
    a, b = number(v, "a{}", 3), number(v, "b{}", 3)
    return [a < b, a == b, a > b]


def seven_segment(v):
    dark = {"a": "14", "b": "56", "c": "2", "d": "147", "e": "134579", "f": "1237", "g": "017"}
    digit = number(v, "d{}", 4)
    return [str(digit) not in digits if digit < 10 else None for digits in dark.values()]


def priority(v):
    requests = number(v, "r{}", 4)
    return [*bits(max(requests.bit_length() - 1, 0), 2), requests > 0]


def colouring(v):
    edges = (0, 1), (1, 2), (2, 3), (3, 0), (1, 3)
    proper = (c for c in product(range(3), repeat=4) if all(c[a] != c[b] for a, b in edges))
    return [any(list(v.values()) == bits(1 << c[0], 3) + bits(1 << c[2], 3) for c in proper)]


def detector(v):
    seen = "1101"[: number(v, "q{}", 2)] + str(v["x"])
    return [seen == "1101", *bits(max(k for k in range(4) if seen.endswith("1101"[:k])), 2)]


def lift(v):
    up, down, door_open, overload = v.values()
    motors = [0, 0] if door_open or overload else [None, None] if up and down else [up, down]
    return [*motors, overload]


MEANINGS = {
    "adder4.blif": lambda v: bits(number(v, "a{}", 4) + number(v, "b{}", 4) + v["cin"], 5),
    "alu_slice.expr": alu_slice,
    "colouring.cnf": colouring,
    "comparator3.bench": comparator,
    "detector.blif": detector,
    "fault_tree.cnf": lambda v: [v["1"] or (v["2"] and v["3"]) or (v["4"] and v["5"])],
    "lift.csv": lift,
    "majority5.pla": lambda v: [sum(v.values()) >= 3],
    "multiplier3.v": lambda v: bits(number(v, "a[{}]", 3) * number(v, "b[{}]", 3), 6),
    "mux4.blif": lambda v: [v["dcba"[2 * v["e"] + v["f"]]]],
    "parity8.aag": lambda v: [sum(v.values()) % 2],
    "pumps.nnf": lambda v: [v["1"] or (v["2"] and v["3"])],
    "priority4.json": priority,
    "seven_segment.pla": seven_segment,
}


@pytest.mark.parametrize("name", MEANINGS)
def test_circuit_has_its_meaning(name, circuits, tool):
    if name.endswith(".v"):
        tool("yosys")
    netlist = formats.read(circuits / name)
    assert not netlist.notes
    for values, results in points(netlist):
        assert results == MEANINGS[name](values), values


def test_adder_has_its_ports_in_order(circuits):
    adder = formats.read(circuits / "adder4.blif")
    assert " ".join(adder.inputs + adder.outputs) == "a0 a1 a2 a3 b0 b1 b2 b3 cin s0 s1 s2 s3 cout"


def test_fault_tree_weights_give_its_failure_probability(circuits):
    tree = formats.read(circuits / "fault_tree.cnf")
    failures = (values for values, [fails] in points(tree) if fails)
    probability = sum(prod(tree.weights[name][bit] for name, bit in values.items()) for values in failures)
    assert probability == 1 - Fraction("0.999") * (1 - Fraction("0.05") ** 2) * (1 - Fraction("0.001"))
