"""Routes race in rounds, and each round allows more steps than the last.

Of the routes that finish in the same round, the first in order wins. That depends on steps alone, so it is
the same whether the routes take turns on one thread or run side by side on many.
"""

import logging
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import suppress
from typing import NamedTuple

from kc import effort
from kc.errors import BudgetExceeded
from kc.native._core import Budget
from kc.portfolio.question import Attempt, Goal, Question, Result

log = logging.getLogger("kc")


class Share(NamedTuple):
    """A route's part of each round's steps, on a circuit and on a CNF."""

    circuit: float
    cnf: float
    with_hidden: float = 0  # its part wherever an input is hidden, if that is more
    head_start: int = 0  # up to this many steps, it gets a whole share
    delay: int = 0  # it sits out the rounds of fewer steps


class Route(NamedTuple):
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


class RouteRun:
    """A route in a race. It starts at its first turn, so most never do."""

    def __init__(self, route: Route, question: Question, budget: Budget) -> None:
        self.route = route
        self.found: Result | None = None
        self.steps, self.seconds = 0, 0.0
        self._question, self._whole_budget = question, budget
        # Only a count is the same whoever wins, so only there may a route drop out for lack of memory.
        self._may_drop_out = question.goal is Goal.COUNT and not route.is_bounded
        self._budget = budget.branch(effort.DROP_OUT_SHARE if self._may_drop_out else 1)
        self._attempt: Attempt | None = None
        self._is_cancelled = False

    def is_ready(self) -> bool:
        """Asked before a round, and never during one, so that the answer cannot depend on the threads."""
        return not self._is_cancelled and self.route.applies(self._question)

    def advance(self, steps: int) -> bool:
        """Says whether there is a new result."""
        if self._is_cancelled or steps <= self.steps:
            return False
        began = time.perf_counter()
        try:
            self._attempt = self._attempt or self.route.start(self._question, self._budget)
            found = self._attempt.advance(steps)
            self.steps = self._attempt.steps
        except BudgetExceeded:
            if not (self._is_cancelled or self._may_drop_out):
                raise
            found = self._attempt = None
            if not self._is_cancelled:
                self._whole_budget.check()
                self.cancel()
                names = self._question.problem.name, self.route.name
                log.info("output %s: %s drops out, for lack of memory", *names)
        self.seconds += time.perf_counter() - began
        self.found = found or self.found
        return found is not None

    def cancel(self) -> None:
        """Any thread may call this, and a turn that is under way then ends soon."""
        self._is_cancelled = True
        self._budget.cancel()


def run_round(runs: Sequence[RouteRun], steps: Sequence[int], pool: Executor | None) -> RouteRun | None:
    """The winner, if any finishes within its steps. Threads of `pool` that are idle join in."""
    later_turns = iter(range(1, len(runs)))  # the threads share it; taking a number is atomic

    def take_turn(place: int) -> None:
        if runs[place].advance(steps[place]):
            for later in runs[place + 1 :]:
                later.cancel()

    def take_later_turns() -> None:
        for place in later_turns:
            take_turn(place)

    helpers: list[Future[None]] = []
    try:
        with suppress(RuntimeError):  # the pool is closing, or cannot start a thread
            helpers += (pool.submit(take_later_turns) for _ in runs[1:] if pool)
        take_turn(0)
        take_later_turns()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
    except BaseException:
        for run in runs:
            run.cancel()
        wait([helper for helper in helpers if not helper.cancel()])
        raise
    return next((run for run in runs if run.found), None)
