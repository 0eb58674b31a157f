"""Effort is counted in nodes and conflicts, so the route that a proof takes does not depend on the load."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from kc.native._core import Budget

Result = TypeVar("Result")

GROWTH = 4  # of the effort in each round, so that all earlier rounds together cost a third of the last


class EffortExceeded(Exception):
    """A route has spent the effort that it was given."""


@dataclass
class ProofContext:
    """The budget, threads and progress of a proof. The number of threads changes no result."""

    budget: Budget
    threads: int = 1
    progress: Callable[[], tuple[float, str]] = lambda: (0, "comparing")
    stage: str = ""  # the one that was announced last

    def status(self) -> tuple[float, str]:
        """For another thread to show: the share of the current step that is done, and words for it."""
        return self.progress()


def escalate(*routes: Callable[[int], Result]) -> Result:
    """The answer of the first route to finish, as all are tried in turn with ever more effort."""
    effort = 1
    while True:
        for route in routes:
            with suppress(EffortExceeded):
                return route(effort)
        effort *= GROWTH
