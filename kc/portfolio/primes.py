"""A BDD of the primes that SAT finds.

This is for a simple function of an intricate circuit: the gates have no small BDDs, but the function or its
complement has few primes.
"""

from functools import partial

from kc import effort
from kc.native import _core
from kc.native._core import Budget, Diagram, Resumable
from kc.portfolio import bdd
from kc.portfolio.question import Question


class Primes:
    def __init__(self, question: Question, budget: Budget, of_complement: bool = False) -> None:
        problem = question.problem
        self._problem, self._budget, self._of_complement = problem, budget, of_complement
        listed = problem.complement() if of_complement else problem
        self._listing = _core.primes(*listed.bounds, budget)
        self._building: Resumable[Diagram] | None = None

    @property
    def steps(self) -> int:
        return self._listing.steps + (self._building.steps if self._building else 0)

    def advance(self, steps: int) -> Diagram | None:
        if self._building is None:
            primes = self._listing.advance(steps)
            if primes is None:
                return None
            simple = self._problem.from_cubes(primes)
            if self._of_complement:
                simple = simple.complement()
            self._building = bdd.start(Question(simple), self._budget)
        return self._building.advance(min(effort.BDD_STEPS_PER_PRIME_STEP * steps, effort.UNLIMITED))


def has_complement(question: Question) -> bool:
    """A hidden input would have to be quantified universally there."""
    return not question.problem.has_hidden


of_complement = partial(Primes, of_complement=True)
