"""Dual reasoning: an assignment under which N is unsatisfiable is a model, and so is its core."""

from kc.calculus.state import State
from kc.calculus.trail import (
    Assignment,
    Clause,
    Cnf,
    Cube,
    Trail,
    analyze,
    backjump,
    decide,
    imply,
    levels,
    residual,
    resolvents,
)

ENTAILMENTS = ("none", "syntactic", "propagation", "sat")


def propagate(clauses: Cnf, trail: Trail) -> tuple[Trail, Clause | None]:
    """Sweep the clauses for units until none is left or one is false. Gives the trail and that clause."""
    true = {entry.literal for entry in trail}
    while True:
        before = len(trail)
        for clause, rest in residual(clauses, true):
            if not rest:
                return trail, clause
            if len(rest) == 1:
                trail = imply(trail, rest[0], clause)
                true.add(rest[0])
        if len(trail) == before:
            return trail, None


def refute(clauses: Cnf, assumptions: Cube, *, search: bool) -> Cube | None:
    """The assumptions that a conflict needs, or None if there is no conflict.

    Without `search` this only propagates. With it, it is CDCL, and None means satisfiable.
    """
    trail = tuple(Assignment(literal, 0) for literal in assumptions)
    while True:
        trail, conflict = propagate(clauses, trail)
        if conflict is None:
            unsatisfied = next(residual(clauses, {entry.literal for entry in trail}), None)
            if not search or unsatisfied is None:
                return None
            _, rest = unsatisfied
            trail = decide(trail, rest[0])
        elif levels(trail, conflict)[0] > 0:
            learned = analyze(trail, conflict)
            clauses, trail = (*clauses, learned), backjump(trail, learned)
        else:
            *_, core = resolvents(trail, conflict)
            return tuple(literal for literal in assumptions if -literal in core)


def shrunken_model(state: State, entailment: str) -> Cube | None:
    """If the test `entailment` sees that the trail is a model, the cube that it shrinks and projects to."""
    if entailment == "none" and len(state.trail) < state.variables:
        return None
    if entailment == "syntactic" and state.open:
        return None
    inputs = tuple(entry.literal for entry in state.trail if abs(entry.literal) <= state.inputs)
    core = refute(state.n, inputs, search=entailment != "propagation")
    return None if core is None else tuple(literal for literal in core if abs(literal) <= state.relevant)
