"""The factored form that a file held, as it is."""

from kc.native._core import Budget, Factored
from kc.portfolio.question import Question


class AsRead:
    steps = 0

    def __init__(self, question: Question, budget: Budget) -> None:
        self._form = question.problem.form

    def advance(self, steps: int) -> Factored | None:
        form, self._form = self._form, None  # there is no better one to come
        return form
