"""Variables are eliminated along the decomposition. This starts once the top-down route has made that."""

from kc.native._core import Budget
from kc.portfolio.question import Attempt, Goal, Question


def is_decomposed(question: Question) -> bool:
    return question.decomposed is not None


def start(question: Question, budget: Budget) -> Attempt:
    assert question.decomposed is not None
    if question.goal is Goal.COUNT:
        return question.decomposed.bottom_up_total(question.weights, budget)
    return question.decomposed.bottom_up_form(budget)
