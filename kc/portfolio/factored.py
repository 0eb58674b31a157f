"""Factored forms: from a search that multiplies independent components, or as a file held them."""

from kc.native import _core
from kc.native._core import Budget, Factored, Resumable
from kc.portfolio.question import Question


def components(question: Question, budget: Budget) -> "Resumable[Factored]":
    return _core.components(question.problem.circuit, budget)


class AsRead:
    steps = 0

    def __init__(self, question: Question, budget: Budget) -> None:
        self._form = question.problem.form

    def advance(self, steps: int) -> Factored | None:
        form, self._form = self._form, None  # there is no better one to come
        return form
