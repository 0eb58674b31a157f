import random
from itertools import pairwise

import oracle
import pytest

from kc.calculus import rules
from kc.calculus.shrink import refute
from kc.calculus.tracing import initial_state


def random_runs(after_model):
    rng = random.Random(1)
    for _ in range(150):
        start, _ = initial_state(oracle.random_case(rng).netlist, "y0", one_sided=rng.random() < 0.5)
        yield start, list(rules.run(start, after_model=after_model))


@pytest.mark.parametrize("after_model", [rules.back1, rules.back1_redundant])
def test_every_step_lowers_the_measure_that_proves_termination(after_model):
    def measure(state):
        return [int(entry.reason is None) for entry in state.trail] + [2]

    for start, moves in random_runs(after_model):
        states = [start, *(move.state for move in moves[:-1])]
        assert all(measure(after) < measure(before) for before, after in pairwise(states))


def test_preconditions_leave_one_rule_for_each_state():
    seen = set()
    for start, moves in random_runs(rules.back1):
        for state, move in zip([start, *(move.state for move in moves)], moves, strict=False):
            offers = [rule(state) for rule in (rules.end0, rules.back0, rules.unit)]
            offers += [rule(state, ()) for rule in (rules.dec_x, rules.dec_ys)]
            if move.rule in ("End1", "Back1"):
                offers += [rule(state, move.state.m[-1]) for rule in (rules.end1, rules.back1)]
            assert list(filter(None, offers)) == [move]
            seen.add(move.rule)
    assert seen == {"End1", "End0", "Unit", "Back1", "Back0", "DecX", "DecYS"}


def test_the_redundant_variant_changes_p_only_by_learning():
    for start, moves in random_runs(rules.back1_redundant):
        learned = tuple(move.reason for move in moves if move.rule == "Back0")
        assert (moves[-1].state.p, moves[-1].state.n) == (start.p + learned, start.n)


def test_search_refutes_exactly_what_is_unsatisfiable():
    rng, width = random.Random(2), 8

    def literals(count):
        return tuple(rng.choice([k, -k]) for k in rng.sample(range(1, width + 1), count))

    def table(cubes):
        rows = (["1" if k in c else "0" if -k in c else "-" for k in range(1, width + 1)] for c in cubes)
        return oracle.table_of_rows(rows, width)

    searched = 0
    for _ in range(300):
        clauses, assumptions = tuple(literals(3) for _ in range(30)), literals(rng.randrange(4))
        models = ~table([-literal for literal in clause] for clause in clauses)
        core = refute(clauses, assumptions, search=True)
        assert (core is None) == bool(models & table([assumptions]))
        if core is not None:
            assert set(core) <= set(assumptions)
            assert not models & table([core])
            searched += refute(clauses, assumptions, search=False) is None
    assert searched > 30
