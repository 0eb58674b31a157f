"""The sweeper's own SAT solver, against python-sat on seeded random circuits."""

from collections import Counter
from random import Random

import pytest
from pysat.solvers import Solver

from kc.native._core import Budget, Graph, solve_queries

ENOUGH_STEPS = 1 << 40


def dimacs(edge):
    return (edge // 2 + 1) * (-1 if edge & 1 else 1)


def tseitin(graph):
    clauses = [[dimacs(1)]]
    for k, (a, b) in enumerate(graph.gates()):
        gate, left, right = map(dimacs, (2 * (1 + graph.inputs + k), a, b))
        clauses += [[-gate, left], [-gate, right], [gate, -left, -right]]
    return clauses


def signed(rng, edges, count):
    return [edge ^ rng.getrandbits(1) for edge in rng.choices(edges, k=count)]


def random_circuit(rng):
    """ANDs, XORs and multiplexers, each of which the solver encodes in its own way. Edge 0 is among them."""
    graph = Graph(rng.randint(1, 16))
    edges = [0, *map(graph.input, range(graph.inputs))]
    for _ in range(rng.randint(1, 200)):
        a, b, c = signed(rng, edges[-rng.choice([8, 200]) :], 3)
        edges.append(rng.choice([graph.conjoin(a, b), graph.differ(a, b), graph.choose(a, b, c)]))
    return graph, edges


def random_queries(rng, edges, max_distances):
    def calls():
        return [signed(rng, edges, rng.randint(1, 5)) for _ in range(rng.randint(1, 3))]

    return [(rng.choice(max_distances), calls()) for _ in range(30)]


def checked_answers(graph, queries, steps):
    """How often each kind of answer came. A model must suffice whatever the inputs that it leaves free."""
    calls = [edges for _, lists in queries for edges in lists]
    kinds = Counter()
    with Solver(bootstrap_with=tseitin(graph)) as judge:
        answers = solve_queries(graph, queries, steps, Budget())
        for edges, answer in zip(calls, answers, strict=True):
            if answer is None:
                kinds["undecided"] += 1
            elif answer is False:
                kinds["unsat"] += 1
                assert not judge.solve([*map(dimacs, edges)])
            else:
                kinds["sat"] += 1
                model = [*map(dimacs, answer)]
                assert all(1 <= edge // 2 <= graph.inputs for edge in answer) and judge.solve(model)
                assert not any(judge.solve([*model, -dimacs(edge)]) for edge in edges)
    return kinds


def test_answers_match_over_runs_of_queries():
    rng, kinds = Random(1), Counter()
    for _ in range(150):
        graph, edges = random_circuit(rng)
        kinds += checked_answers(graph, random_queries(rng, edges, [None]), ENOUGH_STEPS)
    assert min(kinds["sat"], kinds["unsat"]) > 1000 and not kinds["undecided"]


@pytest.mark.parametrize(("max_distances", "steps"), [([0, 4, 12, None], ENOUGH_STEPS), ([None], 300)])
def test_a_limit_may_leave_a_query_undecided_but_never_wrong(max_distances, steps):
    rng, kinds = Random(2), Counter()
    for _ in range(150):
        graph, edges = random_circuit(rng)
        kinds += checked_answers(graph, random_queries(rng, edges, max_distances), steps)
    assert min(kinds["sat"], kinds["unsat"], kinds["undecided"]) > 100


def test_answers_match_where_learned_clauses_are_deleted():
    """Random 3-SAT at the threshold takes enough conflicts for restarts, reductions and resets."""
    rng, kinds = Random(3), Counter()
    for _ in range(3):
        graph = Graph(170)
        inputs = [*map(graph.input, range(graph.inputs))]
        formula = graph.all_of([graph.any_of(signed(rng, inputs, 3)) for _ in range(700)])
        queries = [(None, [[formula, *signed(rng, inputs, count)]]) for count in (0, 1, 2, 3, 0)]
        kinds += checked_answers(graph, queries, ENOUGH_STEPS)
    assert kinds["sat"] and kinds["unsat"] and not kinds["undecided"]


@pytest.mark.parametrize("edges", [[], [4]])
def test_malformed_query_is_refused(edges):
    with pytest.raises(ValueError):
        solve_queries(Graph(1), [(None, [edges])], 1, Budget())
