"""What the routes are asked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, Protocol

from kc.logic.problem import Problem
from kc.native._core import Budget, Diagram, Factored, Layout


class Goal(Enum):
    CUBES = auto()
    SAMPLES = auto()  # a factored form may then leave out the inputs that the others determine
    COUNT = auto()  # a total will do


class Total(NamedTuple):
    """Over the problem's inputs. The weight is that under the question's weights, or 0 without any."""

    models: int
    weight: int


# A form of the function that may be small however many cubes it has.
Structure = Diagram | Factored


class Attempt(Protocol):
    """A route under way. Between two calls it keeps all that it has learned."""

    @property
    def steps(self) -> int:
        """How many it has used."""

    def advance(self, steps: int, /) -> Structure | Total | None:
        """Go on until there is a new result, or `steps` are used in all. A later result is a better one."""


@dataclass
class Question:
    """A problem, and what is wanted of it."""

    problem: Problem
    goal: Goal = Goal.CUBES
    weights: Sequence[int] = ()  # for a count: one for each literal, or none at all
    count_by_cases: Callable[[Layout, Budget], Attempt] | None = None  # spreads a count over workers
    layout: Layout | None = None  # from a checkpoint, or once the top-down route has made it

    def pinned(self) -> list[bool]:
        """For each input, whether it must stay in the formula even if the others determine it."""
        if not self.weights:
            return [self.goal is Goal.CUBES] * self.problem.width
        return [one != zero for one, zero in zip(self.weights[0::2], self.weights[1::2], strict=True)]
