"""Multiplies gates out to cubes.

Every rule is exact, so the cubes are the gates' function whatever wrote them. For gates that were made from
cubes, by nesting or without it, they are about as many as those.
"""

from collections import Counter
from collections.abc import Iterator

from kc.formats.source import Source
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Graph
from kc.verification.readback.products import Cover, Product, cover_of

BATCH = 1 << 16  # gates at a time, so that Ctrl-C is prompt
# Gates that were made from k cubes give at most this many times k + 1, before pairs of them cancel.
MOST_GROWTH = 16


def expanded(whole: Graph, root: int, is_exclusive: bool, expected: int, source: Source) -> Cover:
    """Cubes whose OR is `root`, or whose XOR is."""
    graph, origin, [root] = whole.cone([root])
    products = Counter[Product]()
    for number, product in enumerate(_Expansion(graph, is_exclusive).products(root)):
        if number > MOST_GROWTH * (expected + 1):
            raise source.error("an output is no sum of products")
        if not any(literal ^ 1 in product for literal in product):
            products[
                tuple(sorted(2 * origin[literal // 2 - 1] + 2 + literal % 2 for literal in product))
            ] += 1
    return cover_of([product for product, uses in products.items() if uses % 2 or not is_exclusive], source)


class _Expansion:
    def __init__(self, graph: Graph, is_exclusive: bool) -> None:
        self.first_gate = 2 * graph.inputs + 2
        starts = range(0, len(graph), BATCH)
        self.gates = [gate for start in starts for gate in graph.gates(start, start + BATCH)]
        self.is_exclusive = is_exclusive

    def products(self, root: int) -> Iterator[set[int]]:
        """Each path chooses one term of every sum that it meets."""
        paths = [(set[int](), [root])]  # the literals so far, and the factors that are left
        while paths:
            literals, factors = paths.pop()
            while factors and FALSE not in literals:
                if (edge := factors.pop()) < self.first_gate:
                    literals.add(edge)
                elif edge & 1 or (self.is_exclusive and self._xor_at(edge)):
                    terms = self._xored(edge) if self.is_exclusive else self._ored(edge)
                    paths += ((literals.copy(), [*factors, term]) for term in terms)
                    break
                else:
                    factors += self._operands(edge)
            else:
                if FALSE not in literals:
                    yield literals - {TRUE}

    def _operands(self, edge: int) -> list[int]:
        return self.gates[edge - self.first_gate >> 1]

    def _ored(self, edge: int) -> Iterator[int]:
        """The terms of a negated AND, by De Morgan's law, from the last."""
        pending = [edge]
        while pending:
            if (edge := pending.pop()) & 1 and edge > self.first_gate:
                pending += (operand ^ 1 for operand in self._operands(edge))
            else:
                yield edge

    def _xored(self, edge: int) -> list[int]:
        """Terms that are no XOR, and no negated gate: such a negation is an XOR with 1."""
        terms, pending, has_one = [], [edge], False
        while pending:
            if (edge := pending.pop()) >= self.first_gate and edge & 1:
                has_one, edge = not has_one, edge ^ 1
            if edge >= self.first_gate and (operands := self._xor_at(edge)):
                pending += operands
            else:
                terms.append(edge)
        literal = next((place for place, term in enumerate(terms) if term < self.first_gate), None)
        if has_one and literal is not None:
            terms[literal] ^= 1
        return terms + [TRUE] * (has_one and literal is None)

    def _xor_at(self, gate: int) -> list[int] | None:
        """a and b, if the gate is !(a & b) & !(!a & !b)."""
        left, right = self._operands(gate)
        if not (left & right & 1 and min(left, right) > self.first_gate):
            return None
        operands = self._operands(left)
        return operands if [operand ^ 1 for operand in operands] == self._operands(right) else None
