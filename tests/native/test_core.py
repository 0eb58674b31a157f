"""The compiled module checks what it is handed."""

import pickle
import random
import struct
from math import prod

import oracle
import pytest

from kc.errors import BudgetExceeded
from kc.native import _core
from kc.native._core import Budget, Circuit, Cubes, Diagram, Factored, Graph, Ordering

STEPS = 1 << 30


def parity(width):
    graph, edge = Graph(width), 0
    for k in range(width):
        edge = graph.differ(edge, graph.input(k))
    return Circuit(graph, edge, width)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Graph(1 << 40),
        lambda: Graph(2).input(2),
        lambda: Graph(2).conjoin(2, 6),
        lambda: Graph(2).cone([99]),
        lambda: Graph(2).graft(Graph(1), [], [2]),
        lambda: Graph(2).sum_of(Cubes(3), [2, 4]),
        lambda: Cubes(1 << 60),
        lambda: Cubes(2, ["1"]),
        lambda: Cubes(2, ["1x"]),
        lambda: Cubes(2, ["10"]).render([0, 5], b"--"),
        lambda: Cubes.join(2, [Cubes(3)]),
        lambda: Cubes.from_bytes(2, b"\3" + bytes(7)),
        lambda: Cubes.from_bytes(2, b"\x10" + bytes(7)),
        lambda: Circuit(Graph(2), 2, 3),
        lambda: Circuit(Graph(2), 8, 2),
        lambda: Factored.from_bytes(1, struct.pack("<4I", 2, 1, 2, 2)),
        lambda: Factored.from_bytes(1, struct.pack("<4I", 2, 0, 2, 1)),
        lambda: _core.search(parity(2), [([4], Cubes(2))], 9, STEPS, Budget()),
        lambda: _core.search(parity(2), [([0, 1], Cubes(2))], 9, STEPS, Budget()),
        lambda: _core.primes(parity(2), parity(3), Budget()),
        lambda: _core.anneal(Cubes(2, ["1-"] * 500), 10, 0, Budget()),
    ],
)
def test_malformed_argument_is_refused(call):
    with pytest.raises(ValueError):
        call()


def test_any_window_of_a_factored_form_matches_the_whole_list():
    circuit = parity(9)
    form = pickle.loads(
        pickle.dumps(
            Diagram.build(circuit, circuit, Ordering.DEEPEST_ON_TOP, Budget())
            .advance(STEPS)
            .tree(0, Budget())
        )
    )
    whole, rng = form.list(0, 1000, Budget()), random.Random(1)
    assert len(whole) == form.cubes == 256
    for _ in range(100):
        start, count = rng.randrange(300), rng.randrange(40)
        assert bytes(form.list(start, count, Budget())) == bytes(whole.slice(start, start + count))


def test_too_few_steps_give_no_answer():
    assert _core.components(parity(30), Budget()).advance(100) is None


@pytest.mark.parametrize("width", [40, 1500])
@pytest.mark.parametrize(("budget", "word"), [({"seconds": 0.05}, "time"), ({"memory": 1}, "memory")])
def test_endless_work_ends_at_the_budget(budget, word, width):
    circuit = parity(width)
    with pytest.raises(BudgetExceeded, match=word):
        _core.primes(circuit, circuit, Budget(**budget)).advance(1 << 62)


def test_a_branch_of_a_budget_stops_with_it_or_alone():
    whole = Budget()
    first, second = whole.branch(), whole.branch().branch()
    first.cancel()
    with pytest.raises(BudgetExceeded, match="cancelled"):
        first.check()
    whole.check()
    second.check()
    whole.cancel()
    with pytest.raises(BudgetExceeded, match="cancelled"):
        second.check()


def test_a_cancelled_branch_names_the_limit_that_was_reached():
    branch = Budget(seconds=0).branch()
    branch.cancel()
    with pytest.raises(BudgetExceeded, match="time"):
        branch.check()


def test_weights_of_any_sign_match_the_sum_over_all_points():
    rng = random.Random(2)
    for _ in range(500):
        width = rng.randint(1, 6)
        rows = ["".join(rng.choices("01--", k=width)) for _ in range(rng.randint(0, 4))]
        graph = Graph(width)
        circuit = Circuit(graph, graph.sum_of(Cubes(width, rows), [*map(graph.input, range(width))]), width)
        form = (
            Diagram.build(circuit, circuit, Ordering.DEEPEST_ON_TOP, Budget())
            .advance(STEPS)
            .tree(0, Budget())
        )
        weights = rng.choices([-2, -1, 0, 1, 2, 3**50], k=2 * width)
        table = oracle.table_of_rows(rows, width)
        models = [point for point in range(1 << width) if table >> point & 1]
        expected = sum(prod(weights[2 * k + 1 - (point >> k & 1)] for k in range(width)) for point in models)
        assert _core.weigh_models(form, weights, Budget()) == expected
        diagram = Diagram.build(circuit, circuit, rng.choice([*Ordering]), Budget()).advance(STEPS)
        assert diagram.weigh(weights, Budget()) == expected
        assert _core.count_models(form, Budget()) == len(models)
