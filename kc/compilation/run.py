"""One run of the compiler over all outputs.

Tasks wait in one queue, and their results are taken in the order of that queue. Every output
begins before any goes on, so one that is too large is found before time is spent on the large ones.
"""

import logging
import os
from collections import deque
from collections.abc import Collection, Generator, Iterator
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from kc import effort
from kc.compilation import advice, polarity
from kc.compilation.engines.batch import Batch, CubeRange, Task
from kc.compilation.engines.forecast import in_words
from kc.compilation.given import as_read
from kc.compilation.sharing import Sharing
from kc.compilation.state import OutputState, with_dont_cares
from kc.compilation.tasks import NoOverlappingCover, advance
from kc.encode.cone import problem_for
from kc.errors import BudgetExceeded, InputError
from kc.logic.netlist import Netlist
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.logic.sop import Sop, TwoLevel
from kc.native._core import Cubes, cancel_pairs
from kc.runtime.workers import Call, Workers
from kc.words import plural

if TYPE_CHECKING:
    from kc.compilation.checkpoint import CompileJournal

# Tasks for each worker that may be begun before the oldest is done. A stream's tasks are alike, and their
# batches must not pile up. When minimising, one output can take as long as dozens of others.
AHEAD_WHEN_STREAMING = 3
AHEAD_WHEN_MINIMISING = 64

log = logging.getLogger("kc")


class Compilation:
    """The run ends after `max_cubes`, and is refused as soon as it is forecast to exceed `ceiling`.

    A refusal may advise those of `--esop`, `--phase auto` and `--overlap` that are among the `alternatives`.
    """

    def __init__(
        self,
        netlist: Netlist,
        options: Options,
        workers: Workers,
        max_cubes: int | None = None,
        ceiling: float = inf,
        checkpoint: str | os.PathLike[str] | None = None,
        alternatives: Collection[str] = (),
    ) -> None:
        if max_cubes is not None and not (isinstance(max_cubes, int) and max_cubes >= 0):
            raise InputError(f"the cube limit must be a whole number that is not negative, not {max_cubes!r}")
        self.netlist, self.options = netlist, options
        is_disjoint = not (options.overlap or options.esop)
        self.states = [
            OutputState(name, is_disjoint, is_negated, options.esop)
            for name, is_negated in zip(netlist.outputs, polarity.fixed(options, netlist), strict=True)
        ]
        self._workers, self._checkpoint, self._alternatives = workers, checkpoint, alternatives
        self._max_cubes = inf if max_cubes is None else max_cubes
        self._ceiling = ceiling if max_cubes is None else inf
        self._cubes, self._expected = 0, 0.0
        self._problems: dict[int, Problem] = {}
        self._minimum_rows = False
        self._opposites: dict[str, Cubes] = {}
        self._held: list[list[Cubes]] = [[] for _ in self.states]

    def batches(self) -> Iterator[tuple[int, Cubes]]:
        """Cubes as they come, each batch with the index of its output. Nothing is kept."""
        with self._open_journal() as journal:
            yield from self._batches(journal)

    def _batches(self, journal: "CompileJournal | None") -> Iterator[tuple[int, Cubes]]:
        with closing(self._results(journal)) as results:
            for index, batch, tasks in results:
                state = self.states[index]
                state.support = self._problem(index).support
                if len(batch.cubes) > (room := self._max_cubes - self._cubes):
                    # The batch's task stays open, since not all that it found is counted.
                    cut_short = replace(batch, cubes=batch.cubes.slice(0, int(room)), minimum=False)
                    state.add(cut_short)
                    yield index, cut_short.cubes
                    raise BudgetExceeded(
                        f"the limit of {self._max_cubes:,} cubes was reached in output {state.name}"
                    )
                self._add_batch(state, batch)
                if batch.opposite is not None:
                    self._opposites[state.name] = batch.opposite
                state.tasks.extend(tasks)
                state.tasks.popleft()
                if state.complete:
                    del self._problems[index]
                    cubes = plural(state.cubes, "cube")
                    log.info("output %s: done, with %s from %s", state.name, cubes, state.engine)
                yield index, batch.cubes

    def collect(self) -> TwoLevel:
        with self._open_journal() as journal:
            for index, cubes in self._batches(journal):
                self._held[index].append(cubes)
            if self.options.esop:
                self._cancel_across_batches()
            if self.options.share:
                self._share(journal)
        return self.collected()

    def collected(self) -> TwoLevel:
        """What `collect` has so far, with the covers that are not whole marked so."""
        inputs, covers = self.netlist.inputs, {}
        for output, state, batches in zip(self.netlist.functions, self.states, self._held, strict=True):
            cubes = batches[0] if len(batches) == 1 else Cubes.join(len(state.support), batches)
            flags = state.disjoint, state.complete, state.engine, state.minimum
            cover = Sop(
                inputs,
                state.support,
                cubes,
                *flags,
                is_negated=state.is_negated,
                is_exclusive=state.is_exclusive,
            )
            covers[state.name] = with_dont_cares(cover, self.netlist, output)
        return TwoLevel(self.netlist.name, inputs, covers, self.netlist.latches, self._minimum_rows)

    def progress(self) -> tuple[float, str]:
        """A point is settled once it is known to be in a listed cube, or in none."""
        inputs, states = len(self.netlist.inputs), self.states
        bounds = (state.bounds(inputs) for state in states if not state.complete)
        settled = 1 - sum(most - least for least, most in bounds) / (max(len(states), 1) << inputs)
        done, cubes = sum(state.complete for state in states), sum(state.cubes for state in states)
        words = f"{done}/{len(states)} outputs, {cubes:,} cubes, {settled:.1%} of the input space settled"
        return settled, words

    def _cancel_across_batches(self) -> None:
        """Batches are annealed apart, and may come to hold the same cube. A PLA would list it only once."""
        for index, cover in enumerate(self.collected().values()):
            if len(self._held[index]) > 1:
                self._replace_cover(
                    index, replace(cover, packed=cancel_pairs(cover.packed, self._workers.budget))
                )

    def _replace_cover(self, index: int, cover: Sop) -> None:
        self.states[index].replace_cover(cover)
        self._held[index] = [cover.packed]

    def _share(self, journal: "CompileJournal | None") -> None:
        """Replaces the whole covers with ones that share their rows. If it is cut short, they stay."""
        sharing = Sharing(self.netlist, self._problem, self.options, self._workers, journal)
        shared = sharing.shared(self.collected(), self._opposites)
        for index, cover in enumerate(shared.values()):
            self._replace_cover(index, cover)
        self._minimum_rows = shared.minimum_rows

    def _problem(self, index: int) -> Problem:
        if index not in self._problems:
            self._problems[index] = problem_for(
                self.netlist, self.netlist.functions[index], self._workers.budget
            )
        return self._problems[index]

    def _results(
        self, journal: "CompileJournal | None"
    ) -> Generator[tuple[int, Batch, list[Task]], None, None]:
        """Each batch with its output and the tasks that it leaves. Those of the checkpoint come first."""
        waiting: deque[tuple[int, Task | None]] = deque((index, None) for index in range(len(self.states)))
        begun: deque[tuple[int, Task | None]] = deque()
        ahead = self._workers.count * (AHEAD_WHEN_MINIMISING if self.options.effort else AHEAD_WHEN_STREAMING)
        with closing(self._workers.queue()) as queue:
            for batch, tasks in journal.replay() if journal else ():
                index, _ = waiting.popleft()
                waiting.extend((index, task) for task in tasks)
                yield index, batch, tasks
            while waiting or begun:
                while waiting and len(begun) < ahead:
                    index, task = waiting.popleft()
                    queue.push(self._call(index, task))
                    begun.append((index, task))
                self._workers.budget.check()
                index, task = begun.popleft()
                try:
                    batch = queue.pop()
                except NoOverlappingCover:
                    raise BudgetExceeded(
                        f"output {self.states[index].name} has no overlapping cover of a size that can be"
                        f" minimised; try {self._advice(index)}"
                    ) from None
                has_most_tasks = len(self.states[index].tasks) >= effort.MOST_TASKS
                tasks = _next_tasks(task, batch.rest, has_most_tasks)
                waiting.extend((index, task) for task in tasks)
                yield index, batch, tasks
                if journal:
                    journal.record(index, batch, tasks)

    def _call(self, index: int, task: Task | None) -> Call[Batch]:
        problem, output = self._problem(index), self.netlist.functions[index]
        if self.options.phase == "auto" and not task:
            givens = [as_read(self.netlist, output.negated(is_negated)) for is_negated in (False, True)]
            return partial(polarity.begin_the_smaller, problem, self.options, givens, self._ceiling)
        is_negated = self.states[index].is_negated
        given = None if task else as_read(self.netlist, output.negated(is_negated))
        return partial(advance, problem.in_polarity(is_negated), self.options, task, given, self._ceiling)

    def _open_journal(self) -> "AbstractContextManager[CompileJournal | None]":
        if self._checkpoint is None:
            return nullcontext()
        from kc.compilation.checkpoint import CompileJournal

        return closing(CompileJournal(self._checkpoint, self.netlist, self.options))

    def _add_batch(self, state: OutputState, batch: Batch) -> None:
        expected = max(state.expected, state.cubes + len(batch.cubes), batch.forecast)
        self._expected += expected - state.expected
        if self._expected > self._ceiling:
            raise BudgetExceeded(
                self._refusal(self.states.index(state), expected, expected == batch.forecast)
            )
        self._cubes += len(batch.cubes)
        state.add(batch)

    def _refusal(self, index: int, cubes: float, is_forecast: bool) -> str:
        size = f"{'needs' if is_forecast else 'has reached'} {in_words(cubes)} cubes"
        others = "" if cubes > self._ceiling else " with the other outputs"
        remedies = f"{advice.factored(self.options)}, try {self._advice(index)}, or insist with --max-cubes"
        return f"output {self.states[index].name} {size}, too many to list{others}; {remedies}"

    def _advice(self, index: int) -> str:
        """What to try where this output is too large."""
        order = sorted(range(len(self.states)), key=lambda other: other != index)
        helpful = advice.helpful(
            self._alternatives, map(self._problem, order), self.options, self._ceiling, self._workers.budget
        )
        *others, last = [*helpful, *advice.general(self.options)]
        return f"{', '.join(others)} or {last}" if others else last


def _next_tasks(task: Task | None, rest: Task | None, has_most_tasks: bool) -> list[Task]:
    if isinstance(task, CubeRange) and isinstance(rest, CubeRange):
        rest = replace(rest, form=task.form)  # a remote worker sends back a copy
    if rest is None:
        return []
    return [rest] if has_most_tasks else rest.split()
