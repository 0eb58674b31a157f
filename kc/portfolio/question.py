"""What the routes are asked."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, Protocol

from kc.logic.problem import Problem
from kc.native._core import Budget, DecomposedCnf, Diagram, Factored


class Goal(Enum):
    CUBES = auto()
    FORM = auto()  # a factored form, whose cubes are never listed
    COUNT = auto()  # a total will do


class Total(NamedTuple):
    """Over the problem's inputs. The weight is that under the question's weights, or 0 without any."""

    models: int
    weight: int


# A form of the function that may be small however many cubes it has.
Structure = Diagram | Factored
Result = Structure | tuple[int, int]  # the latter has the fields of a Total


class Attempt(Protocol):
    """A route under way. Between two calls it keeps all that it has learned."""

    @property
    def steps(self) -> int:
        """How many it has used."""

    def advance(self, steps: int, /) -> Result | None:
        """Go on until there is a new result, or `steps` are used in all. A later result is a better one."""


@dataclass
class Question:
    """A problem, and what is wanted of it."""

    problem: Problem
    goal: Goal = Goal.CUBES
    weights: Sequence[int] = ()  # for a count: one for each literal, or none at all
    count_by_cases: Callable[[DecomposedCnf, Budget], Attempt] | None = None  # spreads a count over workers
    decomposed: DecomposedCnf | None = None  # from a checkpoint, or once the top-down route has made it
    omissible: Container[int] = ()  # the inputs that a form may leave out, if the others determine them

    def pinned(self) -> list[bool]:
        """For each input, whether it must stay in the formula even if the others determine it."""
        if self.goal is not Goal.COUNT:
            return [variable not in self.omissible for variable in range(self.problem.width)]
        if not self.weights:
            return [False] * self.problem.width
        return [one != zero for one, zero in zip(self.weights[0::2], self.weights[1::2], strict=True)]

    def left_out(self, form: Factored) -> set[int]:
        """The inputs that `form` lacks because the others determine them. Only simplifying does that."""
        if self.decomposed is None or not form.cubes:
            return set()
        return set(self.decomposed.determined).difference(form.variables())
