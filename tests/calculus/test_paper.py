"""The worked examples of "On Enumerating Short Projected Models", in the order that it gives them."""

from dataclasses import replace
from itertools import islice, product

import pytest

from kc.calculus.invariants import dual, violations
from kc.calculus.rules import Move, back0, back1, back1_redundant, run, unit
from kc.calculus.shrink import propagate, refute, shrunken_model
from kc.calculus.state import State
from kc.calculus.steps import describe
from kc.calculus.tracing import checked
from kc.calculus.trail import Assignment, backjump, decide, negate, resolvents
from kc.errors import VerificationError

a, b, c, d, e, f = range(1, 7)


def terms(cubes, first):
    """Tseitin's encoding of a sum of products, with gates numbered from `first` and the top clause first."""
    clauses = [tuple(range(first, first + len(cubes)))]
    for gate, cube in enumerate(cubes, first):
        clauses += [*((-gate, literal) for literal in cube), (gate, *negate(cube))]
    return tuple(clauses)


def from_cnf(clauses, relevant, inputs):
    return State(relevant, inputs, inputs, clauses, terms([negate(clause) for clause in clauses], inputs + 1))


def steps_of(start, names, overlap=False, **options):
    moves = run(start, after_model=back1_redundant if overlap else back1, **options)
    return list(describe(checked(start, moves, "f", overlap=overlap), names))


def rows(steps):
    return [(step.rule, " ".join(step.trail), step.reason) for step in steps]


def assume(*literals):
    return tuple(Assignment(literal, 0) for literal in literals)


def deciding(state, *literals):
    for literal in literals:
        state = replace(state, trail=decide(state.trail, literal))
    return state


def points(cubes, width):
    """Every point of every cube, as often as it is covered."""
    space = list(product(*((k, -k) for k in range(1, width + 1))))
    return [point for cube in cubes for point in space if set(cube) <= set(point)]


def final_cubes(start, **options):
    *_, last = run(start, **options)
    return last.state.m


def a_and_b(a, b, c, d):
    """The formula that the paper keeps returning to, for any numbering of its variables."""
    return (a, c), (a, -c), (b, d), (b, -d)


def test_multiple_enumeration():
    steps = steps_of(from_cnf(a_and_b(a, b, c, d), 4, 4), "abcd", overlap=True, entailment="syntactic")
    assert rows(steps) == [
        ("DecX", "a@1", None),
        ("DecX", "a@1 b@2", None),
        ("Back1", "a@1 !b", "!a | !b"),
        ("Unit", "a@1 !b d", "b | d"),
        ("Back0", "b", "b"),
        ("DecX", "b a@1", None),
        ("Back1", "b !a", "!b | !a"),
        ("Unit", "b !a c", "a | c"),
        ("End0", "b !a c", None),
    ]
    assert steps[4].conflict == "b | !d"
    assert steps[-1].cubes == ("a & b", "b & a")


def test_short_redundant_models():
    start = State(3, 3, 5, terms([(a, b), (a, c)], 4), terms([(-a,), (-b, -c)], 4))
    overlapping = final_cubes(start, after_model=back1_redundant)
    assert overlapping == ((a, b), (a, c))
    assert sorted(points(overlapping, 3)) == [(a, -b, c), (a, b, -c), (a, b, c), (a, b, c)]
    assert final_cubes(start) == ((a, b), (a, -b, c))


class TestTrailAndConflictAnalysis:
    clauses = c1, c2, c3 = (-a, b), (-c, d), (-b, -c, -d)

    @pytest.fixture
    def moves(self):
        return list(islice(run(from_cnf(self.clauses, 4, 4)), 5))

    def test_trail(self, moves):
        assert [move.rule for move in moves] == ["DecX", "Unit", "DecX", "Unit", "Back0"]
        assert moves[3].state.trail == ((a, 1, None), (b, 1, self.c1), (c, 2, None), (d, 2, self.c2))
        assert moves[3].state.conflict == self.c3

    def test_learning_along_the_trail_takes_one_resolution(self, moves):
        assert list(resolvents(moves[3].state.trail, self.c3))[:2] == [self.c3, (-b, -c)]
        assert moves[4].state.p == (*self.clauses, (-b, -c))
        assert moves[4].state.trail == ((a, 1, None), (b, 1, self.c1), (-c, 1, (-b, -c)))

    def test_learning_in_the_other_order_takes_two(self, moves):
        on_a, on_b, on_c, on_d = moves[3].state.trail
        assert list(resolvents((on_a, on_c, on_d, on_b), self.c3)) == [self.c3, (-c, -d, -a), (-c, -a)]


def test_projected_models():
    assert set(points(final_cubes(from_cnf(a_and_b(a, b, c, d), 4, 4)), 4)) == {
        (a, b, c, d),
        (a, b, c, -d),
        (a, b, -c, d),
        (a, b, -c, -d),
    }
    assert points(final_cubes(from_cnf(a_and_b(a=1, c=2, b=3, d=4), 2, 4)), 2) == [(1, 2), (1, -2)]


def test_dual_representation():
    start = State(1, 2, 4, terms([(a, -b), (-a, b)], 3), terms([(a, b), (-a, -b)], 3))
    assert dual(start, overlap=False)
    assert steps_of(start, ["a", "b", "s1", "s2"])[-1].cubes == ("a", "!a")


def test_dual_shrinking():
    t1, t2 = 5, 6
    start = from_cnf(((a, b), (c, d)), 4, 4)
    trail, conflict = propagate(start.n, assume(a, b, c, d))
    assert trail[4:] == ((-t1, 0, (-t1, -a)), (-t2, 0, (-t2, -c)))
    assert list(resolvents(trail, conflict)) == [(t1, t2), (t1, -c), (-c, -a)]
    assert shrunken_model(deciding(start, a, b, c, d), "none") == (a, c)


def test_dual_blocking_clauses():
    """N is as the example means it: as printed, two of its clauses name a wrong variable."""
    x1, x2, x3, s1 = range(1, 5)
    t1, t2, t3 = range(4, 7)
    p = (-s1, x2), (-s1, x3), (s1, -x2, -x3), (x1, s1)
    start = State(3, 3, 4, p, terms([(-x1, -x2), (-x1, -x3)], t1))
    state = back1(deciding(start, x1), (x1,)).state
    assert state.p == (*p, (-x1,))
    assert state.n == ((t1, t2, t3), *start.n[1:], (-t3, x1))

    trail, conflict = propagate(state.n, assume(-x1, x2, x3))
    assert trail[3:] == ((-t1, 0, (-t1, -x2)), (-t2, 0, (-t2, -x3)), (-t3, 0, (-t3, x1)))
    assert conflict == (t1, t2, t3)
    assert set(list(resolvents(trail, conflict))[-1]) == {-x3, -x2, x1}
    assert refute(start.n, (-x1, x2, x3), search=False) == (x2, x3), "without t3 it would overlap x1"
    assert final_cubes(start) == ((x1,), (-x1, x2, x3))


def test_irredundant_trace():
    a, c, b, d, t1, t2, t3, t4, t5 = range(1, 10)
    start = from_cnf(a_and_b(a, b, c, d), 2, 4)
    steps = steps_of(start, "acbd")
    assert rows(steps) == [
        ("DecX", "a@1", None),
        ("DecX", "a@1 c@2", None),
        ("DecYS", "a@1 c@2 b@3", None),
        ("DecYS", "a@1 c@2 b@3 d@4", None),
        ("Back1", "!a", "!a"),
        ("Unit", "!a c", "a | c"),
        ("End0", "!a c", None),
    ]
    assert [step.cubes for step in steps] == [()] * 4 + [("a",)] * 3
    assert steps[-1].conflict == "a | !c"

    assert [set(clause) for clause in resolvents(*propagate(start.n, assume(a, c, b, d)))] == [
        {t1, t2, t3, t4},
        {t1, t2, t3, -b},
        {t1, t2, -b},
        {t1, -b, -a},
        {-b, -a},
    ]
    blocked = list(run(start))[4].state
    assert blocked.p == (*start.p, (-a,))
    assert blocked.n == ((t1, t2, t3, t4, t5), *start.n[1:], (-t5, a))


class TestConflictAnalysisWithAFlippedLiteral:
    start = from_cnf(((a, b, -c), (-b, c), (d, -c, e), (d, -c, -e)), 4, 5)

    @pytest.fixture
    def before_conflict(self):
        """The example does not shrink its model, so its reason for the flip is given here."""
        *_, model = islice(run(self.start), 5)
        assert [entry.literal for entry in model.state.trail] == [a, b, c, d, e]
        flipped = backjump(model.state.trail, (-a, -b, -d))
        return unit(replace(model.state, m=((a, b, c, d),), trail=flipped)).state

    def test_the_reason_on_the_trail_is_resolved_in(self, before_conflict):
        state = before_conflict
        assert state.trail[2:] == ((c, 2, (-b, c)), (-d, 2, (-a, -b, -d)), (e, 2, (d, -c, e)))
        assert list(resolvents(state.trail, state.conflict)) == [(d, -c, -e), (d, -c), (-c, -a, -b), (-a, -b)]
        assert back0(state).state.p == (*self.start.p, (-a, -b))

    def test_the_learned_clause_leaves_p_and_n_dual_only_outside_the_cubes(self, before_conflict):
        state = back0(before_conflict).state
        assert not dual(state, overlap=False)
        assert violations(self.start, state, overlap=True) == []

    def test_shrinking_first_gives_a_stronger_clause(self):
        assert rows(steps_of(self.start, "abcde", overlap=True))[5:8] == [
            ("Back1", "a@1 b@2 c !d", "!a | !c | !d"),
            ("Unit", "a@1 b@2 c !d e", "d | !c | e"),
            ("Back0", "a@1 !c", "!c | !a"),
        ]


def test_redundant_trace():
    """X is {a, b}, as in the example's table. Its text says {a, c}."""
    start = from_cnf(a_and_b(a, b, c, d), 2, 4)
    steps = steps_of(start, "abcd", overlap=True)
    assert rows(steps) == [
        ("DecX", "a@1", None),
        ("DecX", "a@1 b@2", None),
        ("DecYS", "a@1 b@2 c@3", None),
        ("DecYS", "a@1 b@2 c@3 d@4", None),
        ("Back1", "a@1 !b", "!a | !b"),
        ("Unit", "a@1 !b d", "b | d"),
        ("Back0", "b", "b"),
        ("DecX", "b a@1", None),
        ("DecYS", "b a@1 c@2", None),
        ("DecYS", "b a@1 c@2 d@3", None),
        ("Back1", "b !a", "!b | !a"),
        ("Unit", "b !a c", "a | c"),
        ("End0", "b !a c", None),
    ]
    assert [step.cubes for step in steps] == [()] * 4 + [("a & b",)] * 6 + [("a & b", "b & a")] * 3
    *_, last = run(start, after_model=back1_redundant)
    assert (last.state.p, last.state.n) == ((*start.p, (b,)), start.n)


class TestMultiplexer:
    cubes = (a, e, f), (b, e, -f), (c, -e, f), (d, -e, -f)

    @pytest.fixture
    def start(self):
        t0, u1, u2, u3, u4, u5, u6 = range(7, 14)
        n = [(t0,)]
        for u, cube in zip((u1, u2, u3, u4), self.cubes, strict=True):
            n += [(-u, *negate(cube)), *((u, literal) for literal in cube)]
        n += [(-u5, u1), (-u5, u2), (-u5, u3), (-u5, u4), (u5, -u1, -u2, -u3, -u4)]
        n += [(u6, t0, u5), (u6, -t0, -u5), (-u6, -t0, u5), (-u6, t0, -u5), (u6,)]
        return State(6, 6, 10, terms(self.cubes, 7), tuple(n))

    def test_total_models_shrink_to_its_four_cubes(self, start):
        steps = steps_of(start, [*"abcdef", "v1", "v2", "v3", "v4"])
        assert " ".join(steps[9].trail) == "a@1 b@2 c@3 d@4 e@5 !v3 !v4 f@6 v1 !v2"
        assert (steps[10].rule, steps[10].conflict) == ("Back1", "!a | !e | !f")
        assert list(map(set, final_cubes(start))) == list(map(set, self.cubes))

    @pytest.mark.parametrize("entailment", ["none", "syntactic", "propagation", "sat"])
    @pytest.mark.parametrize("rule", [back1, back1_redundant])
    def test_every_variant_gives_four_cubes_with_the_selects_first(self, start, entailment, rule):
        found = final_cubes(start, order=(e, f), entailment=entailment, after_model=rule)
        assert list(map(set, found)) == list(map(set, self.cubes))

    def test_only_a_sat_call_sees_that_the_data_inputs_entail_it(self, start):
        state = deciding(start, a, b, c, d)
        assert shrunken_model(state, "sat") == (a, b, c, d)
        assert [shrunken_model(state, test) for test in ("none", "syntactic", "propagation")] == [None] * 3


class TestBlockingOnlyTheDecisions:
    """The flaw in the paper's Back1, on (!b | c) & (a | d)."""

    start = from_cnf(((-b, c), (a, d)), 4, 4)

    @staticmethod
    def as_printed(rule):
        def flawed(state, cube):
            decisions = {entry.literal for entry in state.trail if entry.reason is None}
            move = rule(state, tuple(literal for literal in cube if literal in decisions))
            if move is None:  # the blocking clause is empty
                return Move("End1", replace(state, m=(*state.m, cube), final=True))
            return move._replace(state=replace(move.state, m=(*state.m, cube)))

        return flawed

    @pytest.mark.parametrize("rule", [back1, back1_redundant])
    def test_loses_models(self, rule):
        assert len(set(points(final_cubes(self.start, after_model=rule), 4))) == 9
        assert len(set(points(final_cubes(self.start, after_model=self.as_printed(rule)), 4))) == 6

    def test_keeps_all_of_the_papers_invariants(self):
        moves = list(run(self.start, after_model=self.as_printed(back1)))
        assert {name for move in moves for name in violations(self.start, move.state, overlap=False)} == {
            "InvCover"
        }
        with pytest.raises(VerificationError, match="output f: step 5, Back1, breaks InvCover"):
            list(checked(self.start, moves, "f", overlap=False))
