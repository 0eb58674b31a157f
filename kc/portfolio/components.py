"""A factored DSOP, from a search that multiplies independent components and caches them."""

from kc.logic.problem import Problem
from kc.native import _core
from kc.native._core import Budget, Factored, Resumable


def start(problem: Problem, budget: Budget) -> "Resumable[Factored]":
    return _core.components(problem.circuit, budget)
