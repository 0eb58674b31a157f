"""The fewest disjoint rows of a small PLA, found and proved with python-sat.

Each implicant of each output has a variable for that connection, and each cube one for its row.
"""

from collections.abc import Sequence
from itertools import count

from kc import effort
from kc.compilation.minimize.implicants import (
    Implicant,
    as_cubes,
    holders_of,
    implicants_of,
    members,
    tables_of,
)
from kc.native._core import Cubes, Graph


def fewest_disjoint_rows(
    graph: Graph, bounds: Sequence[list[int]], known: int
) -> tuple[list[Cubes] | None, int]:
    """Covers in fewer than `known` rows if any are found, and the rows that are proved to be needed.

    `bounds` has each output's edges for must and may. This holds the GIL, and belongs in a child process.
    """
    from pysat.card import CardEnc, ITotalizer
    from pysat.solvers import Cadical153

    width, fresh = graph.inputs, count(1)
    solver = Cadical153()
    rows: dict[Implicant, int] = {}
    connections: list[dict[Implicant, int]] = []
    exclusive: list[list[int]] = []
    for edges in bounds:
        must, may = tables_of(graph, edges, width)
        implicants = implicants_of(must, may, width, primes=False)
        if implicants is None or sum(map(len, connections)) + len(implicants) > effort.MOST_IMPLICANTS:
            return None, 0
        own = {implicant: next(fresh) for implicant in implicants}
        for implicant, connection in own.items():
            solver.add_clause([-connection, rows.setdefault(implicant, next(fresh))])
        # `holders_of` numbers the implicants from 1.
        holders = {p: [own[implicants[k - 1]] for k in ks] for p, ks in holders_of(implicants).items()}
        solver.append_formula([holders[point] for point in members(must)])
        exclusive += holders.values()
        connections.append(own)

    top = next(fresh)
    for group in exclusive:
        at_most_one = CardEnc.atmost(group, 1, top_id=top)
        solver.append_formula(at_most_one.clauses)
        top = max(top, at_most_one.nv)
    with ITotalizer(list(rows.values()), ubound=known, top_id=top) as totalizer:
        solver.append_formula(totalizer.cnf.clauses)
        more_than = list(totalizer.rhs)

    covers = None
    allowance = (
        effort.EXACT_CONFLICTS * effort.USUAL_CLAUSES // max(effort.USUAL_CLAUSES, solver.nof_clauses())
    )
    while (left := allowance - solver.accum_stats()["conflicts"]) > 0:
        solver.conf_budget(left)
        answer = solver.solve_limited([-literal for literal in more_than[known - 1 : known]])
        if not answer:
            return covers, 0 if answer is None else known
        true = set(solver.get_model())
        chosen = [
            [implicant for implicant, variable in own.items() if variable in true] for own in connections
        ]
        covers, known = [as_cubes(cover, width) for cover in chosen], len(set().union(*chosen))
    return covers, 0
