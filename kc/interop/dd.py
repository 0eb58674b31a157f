"""The functions of dd.cudd and dd.autoref."""

from functools import partial, reduce
from typing import Any

from kc.interop import require_complete
from kc.logic.formula import operands_first
from kc.logic.netlist import TRUE, Netlist, Output
from kc.logic.sop import Sop
from kc.native._core import Graph


def from_function(function: Any) -> Netlist:
    """The inputs are all the variables of the function's manager, in the order of their declaration."""
    manager = function.bdd
    names = tuple(getattr(manager, "_index_of_var", manager.vars))  # dd.cudd's `vars` is a set
    graph = Graph(len(names))
    inputs = {name: graph.input(index) for index, name in enumerate(names)}
    edges: list[int] = []
    for node, operands in operands_first(function, lambda u: () if u.var is None else (u.high, u.low), int):
        edge = graph.choose(inputs[node.var], *(edges[at] for at in operands)) if operands else TRUE
        edges.append(edge ^ node.negated)
    return Netlist("bdd", graph, tuple(map(str, names)), (Output("f", edges[-1]),))


def to_function(cover: Sop, manager: Any = None) -> Any:
    """The cover in `manager`, or in a new one. Inputs that the manager lacks are declared."""
    require_complete(cover)
    if manager is None:
        import dd

        manager = dd.BDD()
    manager.declare(*cover.inputs)
    literals = [{"1": variable, "0": ~variable} for variable in map(manager.var, cover.inputs)]
    add = partial(manager.apply, "xor" if cover.is_exclusive else "or")
    sums: list[Any] = []  # of 2**k cubes each, for falling k, so that the disjunction is balanced
    for number, row in enumerate(cover, 1):
        value = manager.true
        for k in reversed(cover.support):
            if row[k] != "-":
                value &= literals[k][row[k]]
        for _ in range((number & -number).bit_length() - 1):
            value = add(value, sums.pop())
        sums.append(value)
    total = reduce(add, reversed(sums), manager.false)
    return ~total if cover.is_negated else total
