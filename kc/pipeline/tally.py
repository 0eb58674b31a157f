"""What is known so far of one output's cover."""

from collections import deque
from functools import cached_property

from kc.engines.step import Lane, Part, Step, Territory
from kc.logic.factored import Measure
from kc.logic.sop import volume
from kc.native._core import Budget, Factored


class Tally:
    def __init__(self, name: str, disjoint: bool) -> None:
        self.name, self.disjoint = name, disjoint
        self.support: tuple[int, ...] = ()
        self.engine, self.minimum = "", False
        self.cubes = self.literals = 0
        self.expected = 0.0  # the cubes so far, or the forecast if that is more
        self.parts: deque[Part | None] = deque([None])  # None is the whole, not yet begun
        self._volume = self._largest = 0  # over the support
        self._form: Factored | None = None

    @property
    def complete(self) -> bool:
        return not self.parts

    def add(self, step: Step) -> None:
        self.engine, self.minimum = step.engine, step.minimum
        self.cubes += len(step.cubes)
        self.literals += step.cubes.literals
        self.expected = max(self.expected, self.cubes, step.forecast)
        self._volume += volume(step.cubes)
        if not self.disjoint:
            self._largest = max(self._largest, volume(step.cubes.slice(0, 1)))
        if isinstance(step.rest, Lane):
            self._form = step.rest.form

    def bounds(self, inputs: int) -> tuple[int, int]:
        """The least and most models that the whole cover can have, over this many inputs."""
        parts, everything = list(self.parts), 1 << len(self.support)
        if parts and self._form:
            most = self._models_of_form
        elif not all(isinstance(part, Territory) for part in parts):
            most = everything
        else:
            most = self._volume + sum(part.volume for part in parts if isinstance(part, Territory))
        free = inputs - len(self.support)
        return (self._volume if self.disjoint else self._largest) << free, min(most, everything) << free

    @cached_property
    def _models_of_form(self) -> int:
        assert self._form is not None
        return Measure(self._form, Budget()).models()
