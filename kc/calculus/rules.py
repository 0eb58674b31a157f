"""The rules. Each gives the move that it makes from a state, or None where it does not apply.

docs/method.md explains them, and says where they depart from the paper's.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from kc.calculus.shrink import shrunken_model
from kc.calculus.state import State
from kc.calculus.trail import Clause, Cube, analyze, backjump, decide, imply, levels, negate


class Move(NamedTuple):
    rule: str
    state: State  # afterwards
    conflict: Clause | None = None  # the false clause that called for the move
    reason: Clause | None = None  # of the literal that the move propagated


def end1(state: State, cube: Cube) -> Move | None:
    """A model that rests on no decision covers all that is left."""
    if levels(state.trail, negate(cube))[0] > 0:
        return None
    return Move("End1", replace(state, m=(*state.m, cube), final=True))


def end0(state: State) -> Move | None:
    """A conflict that rests on no decision shows that nothing is left."""
    if state.conflict is None or levels(state.trail, state.conflict)[0] > 0:
        return None
    return Move("End0", replace(state, final=True), state.conflict)


def unit(state: State) -> Move | None:
    """The last open literal of a clause must be true."""
    if state.conflict is not None or state.settled:
        return None
    reason, [literal] = next((clause, rest) for clause, rest in state.open if len(rest) == 1)
    return Move("Unit", replace(state, trail=imply(state.trail, literal, reason)), reason=reason)


def back1(state: State, cube: Cube) -> Move | None:
    """Record a model and block it twice: P gains ¬cube, and N's top disjunction a fresh t with t → cube."""
    top, *definitions = state.n
    t = 1 + max([state.inputs, *(abs(literal) for clause in state.n for literal in clause)])
    n = ((*top, t), *definitions, *((-t, literal) for literal in cube))
    return back1_redundant(replace(state, p=(*state.p, negate(cube)), n=n), cube)


def back1_redundant(state: State, cube: Cube) -> Move | None:
    """Record a model and leave it as one leaves a conflict. Only the trail keeps the reason."""
    # The whole cube, not only its decisions: shrinking may drop a decision and keep what that implied.
    blocking = negate(cube)
    if levels(state.trail, blocking)[0] == 0:
        return None
    reason = analyze(state.trail, blocking)
    after = replace(state, m=(*state.m, cube), trail=backjump(state.trail, reason))
    return Move("Back1", after, blocking, reason)


def back0(state: State) -> Move | None:
    """Learn a clause from a conflict, and jump back to where it propagates."""
    if state.conflict is None or levels(state.trail, state.conflict)[0] == 0:
        return None
    learned = analyze(state.trail, state.conflict)
    after = replace(state, p=(*state.p, learned), trail=backjump(state.trail, learned))
    return Move("Back0", after, state.conflict, learned)


def dec_x(state: State, order: Sequence[int]) -> Move | None:
    """Decide a relevant input."""
    literal = _choose(state, order, range(1, state.relevant + 1))
    if literal is None or not state.settled:
        return None
    return Move("DecX", replace(state, trail=decide(state.trail, literal)))


def dec_ys(state: State, order: Sequence[int]) -> Move | None:
    """Decide a hidden input or a gate, once every relevant input has a value."""
    literal = _choose(state, order, range(1, state.variables + 1))
    if literal is None or not state.settled or dec_x(state, order):
        return None
    return Move("DecYS", replace(state, trail=decide(state.trail, literal)))


def _choose(state: State, order: Iterable[int], variables: range) -> int | None:
    """The first unassigned literal of `order` over `variables`, or else the first such variable."""
    candidates = (literal for literal in (*order, *variables) if abs(literal) in variables)
    return next((literal for literal in candidates if state.true.isdisjoint((literal, -literal))), None)


def run(
    state: State,
    order: Sequence[int] = (),
    entailment: str = "none",
    after_model: Callable[[State, Cube], Move | None] = back1,
) -> Iterator[Move]:
    """Apply rules until one ends the search. It looks for a model only where it would otherwise decide."""
    while not state.final:
        if not state.settled:
            move = end0(state) or back0(state) or unit(state)
        elif (cube := shrunken_model(state, entailment)) is not None:
            move = end1(state, cube) or after_model(state, cube)
        else:
            move = dec_x(state, order) or dec_ys(state, order)
        assert move, "while P and N are dual, some rule applies"
        yield move
        state = move.state
