"""The combinational checks that a comparison builds on: a complete one, and a bounded sweep."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from kc.equivalence.ports import miter_of
from kc.equivalence.search import Difference, find_difference
from kc.logic.netlist import FALSE, TRUE, Netlist
from kc.native._core import Graph, Sweeper, SweepMode
from kc.solvers.effort import GROWTH, EffortExceeded, ProofContext
from kc.solvers.simulation import QUERY_STEPS

log = logging.getLogger("kc")

BRIEF_STEPS = 10_000_000  # about a tenth of a second

Values = Sequence[int]  # 0 or 1 for each input of a graph


class Sweep(NamedTuple):
    """What a bounded sweep found about some roots, by their indices. The others are proved 0."""

    points: list[Values]
    satisfied: set[int]  # each is 1 at one of the points
    open: set[int]

    @property
    def unproved(self) -> set[int]:
        return self.satisfied | self.open


@dataclass(frozen=True)
class Checker:
    context: ProofContext
    is_brief: bool = False  # then it raises EffortExceeded on a hard check

    def first_difference(self, both: Netlist, pairs: Sequence[Sequence[int]]) -> Difference | None:
        """A pair of `both` whose sides differ, with a point where they do. None if there is none."""
        if not self.is_brief:
            return find_difference(both, pairs, self.context)
        miters = [miter_of(both.graph, pair) for pair in pairs]
        sweep = self.sweep(both.graph, miters, SweepMode.FIRST_WITNESS, BRIEF_STEPS)
        if both.projection is not None or (sweep.open and not sweep.points):
            raise EffortExceeded
        for point in sweep.points:
            return Graph(0).graft(both.graph, point, miters).index(TRUE), dict(enumerate(map(bool, point)))
        return None

    def difference(self, graph: Graph, pairs: Sequence[Sequence[int]]) -> Values | None:
        """Likewise for a graph, and only the point."""
        if (found := self.first_difference(Netlist("both", graph, ("",) * graph.inputs, ()), pairs)) is None:
            return None
        return [int(found[1].get(variable, False)) for variable in range(graph.inputs)]

    def witness(self, graph: Graph, root: int) -> Values | None:
        """Likewise, a point where `root` is 1."""
        return self.difference(graph, [(root, root, FALSE, FALSE)])

    def sweep(
        self, graph: Graph, roots: Sequence[int], mode: SweepMode = SweepMode.ALL_WITNESSES, steps: int = 0
    ) -> Sweep:
        """Rounds of simulation and sweeping: at least one, and more until these steps are spent."""
        sweeper = Sweeper(graph, roots, mode)
        for round in count():
            steps -= sweeper.advance(GROWTH**round * QUERY_STEPS, self.context.threads, self.context.budget)
            if (
                steps <= 0
                or not any(sweeper.roots)
                or (mode == SweepMode.FIRST_WITNESS and sweeper.witnesses)
            ):
                break
        witnesses = sweeper.witnesses
        return Sweep(
            [values for _, values in witnesses],
            {index for indices, _ in witnesses for index in indices},
            {index for index, root in enumerate(sweeper.roots) if root != FALSE},
        )

    def announce(self, stage: str, detail: str = "") -> None:
        """Tell the progress bar what comes next, and the log if that is a new stage."""
        self.context.budget.check()
        if stage != self.context.stage:
            log.info(stage)
        words = f"{stage}, {detail}" if detail else stage
        self.context.stage = stage
        self.context.progress = lambda: (0, words)
