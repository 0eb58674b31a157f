"""Covers with the fewest cubes, found and proved with python-sat.

Points that must be covered are independent if no two share an implicant. Each then needs a cube of its own,
so they bound the minimum from below, and only the cubes beyond theirs need counting.
"""

from itertools import combinations

from kc import effort
from kc.compilation.minimize.cardinality import CardinalitySolver
from kc.compilation.minimize.implicants import Implicant, as_cubes, by_point, implicants_of, members, tables
from kc.logic.sop import rows_of
from kc.native._core import Budget, Circuit, Cubes, Graph
from kc.runtime.isolation import isolated


def minimum(
    graph: Graph, must: int, may: int, relevant: int, best: Cubes, disjoint: bool, budget: Budget
) -> tuple[Cubes, bool]:
    """A cover between `must` and `may` that is no worse than `best`, and whether none has fewer cubes.

    The inputs from `relevant` on are quantified existentially. The effort is counted in conflicts.
    """
    if not best:
        return best, True
    table_bits = (1 + graph.inputs + len(graph)) << graph.inputs
    if relevant <= effort.MOST_EXACT_INPUTS and table_bits <= effort.MOST_EXACT_TABLE_BITS:
        return isolated(_search, graph, must, may, best, disjoint, budget=budget)
    if len(best) <= effort.MOST_INDEPENDENT_POINTS and (relevant == graph.inputs or len(best) == 1):
        return best, isolated(_has_independent_points, graph, must, may, best, budget=budget)
    return best, False


def _search(graph: Graph, must: int, may: int, best: Cubes, disjoint: bool) -> tuple[Cubes, bool]:
    width = best.width
    must_table, may_table = tables(graph, [must, may], width)
    if not must_table:
        return Cubes(width), True
    implicants = implicants_of(must_table, may_table, width, primes=not disjoint)
    if implicants is None:
        easy = width == graph.inputs and len(best) <= effort.MOST_INDEPENDENT_POINTS
        return best, easy and _has_independent_points(graph, must, may, best)
    problem = _Covering(implicants, set(members(must_table)), width, disjoint)
    found, proved = problem.fewest_cubes(len(best))
    return min(best, found or best, key=lambda cubes: (len(cubes), cubes.literals)), proved


class _Covering(CardinalitySolver):
    """The choice among implicants, as clauses. Choice c is variable c + 1."""

    def __init__(self, implicants: list[Implicant], must: set[int], width: int, disjoint: bool) -> None:
        holders = by_point(implicants)
        independent = _independent_points({point: holders[point] for point in sorted(must)})
        owned = [variable for point in independent for variable in holders[point]]
        if disjoint:
            exclusive = list(holders.values())
        else:  # such a point may lie in a second cube, which is then chosen as a copy that counts
            exclusive = [holders[point] for point in independent]
            implicants = implicants + [implicants[variable - 1] for variable in owned]
            holders = by_point(implicants)
        super().__init__(len(implicants))
        self.choices, self.bound, self.width = implicants, len(independent), width
        self.extras = sorted(set(range(1, self.top + 1)).difference(owned))
        self.solver.append_formula(_distinct([holders[point] for point in sorted(must)]))
        for group in _distinct(exclusive):
            self.at_most_one(group)
        if not disjoint:
            self.solver.append_formula(exclusive)

    def fewest_cubes(self, known: int) -> tuple[Cubes | None, bool]:
        """The best cover found with at most `known` cubes, and whether no cover has fewer than either."""
        if len(self.extras) * (known - self.bound) > effort.MOST_COUNTER_CLAUSES:
            return None, False
        above = self.totalizer(self.extras, known - self.bound)
        chosen, size, allowance = None, known, self.conflict_limit()
        while size > self.bound:
            answer = self.solve(above, size - self.bound - 1, allowance)
            if answer is None:
                return self._cubes(chosen), False
            if not answer:
                break
            chosen = self._chosen()
            size = len(chosen)
        self.solver.append_formula([[-literal] for literal in above[size - self.bound :]])
        return self._cubes(self._fewest_literals(chosen)), True

    def _fewest_literals(self, chosen: list[int] | None) -> list[int] | None:
        """Among covers of equally many cubes, the one whose cubes fall least short of the largest."""
        frees = [free.bit_count() for free, _ in self.choices]
        shortfalls = [max(frees) - free for free in frees]
        limit = self.solver.accum_stats()["conflicts"] + effort.LITERAL_SEARCH_CONFLICTS
        if chosen is None and self.solve([], 0, limit):
            chosen = self._chosen()
        if chosen is None or sum(shortfalls) > effort.MOST_COUNTED_LITERALS:
            return chosen
        counted = [choice + 1 for choice, shortfall in enumerate(shortfalls) for _ in range(shortfall)]
        above = self.totalizer(counted, sum(shortfalls[choice] for choice in chosen))
        while (total := sum(shortfalls[choice] for choice in chosen)) and self.solve(above, total - 1, limit):
            chosen = self._chosen()
        return chosen

    def _chosen(self) -> list[int]:
        return [literal - 1 for literal in self.solver.get_model()[: len(self.choices)] if literal > 0]

    def _cubes(self, chosen: list[int] | None) -> Cubes | None:
        return None if chosen is None else as_cubes(map(self.choices.__getitem__, chosen), self.width)


def _distinct(groups: list[list[int]]) -> list[tuple[int, ...]]:
    return list(dict.fromkeys(map(tuple, groups)))


def _independent_points(holders: dict[int, list[int]]) -> list[int]:
    """Greedily, the points in the fewest implicants first."""
    independent: list[int] = []
    taken: set[int] = set()
    for point in sorted(holders, key=lambda point: len(holders[point])):
        if taken.isdisjoint(holders[point]):
            independent.append(point)
            taken.update(holders[point])
    return independent


def _has_independent_points(graph: Graph, must: int, may: int, best: Cubes) -> bool:
    """Whether each cube has one. It is sought near a point outside `may`, where implicants are few."""
    from pysat.solvers import Glucose4

    width = best.width
    on = Glucose4(bootstrap_with=Circuit(graph, must, width).encode_p(False)[1])
    off = Glucose4(bootstrap_with=Circuit(graph, may ^ 1, graph.inputs).encode_p(False)[1])
    on.conf_budget(effort.EXACT_CONFLICTS)
    off.conf_budget(effort.EXACT_CONFLICTS)
    outside = off.get_model()[:width] if off.solve_limited() else []
    points = []
    for row in rows_of(best, range(width), width):
        on.set_phases(outside)
        if not on.solve_limited(
            [v if value == "1" else -v for v, value in enumerate(row, 1) if value != "-"]
        ):
            return False
        model = set(on.get_model())  # which lacks the inputs that no clause mentions
        points.append({v if v in model else -v for v in range(1, width + 1)})
    return all(off.solve_limited(sorted(a & b)) for a, b in combinations(points, 2))
