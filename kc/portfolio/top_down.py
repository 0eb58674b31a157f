"""The clauses are simplified and decomposed, and a search that caches components follows the tree."""

import logging

from kc.native._core import Budget, DecomposedCnf
from kc.portfolio.preprocess import decompose
from kc.portfolio.question import Attempt, Question, Result

log = logging.getLogger("kc")


class TopDown:
    def __init__(self, question: Question, budget: Budget) -> None:
        self._question, self._budget = question, budget
        self._decomposing = decompose(question, budget)
        self._counting: Attempt | None = None

    @property
    def steps(self) -> int:
        return self._decomposing.steps + (self._counting.steps if self._counting else 0)

    def advance(self, steps: int) -> Result | None:
        question = self._question
        if self._counting is None:
            question.decomposed = cnf = question.decomposed or self._decomposing.advance(steps)
            if cnf is None:
                return None
            size = f"{cnf.variables:,} variables and {cnf.clauses:,} clauses"
            log.info("output %s: simplified to %s, of width %d", question.problem.name, size, cnf.treewidth)
            self._counting = (question.count_by_cases or DecomposedCnf.top_down_form)(cnf, self._budget)
        return self._counting.advance(steps - self._decomposing.steps)
