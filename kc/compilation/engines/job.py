"""What an engine or a minimiser is given."""

from concurrent.futures import Executor

from kc import effort
from kc.effort import Allowance
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.native._core import Budget, Diagram
from kc.portfolio import Portfolio, table
from kc.portfolio.question import Question, Structure


class Job:
    """One output, the options, and the means: a budget, and a pool whose idle threads may help."""

    def __init__(
        self, problem: Problem, options: Options, budget: Budget, pool: Executor | None = None
    ) -> None:
        self.problem, self.options, self.budget, self.pool = problem, options, budget, pool
        self.portfolio = Portfolio(Question(problem), budget, pool)

    @property
    def batch_size(self) -> int:
        return min(effort.BATCH_CUBES, effort.BATCH_CELLS // (self.problem.width + 1))

    def allowance(self, kind: Allowance) -> int:
        return kind.at(self.options.effort, self.problem.siblings)

    def structure(self) -> Structure | None:
        return self.portfolio.structure(self.allowance(effort.PATIENCE))

    def diagram(self) -> Diagram | None:
        return self.portfolio.diagram(self.allowance(effort.PATIENCE), self.allowance(effort.SECOND_DIAGRAM))

    def exact_diagram(self) -> Diagram | None:
        """One that has the problem's don't-cares. A route through primes settles them as it goes."""
        diagram = self.diagram()
        if diagram is None or diagram.has_dont_cares or not self.problem.has_dont_cares:
            return diagram
        routes = table.only("bdd", "reversed bdd")
        portfolio = Portfolio(Question(self.problem), self.budget, self.pool, routes)
        return portfolio.diagram(self.allowance(effort.PATIENCE), 0)
