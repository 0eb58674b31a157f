"""Variables are eliminated along the decomposition. This starts once the top-down route has made that."""

from kc.native._core import Budget, Resumable
from kc.portfolio.question import Attempt, Goal, Question, Total


class _BottomUpTotal:
    def __init__(self, counting: "Resumable[tuple[int, int]]") -> None:
        self._counting = counting

    @property
    def steps(self) -> int:
        return self._counting.steps

    def advance(self, steps: int) -> Total | None:
        total = self._counting.advance(steps)
        return total and Total(*total)


def has_layout(question: Question) -> bool:
    return question.layout is not None


def start(question: Question, budget: Budget) -> Attempt:
    assert question.layout is not None
    if question.goal is Goal.COUNT:
        return _BottomUpTotal(question.layout.bottom_up_total(question.weights, budget))
    return question.layout.bottom_up_form(budget)
