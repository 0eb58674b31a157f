"""The clauses are simplified and decomposed, and a search that caches components follows the tree."""

import logging

from kc.native._core import Budget, DecomposedCnf
from kc.portfolio.layout import lay_out
from kc.portfolio.question import Attempt, Question, Result

log = logging.getLogger("kc")


class TopDown:
    def __init__(self, question: Question, budget: Budget) -> None:
        self._question, self._budget = question, budget
        self._laying_out = lay_out(question, budget)
        self._counting: Attempt | None = None

    @property
    def steps(self) -> int:
        return self._laying_out.steps + (self._counting.steps if self._counting else 0)

    def advance(self, steps: int) -> Result | None:
        question = self._question
        if self._counting is None:
            question.layout = layout = question.layout or self._laying_out.advance(steps)
            if layout is None:
                return None
            size = f"{layout.variables:,} variables and {layout.clauses:,} clauses"
            log.info(
                "output %s: simplified to %s, of width %d", question.problem.name, size, layout.treewidth
            )
            self._counting = (question.count_by_cases or DecomposedCnf.top_down_form)(layout, self._budget)
        return self._counting.advance(steps - self._laying_out.steps)
