from random import Random

import oracle

from kc.compilation.engines import pyeda as module
from kc.compilation.engines.pyeda import espresso
from kc.native._core import Budget, Cubes


def rows_of(cubes):
    return cubes.render(range(cubes.width), b"-" * cubes.width + b"\n").decode().splitlines()


def random_function(rng, width, kinds="01-"):
    points = {f"{point:0{width}b}": rng.choice(kinds) for point in range(1 << width)}
    return [Cubes(width, [row for row in points if points[row] == kind]) for kind in "10"]


def test_cover_holds_the_on_set_and_avoids_the_off_set():
    rng = Random(1)
    for _ in range(100):
        width = rng.randint(1, 6)
        on, off = random_function(rng, width)
        found = espresso(on, off, Budget())
        must, must_not, table = (oracle.table_of_rows(rows_of(cubes), width) for cubes in (on, off, found))
        assert must & ~table == table & must_not == 0
        assert len(found) <= len(on)


def test_points_in_neither_set_are_used():
    for padding in ("", "-" * 40):
        on, off = (
            Cubes(3 + len(padding), [row + padding for row in rows]) for rows in (["100", "111"], ["0--"])
        )
        assert rows_of(espresso(on, off, Budget())) == ["1--" + padding]


def test_large_input_is_declined():
    assert espresso(*random_function(Random(2), 13, "01"), Budget()) is None


def test_input_that_espresso_dies_of_gives_nothing():
    assert espresso(Cubes(2, ["1-"]), Cubes(2, ["-1"]), Budget()) is None


def test_hang_gives_nothing(monkeypatch):
    monkeypatch.setattr(module, "CPU_SECONDS", 0.001)
    assert espresso(*random_function(Random(3), 11, "01"), Budget()) is None


def test_a_call_does_not_depend_on_those_before_it():
    rng = Random(4)
    functions = [random_function(rng, 7) for _ in range(12)]
    forwards = [rows_of(espresso(on, off, Budget())) for on, off in functions]
    backwards = [rows_of(espresso(on, off, Budget())) for on, off in reversed(functions)]
    assert forwards == backwards[::-1]
