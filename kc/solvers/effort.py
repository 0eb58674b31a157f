"""Effort is counted in nodes and conflicts, so the route that a proof takes does not depend on the load."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from kc.native._core import Budget

Result = TypeVar("Result")

GROWTH = 4


class Outgrown(Exception):
    """A route has spent the effort that it was given."""


@dataclass
class Crew:
    """The threads that a proof may use. Their number changes no result."""

    budget: Budget
    threads: int = 1
    doing: Callable[[], tuple[float, str]] = lambda: (0, "comparing")
    stage: str = ""  # the one that was announced last

    def status(self) -> tuple[float, str]:
        """For another thread to show: the share of the current step that is done, and words for it."""
        return self.doing()


def escalate(*routes: Callable[[int], Result]) -> Result:
    """The answer of the first route to finish, as all are tried in turn with ever more effort."""
    effort = 1
    while True:
        for route in routes:
            with suppress(Outgrown):
                return route(effort)
        effort *= GROWTH
