"""pyeda's expressions, truth tables and decision diagrams."""

import re
from collections.abc import Sequence
from functools import reduce
from typing import Any

from pyeda.boolalg import bdd, boolfunc, expr, exprnode, table

from kc.errors import InputError
from kc.interop import require_complete
from kc.logic.formula import operands_first
from kc.logic.netlist import FALSE, TRUE, Netlist, Output
from kc.logic.sop import Sop
from kc.native._core import Graph

MOST_TABLE_INPUTS = 20  # a million entries, each of which passes through Python

_INDEXED = re.compile(r"(.+)\[((?:0|[1-9][0-9]{0,17})(?:,(?:0|[1-9][0-9]{0,17}))*)\]", re.DOTALL)
_LEAVES = exprnode.ZERO, exprnode.ONE, exprnode.VAR, exprnode.COMP


def from_expression(expression: Any) -> Netlist:
    """The inputs are in pyeda's order, which is that of their creation."""
    nodes = operands_first(
        expression.node, lambda node: () if node.kind() in _LEAVES else node.data(), exprnode.ExprNode.id
    )
    literals = [node.data() for node, _ in nodes if node.kind() in (exprnode.VAR, exprnode.COMP)]
    graph, inputs, names = _declare({abs(literal) for literal in literals})
    edges: list[int] = []
    for node, operands in nodes:
        if node.kind() in (exprnode.VAR, exprnode.COMP):
            edges.append(inputs[abs(node.data())] ^ (node.data() < 0))
        else:
            edges.append(_gate(graph, node.kind(), [edges[operand] for operand in operands]))
    return Netlist("expression", graph, names, (Output("f", edges[-1]),))


def _gate(graph: Graph, kind: int, edges: list[int]) -> int:
    match kind:
        case exprnode.ZERO | exprnode.OP_OR:
            return graph.any_of(edges)
        case exprnode.ONE | exprnode.OP_AND:
            return graph.all_of(edges)
        case exprnode.OP_XOR:
            return reduce(graph.differ, edges, FALSE)
        case exprnode.OP_EQ:
            return graph.disjoin(graph.all_of(edges), graph.any_of(edges) ^ 1)
        case exprnode.OP_NOT:
            return edges[0] ^ 1
        case exprnode.OP_IMPL:
            return graph.disjoin(edges[0] ^ 1, edges[1])
    return graph.choose(*edges)


def from_bdd(diagram: Any) -> Netlist:
    nodes = operands_first(diagram.node, lambda node: (node.hi, node.lo) if node.root > 0 else (), id)
    graph, inputs, names = _declare({node.root for node, operands in nodes if operands})
    edges: list[int] = []
    for node, operands in nodes:
        if operands:
            edges.append(graph.choose(inputs[node.root], *(edges[operand] for operand in operands)))
        else:
            edges.append(TRUE if node is bdd.BDDNODEONE else FALSE)
    return Netlist("bdd", graph, names, (Output("f", edges[-1]),))


def _declare(numbers: set[int]) -> tuple[Graph, dict[int, int], tuple[str, ...]]:
    """A graph over the variables that pyeda knows by these numbers, the edge for each, and their names."""
    variables = sorted(
        (v for v in boolfunc.VARIABLES.values() if v.uniqid in numbers), key=lambda v: v.uniqid
    )
    graph = Graph(len(variables))
    return graph, {v.uniqid: graph.input(index) for index, v in enumerate(variables)}, _names(variables)


def _names(variables: Sequence[Any]) -> tuple[str, ...]:
    names = tuple(map(str, variables))
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"two different pyeda variables are both written {twice}")
    return names


def from_truth_table(source: Any) -> Netlist:
    graph = Graph(len(source.inputs))

    def where(code: int) -> int:
        edges = [TRUE if entry == code else FALSE for entry in source.pcdata]
        for condition in map(graph.input, range(graph.inputs)):
            halves = zip(edges[::2], edges[1::2], strict=True)
            edges = [low if low == high else graph.choose(condition, high, low) for low, high in halves]
        return edges[0]

    output = Output("f", where(table.PC_ONE), where(table.PC_DC))
    return Netlist("table", graph, _names(source.inputs), (output,))


def _variable(name: str) -> Any:
    """The variable that pyeda writes as `name`: `top.a[0]` has two names and an index."""
    indexed = _INDEXED.fullmatch(name)
    stem, indices = (indexed[1], tuple(map(int, indexed[2].split(",")))) if indexed else (name, ())
    return expr.exprvar(tuple(reversed(stem.split("."))), indices)


def to_expression(cover: Sop) -> Any:
    """An Or or a Xor of one And for each cube, under a Not if the cover is negated."""
    require_complete(cover)
    literals = [{"1": variable, "0": ~variable} for variable in map(_variable, cover.inputs)]
    products = ([literals[k][row[k]] for k in cover.support if row[k] != "-"] for row in cover)
    add = expr.Xor if cover.is_exclusive else expr.Or
    total = add(*(expr.And(*product, simplify=False) for product in products), simplify=False)
    return expr.Not(total, simplify=False) if cover.is_negated else total


def to_truth_table(cover: Sop) -> Any:
    require_complete(cover)
    if len(cover.inputs) > MOST_TABLE_INPUTS:
        raise InputError(f"a truth table takes at most {MOST_TABLE_INPUTS} inputs, not {len(cover.inputs)}")
    entries = bytearray(1 << len(cover.inputs))
    for row in cover:
        points = [0]
        for k, value in enumerate(row):
            ones = [point | 1 << k for point in points] if value != "0" else []
            points = ones if value == "1" else points + ones
        for point in points:
            entries[point] = entries[point] ^ 1 if cover.is_exclusive else 1
    if cover.is_negated:
        entries = bytearray(entry ^ 1 for entry in entries)
    return table.truthtable(list(map(_variable, cover.inputs)), entries)
