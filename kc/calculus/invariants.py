"""The paper's invariants, and one that it lacks. python-sat decides them, so no rule checks itself."""

from functools import lru_cache

from pysat.solvers import Minisat22

from kc.calculus.state import State
from kc.calculus.trail import Cnf, Cube, depth, negate

MOST_INPUTS = 16  # two of the checks list every assignment to the inputs


def violations(start: State, state: State, *, overlap: bool) -> list[str]:
    """The names of the invariants that fail in `state`, which a run from `start` has reached."""
    holds = {"InvDSOP": overlap or disjoint(state), "InvCover": covers(start, state)}
    if not state.final:
        holds["InvDualPN"] = dual(state, overlap=overlap)
        holds["InvDecs"] = one_decision_a_level(state)
        holds["InvImplRed" if overlap else "InvImplIrred"] = implied(state, overlap=overlap)
    return [name for name, held in holds.items() if not held]


def dual(state: State, *, overlap: bool) -> bool:
    """Each assignment to the inputs extends to a model of P or of N, and never of both.

    With `overlap`, those in M are exempt from the first half: a clause learned from a flipped
    literal's reason takes them from P, and nothing gives them to N.
    """
    p, n = _models(state.p, state.inputs), _models(state.n, state.inputs)
    others = _models(_blocked(state) if overlap else (), state.inputs)
    return p.isdisjoint(n) and others <= p | n


def one_decision_a_level(state: State) -> bool:
    decided = [entry.level for entry in state.trail if entry.reason is None]
    return decided == list(range(1, depth(state.trail) + 1))


def implied(state: State, *, overlap: bool) -> bool:
    """Each literal follows from P and the decisions up to its level; with `overlap`, outside M."""
    decisions = [entry for entry in state.trail if entry.reason is None]
    with _solver(state.p + (_blocked(state) if overlap else ())) as solver:
        return not any(
            solver.solve([-literal, *(entry.literal for entry in decisions if entry.level <= level)])
            for literal, level, _ in state.trail
        )


def disjoint(state: State) -> bool:
    """Any two cubes disagree on some variable."""
    return all(set(negate(cube)) & set(other) for k, cube in enumerate(state.m) for other in state.m[:k])


def covers(start: State, state: State) -> bool:
    """Over X, the function is M together with what is left in P; at the end, M alone."""
    found = _models((), state.relevant) - _models(_blocked(state), state.relevant)
    left = frozenset() if state.final else _models(state.p, state.relevant)
    return found | left == _models(start.p, state.relevant)


def _blocked(state: State) -> Cnf:
    return tuple(map(negate, state.m))


def _solver(clauses: Cnf) -> Minisat22:
    solver = Minisat22()
    for clause in clauses:
        solver.add_clause(clause)
    return solver


@lru_cache(maxsize=8)  # most steps change only the trail
def _models(clauses: Cnf, width: int) -> frozenset[Cube]:
    """The assignments to the first `width` variables that extend to a model."""
    with _solver(clauses) as solver:
        points: list[Cube] = [()] if solver.solve() else []
        for variable in range(1, width + 1):
            longer = ((*point, literal) for point in points for literal in (variable, -variable))
            points = list(filter(solver.solve, longer))
    return frozenset(points)
