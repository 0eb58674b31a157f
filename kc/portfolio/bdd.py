"""A BDD, built gate by gate."""

from kc.native._core import Budget, Diagram, Ordering, Resumable
from kc.portfolio.question import Question


def start(question: Question, budget: Budget) -> "Resumable[Diagram]":
    """Sifted as it grows, from an order that suits most circuits."""
    return Diagram.build(*question.problem.bounds, Ordering.DEEPEST_ON_TOP, budget)


def start_reversed(question: Question, budget: Budget) -> "Resumable[Diagram]":
    """From the opposite order, which suits long chains."""
    return Diagram.build(*question.problem.bounds, Ordering.DEEPEST_AT_BOTTOM, budget)


def start_unsifted(question: Question, budget: Budget) -> "Resumable[Diagram]":
    """In one order throughout, which suits fault trees."""
    return Diagram.build(*question.problem.bounds, Ordering.WIDEST_ON_TOP, budget)
