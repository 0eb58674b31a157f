"""What is known so far of one output's cover."""

from collections import deque
from dataclasses import dataclass, field
from functools import cached_property

from kc.engines.step import Lane, Part, Step, Territory
from kc.logic.cover import volume
from kc.logic.factored import Measure
from kc.native._core import Budget, Factored


@dataclass
class Tally:
    name: str
    disjoint: bool
    support: tuple[int, ...] = ()
    engine: str = ""
    minimum: bool = False
    cubes: int = 0
    literals: int = 0
    expected: float = 0  # the cubes so far, or the forecast if that is more
    parts: deque[Part | None] = field(default_factory=lambda: deque([None]))  # None is the whole, not begun
    _volume: int = 0  # over the support
    _largest: int = 0
    _form: Factored | None = None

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
