"""Runs calls on threads or on a cluster, and hands the results back in the order of the calls."""

import atexit
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, Generic, Self, TypeVar

from kc.errors import InputError
from kc.native._core import Budget
from kc.pipeline.threads import Promise, Threads

T = TypeVar("T")

GRACE_SECONDS = 0.5  # for a worker to report what it had when the time ran out


class Workers:
    """`jobs` threads, or an executor: any of concurrent.futures' kind, or a Dask client.

    Leaving the `with` block by an exception cancels the budget, and so stops the work under way.
    """

    def __init__(self, budget: Budget, jobs: int | None = None, executor: Any = None) -> None:
        if jobs is not None and not (isinstance(jobs, int) and 1 <= jobs <= 4096):
            raise InputError(f"jobs must be from 1 to 4096, not {jobs!r}")
        self.budget = budget
        if hasattr(executor, "get_executor"):
            jobs = jobs or sum(executor.nthreads().values())
            executor = executor.get_executor(pure=False)
        self._executor = executor
        self.count = jobs or _cores()
        self._threads = Threads(self.count)

    def __enter__(self) -> Self:
        atexit.register(self._abandon)  # an iterator may be left half way until the program ends
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        atexit.unregister(self._abandon)
        self._abandon() if kind else self._threads.close()

    def _abandon(self) -> None:
        self.budget.cancel()
        self._threads.close()

    def submit(self, call: Callable[[], T], nearby: bool) -> Promise[T] | None:
        """None where the caller is to make the call itself. A `nearby` call never leaves this process."""
        if self._executor:
            return None if nearby else self._executor.submit(call)
        return self._threads.submit(call) if self.count > 1 else None

    def result(self, promise: Promise[T]) -> T:
        """Threads watch the budget themselves. Remote workers may be busy, or gone."""
        while self._executor and not promise.done():
            if self.budget.seconds_left < -GRACE_SECONDS:
                self.budget.check()
            with suppress(TimeoutError):
                return promise.result(timeout=0.1)
        return promise.result()

    def map(self, calls: Iterable[Callable[[], T]], ahead: int, nearby: bool = False) -> Iterator[T]:
        """The results in order, with at most `ahead` calls for each worker begun and not yet handed back."""
        line = Line[T](self)
        try:
            for call in calls:
                line.push(call, nearby)
                if len(line) >= ahead * self.count or line.is_ready():
                    yield line.pop()
            while line:
                yield line.pop()
        finally:
            line.cancel()


class Line(Generic[T]):
    """Calls under way, first in and first out."""

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._calls: deque[tuple[Callable[[], T], Promise[T] | None]] = deque()

    def __len__(self) -> int:
        return len(self._calls)

    def push(self, call: Callable[[], T], nearby: bool = False) -> None:
        self._calls.append((call, self._workers.submit(call, nearby)))

    def is_ready(self) -> bool:
        """Whether `pop` would not wait for a worker."""
        _, promise = self._calls[0]
        return not promise or promise.done()

    def pop(self) -> T:
        call, promise = self._calls.popleft()
        return self._workers.result(promise) if promise else call()

    def cancel(self) -> None:
        for _, promise in self._calls:
            if promise:
                promise.cancel()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
