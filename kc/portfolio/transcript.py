"""The BDD of a table of points, copied from the multiplexers that it was read as."""

from kc import effort
from kc.native._core import Budget, Diagram, Resumable
from kc.portfolio.question import Question


def is_like_a_table(question: Question) -> bool:
    """On any other circuit of this size, the attempt ends at once."""
    problem = question.problem
    may_list_points = problem.width <= effort.MOST_TABLE_INPUTS or problem.has_dont_cares
    return may_list_points and len(problem.graph) >= effort.LEAST_TABLE_GATES and not problem.has_hidden


def start(question: Question, budget: Budget) -> "Resumable[Diagram]":
    return Diagram.from_muxes(*question.problem.bounds, budget)
