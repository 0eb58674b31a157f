"""The fewest disjoint rows of a small PLA, found and proved with python-sat.

Each implicant of each output has a variable for that connection, and each cube one for its row.
"""

from collections.abc import Sequence
from itertools import count

from kc import effort
from kc.compilation.minimize.cardinality import CardinalitySolver
from kc.compilation.minimize.implicants import Implicant, as_cubes, by_point, implicants_of, members, tables
from kc.native._core import Cubes, Graph


def fewest_disjoint_rows(
    graph: Graph, bounds: Sequence[list[int]], known: int
) -> tuple[list[Cubes] | None, int]:
    """Covers in fewer than `known` rows if any are found, and the rows that are proved to be needed.

    `bounds` has each output's edges for must and may.
    """
    width, fresh, sat = graph.inputs, count(1), CardinalitySolver()
    rows: dict[Implicant, int] = {}
    connections: list[dict[Implicant, int]] = []
    exclusive: list[list[int]] = []
    for edges in bounds:
        must, may = tables(graph, edges, width)
        implicants = implicants_of(must, may, width, primes=False)
        if implicants is None or sum(map(len, connections)) + len(implicants) > effort.MOST_IMPLICANTS:
            return None, 0
        own = {implicant: next(fresh) for implicant in implicants}
        for implicant, connection in own.items():
            sat.solver.add_clause([-connection, rows.setdefault(implicant, next(fresh))])
        # `by_point` numbers the implicants from 1.
        holders = {p: [own[implicants[k - 1]] for k in ks] for p, ks in by_point(implicants).items()}
        sat.solver.append_formula([holders[point] for point in members(must)])
        exclusive += holders.values()
        connections.append(own)

    sat.top = next(fresh)
    for group in exclusive:
        sat.at_most_one(group)
    more_than = sat.totalizer(list(rows.values()), known)
    covers, limit = None, sat.conflict_limit()
    while answer := sat.solve(more_than, known - 1, limit):
        true = set(sat.solver.get_model())
        chosen = [
            [implicant for implicant, variable in own.items() if variable in true] for own in connections
        ]
        covers, known = [as_cubes(cover, width) for cover in chosen], len(set().union(*chosen))
    return covers, 0 if answer is None else known
