"""Variables are eliminated along the decomposition. This starts once the top-down route has made that."""

from kc.native._core import Budget
from kc.portfolio.question import Attempt, Goal, Question


def has_layout(question: Question) -> bool:
    return question.layout is not None


def start(question: Question, budget: Budget) -> Attempt:
    assert question.layout is not None
    if question.goal is Goal.COUNT:
        return question.layout.bottom_up_total(question.weights, budget)
    return question.layout.bottom_up_form(budget)
