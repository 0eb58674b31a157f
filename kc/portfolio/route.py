"""What a route is."""

from collections.abc import Callable
from dataclasses import dataclass

from kc.native._core import Budget
from kc.portfolio.question import Attempt, Goal, Question


@dataclass(frozen=True)
class Share:
    """A route's part of each round's steps, on a circuit and on a CNF."""

    circuit: float
    cnf: float
    with_hidden: float = 0  # its part wherever an input is hidden, if that is more
    head_start: int = 0  # up to this many steps, it gets a whole share
    delay: int = 0  # it sits out the rounds of fewer steps


@dataclass(frozen=True)
class Route:
    """One way to an answer, with its share where cubes are wanted, and where a count or a form is."""

    name: str
    start: Callable[[Question, Budget], Attempt]
    for_cubes: Share
    for_counts: Share
    applies: Callable[[Question], bool] = lambda question: True
    is_bounded: bool = False  # whether its memory stays within a part of the limit, however long it runs

    def allowance(self, steps: int, question: Question) -> int:
        share = self.for_cubes if question.goal is Goal.CUBES else self.for_counts
        part = share.cnf if question.problem.is_cnf else share.circuit
        if (question.problem.as_clauses or question.problem).has_hidden:
            part = max(part, share.with_hidden)
        if part == 0 or steps < share.delay:
            return 0
        return max(int(part * steps), min(steps, share.head_start))
