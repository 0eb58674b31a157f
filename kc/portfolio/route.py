"""What a route is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from kc.logic.problem import Problem
from kc.native._core import Budget, Diagram, Factored

# A form of the function that may be small however many cubes it has.
Structure = Diagram | Factored


class Attempt(Protocol):
    """A route under way. Between two calls it keeps all that it has learned."""

    @property
    def steps(self) -> int:
        """How many it has used."""

    def advance(self, steps: int, /) -> Structure | None:
        """Go on until there is a new result, or `steps` are used in all. A later result is a better one."""


@dataclass(frozen=True)
class Route:
    """One way to a structure, and its share of each round's steps on a circuit and on a CNF."""

    name: str
    start: Callable[[Problem, Budget], Attempt | None]  # None where the route does not apply
    on_circuit: float
    on_cnf: float
    head_start: int = 0  # up to this many steps, it gets a whole share

    def share(self, is_cnf: bool) -> float:
        return self.on_cnf if is_cnf else self.on_circuit

    def allowance(self, steps: int, is_cnf: bool) -> int:
        return max(int(self.share(is_cnf) * steps), min(steps, self.head_start))
