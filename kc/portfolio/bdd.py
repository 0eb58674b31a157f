"""A BDD, built gate by gate and sifted as it grows."""

from kc.logic.problem import Problem
from kc.native._core import Budget, Diagram, Resumable


def start(problem: Problem, budget: Budget) -> "Resumable[Diagram]":
    """With the inputs of the deepest gates on top, which suits most circuits."""
    return Diagram.build(*problem.bounds, False, budget)


def start_reversed(problem: Problem, budget: Budget) -> "Resumable[Diagram]":
    """With those at the bottom, which suits long chains."""
    return Diagram.build(*problem.bounds, True, budget)
