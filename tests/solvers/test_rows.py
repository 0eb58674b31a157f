from itertools import product
from random import Random

import oracle
import pytest

from kc.native._core import Cubes
from kc.solvers import rows
from kc.solvers.rows import find_overlap


@pytest.mark.parametrize("paired", [1, 2048])
def test_overlaps_agree_with_truth_tables(paired, monkeypatch):
    monkeypatch.setattr(rows, "PAIRED_ROWS", paired)
    rng = Random(3)
    for _ in range(1000):
        width = rng.randint(0, 8)
        cover = ["".join(rng.choices("0011-", k=width)) for _ in range(rng.randint(0, 7))]
        pair = find_overlap(Cubes(width, cover))
        assert (pair is None) == oracle.are_disjoint(cover, width)
        if pair:
            assert pair[0] < pair[1]
            assert not oracle.are_disjoint([cover[index] for index in pair], width)


def test_one_overlap_is_found_among_many_cubes():
    cover = ["".join(point) + "-" for point in product("01", repeat=14)]
    assert find_overlap(Cubes(15, cover)) is None
    assert find_overlap(Cubes(15, [*cover, cover[9000][:-1] + "1"])) == (9000, len(cover))
