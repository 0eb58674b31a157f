import random
from functools import reduce
from itertools import product
from operator import xor

import oracle
import pytest

import kc
from kc import effort
from kc.native._core import Budget, Cubes, Pla, cancel_pairs


def parity(width):
    return kc.parse(" ^ ".join(f"x{k}" for k in range(width)))


def assert_right(dsop, case):
    for cover, must, may in zip(dsop.values(), case.must, case.may, strict=True):
        table = oracle.table_of_cover(cover)
        assert must & ~table == 0 == table & ~may
        assert cover.is_exclusive and not cover.disjoint and len(set(cover)) == len(cover)


@pytest.mark.parametrize("level", [0, 1])
def test_the_xor_of_the_cubes_is_the_function_and_sharing_adds_no_row(level):
    rng = random.Random(level)
    for _ in range(60):
        case = oracle.random_case(rng, outputs=rng.randint(1, 5), dont_cares=rng.random() < 0.5)
        alone, shared = (
            kc.compile(case.netlist, esop=True, share=s, effort=level, jobs=1) for s in (False, True)
        )
        assert_right(alone, case)
        assert_right(shared, case)
        assert shared.rows <= alone.rows


@pytest.mark.parametrize("engine", ["dual", "search", "tree", "components"])
def test_any_engine_gives_a_start(engine):
    rng = random.Random(2)
    for _ in range(10):
        case = oracle.random_case(rng, dont_cares=rng.random() < 0.5)
        dsop = kc.compile(case.netlist, esop=True, engine=engine, jobs=1)
        assert_right(dsop, case)
        assert dsop["y0"].engine in (engine, "input")


@pytest.mark.parametrize("level", [0, 1])
def test_parity_takes_a_cube_for_each_input(level):
    cover = kc.compile(parity(32), esop=True, effort=level)["f"]
    assert len(cover) == 32 == cover.literals
    assert all(row.count("-") == 31 for row in cover)
    assert cover.count() == 1 << 31


def test_functions_of_three_inputs_get_the_fewest_cubes():
    cubes = [oracle.table_of_rows(["".join(row)], 3) for row in product("01-", repeat=3)]
    fewest = {0: 0}
    for size in 1, 2, 3:
        fewest = dict.fromkeys((table ^ cube for table in fewest for cube in cubes), size) | fewest
    assert len(fewest) == 256
    for table, size in fewest.items():
        points = (f"{point:03b}"[::-1] + " 1" for point in range(8) if table >> point & 1)
        [cover] = kc.compile(kc.parse("\n".join([".i 3", ".o 1", *points, ".e"])), esop=True, jobs=1).values()
        assert (oracle.table_of_cover(cover), len(cover)) == (table, size)


def test_dont_cares_save_cubes():
    """Parity, but with three points left open that it would take further cubes to set to 0."""
    marks = ("-" if point in (1, 7, 28) else str(point.bit_count() % 2) for point in range(32))
    text = "\n".join([".i 5", ".o 1", *(f"{point:05b} {mark}" for point, mark in enumerate(marks)), ".e"])
    free, fixed = (kc.compile(kc.parse(source), esop=True)["y0"] for source in (text, text.replace("-", "0")))
    assert len(free) == 5 < len(fixed)


@pytest.mark.parametrize(("width", "outputs", "rows"), [(0, 2, 1), (9, 3, 1500), (5, 70, 30), (70, 2, 60)])
def test_annealing_keeps_each_output_whatever_the_shape(width, outputs, rows):
    """Wide rows take several words, and many rows several windows."""
    rng = random.Random(width)
    used = sorted(rng.sample(range(width), min(width, 9)))

    def table(cubes):
        text = cubes.render(range(width), b"-" * width + b"\n").decode().splitlines()
        assert all(row[k] == "-" for row in text for k in set(range(width)) - set(used))
        return reduce(xor, (oracle.table_of_rows([[row[k] for k in used]], len(used)) for row in text), 0)

    def row():
        return "".join(rng.choice("01-") if k in used else "-" for k in range(width))

    covers = [Cubes(width, sorted({row() for _ in range(rows)})) for _ in range(outputs)]
    start = Pla.join(width, covers, [range(width)] * outputs, Budget())
    annealed = start.anneal_exclusive(None, 0, 500_000, Budget())
    assert annealed.cost < start.cost or width == 0
    assert [table(annealed.cover(k, range(width))[0]) for k in range(outputs)] == list(map(table, covers))


def test_equal_cubes_cancel_in_pairs():
    kept = cancel_pairs(Cubes(2, ["1-", "01", "1-", "--", "01", "01"]), Budget())
    assert kept.render([0, 1], b"-- ").split() == [b"--", b"01"]


def test_a_sum_of_many_batches_has_no_cube_twice(monkeypatch):
    monkeypatch.setattr(effort, "BATCH_CUBES", 4)
    rng = random.Random(3)
    for _ in range(40):
        case = oracle.random_case(rng, most_inputs=9, outputs=2)
        assert_right(kc.compile(case.netlist, esop=True, share=rng.random() < 0.5, jobs=1), case)


@pytest.mark.parametrize("share", [False, True])
def test_a_given_sum_bounds_the_result(share, monkeypatch):
    monkeypatch.setattr(effort, "MOST_EXORLINKING", effort.Allowance("steps a row", 0, 0, 0))
    rng = random.Random(4)
    for _ in range(10):
        rows = ["".join(rng.choices("01--", k=10)) + " " + rng.choice(["10", "01", "11"]) for _ in range(8)]
        given = kc.parse("\n".join([".i 10", ".o 2", ".type esop", *rows, rows[0], ".e"]))
        dsop = kc.compile(given, esop=True, share=share, jobs=1)
        assert [(oracle.table_of_cover(cover),) * 2 for cover in dsop.values()] == oracle.tables_of(given)
        sizes = [sum(row[11 + k] == "1" for row in rows[1:]) for k in range(2)]
        assert dsop.rows < len(rows) if share else all(map(int.__le__, map(len, dsop.values()), sizes))


def test_a_projected_sum_is_not_taken_for_its_cubes():
    given = kc.parse(".i 3\n.o 1\n.type esop\n1-- 1\n-11 1\n.e")
    [cover] = kc.compile(given, esop=True, project="x0,x1").values()
    assert oracle.table_of_cover(cover) == 0b1110
