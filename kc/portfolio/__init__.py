"""The one place that finds a structure for a function: a BDD, or a factored DSOP.

No one route suits every function, and nothing tells in advance which will. So all of them race. Compiling,
counting, sampling and forecasting each start from the winner.
"""

import logging
from collections.abc import Sequence
from concurrent.futures import Executor
from math import inf

from kc import effort
from kc.logic.problem import Problem
from kc.native._core import Budget, Diagram, Factored
from kc.portfolio import bdd, table
from kc.portfolio.race import Entrant, play_round
from kc.portfolio.route import Route, Structure

log = logging.getLogger("kc")


class Portfolio:
    """The race for one problem. It runs only as far as it is asked to, and goes on from there."""

    def __init__(
        self, problem: Problem, budget: Budget, pool: Executor | None = None, routes: Sequence[Route] = ()
    ) -> None:
        self._problem, self._budget, self._pool = problem, budget, pool
        self._entrants = [Entrant(route, problem, budget) for route in routes or table.ROUTES]
        self._first_round = max(effort.FIRST_ROUND, effort.FIRST_ROUND_PER_GATE * len(problem.graph))
        self._winner: Entrant | None = None
        self._second_diagram: list[Diagram | None] = []  # empty until it is tried
        self.steps = 0  # that a route with a whole share has been allowed

    @property
    def found(self) -> Structure | None:
        return self._winner.found if self._winner else None

    def next_round(self, most_steps: float = inf) -> Structure | None:
        is_first, is_cnf = self.steps == 0, self._problem.circuit.is_clausal
        if is_first:
            leader = max(self._entrants, key=lambda entrant: entrant.route.share(is_cnf))
            self._entrants.sort(key=lambda entrant: entrant is not leader)
        self.steps = int(min(effort.ROUND_GROWTH * self.steps or self._first_round, most_steps))
        allowances = [entrant.route.allowance(self.steps, is_cnf) for entrant in self._entrants]
        # The leader mostly wins the first round, and sooner than another thread could start.
        self._winner = play_round(self._entrants, allowances, None if is_first else self._pool)
        self._log_round()
        if self._winner:
            self._entrants = []  # the losers may hold much memory
        return self.found

    def race(self, patience: float) -> Structure | None:
        """What wins within `patience` times the steps of the first round."""
        most_steps = patience * self._first_round
        while not self._winner and self.steps < most_steps:
            self.next_round(most_steps)
        return self.found

    def finish(self) -> Structure:
        """What wins, however long that takes."""
        found = self.race(inf)
        assert found is not None
        return found

    def refined(self, steps: int) -> Structure:
        """The best that the winner makes of further steps."""
        first = self.finish()
        assert self._winner is not None
        last_step = self._winner.steps + steps
        while steps and self._winner.advance(last_step):
            continue
        return self.found or first

    def diagram(self, patience: float, steps: int) -> Diagram | None:
        """The winner as a BDD. If it is none, `steps` may go into building one."""
        found = self.race(patience)
        if not isinstance(found, Factored):
            return found
        if not self._second_diagram:
            self._second_diagram.append(bdd.start(self._restated(found), self._budget).advance(steps))
        return self._second_diagram[0]

    def _restated(self, form: Factored) -> Problem:
        """The clauses of a tight CNF have huge BDDs on the way to a small one, and its few cubes do not."""
        is_large = form.cubes > effort.MOST_RESTATED or form.cubes * form.width > effort.BATCH_CELLS
        if is_large or self._problem.has_dont_cares:
            return self._problem
        return self._problem.restated(form.list(0, effort.MOST_RESTATED, self._budget))

    def _log_round(self) -> None:
        if not log.isEnabledFor(logging.INFO):
            return
        outcome = f"{self._winner.route.name} won" if self._winner else "no route has finished"
        costs = "; ".join(
            f"{entrant.route.name} {entrant.steps:,} steps, {entrant.seconds:.2f} s"
            for entrant in self._entrants
            if entrant.steps
        )
        log.info("output %s: %s (%s)", self._problem.name, outcome, costs or "no steps")


def as_form(structure: Structure, budget: Budget) -> Factored:
    """The points that must be 1, in a form that is good for counting and may have needless cubes."""
    return structure.paths(budget) if isinstance(structure, Diagram) else structure
