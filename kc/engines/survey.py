"""Finds a form of the function that is small whatever its cover's size: a BDD or a factored DSOP.

No one route suits every function, and nothing tells in advance which will. So all are tried in rounds,
each with three times the steps of the last.
"""

from collections.abc import Iterator
from itertools import count

from kc.logic.problem import Problem
from kc.native import _core
from kc.native._core import Budget, Diagram, Factored

UNLIMITED = 1 << 62


def survey(problem: Problem, budget: Budget) -> Iterator[Diagram | Factored | None]:
    """Yields what each round found, for ever."""
    must, may = problem.bounds()
    for round, steps in enumerate(allowances(problem)):
        reverse = round % 2 == 1
        if must.is_clausal:
            yield (
                _core.components(must, 0, 4 * steps, budget)
                or Diagram.build(must, may, reverse, steps // 4, budget)
                or _by_primes(problem, steps // 8, budget)
            )
        else:
            yield (
                Diagram.build(must, may, reverse, steps, budget)
                or _by_primes(problem, max(steps // 8, min(steps, 1 << 21)), budget)
                or _core.components(must, 0, steps // 4, budget)
            )


def allowances(problem: Problem) -> Iterator[int]:
    first = max(1 << 19, 32 * len(problem.graph))
    return (min(first * 3**round, UNLIMITED // 4) for round in count())


def _by_primes(problem: Problem, steps: int, budget: Budget) -> Diagram | None:
    """A simple function of an intricate circuit: its gates have no small BDDs, but it has few primes."""
    if (primes := _core.primes(*problem.bounds(), steps, budget)) is not None:
        simple = problem.restated(primes)
    elif (
        problem.has_hidden or (primes := _core.primes(*problem.complement().bounds(), steps, budget)) is None
    ):
        return None
    else:
        simple = problem.restated(primes).complement()
    return Diagram.build(*simple.bounds(), False, 8 * steps, budget)
