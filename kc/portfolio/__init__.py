"""The one place that finds a structure for a function, a BDD or a factored DSOP, or else just its count.

No one route suits every function, and nothing tells in advance which will. So all of them race. Compiling,
counting, sampling and forecasting each start from the winner.
"""

import logging
from collections.abc import Sequence
from concurrent.futures import Executor
from math import inf

from kc import effort
from kc.logic.problem import Problem
from kc.native import _core
from kc.native._core import Budget, Diagram, Factored
from kc.portfolio import bdd, table
from kc.portfolio.question import Question, Result, Structure, Total
from kc.portfolio.race import Route, RouteRun, run_round

log = logging.getLogger("kc")


class Portfolio:
    """The race for one question. It runs only as far as it is asked to, and goes on from there.

    A `limit` is a multiple of the steps of the first round.
    """

    def __init__(
        self, question: Question, budget: Budget, pool: Executor | None = None, routes: Sequence[Route] = ()
    ) -> None:
        self._question, self._problem, self._budget, self._pool = question, question.problem, budget, pool
        routes = routes or table.routes_for(question.problem)
        self._runs = [RouteRun(route, question, budget) for route in routes]
        self._first_round = max(effort.FIRST_ROUND, effort.FIRST_ROUND_PER_GATE * len(self._problem.graph))
        self._winner: RouteRun | None = None
        self._second_diagram: list[Diagram | None] = []  # empty until it is tried
        self.steps = 0  # that a route with a whole share has been allowed

    def structure(self, limit: float) -> Structure | None:
        found = self._race(limit)
        assert not isinstance(found, tuple)  # only a count gives one
        return found

    def diagram(self, limit: float, steps: int) -> Diagram | None:
        """The winner as a BDD. If it is none, `steps` may go into building one."""
        found = self.structure(limit)
        if not isinstance(found, Factored):
            return found
        if not self._second_diagram:
            building = bdd.start(Question(self._from_cubes(found)), self._budget)
            self._second_diagram.append(building.advance(steps))
        return self._second_diagram[0]

    def form(self, refinement: int = 0) -> Factored:
        """The points that must be 1, however long that takes. The winner gets `refinement` further steps."""
        self._race(inf)
        assert self._winner is not None
        last_step = self._winner.steps + refinement
        while self._winner.advance(last_step):
            continue
        found = self.structure(inf)
        assert found is not None
        return found.paths(self._budget) if isinstance(found, Diagram) else found

    def total(self, limit: float) -> Total | None:
        """Of the points that must be 1."""
        found, weights, budget = self._race(limit), self._question.weights, self._budget
        if isinstance(found, Diagram):
            models = found.weigh([1] * (2 * self._problem.width), budget)
            return Total(models, found.weigh(weights, budget) if weights else 0)
        if isinstance(found, Factored):
            models = _core.count_models(found, budget)
            return Total(models, _core.weigh_models(found, weights, budget) if weights else 0)
        return found and Total(*found)

    def _race(self, limit: float) -> Result | None:
        most_steps = limit * self._first_round
        while not self._winner and self.steps < most_steps:
            self._run_round(most_steps)
        return self._winner.found if self._winner else None

    def _run_round(self, most_steps: float) -> None:
        def allowance(run: RouteRun) -> int:
            return run.route.allowance(self.steps, self._question)

        # The leader mostly wins the first round, and sooner than another thread could start.
        pool = self._pool if self.steps else None
        self.steps = int(min(effort.ROUND_GROWTH * self.steps or self._first_round, most_steps))
        ready = [run for run in self._runs if run.is_ready()]
        leader = max(ready, key=allowance)
        ready.sort(key=lambda run: run is not leader)
        self._winner = run_round(ready, [*map(allowance, ready)], pool)
        self._log_round()
        if self._winner:
            self._runs.remove(self._winner)
            self.close()

    def close(self) -> None:
        """Ends every route but the winner. They may hold much memory, and have work on other threads."""
        while self._runs:
            self._runs.pop().cancel()

    def _from_cubes(self, form: Factored) -> Problem:
        """The clauses of a tight CNF have huge BDDs on the way to a small one, and its few cubes do not."""
        is_large = form.cubes > effort.MOST_CUBES_FOR_BDD or form.cubes * form.width > effort.BATCH_CELLS
        if is_large or self._problem.has_dont_cares:
            return self._problem
        return self._problem.from_cubes(form.list(0, effort.MOST_CUBES_FOR_BDD, self._budget))

    def _log_round(self) -> None:
        if not log.isEnabledFor(logging.INFO):
            return
        outcome = f"{self._winner.route.name} won" if self._winner else "no route has finished"
        costs = "; ".join(
            f"{run.route.name} {run.steps:,} steps, {run.seconds:.2f} s" for run in self._runs if run.steps
        )
        log.info("output %s: %s (%s)", self._problem.name, outcome, costs or "no steps")
