"""What an engine or a minimiser is given."""

from concurrent.futures import Executor
from math import inf

from kc import effort
from kc.effort import Allowance
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.native._core import Budget, Diagram
from kc.portfolio import Portfolio, table
from kc.portfolio.question import Question, Structure

BDD_ROUTES = "bdd", "reversed bdd"


class Job:
    """One output, the options, a budget, and a pool whose idle threads may help."""

    def __init__(
        self, problem: Problem, options: Options, budget: Budget, pool: Executor | None = None
    ) -> None:
        self.problem, self.options, self.budget, self.pool = problem, options, budget, pool
        self.portfolio = Portfolio(Question(problem), budget, pool)

    @property
    def batch_size(self) -> int:
        return min(effort.BATCH_CUBES, effort.BATCH_CELLS // (self.problem.width + 1))

    def allowance(self, kind: Allowance) -> int:
        return kind.at(self.options.effort, self.problem.output_count)

    def structure(self) -> Structure | None:
        return self.portfolio.structure(self.allowance(effort.PORTFOLIO_LIMIT))

    def diagram(self) -> Diagram | None:
        return self.portfolio.diagram(
            self.allowance(effort.PORTFOLIO_LIMIT), self.allowance(effort.SECOND_DIAGRAM)
        )

    def exact_diagram(self) -> Diagram | None:
        """One that has the problem's don't-cares. A route through primes assigns them values as it goes."""
        diagram = self.diagram()
        if diagram is None or diagram.has_dont_cares or not self.problem.has_dont_cares:
            return diagram
        return self.portfolio_of(*BDD_ROUTES).diagram(self.allowance(effort.PORTFOLIO_LIMIT), 0)

    def required_diagram(self) -> Diagram:
        """The portfolio's diagram, or else one built with as many steps as it takes."""
        diagram = self.diagram() or self.portfolio_of(*BDD_ROUTES).diagram(inf, 0)
        assert diagram is not None
        return diagram

    def portfolio_of(self, *routes: str) -> Portfolio:
        return Portfolio(Question(self.problem), self.budget, self.pool, table.only(*routes))
