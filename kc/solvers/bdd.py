"""Decision diagrams of cones and covers, on dd, within a budget of nodes."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, groupby
from math import prod
from operator import itemgetter
from typing import Any

from kc.native._core import Cubes, Graph
from kc.solvers.effort import EffortExceeded
from kc.solvers.rows import DASH, columns_of, point_of, rows_of, sample_of
from kc.solvers.target import Point, Target, conjuncts_of

Bdd = Any  # a Function of dd.cudd or of dd.autoref
Factors = list[tuple[int, Bdd]]  # a conjunction not yet multiplied out; each with its number of operands

NODES, SWAPS = 30_000, 50_000  # for each unit of effort; few, so that a first attempt fails fast
CUBE_NODES = 5  # more for each cube of a cover, whose diagram grows with it
MOST_NODES = 1 << 25  # two gigabytes
NODE_BYTES, VARIABLE_BYTES, BASE_BYTES = 64, 2500, 1 << 19  # CUDD's, with its tables and its cache
MEMORY_ESTIMATE = 1 << 28  # bytes, from which CUDD sizes its tables until `_allow` sets their limits
MOST_SIFTED = 1000  # variables; the swaps of sifting grow with their square
LEAST_SIFTED = 2 * NODES  # a smaller attempt is meant to fail fast
MOST_SUFFIXES = 50_000  # in the cache, which keeps their diagrams alive
LEAST_TRIE_COLUMNS, TRIE_DEPTH = 6, 32  # few columns make heads repeat; the depth bounds the recursion


@contextmanager
def diagrams(target: Target, effort: int, cover_rows: Sequence[bytes] = ()) -> Iterator["Diagrams"]:
    """Diagrams that raise EffortExceeded past what `effort` allows.

    `cover_rows` are a cover of the function. The more there are, the larger its diagram may be, and
    they give the order: a cover that came from a search has literals most often where that branched first.
    """
    if effort * NODES > MOST_NODES:
        raise EffortExceeded
    nodes = effort * (NODES + len(target.graph)) + CUBE_NODES * len(cover_rows)
    order = _input_order(target.graph, target.roots)
    if cover_rows:
        order.sort(key=[column.count(DASH) for column in columns_of(sample_of(cover_rows))].__getitem__)
    sifts = not cover_rows and nodes >= LEAST_SIFTED and len(order) <= MOST_SIFTED
    try:
        yield Diagrams(target, order, min(nodes, MOST_NODES), effort * SWAPS if sifts else 0)
    except ValueError as error:
        if "NULL" in str(error):  # how dd says that CUDD has reached its limit
            raise EffortExceeded from None
        raise


class Diagrams:
    """A manager in which the variable named `str(k)` is input k of the target."""

    def __init__(self, target: Target, order: list[int], nodes: int, swaps: int) -> None:
        self.target, self.nodes = target, 0
        try:
            from dd import cudd
        except ImportError:
            from dd import autoref

            self.manager, self.is_native = autoref.BDD(), False
        else:
            self.manager, self.is_native = cudd.BDD(MEMORY_ESTIMATE, nodes // 4), True
            self.manager.configure(reordering=swaps > 0, max_swaps=swaps)
        self._allow(nodes)  # first, as CUDD settles how far its cache may grow when variables are declared
        self.manager.declare(*map(str, order))
        self.true, self.false = self.manager.true, self.manager.false
        self.variables = [self.manager.var(str(index)) for index in range(len(order))]

    def _allow(self, more_nodes: int) -> None:
        self.nodes = nodes = self.nodes + more_nodes
        if self.is_native:  # CUDD can limit only its memory, but it does so even within one operation
            memory = BASE_BYTES + VARIABLE_BYTES * self.target.graph.inputs + NODE_BYTES * nodes
            self.manager.configure(max_memory=memory, max_cache_hard=nodes // 2, loose_up_to=nodes // 2)

    def conjoin(self, a: Bdd, b: Bdd) -> Bdd:
        if not self.is_native and len(self.manager) > self.nodes:
            raise EffortExceeded
        return a & b

    def disjoin(self, a: Bdd, b: Bdd) -> Bdd:
        return a | b if self.is_native else ~self.conjoin(~a, ~b)

    def differ(self, a: Bdd, b: Bdd) -> Bdd:
        if not self.is_native and len(self.manager) > self.nodes:
            raise EffortExceeded
        return self.manager.apply("xor", a, b)

    def of_roots(self) -> list[Bdd]:
        """A diagram for each root of the target, with the hidden inputs quantified away."""
        roots, graph = self.target.roots, self.target.graph
        if not self.target.hidden:
            return self._of_edges(roots)
        built = {root: self._project(self._of_edges(conjuncts_of(graph, root))) for root in set(roots)}
        return [built[root] for root in roots]

    def _of_edges(self, edges: Sequence[int]) -> list[Bdd]:
        """A chain of AND gates is multiplied out as a balanced tree, and a diagram is dropped once used."""
        graph, support, edges = self.target.graph.cone(edges)
        gates = graph.gates()
        uses = Counter(edge >> 1 for edge in chain(edges, *gates))
        values = {node: [(1, self.variables[index])] for node, index in enumerate(support, 1)}
        values[0] = [(1, self.false)]

        def take(edge: int) -> Factors:
            node = edge >> 1
            uses[node] -= 1
            factors = values[node] if uses[node] else values.pop(node)
            if not edge & 1 and not uses[node]:
                return factors
            value = self._product(factors)
            return [(1, ~value if edge & 1 else value)]

        for node, (a, b) in enumerate(gates, graph.inputs + 1):
            factors, more = take(a), take(b)
            if len(factors) < len(more) or factors[0][0] < more[0][0]:
                factors, more = more, factors
            values[node] = self._merge(factors, more)
        return [self._product(take(edge)) for edge in edges]

    def _merge(self, factors: Factors, more: Factors) -> Factors:
        for size, value in more:
            while factors and factors[-1][0] <= size:
                other_size, other = factors.pop()
                size, value = size + other_size, self.conjoin(other, value)
            factors.append((size, value))
        return factors

    def _product(self, factors: Factors) -> Bdd:
        """Multiplies out in place."""
        while len(factors) > 1:
            factors.append((1, self.conjoin(factors.pop()[1], factors.pop()[1])))
        return factors[0][1]

    def _conjunction(self, values: Iterable[Bdd]) -> Bdd:
        return self._product(self._merge([], [(1, value) for value in values]) or [(1, self.true)])

    def _project(self, conjuncts: list[Bdd]) -> Bdd:
        """Bucket elimination: a hidden input leaves the few conjuncts that hold it, the cheapest first."""
        hidden = set(map(str, self.target.hidden))
        buckets: defaultdict[str, dict[Bdd, int]] = defaultdict(dict)  # the conjuncts and their sizes
        supports: dict[Bdd, set[str]] = {}

        def add(value: Bdd) -> None:
            supports[value], size = value.support & hidden, len(value)
            for name in supports[value]:
                buckets[name][value] = size

        def cost(name: str) -> int:
            return sum(buckets[name].values())

        while conjuncts:
            add(conjuncts.pop())
        queue = sorted((cost(name), name) for name in buckets)
        while queue:
            earlier_cost, name = heapq.heappop(queue)
            if cost(name) > earlier_cost:
                heapq.heappush(queue, (cost(name), name))
            elif bucket := list(buckets[name]):
                for value in bucket:
                    for other in supports.pop(value):
                        del buckets[other][value]
                add(self.manager.exist([name], self._conjunction(bucket)))
        return self._conjunction(supports)

    def of_cubes(self, cubes: Cubes, inputs: Sequence[int], is_exclusive: bool = False) -> Bdd:
        """The union of `cubes`, or else their XOR. Their variables are these inputs."""
        self.manager.configure(reordering=False)  # the rows are about to be sorted by the order
        self._allow(CUBE_NODES * len(cubes))
        levels = [self.manager.level_of_var(str(index)) for index in inputs]
        order = sorted(range(len(inputs)), key=levels.__getitem__)
        columns = sorted(range(len(inputs)), key=order.__getitem__)
        rows = rows_of(cubes, columns, len(inputs))
        rows.sort()
        return _Trie(self, [self.variables[inputs[variable]] for variable in order], is_exclusive).union(
            rows, 0
        )

    def pick(self, value: Bdd) -> Point | None:
        """A cube inside `value`."""
        if value == self.false:
            return None
        point = {}
        while value != self.true:
            low, high = _cofactors(value)
            point[int(value.var)] = low == self.false
            value = high if low == self.false else low
        return point

    def count(self, value: Bdd, weights: Mapping[int, tuple[int, int]]) -> int:
        """The weighted count over the inputs that have weights, which must include the support.

        The weight of the whole space flows from the root and divides at each node. The division is exact,
        since the flow into a node still has the sum of that variable's weights as a factor.
        """
        flows: defaultdict[str | None, Counter[Bdd]] = defaultdict(Counter)
        flows[value.var][value] = prod(sum(pair) or 1 for pair in weights.values())
        for index in sorted(weights, key=lambda index: self.manager.level_of_var(str(index))):
            arrived, total = flows.pop(str(index), Counter()), sum(weights[index])
            if total == 0:  # a path that skips this variable weighs nothing
                flows.clear()
            for node, flow in arrived.items():
                for child, weight in zip(_cofactors(node), weights[index], strict=True):
                    flows[child.var][child] += flow // (total or 1) * weight
        return flows[None][self.true]


class _Trie:
    """Unites sorted rows by splitting them on a few columns at a time. Equal suffixes are built once."""

    def __init__(self, diagrams: Diagrams, variables: list[Bdd], is_exclusive: bool) -> None:
        self.diagrams, self.variables, self.is_exclusive = diagrams, variables, is_exclusive
        self.add = diagrams.differ if is_exclusive else diagrams.disjoin
        self.step = max(LEAST_TRIE_COLUMNS, len(variables) // TRIE_DEPTH)
        self.heads: dict[tuple[int, bytes], Bdd] = {}
        self.suffixes: dict[tuple[bytes, ...], Bdd] = {}

    def union(self, rows: Sequence[bytes], start: int) -> Bdd:
        """The rows have lost their columns before `start`."""
        diagrams, step = self.diagrams, self.step
        if not rows or not rows[0]:
            holds = len(rows) % 2 if self.is_exclusive else len(rows)
            return diagrams.true if holds else diagrams.false
        total = diagrams.false
        for head, group in groupby(rows, itemgetter(slice(step))):
            tails = tuple([row[step:] for row in group])
            if (rest := self.suffixes.get(tails)) is None:
                if len(self.suffixes) > MOST_SUFFIXES:
                    self.suffixes.clear()
                rest = self.suffixes[tails] = self.union(tails, start + step)
            total = self.add(total, self._cube(head, start) & rest)
        return total

    def _cube(self, head: bytes, start: int) -> Bdd:
        if (cube := self.heads.get((start, head))) is None:
            cube = self.diagrams.true
            for index, value in reversed(point_of(head).items()):
                cube &= self.variables[start + index] if value else ~self.variables[start + index]
            self.heads[start, head] = cube
        return cube


def _cofactors(value: Bdd) -> tuple[Bdd, Bdd]:
    return (~value.low, ~value.high) if value.negated else (value.low, value.high)


def _input_order(graph: Graph, roots: Sequence[int]) -> list[int]:
    """Depth first, the shallower operand first: selects go above data, and a chain grows at the top."""
    gates, first_gate = graph.gates(), graph.inputs + 1
    depths = [0] * first_gate
    for a, b in gates:
        depths.append(max(depths[a >> 1], depths[b >> 1]) + 1)
    reached: dict[int, None] = {}
    pending = [*range(1, first_gate), *sorted((root >> 1 for root in roots), key=lambda node: -depths[node])]
    while pending:
        if (node := pending.pop()) not in reached:
            reached[node] = None
            if node >= first_gate:
                a, b = gates[node - first_gate]
                pending += (b >> 1, a >> 1) if depths[a >> 1] <= depths[b >> 1] else (a >> 1, b >> 1)
    return [node - 1 for node in reached if 0 < node < first_gate]
