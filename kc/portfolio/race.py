"""Routes race in rounds, and each round allows more steps than the last.

Of the routes that finish in the same round, the first in order wins. That depends on steps alone, so it is
the same whether the routes take turns on one thread or run side by side on many.
"""

import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import suppress

from kc.errors import BudgetExceeded
from kc.logic.problem import Problem
from kc.native._core import Budget
from kc.portfolio.route import Attempt, Route, Structure


class Entrant:
    """A route in a race. It starts at its first turn, so most never do."""

    def __init__(self, route: Route, problem: Problem, budget: Budget) -> None:
        self.route = route
        self.found: Structure | None = None
        self.steps, self.seconds = 0, 0.0
        self._problem, self._budget = problem, budget.branch()
        self._attempt: Attempt | None = None
        self._is_out = False

    def advance(self, steps: int) -> bool:
        """Says whether there is a new result."""
        if self._is_out:
            return False
        began = time.perf_counter()
        try:
            self._attempt = self._attempt or self.route.start(self._problem, self._budget)
            found = self._attempt.advance(steps) if self._attempt else None
        except BudgetExceeded:
            if not self._is_out:
                raise
            found = None
        self.steps = self._attempt.steps if self._attempt else 0
        self.seconds += time.perf_counter() - began
        self.found = found or self.found
        return found is not None

    def withdraw(self) -> None:
        """Any thread may call this, and a turn that is under way then ends soon."""
        self._is_out = True
        self._budget.cancel()


def play_round(entrants: Sequence[Entrant], steps: Sequence[int], pool: Executor | None) -> Entrant | None:
    """The winner, if any finishes within its steps. Threads of `pool` that are idle join in."""
    turns = deque(range(len(entrants)))

    def take_turns() -> None:
        while (place := _next_turn(turns)) is not None:
            if entrants[place].advance(steps[place]):
                for later in entrants[place + 1 :]:
                    later.withdraw()

    helpers: list[Future[None]] = []
    try:
        with suppress(RuntimeError):  # the pool is closing, or cannot start a thread
            helpers += (pool.submit(take_turns) for _ in entrants[1:] if pool)
        take_turns()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
    except BaseException:
        for entrant in entrants:
            entrant.withdraw()
        wait([helper for helper in helpers if not helper.cancel()])
        raise
    return next((entrant for entrant in entrants if entrant.found), None)


def _next_turn(turns: deque[int]) -> int | None:
    """Several threads ask at once, so this cannot look before it takes."""
    try:
        return turns.popleft()
    except IndexError:
        return None
