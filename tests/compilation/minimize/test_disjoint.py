import random

import oracle

import kc
from kc.logic.sop import rows_of
from kc.native._core import Budget, Cubes, anneal


def minterms(table, width):
    return [format(point, f"0{width}b")[::-1] for point in range(1 << width) if table >> point & 1]


def annealed(rows, width, moves, seed=0):
    return list(rows_of(anneal(Cubes(width, rows), moves, seed, Budget()), range(width), width))


def test_cover_stays_disjoint_and_equal_wherever_annealing_stops():
    rng = random.Random(1)
    for seed in range(150):
        width = rng.randint(1, 10)
        table = rng.getrandbits(1 << width) | rng.getrandbits(1 << width)
        rows = annealed(minterms(table, width), width, rng.choice([0, 10, 1000, 20_000]), seed)
        assert oracle.table_of_rows(rows, width) == table
        assert oracle.are_disjoint(rows, width)
        assert len(rows) <= table.bit_count()


def test_neighbours_in_different_words_and_windows_are_found():
    places = range(0, 120, 10)
    rows = [
        "".join(row[places.index(k)] if k in places else "1" for k in range(120)) for row in minterms(-1, 12)
    ]
    assert annealed(rows, 120, 200_000) == ["".join("-" if k in places else "1" for k in range(120))]


def test_annealing_beats_every_decision_tree():
    """Not-all-equal on three inputs has three disjoint cubes, and no tree has fewer than four."""
    assert len(kc.compile(kc.parse("(a | b | c) & !(a & b & c)"), engine="tree")["f"]) == 3


def test_parts_of_a_sum_come_in_their_best_order():
    """The product first costs 1 + 2 * 2 cubes, and the parity first 2 + 2 * 1."""
    assert len(kc.compile(kc.parse("a & b | (x ^ y)"), effort=0)["f"]) == 4


def test_dont_cares_save_cubes():
    pla = ".i 3\n.o 1\n.ob f\n000 1\n011 1\n001 -\n010 -\n"
    for engine in ("auto", "dual", "tree", "espresso"):
        assert list(kc.compile(kc.parse(pla), engine=engine)["f"]) == ["0--"]


def test_long_search_proves_the_minimum(circuits):
    (cover,) = kc.compile(circuits / "majority5.pla", effort=2).values()
    assert (len(cover), cover.minimum) == (10, True)
