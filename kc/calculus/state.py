"""What the rules work on."""

from dataclasses import dataclass
from functools import cached_property

from kc.calculus.trail import Clause, Cnf, Cube, Trail, residual


@dataclass(frozen=True)
class State:
    """The paper's (P, N, M, I, δ). The trail carries the levels.

    Variables are numbered from 1: the relevant inputs X, the hidden inputs Y, and then the gates.
    Only the inputs ever pass from P to N, so each numbers its own gates, S and T, from `inputs + 1`.
    """

    relevant: int  # the size of X
    inputs: int  # of X and Y
    variables: int  # of X, Y and S
    p: Cnf  # the function
    n: Cnf  # its negation; the first clause is the top disjunction
    m: tuple[Cube, ...] = ()
    trail: Trail = ()
    final: bool = False

    @cached_property
    def true(self) -> frozenset[int]:
        """The literals on the trail."""
        return frozenset(entry.literal for entry in self.trail)

    @cached_property
    def open(self) -> list[tuple[Clause, list[int]]]:
        """The residual of P under the trail."""
        return list(residual(self.p, self.true))

    @cached_property
    def conflict(self) -> Clause | None:
        """The first clause of P that the trail falsifies."""
        return next((clause for clause, rest in self.open if not rest), None)

    @cached_property
    def settled(self) -> bool:
        """Whether P has neither a conflict nor a unit."""
        return all(len(rest) > 1 for _, rest in self.open)
