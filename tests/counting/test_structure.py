"""Families whose counts are known, and which no counter that ignores their structure could finish."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product

import kc
from kc.forms.sampling import sampler
from kc.native._core import Budget


def cnf(variables, clauses, shown=None):
    lines = [f"p cnf {variables} {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
    if shown:
        lines.append(f"c p show {' '.join(map(str, shown))} 0")
    return kc.parse("\n".join(lines), "dimacs")


def tseitin_of_a_tangle(inputs, gates):
    rng, clauses = random.Random(0), []
    for g in range(inputs + 1, inputs + gates + 1):
        a, b = (rng.choice([v, -v]) for v in rng.sample(range(1, g), 2))
        conjunction, parity = (
            [[-g, a], [-g, b], [g, -a, -b]],
            [[-g, a, b], [-g, -a, -b], [g, -a, b], [g, a, -b]],
        )
        clauses += rng.choice([conjunction, parity])
    return clauses


def test_the_cnf_of_a_circuit_counts_its_inputs():
    assert kc.count(cnf(1060, tseitin_of_a_tangle(60, 1000)), time_limit=120) == {"f": 2**60}


def test_the_cnf_of_a_circuit_is_sampled_whole():
    clauses = tseitin_of_a_tangle(60, 1000)
    netlist = cnf(1060, clauses)
    draw = sampler(netlist, netlist.functions[0], 0, Budget(120))
    points = [draw() for _ in range(200)]
    assert all(any(point[abs(x) - 1] == (x > 0) for x in clause) for point in points for clause in clauses)
    assert all(60 < sum(point[k] for point in points) < 140 for k in range(60))


def test_independent_sets_of_a_grid_match_a_transfer_matrix():
    height, length = 8, 40
    cell = {place: k for k, place in enumerate(product(range(height), range(length)), 1)}
    pairs = [(cell[r, c], cell.get(other)) for r, c in cell for other in ((r + 1, c), (r, c + 1))]
    ways = {0: 1}
    for _ in range(length):
        columns = (column for column in range(1 << height) if not column & column << 1)
        ways = {column: sum(n for last, n in ways.items() if not last & column) for column in columns}
    grid = cnf(len(cell), [[-a, -b] for a, b in pairs if b])
    assert kc.count(grid, time_limit=120) == {"f": sum(ways.values())}


def test_many_independent_copies_multiply():
    copies, small = 3000, [[1, 2, -3], [-1, 4, 5], [2, -4, 3], [-2, -5, 1]]
    clauses = [[x + (5 * k if x > 0 else -5 * k) for x in clause] for k in range(copies) for clause in small]
    one = sum(all(any(p[abs(x) - 1] == (x > 0) for x in c) for c in small) for p in product((0, 1), repeat=5))
    assert kc.count(cnf(5 * copies, clauses), time_limit=120) == {"f": one**copies}


def test_a_ladder_network_fails_as_its_recurrence_says():
    """A model is a set of working links that leaves two far corners apart. The stations are hidden."""
    rungs = 60
    links = [(2 * k, 2 * k + 1) for k in range(rungs)] + [(v, v + 2) for v in range(2 * rungs - 2)]
    station = len(links) + 1
    clauses = [[station], [-(station + 2 * rungs - 1)]]
    for link, ends in enumerate(links, 1):
        clauses += ([-link, -(station + a), station + b] for a, b in (ends, ends[::-1]))
    reached = Counter({(1, 0): 1, (1, 1): 1})  # which of the last two stations the first is joined to
    for _ in range(rungs - 1):
        before, reached = reached, Counter()
        for ((top, bottom), n), (up, down, rung) in product(before.items(), product((0, 1), repeat=3)):
            ends = top & up, bottom & down
            reached[(max(ends),) * 2 if rung else ends] += n
    apart = Fraction(reached[0, 0] + reached[1, 0], 2 ** len(links))
    assert kc.weigh(cnf(station + 2 * rungs - 1, clauses, range(1, station)), time_limit=120) == {"f": apart}
