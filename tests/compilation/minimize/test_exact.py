from functools import cache
from itertools import product
from random import Random

import oracle
import pytest

from kc.compilation.minimize import exact
from kc.compilation.minimize.exact import minimum
from kc.native._core import Budget, Cubes, Graph


def minterms(table, width):
    return [f"{point:0{width}b}"[::-1][:width] for point in range(1 << width) if table >> point & 1]


def solve(must, may, width, disjoint):
    graph = Graph(width)
    inputs = [graph.input(k) for k in range(width)]
    edges = [graph.sum_of(Cubes(width, minterms(table, width)), inputs) for table in (must, may)]
    return minimum(graph, *edges, width, Cubes(width, minterms(must, width)), disjoint, Budget())


def checked_rows(cubes, must, may, disjoint):
    rows = cubes.render(range(cubes.width), b"-" * cubes.width + b"\n").decode().splitlines()
    table = oracle.table_of_rows(rows, cubes.width)
    assert must & ~table == table & ~may == 0
    assert not disjoint or oracle.are_disjoint(rows, cubes.width)
    return rows


@cache
def all_cubes(width):
    return [
        (oracle.table_of_rows([row], width), width - row.count("-")) for row in product("01-", repeat=width)
    ]


@cache
def brute_force(must, may, width, disjoint):
    """The fewest cubes and then literals, by trying each cube that holds the lowest point left."""
    options = []
    for table, literals in all_cubes(width) if must else ():
        if table & must & -must and not table & ~may:
            rest = brute_force(must & ~table, may & ~table if disjoint else may, width, disjoint)
            options.append((rest[0] + 1, rest[1] + literals))
    return min(options, default=(0, 0))


def assert_minimum(must, may, width, disjoint):
    cubes, proved = solve(must, may, width, disjoint)
    assert proved
    assert (len(checked_rows(cubes, must, may, disjoint)), cubes.literals) == brute_force(
        must, may, width, disjoint
    )


@pytest.fixture(params=[True, False], ids=["disjoint", "overlapping"])
def disjoint(request):
    return request.param


def test_all_functions_of_up_to_three_inputs_match_brute_force(disjoint):
    for width in range(4):
        for table in range(1 << (1 << width)):
            assert_minimum(table, table, width, disjoint)


def test_functions_of_four_inputs_match_brute_force(disjoint):
    rng = Random(1)
    for _ in range(100):
        table = rng.getrandbits(16) | rng.getrandbits(16) * rng.randrange(2)
        assert_minimum(table, table, 4, disjoint)
        assert_minimum(table & rng.getrandbits(16), table, 4, disjoint)


def test_hidden_inputs_are_quantified(disjoint):
    rng = Random(2)
    for _ in range(60):
        case = oracle.random_case(rng, most_inputs=7, projected=False)
        graph, root = case.netlist.graph, case.netlist.functions[0].function
        width = min(graph.inputs - 1, 4)
        table = oracle.project(case.must[0], graph.inputs, range(width))
        cubes, proved = minimum(
            graph, root, root, width, Cubes(width, minterms(table, width)), disjoint, Budget()
        )
        assert proved
        assert (
            len(checked_rows(cubes, table, table, disjoint)) == brute_force(table, table, width, disjoint)[0]
        )


def test_dense_functions_of_five_inputs_are_proved():
    rng = Random(3)
    not_all_equal = oracle.everything(5) ^ 1 ^ 1 << 31
    for table in [not_all_equal, *(rng.getrandbits(32) | rng.getrandbits(32) for _ in range(10))]:
        cubes, proved = solve(table, table, 5, True)
        assert proved
        checked_rows(cubes, table, table, True)


def test_spent_conflicts_give_a_valid_cover_and_no_proof(monkeypatch):
    monkeypatch.setattr(exact, "isolated", lambda function, *args, budget: function(*args))
    monkeypatch.setattr(exact.effort, "EXACT_CONFLICTS", 50)
    table = sum(1 << point for point in range(128) if 2 <= point.bit_count() <= 5)
    cubes, proved = solve(table, table, 7, True)
    assert not proved
    checked_rows(cubes, table, table, True)


@pytest.mark.parametrize("width", [14, 40])
def test_wide_function_is_proved_by_witnesses_only_if_its_cover_is_minimum(width):
    graph = Graph(width)
    root = graph.any_of([graph.input(k) for k in range(width)])
    rows = [("0" * k + "1").ljust(width, "-") for k in range(width)]
    wasteful = [*rows[1:], "10".ljust(width, "-"), "11".ljust(width, "-")]
    assert minimum(graph, root, root, width, Cubes(width, rows), True, Budget())[1]
    assert not minimum(graph, root, root, width, Cubes(width, wasteful), True, Budget())[1]
