"""One run of the compiler over all outputs.

Parts of the work wait in one queue, and their results are taken in the order of that queue. Every output
begins before any goes on, so a hopeless one is found before time is spent on the large ones.
"""

import os
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from kc.encode.cone import problem_for
from kc.engines.forecast import in_words
from kc.engines.step import Lane, Part, Step
from kc.errors import BudgetExceeded, InputError
from kc.logic.netlist import Netlist
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.logic.sop import Sop, TwoLevel
from kc.native._core import Cubes
from kc.pipeline.tally import Tally
from kc.pipeline.tasks import advance
from kc.pipeline.workers import Line, Workers

if TYPE_CHECKING:
    from kc.pipeline.checkpoint import StepJournal

MOST_PARTS = 256  # of one output; beyond this, parts are not split


class Compilation:
    """The run ends after `max_cubes`, and is refused as soon as it is forecast to exceed `ceiling`."""

    def __init__(
        self,
        netlist: Netlist,
        options: Options,
        workers: Workers,
        max_cubes: int | None = None,
        ceiling: float = inf,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> None:
        if max_cubes is not None and not (isinstance(max_cubes, int) and max_cubes >= 0):
            raise InputError(f"the cube limit must be a whole number that is not negative, not {max_cubes!r}")
        self.netlist, self.options = netlist, options
        self.tallies = [Tally(name, not options.overlap) for name in netlist.outputs]
        self._workers, self._checkpoint = workers, checkpoint
        self._max_cubes = inf if max_cubes is None else max_cubes
        self._ceiling = ceiling if max_cubes is None else inf
        self._cubes, self._expected = 0, 0.0
        self._problems: dict[int, Problem] = {}
        self._held: list[list[Cubes]] = [[] for _ in self.tallies]

    def batches(self) -> Iterator[tuple[int, Cubes]]:
        """Cubes as they come, each batch with the index of its output. Nothing is kept."""
        with closing(self._steps()) as steps:
            for index, step, parts in steps:
                tally = self.tallies[index]
                tally.support = self._problem(index).support
                if len(step.cubes) > (room := self._max_cubes - self._cubes):
                    # The step's part stays open, since not all that it found is counted.
                    tally.add(step := replace(step, cubes=step.cubes.slice(0, int(room)), minimum=False))
                    yield index, step.cubes
                    raise BudgetExceeded(
                        f"the limit of {self._max_cubes:,} cubes was reached in output {tally.name}"
                    )
                self._admit(tally, step)
                tally.parts.extend(parts)
                tally.parts.popleft()
                if tally.complete:
                    del self._problems[index]
                yield index, step.cubes

    def collect(self) -> TwoLevel:
        for index, cubes in self.batches():
            self._held[index].append(cubes)
        return self.collected()

    def collected(self) -> TwoLevel:
        """What `collect` has so far, with the covers that are not whole marked so."""
        inputs, covers = self.netlist.inputs, {}
        for tally, batches in zip(self.tallies, self._held, strict=True):
            cubes = batches[0] if len(batches) == 1 else Cubes.join(len(tally.support), batches)
            flags = tally.disjoint, tally.complete, tally.engine, tally.minimum
            covers[tally.name] = Sop(inputs, tally.support, cubes, *flags)
        return TwoLevel(self.netlist.name, inputs, covers, self.netlist.latches)

    def _problem(self, index: int) -> Problem:
        if index not in self._problems:
            self._problems[index] = problem_for(
                self.netlist, self.netlist.functions[index], self._workers.budget
            )
        return self._problems[index]

    def _steps(self) -> Generator[tuple[int, Step, list[Part]], None, None]:
        """Each step with its output and the parts that it leaves. Those of the checkpoint come first."""
        waiting: deque[tuple[int, Part | None]] = deque((index, None) for index in range(len(self.tallies)))
        begun: deque[tuple[int, Part | None]] = deque()
        line, budget = Line[Step](self._workers), self._workers.budget
        # First steps differ most in length, so workers must be free to run further ahead in those.
        ahead = self._workers.count * (64 if self.options.effort else 3)
        with ExitStack() as cleanup:
            cleanup.callback(line.cancel)
            journal = self._open_journal(cleanup)
            for step, parts in journal.replay() if journal else ():
                index, _ = waiting.popleft()
                waiting.extend((index, part) for part in parts)
                yield index, step, parts
            while waiting or begun:
                while waiting and len(begun) < ahead:
                    index, part = waiting.popleft()
                    line.push(
                        partial(advance, self._problem(index), self.options, part, self._ceiling, budget)
                    )
                    begun.append((index, part))
                budget.check()
                (index, part), step = begun.popleft(), line.pop()
                parts = _left_over(part, step.rest, crowded=len(self.tallies[index].parts) >= MOST_PARTS)
                waiting.extend((index, part) for part in parts)
                yield index, step, parts
                if journal:
                    journal.record(index, step, parts)

    def _open_journal(self, cleanup: ExitStack) -> "StepJournal | None":
        if self._checkpoint is None:
            return None
        from kc.pipeline.checkpoint import StepJournal

        return cleanup.enter_context(StepJournal.open(self._checkpoint, self.netlist, self.options))

    def _admit(self, tally: Tally, step: Step) -> None:
        expected = max(tally.expected, tally.cubes + len(step.cubes), step.forecast)
        self._expected += expected - tally.expected
        if self._expected > self._ceiling:
            raise BudgetExceeded(self._refusal(tally.name, expected, is_forecast=expected == step.forecast))
        self._cubes += len(step.cubes)
        tally.add(step)

    def _refusal(self, name: str, cubes: float, is_forecast: bool) -> str:
        size = f"{'needs' if is_forecast else 'has reached'} {in_words(cubes)} cubes"
        others = "" if cubes > self._ceiling else " with the other outputs"
        advice = "kc count or --project" if self.options.overlap else "kc count, --project or --overlap"
        return f"output {name} {size}, too many to list{others}; try {advice}, or insist with --max-cubes"


def _left_over(part: Part | None, rest: Part | None, crowded: bool) -> list[Part]:
    if isinstance(part, Lane) and isinstance(rest, Lane):
        rest = replace(rest, form=part.form)  # a remote worker sends back a copy
    return [] if not rest else [rest] if crowded else rest.split()
