"""The two questions that the comparison of machines puts to the prover."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from kc.logic.netlist import FALSE, Netlist
from kc.native._core import Budget, Goal, Graph, Sweeper
from kc.proof.effort import GROWTH, Crew
from kc.proof.search import find_difference
from kc.proof.sweep import QUESTION_STEPS

log = logging.getLogger("kc")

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

    def difference(self, graph: Graph, pairs: Sequence[Sequence[int]]) -> Values | None:
        """A point where the sides of some pair differ, or None if there is none. It never gives up."""
        both = Netlist("both", graph, ("",) * graph.inputs, ())
        if (found := find_difference(both, pairs, self.budget, self.crew)) is None:
            return None
        return [int(found[1].get(variable, False)) for variable in range(graph.inputs)]

    def witness(self, graph: Graph, root: int) -> Values | None:
        """Likewise, a point where `root` is 1."""
        return self.difference(graph, [(root, root, FALSE, FALSE)])

    def survey(
        self, graph: Graph, roots: Sequence[int], goal: Goal = Goal.ALL_WITNESSES, steps: int = 0
    ) -> Survey:
        """Rounds of simulation and sweeping: at least one, and more until these steps are spent."""
        sweeper = Sweeper(graph, roots, goal)
        for round in count():
            steps -= sweeper.advance(GROWTH**round * QUESTION_STEPS, self.crew.threads, self.budget)
            if steps <= 0 or not any(sweeper.roots) or (goal == Goal.FIRST_WITNESS and sweeper.witnesses):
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
