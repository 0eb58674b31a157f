"""What is known so far of one output's cover."""

from collections import deque
from dataclasses import replace
from functools import cached_property
from itertools import product

from kc.compilation.engines.batch import Batch, CubeRange, Frontier, Task
from kc.logic.netlist import FALSE, TRUE, Netlist, Output
from kc.logic.sop import MAP_INPUTS, Sop, volume
from kc.native import _core
from kc.native._core import Budget, Factored, Graph


class OutputState:
    def __init__(
        self, name: str, disjoint: bool, is_negated: bool = False, is_exclusive: bool = False
    ) -> None:
        self.name, self.disjoint = name, disjoint
        self.is_negated, self.is_exclusive = is_negated, is_exclusive
        self.support: tuple[int, ...] = ()
        self.engine, self.minimum = "", False
        self.cubes = self.literals = 0
        self.expected = 0.0  # the cubes so far, or the forecast if that is more
        self.tasks: deque[Task | None] = deque([None])  # None is the whole, not yet begun
        # These are over the support, and of the cubes: if those are negated, of the output's complement.
        self.models: int | None = None  # of a cover that is not disjoint, if they came with it
        self._volume = 0
        self._largest_cube = 0
        self._form: Factored | None = None

    @property
    def complete(self) -> bool:
        return not self.tasks

    def add(self, batch: Batch) -> None:
        self.engine, self.minimum = batch.engine, batch.minimum
        self.is_negated |= batch.is_negated
        self.cubes += len(batch.cubes)
        self.literals += batch.cubes.literals
        self.expected = max(self.expected, self.cubes, batch.forecast)
        self._volume += volume(batch.cubes)
        if not self.disjoint:
            self._largest_cube = max(self._largest_cube, volume(batch.cubes.slice(0, 1)))
        if batch.models is not None:
            self.models = batch.models
        if isinstance(batch.rest, CubeRange):
            self._form = batch.rest.form

    def replace_cover(self, cover: Sop) -> None:
        """Another whole cover takes the place of the one found. Its support and polarity may differ."""
        if self.models is not None:
            self.models <<= len(cover.support) - len(self.support)
            if cover.is_negated != self.is_negated:
                self.models = (1 << len(cover.support)) - self.models
        self.support, self.minimum, self.is_negated = cover.support, cover.minimum, cover.is_negated
        self.cubes, self.literals, self._volume = len(cover), cover.literals, volume(cover.packed)

    def bounds(self, inputs: int) -> tuple[int, int]:
        """The least and most models that the output of the whole cover can have, over this many inputs."""
        least, most = self._bounds_of_cubes()
        if self.is_negated:
            least, most = (1 << len(self.support)) - most, (1 << len(self.support)) - least
        free = inputs - len(self.support)
        return least << free, most << free

    def _bounds_of_cubes(self) -> tuple[int, int]:
        tasks = list(self.tasks)  # a copy, since the progress bar asks from another thread
        everything = 1 << len(self.support)
        if self.models is not None and not tasks and self.is_exclusive:
            return self.models, self.models
        if self.is_exclusive:  # any further cube may undo what the others hold
            return 0, everything
        frontiers = [task for task in tasks if isinstance(task, Frontier)]
        if tasks and self._form:
            most = self._models_of_form
        elif len(frontiers) < len(tasks):
            most = everything
        else:
            most = self._volume + sum(frontier.volume for frontier in frontiers)
        least = self._volume if self.disjoint else self._largest_cube
        return least, min(most, everything)

    @cached_property
    def _models_of_form(self) -> int:
        """This is asked once the budget is spent, and takes far less than making the form did."""
        assert self._form is not None
        return _core.count_models(self._form, Budget())


def with_dont_cares(cover: Sop, netlist: Netlist, output: Output) -> Sop:
    """For the Karnaugh map of a small cover. A projection gets none, since a cell is then many points."""
    if output.dont_care == FALSE or len(cover.support) > MAP_INPUTS:
        return cover
    cone, variables, roots = netlist.graph.cone([output.function, output.dont_care])
    places = {column: place for place, column in enumerate(cover.support)}
    if not all(netlist.columns.get(variable) in places for variable in variables):
        return cover

    def is_dont_care(point: str) -> bool:
        values = [int(point[places[netlist.columns[variable]]]) for variable in variables]
        return Graph(0).graft(cone, values, roots)[1] == TRUE  # gates of constants fold away

    points = map("".join, product("01", repeat=len(places)))
    return replace(cover, dont_cares=frozenset(filter(is_dont_care, points)))
