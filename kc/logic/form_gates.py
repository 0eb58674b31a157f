"""Factored forms as wide gates, for a netlist or a drawing."""

from collections.abc import Sequence
from typing import NamedTuple

from kc.logic.factored import EMPTY, EVERYTHING, input_edge
from kc.native._core import Budget, Factored, FormBuilder

GUARD, SUM, PRODUCT = range(3)
FIRST_NODE = 2

Node = tuple[int, int, int]  # a kind and two operands, of which a guard's first is a literal


class Gate(NamedTuple):
    """An OR of operands that exclude each other, or an AND of operands that share no input."""

    is_or: bool
    literals: list[int]
    gates: list[int]


def gates_of(forms: Sequence[Factored], width: int) -> tuple[dict[int, Gate], list[int]]:
    """The gates by their numbers, each after its operands, and the gate of each form.

    Equal parts of several forms are one gate. A node that only one of its own kind uses becomes part of that.
    """
    builder, same = FormBuilder(width), list(map(input_edge, range(width)))
    roots = [builder.graft(form, same, Budget()) for form in forms]
    words = iter(memoryview(bytes(builder)).cast("I")[1:])
    nodes = dict(enumerate(zip(words, words, words, strict=True), FIRST_NODE))
    gate_roots = _gate_roots(nodes, roots)
    return {number: _gate(number, nodes, gate_roots) for number in sorted(gate_roots)}, roots


def _operands(node: Node) -> list[int]:
    kind, a, b = node
    if kind == GUARD:
        return [] if b == EVERYTHING else [b]
    return [a, b]


def _is_literal(node: Node) -> bool:
    return node[0] == GUARD and node[2] == EVERYTHING


def _gate_roots(nodes: dict[int, Node], roots: Sequence[int]) -> set[int]:
    """Those that need a gate of their own."""
    gate_roots, reached = set(roots), set(roots)
    for number, node in reversed(nodes.items()):
        if number not in reached:
            continue
        for operand in _operands(node):
            if _is_literal(nodes[operand]):
                continue
            if operand in reached or (nodes[operand][0] == SUM) != (node[0] == SUM):
                gate_roots.add(operand)
            reached.add(operand)
    return gate_roots


def _gate(top: int, nodes: dict[int, Node], gate_roots: set[int]) -> Gate:
    if top < FIRST_NODE:
        return Gate(top == EMPTY, [], [])
    gate, pending = Gate(nodes[top][0] == SUM, [], []), [top]
    while pending:
        number = pending.pop()
        node = nodes[number]
        if number != top and number in gate_roots and not _is_literal(node):
            gate.gates.append(number)
            continue
        if node[0] == GUARD:
            gate.literals.append(node[1])
        pending += reversed(_operands(node))
    return gate
