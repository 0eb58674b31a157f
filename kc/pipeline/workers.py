"""Runs calls on threads or on a cluster, and hands the results back in the order of the calls."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from types import TracebackType
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from kc.errors import InputError
from kc.native._core import Budget

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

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
        self._threads: Executor | None = None
        if hasattr(executor, "get_executor"):
            jobs = jobs or sum(executor.nthreads().values())
            executor = executor.get_executor(pure=False)
        self._executor: Executor | None = executor
        self.count = jobs or _cores()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if kind:
            self.budget.cancel()
        if self._threads:
            self._threads.shutdown(cancel_futures=True)

    def submit(self, call: Callable[[], T], nearby: bool) -> "Future[T] | None":
        """None where the caller is to make the call itself. A `nearby` call never leaves this process."""
        if self._executor:
            return None if nearby else self._executor.submit(call)
        if self.count > 1 and not self._threads:
            from concurrent.futures import ThreadPoolExecutor

            self._threads = ThreadPoolExecutor(self.count, "kc")
        return self._threads.submit(call) if self._threads else None

    def result(self, future: "Future[T]") -> T:
        """Threads watch the budget themselves. Remote workers may be busy, or gone."""
        while True:
            try:
                return future.result(timeout=0.1)
            except TimeoutError:
                if future.done():
                    return future.result()
                if self._executor and self.budget.seconds_left < -GRACE_SECONDS:
                    self.budget.check()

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
        self._calls: deque[tuple[Callable[[], T], Future[T] | None]] = deque()

    def __len__(self) -> int:
        return len(self._calls)

    def push(self, call: Callable[[], T], nearby: bool = False) -> None:
        self._calls.append((call, self._workers.submit(call, nearby)))

    def is_ready(self) -> bool:
        """Whether `pop` would not wait for a worker."""
        _, future = self._calls[0]
        return not future or future.done()

    def pop(self) -> T:
        call, future = self._calls.popleft()
        return self._workers.result(future) if future else call()

    def cancel(self) -> None:
        for _, future in self._calls:
            if future:
                future.cancel()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
