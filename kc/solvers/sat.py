"""SAT queries on a graph, solved by python-sat within a budget of conflicts."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count

from kc.native._core import Graph
from kc.solvers.effort import EffortExceeded
from kc.solvers.target import Point

CONFLICTS = 50_000  # for each unit of effort; enough for easy queries, so that hard ones soon yield to BDDs
CUBE_COST = 100  # finding and shrinking a model is charged as this many conflicts


def literals_of(point: Point) -> list[int]:
    return [index + 1 if value else -index - 1 for index, value in point.items()]


def find_model(graph: Graph, roots: Sequence[int], effort: int) -> Point | None:
    """A point at which all the roots are 1."""
    sat = SatSolver(graph, frozenset(), effort * CONFLICTS)
    return sat.find(list(map(sat.literal, roots)))


class SatSolver:
    """An incremental solver in which input k is variable k + 1. A gate is encoded when it is first used."""

    def __init__(self, graph: Graph, hidden: frozenset[int], conflicts: int) -> None:
        from pysat.solvers import Glucose4

        self.solver = Glucose4()
        self.graph, self.hidden, self.conflicts = graph, hidden, conflicts
        self.gates = graph.gates()
        self.uses = Counter(edge >> 1 for edge in chain(*self.gates))
        self.fresh = count(graph.inputs + 1)
        self.variables = {node: node or next(self.fresh) for node in range(graph.inputs + 1)}
        self.guards: dict[int, int] = {}  # for a root, the activation literal of its blocking clauses
        self.solver.add_clause([-self.variables[0]])

    def literal(self, edge: int) -> int:
        variables, pending = self.variables, [edge >> 1]
        while pending:
            if (node := pending.pop()) in variables:
                continue
            operands = self._operands(node)
            if missing := [operand >> 1 for operand in operands if operand >> 1 not in variables]:
                pending += node, *missing
                continue
            gate = variables[node] = next(self.fresh)
            literals = list(map(self._encoded, operands))
            self.solver.append_formula([-gate, literal] for literal in literals)
            self.solver.add_clause([gate, *[-literal for literal in literals]])
        return self._encoded(edge)

    def _operands(self, node: int) -> list[int]:
        """A fan-out-free tree of AND gates is one wide gate, so a clause is one clause again."""
        first_gate = self.graph.inputs + 1
        operands, pending = [], list(self.gates[node - first_gate])
        while pending:
            edge = pending.pop()
            if edge & 1 or edge >> 1 in self.variables or self.uses[edge >> 1] != 1:
                operands.append(edge)
            else:
                pending += self.gates[(edge >> 1) - first_gate]
        return operands

    def _encoded(self, edge: int) -> int:
        return -self.variables[edge >> 1] if edge & 1 else self.variables[edge >> 1]

    def satisfiable(self, assumptions: Sequence[int]) -> bool:
        left = self.conflicts - self.solver.accum_stats()["conflicts"]
        if left > 0:
            self.solver.conf_budget(left)
            if (answer := self.solver.solve_limited(assumptions)) is not None:
                return bool(answer)
        raise EffortExceeded

    def find(self, assumptions: Sequence[int]) -> Point | None:
        """Values for all the inputs that satisfy the assumptions."""
        if not self.satisfiable(assumptions):
            return None
        return {abs(literal) - 1: literal > 0 for literal in self.solver.get_model()[: self.graph.inputs]}

    def backbone(self, assumptions: Sequence[int], inputs: Iterable[int]) -> Point | None:
        """Those of `inputs` that have one value in all models of the assumptions. None if UNSAT."""
        if (model := self.find(assumptions)) is None:
            return None
        backbone, unsure = {}, {index: model[index] for index in inputs}
        while unsure:
            index, value = unsure.popitem()
            self.conflicts -= 1
            if (model := self.find([*assumptions, *literals_of({index: not value})])) is None:
                backbone[index] = value
            else:
                unsure = dict(unsure.items() & model.items())
        return backbone

    def block(self, cubes: Iterable[Sequence[int]], guard: int) -> None:
        """While `guard` is assumed, no model lies in these cubes."""
        for cube in cubes:
            self.solver.add_clause([-guard, *[-literal for literal in cube]])

    def outside(self, root: int, assumptions: Sequence[int]) -> Point | None:
        """A point that satisfies the assumptions, and at which no hidden values make `root` true.

        This is CEGAR: a candidate for which some do is generalised to a cube, which is blocked.
        """
        holds = self.literal(root)
        if not self.hidden:
            return self.find([*assumptions, -holds])
        guard = self.guards.setdefault(root, next(self.fresh))
        while (candidate := self.find([guard, *assumptions, -holds])) is not None:
            candidate = self._visible(candidate)
            if (model := self.find([*literals_of(candidate), holds])) is None:
                return candidate
            self.block([literals_of(self._shrink(model, holds))], guard)
        return None

    def cubes(self, root: int) -> Iterator[Point]:
        """Cubes, which may overlap, whose union is `root` with the hidden inputs quantified away."""
        holds, guard = self.literal(root), next(self.fresh)
        while (model := self.find([guard, holds])) is not None:
            cube = self._shrink(model, holds)
            self.block([literals_of(cube)], guard)
            yield cube

    def _shrink(self, model: Point, holds: int) -> Point:
        """The part of `model` that refutes the negation of `holds`, less the hidden inputs."""
        self.conflicts -= CUBE_COST
        hidden_first = sorted(literals_of(model), key=lambda literal: abs(literal) - 1 not in self.hidden)
        if self.satisfiable([-holds, *hidden_first]):
            raise AssertionError("a total assignment must decide every gate")
        core = set(self.solver.get_core() or ())
        needed = (literal for literal in hidden_first if literal in core)
        return self._visible({abs(literal) - 1: literal > 0 for literal in needed})

    def _visible(self, point: Point) -> Point:
        return {index: value for index, value in point.items() if index not in self.hidden}
