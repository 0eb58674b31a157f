"""The BDD of a table of points, copied from the multiplexers that it was read as."""

from kc import effort
from kc.logic.problem import Problem
from kc.native._core import Budget, Diagram, Resumable


def start(problem: Problem, budget: Budget) -> "Resumable[Diagram] | None":
    """On any other circuit of this size, the attempt ends at once."""
    is_like_a_table = (
        problem.width <= effort.MOST_TABLE_INPUTS and len(problem.graph) >= effort.LEAST_TABLE_GATES
    )
    return Diagram.transcribe(*problem.bounds, budget) if is_like_a_table and not problem.has_hidden else None
