"""A small pool of threads. Importing concurrent.futures would take a tenth of a small compile's time."""

import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any, Generic, Protocol, TypeVar

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class Promise(Protocol[T_co]):
    """What kc needs of a concurrent.futures.Future."""

    def done(self) -> bool: ...
    def cancel(self) -> bool: ...
    def result(self, timeout: float | None = None) -> T_co: ...


class _Call(Generic[T]):
    def __init__(self, call: Callable[[], T]) -> None:
        self._call: Callable[[], T] | None = call
        self._error: BaseException | None = None
        self._finished = threading.Event()

    def run(self) -> None:
        try:
            if call := self._call:
                self._value = call()
        except BaseException as error:
            self._error = error
        self._finished.set()

    def done(self) -> bool:
        return self._finished.is_set()

    def cancel(self) -> bool:
        self._call = None
        return True

    def result(self, timeout: float | None = None) -> T:
        if not self._finished.wait(timeout):
            raise TimeoutError
        if self._error:
            raise self._error
        return self._value


class Threads:
    def __init__(self, most: int) -> None:
        self._most = most
        self._calls: SimpleQueue[_Call[Any] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []

    def submit(self, call: Callable[[], T]) -> Promise[T]:
        self._calls.put(promise := _Call(call))
        if len(self._threads) < self._most:
            self._threads.append(thread := threading.Thread(target=self._serve, name="kc", daemon=True))
            thread.start()
        return promise

    def close(self) -> None:
        """Waits for the calls that were not cancelled."""
        for _ in self._threads:
            self._calls.put(None)
        while self._threads:
            self._threads.pop().join()

    def _serve(self) -> None:
        while call := self._calls.get():
            call.run()
