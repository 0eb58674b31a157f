"""What an engine is given."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import Any, Generic, TypeVar

from kc.engines.survey import survey
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.native._core import Budget, Diagram, Factored

MOST_RESTATED = 1 << 14


T = TypeVar("T")


class _Once(Generic[T]):
    """As functools.cached_property, which in Python 3.11 holds one lock for all instances."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type) -> T:
        value = vars(instance)[self._compute.__name__] = self._compute(instance)
        return value


@dataclass(frozen=True)
class Job:
    problem: Problem
    options: Options
    budget: Budget

    @property
    def batch(self) -> int:
        """The most cubes in one step. A cover that fits in one is minimised as a whole."""
        return min(1 << 16, (1 << 23) // (self.problem.width + 1))

    def allowance(self, quick: int, normal: int, long: int) -> int:
        """The most steps for one attempt to save cubes. A netlist of many outputs shares them out."""
        return int(self.options.by_effort(quick, normal, long) * min(1, 8 / self.problem.siblings))

    @_Once
    def structure(self) -> Diagram | Factored | None:
        """What a few seconds of the survey find."""
        rounds = islice(survey(self.problem, self.budget), self.options.by_effort(5, 5, 6))
        return next(filter(None, rounds), None)

    @_Once
    def diagram(self) -> Diagram | None:
        if not isinstance(self.structure, Factored):
            return self.structure
        # The clauses of a tight CNF have huge BDDs on the way to a small one, and its few cubes do not.
        problem, form = self.problem, self.structure
        if form.cubes <= MOST_RESTATED and not problem.has_dont_cares:
            problem = problem.restated(form.list(0, MOST_RESTATED, self.budget))
        return Diagram.build(
            *problem.bounds(), False, self.options.by_effort(1 << 24, 1 << 24, 1 << 27), self.budget
        )
