"""A BDD, built gate by gate, or copied from the multiplexers that a truth table was read as."""

from functools import partial

from kc import effort
from kc.native._core import Budget, Diagram, Ordering, Resumable
from kc.portfolio.question import Question


def start(
    question: Question, budget: Budget, ordering: Ordering = Ordering.DEEPEST_ON_TOP
) -> "Resumable[Diagram]":
    """The default order suits most circuits."""
    return Diagram.build(*question.problem.bounds, ordering, budget)


start_reversed = partial(start, ordering=Ordering.DEEPEST_AT_BOTTOM)  # for long chains
start_unsifted = partial(start, ordering=Ordering.WIDEST_ON_TOP)  # for fault trees


def may_be_a_table(question: Question) -> bool:
    """On any other circuit of this size, the attempt ends at once."""
    problem = question.problem
    may_list_points = problem.width <= effort.MOST_TABLE_INPUTS or problem.has_dont_cares
    return may_list_points and len(problem.graph) >= effort.LEAST_TABLE_GATES and not problem.has_hidden


def start_from_table(question: Question, budget: Budget) -> "Resumable[Diagram]":
    return Diagram.from_muxes(*question.problem.bounds, budget)
