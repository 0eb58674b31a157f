"""The two questions that a comparison puts to the prover."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from kc.logic.netlist import FALSE, TRUE, Netlist
from kc.native._core import Budget, Graph, Sweeper, SweepMode
from kc.proof.effort import GROWTH, Crew, Outgrown
from kc.proof.ports import differing
from kc.proof.search import Difference, find_difference
from kc.proof.sweep import QUESTION_STEPS

log = logging.getLogger("kc")

BRIEF_STEPS = 10_000_000  # about a tenth of a second

Values = Sequence[int]  # 0 or 1 for each input of a graph


class Survey(NamedTuple):
    """What a brief look found out about some roots, by their indices. The others are always 0."""

    points: list[Values]
    witnessed: set[int]  # each is 1 at one of the points
    open: set[int]


@dataclass(frozen=True)
class Judge:
    budget: Budget
    crew: Crew
    is_brief: bool = False  # then it raises Outgrown on a hard question

    def first_difference(self, both: Netlist, pairs: Sequence[Sequence[int]]) -> Difference | None:
        """A pair of `both` whose sides differ, with a point where they do. None if there is none."""
        if not self.is_brief:
            return find_difference(both, pairs, self.budget, self.crew)
        miters = [differing(both.graph, pair) for pair in pairs]
        survey = self.survey(both.graph, miters, SweepMode.FIRST_WITNESS, BRIEF_STEPS)
        if both.projection is not None or (survey.open and not survey.points):
            raise Outgrown
        for point in survey.points:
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

    def survey(
        self, graph: Graph, roots: Sequence[int], goal: SweepMode = SweepMode.ALL_WITNESSES, steps: int = 0
    ) -> Survey:
        """Rounds of simulation and sweeping: at least one, and more until these steps are spent."""
        sweeper = Sweeper(graph, roots, goal)
        for round in count():
            steps -= sweeper.advance(GROWTH**round * QUESTION_STEPS, self.crew.threads, self.budget)
            if (
                steps <= 0
                or not any(sweeper.roots)
                or (goal == SweepMode.FIRST_WITNESS and sweeper.witnesses)
            ):
                break
        witnesses = sweeper.witnesses
        return Survey(
            [values for _, values in witnesses],
            {index for indices, _ in witnesses for index in indices},
            {index for index, root in enumerate(sweeper.roots) if root != FALSE},
        )

    def announce(self, stage: str, detail: str = "") -> None:
        """Tell the progress bar what comes next, and the log if that is a new stage."""
        self.budget.check()
        if stage != self.crew.stage:
            log.info(stage)
        words = f"{stage}, {detail}" if detail else stage
        self.crew.stage = stage
        self.crew.doing = lambda: (0, words)
