"""One hard count, split into cases that any number of workers can take.

A case is a list of decisions. A worker counts it, or gives up after a while and says which decisions it was
under. The case is then split along those. Any split gives the same total,
so unlike a cover this may depend on the threads. The workers of one process share a cache, which keeps the
work on a case that was given up.
"""

import threading
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import lru_cache, partial
from typing import NamedTuple, Protocol

from kc import effort
from kc.native._core import Budget, Counter, DecomposedCnf
from kc.portfolio.question import Total
from kc.runtime.workers import Workers

Case = tuple[int, ...]  # literals of the decomposed CNF

AHEAD = 2  # cases for each worker that are under way, so that none waits while a result is sent


class Outcome(NamedTuple):
    """A case's total, or else the decisions to split it along."""

    case: Case
    total: Total | None
    decisions: Sequence[int] = ()
    open_variables: Sequence[int] = ()  # at most, after 0, 1, ... of those


class Recorder(Protocol):
    def begin(self, decomposed: DecomposedCnf) -> None: ...
    def record(self, outcome: Outcome) -> None: ...


class CaseTree:
    """The total of the cases that are done, and those that are left."""

    def __init__(self, width: int) -> None:
        self.total = Total(0, 0)
        self.open: dict[Case, int] = {(): width}  # each with the most counted variables that it leaves open
        self.bounds = 0, 1 << width  # on the models; one value, since the progress bar reads it meanwhile
        self._open_points = 1 << width
        self.settled = 0.0  # the share of the tree of cases that is done

    def enter(self, outcome: Outcome) -> list[Case]:
        """Returns the cases that take its place, the deepest last."""
        case, total, decisions, open_variables = outcome
        self._open_points -= 1 << self.open.pop(case)
        cases = {}
        if total:
            self.total = Total(self.total.models + total.models, self.total.weight + total.weight)
            self.settled += 0.5 ** len(case)
        else:
            for depth, decision in enumerate(decisions):
                cases[*case, *decisions[:depth], decision ^ 1] = open_variables[depth + 1]
            cases[*case, *decisions] = open_variables[len(decisions)]
        self.open |= cases
        self._open_points += sum(1 << variables for variables in cases.values())
        self.bounds = self.total.models, min(self.bounds[1], self.total.models + self._open_points)
        return list(cases)


class Cases:
    """The top-down route of a count."""

    def __init__(
        self,
        case_tree: CaseTree,
        weights: Sequence[int],
        workers: Workers,
        recorder: Recorder | None,
        decomposed: DecomposedCnf,
        budget: Budget,
    ) -> None:
        self._case_tree, self._workers, self._recorder = case_tree, workers, recorder
        self._counting = _Counting(decomposed, tuple(weights))
        self._waiting = list(case_tree.open)  # a stack, so that few cases are open at a time
        self._queue = workers.queue(budget)
        self._spent = 0
        self._least_steps = effort.CASE_STEPS_PER_CLAUSE * decomposed.clauses
        if recorder:
            recorder.begin(decomposed)

    @property
    def steps(self) -> int:
        """A cluster's workers do not compete with the other routes for cores, so each gets a whole share."""
        return self._spent // self._workers.count if self._workers.executor else self._spent

    def advance(self, steps: int) -> Total | None:
        while self._case_tree.open and self.steps < steps:
            while self._waiting and len(self._queue) < self._workers.ahead(AHEAD):
                self._queue.push(partial(self._counting.count, self._waiting.pop(), self._allowance()))
            outcome, spent = self._queue.pop_any()
            self._spent += spent
            if outcome.total is None and not outcome.decisions:
                self._least_steps = 2 * self._allowance()  # it comes back whole, and must get further
            self._waiting += self._case_tree.enter(outcome)
            if self._recorder:
                self._recorder.record(outcome)
        return None if self._case_tree.open else self._case_tree.total

    def _allowance(self) -> int:
        share = self._spent // (effort.CASES_PER_DOUBLING * self._workers.count)
        return max(effort.LEAST_CASE_STEPS, self._least_steps, min(share, effort.MOST_CASE_STEPS))


class _Counting:
    """A counter that can be pickled. Its copies in one other process are one object, and share a cache."""

    def __init__(self, decomposed: DecomposedCnf, weights: tuple[int, ...]) -> None:
        self._decomposed, self._weights = decomposed, weights
        self._counter: Counter | None = None
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[object, ...]:
        return _counting_here, (bytes(self._decomposed), self._weights)

    def count(self, case: Case, steps: int, budget: Budget, _: Executor | None) -> tuple[Outcome, int]:
        """Also returns the steps that it took."""
        with self._lock:
            cache_bytes = int(min(effort.CACHE_SHARE * budget.memory, effort.MOST_CACHE_BYTES))
            self._counter = self._counter or self._decomposed.counter(self._weights, cache_bytes, budget)
        total, decisions, open_variables, spent = self._counter.count(case, steps, budget)
        split = decisions[: effort.MOST_SPLIT], open_variables[: effort.MOST_SPLIT + 1]
        return Outcome(case, total and Total(*total), *split), spent


@lru_cache(maxsize=1)
def _counting_here(decomposed: bytes, weights: tuple[int, ...]) -> _Counting:
    return _Counting(DecomposedCnf.from_bytes(decomposed), weights)
