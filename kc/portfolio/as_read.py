"""The factored form that a file held, as it is."""

from kc.native._core import Budget, Factored
from kc.portfolio.question import Attempt, Question


class _AsRead:
    steps = 0

    def __init__(self, form: Factored | None) -> None:
        self._form = form

    def advance(self, steps: int) -> Factored | None:
        form, self._form = self._form, None  # there is no better one to come
        return form


def start(question: Question, budget: Budget) -> Attempt:
    return _AsRead(question.problem.form)
