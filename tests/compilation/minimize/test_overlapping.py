import random

import oracle
import pytest

import kc
from kc.portfolio import Portfolio


def assert_prime_and_irredundant(rows, must, may, width):
    assert must & ~oracle.table_of_rows(rows, width) == 0
    for index, row in enumerate(rows):
        assert oracle.table_of_rows([row], width) & ~may == 0
        assert must & ~oracle.table_of_rows(rows[:index] + rows[index + 1 :], width)
        for k in range(width):
            assert row[k] == "-" or oracle.table_of_rows([f"{row[:k]}-{row[k + 1 :]}"], width) & ~may


@pytest.mark.parametrize("engine", ["auto", "dual", "search", "components"])
def test_cubes_are_prime_and_irredundant(engine):
    rng = random.Random(engine)
    for _ in range(200):
        case = oracle.random_case(rng, 8, dont_cares=rng.random() < 0.3)
        rows = list(kc.compile(case.netlist, engine=engine, overlap=True, jobs=1)["y0"])
        assert_prime_and_irredundant(rows, case.must[0], case.may[0], len(case.netlist.inputs))


def test_cubes_are_prime_and_irredundant_without_a_diagram(monkeypatch):
    monkeypatch.setattr(Portfolio, "_race", lambda *_: None)
    rng = random.Random(3)
    for _ in range(200):
        case = oracle.random_case(rng, 8, projected=False)
        rows = list(kc.compile(case.netlist, overlap=True, jobs=1)["y0"])
        assert_prime_and_irredundant(rows, case.must[0], case.may[0], len(case.netlist.inputs))
