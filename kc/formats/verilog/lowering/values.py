"""Verilog's four values, and what its operators make of them.

An operand that is x or z leaves a result known only where the other operands decide it.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from kc.formats.common.gates import Gate
from kc.formats.common.undefined import MOST_OPERANDS, through
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Graph


class Value(NamedTuple):
    """Edges of a graph. For most nets the last two are FALSE, and cost no gate."""

    bit: int  # where the value is not known, what it would be if each x and z had begun as 0
    unknown: int = FALSE  # it is x or z
    floats: int = FALSE  # it is z


LOW, HIGH, UNKNOWN, FLOATING = Value(FALSE), Value(TRUE), Value(FALSE, TRUE), Value(FALSE, TRUE, TRUE)

_CACHED_GATES = 1 << 12  # more than a library has distinct functions

Operator = Callable[[Graph, Sequence[Value]], Value]


def buffer(graph: Graph, operands: Sequence[Value]) -> Value:
    return operands[0]


def inverse(graph: Graph, operands: Sequence[Value]) -> Value:
    return Value(operands[0].bit ^ 1, operands[0].unknown)


def conjunction(graph: Graph, operands: Sequence[Value]) -> Value:
    bits, unknowns, _ = zip(*operands, strict=True)
    if not any(unknowns):
        return Value(graph.all_of(bits))
    may_be_one = graph.all_of(list(map(graph.disjoin, bits, unknowns)))
    return Value(graph.all_of(bits), graph.conjoin(may_be_one, graph.any_of(unknowns)))


def disjunction(graph: Graph, operands: Sequence[Value]) -> Value:
    bit, unknown, _ = conjunction(graph, [Value(bit ^ 1, unknown) for bit, unknown, _ in operands])
    return Value(bit ^ 1, unknown)


def exclusive_or(graph: Graph, operands: Sequence[Value]) -> Value:
    a, b = operands
    return Value(graph.differ(a.bit, b.bit), graph.disjoin(a.unknown, b.unknown))


def case_equality(graph: Graph, operands: Sequence[Value]) -> Value:
    """`===`, which is never x."""
    a, b = operands
    is_other_bit = graph.conjoin(graph.differ(a.bit, b.bit), a.unknown ^ 1)
    differences = is_other_bit, graph.differ(a.unknown, b.unknown), graph.differ(a.floats, b.floats)
    return Value(graph.any_of(differences) ^ 1)


def bit_alone(graph: Graph, operands: Sequence[Value]) -> Value:
    return Value(operands[0].bit)


def any_unknown(graph: Graph, operands: Sequence[Value]) -> Value:
    return Value(graph.any_of([operand.unknown for operand in operands]))


def unknown_where(graph: Graph, operands: Sequence[Value]) -> Value:
    """The first operand, but x where the second is 1."""
    value, is_unknown = operands[0], operands[1].bit
    unknown = graph.disjoin(value.unknown, is_unknown)
    return Value(value.bit, unknown, graph.conjoin(value.floats, is_unknown ^ 1))


def selection(graph: Graph, operands: Sequence[Value]) -> Value:
    """Over pairs of a condition and its value, and then a default. No two conditions are 1 together.

    A z is passed on. Where a condition is unknown, the result is what all the values in question agree on.
    """
    conditions, values = operands[:-1:2], [*operands[1::2], operands[-1]]
    taken = [condition.bit for condition in conditions]
    taken.append(graph.any_of(taken) ^ 1)

    def any_where(edges: Sequence[int], places: Sequence[int]) -> int:
        return edges[0] if len(set(edges)) == 1 else graph.any_of(list(map(graph.conjoin, places, edges)))

    bits, unknowns, floating = zip(*values, strict=True)
    bit = any_where(bits, taken)
    if not any(condition.unknown for condition in conditions):
        return Value(bit, any_where(unknowns, taken), any_where(floating, taken))
    possible = [graph.disjoin(condition.bit, condition.unknown) for condition in conditions]
    possible.append(graph.any_of([_is(graph, condition, 1) for condition in conditions]) ^ 1)
    may_be = (any_where([_is(graph, value, other) ^ 1 for value in values], possible) for other in (0, 1))
    may_be_driven = any_where([edge ^ 1 for edge in floating], possible)
    return Value(bit, graph.all_of(list(may_be)), may_be_driven ^ 1)


def resolution(kind: str, graph: Graph, drivers: Sequence[Value]) -> Value:
    """A net with these drivers. A 0 wins on a `wand`, and a 1 on a `wor`. On a `wire`, a conflict is x."""
    floats = graph.all_of([driver.floats for driver in drivers])
    if kind == "wand":
        raised = [Value(graph.disjoin(one.bit, one.floats), _is_x(graph, one)) for one in drivers]
        bit, unknown, _ = conjunction(graph, raised)
    else:
        lowered = [Value(graph.conjoin(one.bit, one.floats ^ 1), _is_x(graph, one)) for one in drivers]
        bit, unknown, _ = disjunction(graph, lowered)
        if kind != "wor":
            conflict = graph.conjoin(bit, graph.any_of([_is(graph, driver, 0) for driver in drivers]))
            unknown = graph.any_of([conflict, *(driver.unknown for driver in lowered)])
    return Value(graph.conjoin(bit, floats ^ 1), graph.disjoin(unknown, floats), floats)


def unless_floating(graph: Graph, operands: Sequence[Value]) -> Value:
    """The first operand, and where that is z the second: a pull, or what drives an inout from outside."""
    own, weaker = operands
    return selection(graph, [Value(own.floats), weaker, Value(own.bit, _is_x(graph, own))])


@lru_cache(maxsize=_CACHED_GATES)
def of_gate(gate: Gate) -> Operator:
    """For a cell of a library. A wide one is x if any operand is."""

    def operator(graph: Graph, operands: Sequence[Value]) -> Value:
        bit = gate(graph, [operand.bit for operand in operands])
        unknown = any_unknown(graph, operands).bit
        if unknown != FALSE and len(operands) <= MOST_OPERANDS:
            rails = [(_is(graph, operand, 0), _is(graph, operand, 1)) for operand in operands]
            unknown = graph.conjoin(unknown, graph.disjoin(*through(graph, gate, rails)) ^ 1)
        return Value(bit, unknown)

    return operator


def _is(graph: Graph, value: Value, bit: int) -> int:
    return graph.conjoin(value.bit ^ bit ^ 1, value.unknown ^ 1)


def _is_x(graph: Graph, value: Value) -> int:
    return graph.conjoin(value.unknown, value.floats ^ 1)
