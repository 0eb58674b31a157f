"""Runs calls on threads or on a cluster, and hands the results back in the order of the calls.

Every call is given a branch of the budget, which is cancelled as soon as nobody waits for its result.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from typing import Any, Generic, Self, TypeVar

from kc.errors import BudgetExceeded, InputError
from kc.native._core import Budget
from kc.runtime.limits import most_threads

T = TypeVar("T")

# It is given its budget, and a pool whose idle threads may help it, if there is one.
Call = Callable[[Budget, Executor | None], T]

MOST_JOBS = 4096
GRACE_SECONDS = 0.5  # for a remote worker to report what it had when the time ran out
POLL_SECONDS = 0.1  # between checks of the budget, while waiting for a remote worker


class Workers:
    """`jobs` threads, or an executor: any of concurrent.futures' kind, or a Dask client.

    Leaving the `with` block, in whatever way, stops all work that is still under way.
    """

    def __init__(self, budget: Budget, jobs: int | None = None, executor: Any = None) -> None:
        self.budget, self.count = budget, _count(jobs)
        if hasattr(executor, "get_executor"):
            from kc.runtime.cluster import Cluster

            self.count = jobs or sum(executor.nthreads().values()) or self.count
            executor = Cluster(executor)
        self.executor = executor
        self.pool = None
        if executor is None and (threads := min(self.count, most_threads())) > 1:
            self.pool = ThreadPoolExecutor(threads, "kc")
        self._all_work = budget.branch()

    def __enter__(self) -> Self:
        _open.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        _open.discard(self)
        self._all_work.cancel()
        if self.pool:
            self.pool.shutdown(cancel_futures=True)

    def queue(self, budget: Budget | None = None) -> "CallQueue[Any]":
        """Whoever gives a `budget` of its own must cancel it, or close the queue."""
        return CallQueue(self, (budget or self._all_work).branch())

    def ahead(self, each: int) -> int:
        """The calls to keep under way: so many for each worker, or one where the caller makes them itself."""
        return each * self.count if self.pool or self.executor else 1

    def map(self, calls: Iterable[Call[T]], ahead: int, local: bool = False) -> Iterator[T]:
        """The results in order, with at most `ahead` calls for each worker begun and not yet handed back."""
        with closing(self.queue()) as queue:
            for call in calls:
                queue.push(call, local)
                if len(queue) >= self.ahead(ahead) or queue.is_ready():
                    yield queue.pop()
            while queue:
                yield queue.pop()


class CallQueue(Generic[T]):
    """Calls under way, first in and first out. Closing it stops those that are left."""

    def __init__(self, workers: Workers, budget: Budget) -> None:
        self._workers, self._budget = workers, budget
        self._calls: deque[tuple[Call[T], Future[T] | None]] = deque()  # without a future, `pop` calls it

    def __len__(self) -> int:
        return len(self._calls)

    def push(self, call: Call[T], local: bool = False) -> None:
        """A `local` call never leaves this process."""
        executor, pool, future = self._workers.executor, self._workers.pool, None
        if executor and not local:
            future = executor.submit(call, self._budget, None)
        elif pool:
            try:
                future = pool.submit(call, self._budget, pool)
            except RuntimeError:
                raise BudgetExceeded("no further thread can be started; try a smaller -j") from None
        self._calls.append((call, future))

    def is_ready(self) -> bool:
        """Whether `pop` would not wait for a worker."""
        _, future = self._calls[0]
        return future is None or future.done()

    def pop(self) -> T:
        call, future = self._calls[0]
        result = call(self._budget, None) if future is None else self._wait_for(future)
        self._calls.popleft()  # only now, so that `close` finds the call if the wait ends badly
        return result

    def pop_any(self) -> T:
        """Whichever result comes first."""
        futures = [future for _, future in self._calls if future]
        while futures and not wait(futures, POLL_SECONDS, FIRST_COMPLETED).done:
            self._budget.check()
        while not self.is_ready():
            self._calls.rotate(-1)
        return self.pop()

    def close(self) -> None:
        self._budget.cancel()
        for _, future in self._calls:
            if future:
                future.cancel()

    def _wait_for(self, future: Future[T]) -> T:
        """Threads watch the budget themselves. Remote workers may be busy, or gone."""
        while self._workers.executor and not future.done():
            if self._budget.seconds_left < -GRACE_SECONDS:
                self._budget.check()
            with suppress(TimeoutError):
                return future.result(timeout=POLL_SECONDS)
        return future.result()


def threads_for(jobs: int | None) -> int:
    """How many threads `-j` stands for on this machine."""
    return max(1, min(_count(jobs), most_threads()))


def _count(jobs: int | None) -> int:
    if jobs is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not (isinstance(jobs, int) and 1 <= jobs <= MOST_JOBS):
        raise InputError(f"jobs must be from 1 to {MOST_JOBS}, not {jobs!r}")
    return jobs


_open: set[Workers] = set()


def _cancel_open_work() -> None:
    for workers in list(_open):
        workers._all_work.cancel()


# An iterator of cubes may be left half way until the program ends. concurrent.futures joins its threads
# before `atexit` runs, so this takes the same earlier hook. The last to be registered runs first.
threading._register_atexit(_cancel_open_work)  # type: ignore[attr-defined]
