"""A factored DSOP, from a search that multiplies independent components and caches them."""

from kc.native import _core
from kc.native._core import Budget, Factored, Resumable
from kc.portfolio.question import Question


def start(question: Question, budget: Budget) -> "Resumable[Factored]":
    return _core.components(question.problem.circuit, budget)
