"""Formulas built in Python with `&`, `|`, `^` and `~`."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NoReturn, TypeVar

from kc.errors import InputError
from kc.logic.netlist import FALSE, TRUE, UNORDERED, Netlist, Output
from kc.native._core import Graph

Node = TypeVar("Node")
# For each node of a formula: its label, its operands' positions, and its serial.
_Flat = list[tuple[str, list[int], int | None]]

_serials = count()


@dataclass(frozen=True, eq=False, repr=False)
class Formula:
    """An immutable Boolean formula. Start from `variables`; True, False, 1 and 0 mix in as constants."""

    _label: str  # a variable's name, or else an operator or a constant
    _operands: tuple["Formula", ...] = ()
    _serial: int | None = None  # for a variable, when it was created

    def __and__(self, other: "Formula | int") -> "Formula":
        return self._combine("&", other)

    def __or__(self, other: "Formula | int") -> "Formula":
        return self._combine("|", other)

    def __xor__(self, other: "Formula | int") -> "Formula":
        return self._combine("^", other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> "Formula":
        return Formula("~", (self,))

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula has no truth value; write & | ~ for and, or, not, and compile the result")

    def __repr__(self) -> str:
        return f"<Formula {self._spell(depth=5)}>"

    def __reduce__(self) -> tuple[Callable[[_Flat], "Formula"], tuple[_Flat]]:
        """Pickling and copying would recurse once for each level of the tree, so they get a flat list."""
        nodes = operands_first(self, lambda node: node._operands, id)
        return _rebuilt, ([(node._label, operands, node._serial) for node, operands in nodes],)

    def _combine(self, operator: str, other: object) -> "Formula":
        if isinstance(other, int) and other in (0, 1):
            other = Formula(str(int(other)))
        if not isinstance(other, Formula):
            raise TypeError(
                f"a formula combines with formulas, 0 and 1, not with this {type(other).__name__}"
            )
        return Formula(operator, (self, other))

    def _spell(self, depth: int) -> str:
        if not self._operands:
            return self._label
        if depth == 0:
            return "..."
        parts = [operand._spell(depth - 1) for operand in self._operands]
        return f"~{parts[0]}" if len(parts) == 1 else f"({parts[0]} {self._label} {parts[1]})"


def _rebuilt(flat: _Flat) -> Formula:
    nodes: list[Formula] = []
    for label, operands, serial in flat:
        nodes.append(Formula(label, tuple(nodes[operand] for operand in operands), serial))
    return nodes[-1]


def variables(names: str | Iterable[str]) -> tuple[Formula, ...]:
    """A variable for each name: of `"a b c"`, of `"a,b,c"`, or of a list, where a name may hold anything.

    The inputs of a formula are in the order in which their variables were created. Equal names are one input.
    """
    names = names.replace(",", " ").split() if isinstance(names, str) else list(names)
    for name in names:
        if not isinstance(name, str) or not name:
            raise InputError(f"a variable needs a name, not {name!r}")
    return tuple(Formula(name, (), next(_serials)) for name in names)


def netlist_of(formula: Formula) -> Netlist:
    """A netlist with the one output f."""
    nodes = operands_first(formula, lambda node: node._operands, id)
    created = sorted((node._serial, node._label) for node, _ in nodes if node._serial is not None)
    names = tuple(dict.fromkeys(name for _, name in created))
    graph, place = Graph(len(names)), {name: index for index, name in enumerate(names)}
    gates = {"&": graph.conjoin, "|": graph.disjoin, "^": graph.differ}
    edges: list[int] = []
    for node, operands in nodes:
        match [edges[operand] for operand in operands]:
            case [a, b]:
                edges.append(gates[node._label](a, b))
            case [a]:
                edges.append(a ^ 1)
            case _ if node._serial is None:
                edges.append(TRUE if node._label == "1" else FALSE)
            case _:
                edges.append(graph.input(place[node._label]))
    return Netlist("formula", graph, names, (Output("f", edges[-1]),), naming=UNORDERED)


def operands_first(
    root: Node, operands_of: Callable[[Node], Sequence[Node]], key: Callable[[Node], Hashable]
) -> list[tuple[Node, list[int]]]:
    """Each node of a shared tree once, after its operands and with their positions. The root is last."""
    nodes: list[tuple[Node, list[int]]] = []
    positions: dict[Hashable, int] = {}
    pending = [root]
    while pending:
        if key(node := pending.pop()) in positions:
            continue
        operands = operands_of(node)
        if waiting := [operand for operand in operands if key(operand) not in positions]:
            pending += node, *reversed(waiting)
        else:
            positions[key(node)] = len(nodes)
            nodes.append((node, [positions[key(operand)] for operand in operands]))
    return nodes
