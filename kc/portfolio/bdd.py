"""A BDD, built gate by gate."""

from functools import partial

from kc.native._core import Budget, Diagram, Ordering, Resumable
from kc.portfolio.question import Question


def start(
    question: Question, budget: Budget, ordering: Ordering = Ordering.DEEPEST_ON_TOP
) -> "Resumable[Diagram]":
    """The default order suits most circuits."""
    return Diagram.build(*question.problem.bounds, ordering, budget)


start_reversed = partial(start, ordering=Ordering.DEEPEST_AT_BOTTOM)  # for long chains
start_unsifted = partial(start, ordering=Ordering.WIDEST_ON_TOP)  # for fault trees
