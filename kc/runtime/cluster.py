"""A connection to a Dask scheduler, and calls on its workers."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any

from kc.errors import Error, InputError
from kc.native._core import Budget

CONNECT_SECONDS = 10
WATCH_SECONDS = 0.2  # between a worker's checks of whether its task was cancelled


class Cluster:
    """A Dask client as an executor of calls that end when they are cancelled."""

    def __init__(self, client: Any) -> None:
        self._executor: Executor = client.get_executor(pure=False)

    def submit(self, call: Callable[..., Any], budget: Budget, pool: None) -> Future[Any]:
        return self._executor.submit(_until_cancelled, call, budget, pool)


def _until_cancelled(call: Callable[..., Any], budget: Budget, pool: None) -> Any:
    """Dask only marks a running task as cancelled, and so it does when the client has gone."""
    import distributed

    worker: Any = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    own_budget, ended = budget.branch(), threading.Event()

    def watch() -> None:
        while not ended.wait(WATCH_SECONDS):
            if task and task.state == "cancelled":
                own_budget.cancel()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return call(own_budget, pool)
    finally:
        ended.set()


@contextmanager
def connect(address: str, budget: Budget) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install kc with its extra, as pip install '.[cluster]'"
        ) from None
    dask: Any = distributed
    try:
        client = dask.Client(
            address, timeout=min(CONNECT_SECONDS, max(budget.seconds_left, 0.1)), set_as_default=False
        )
    except (OSError, ValueError) as error:
        budget.check()
        raise InputError(f"cannot reach a Dask scheduler: {str(error).splitlines()[0]}", address) from None
    failures = dask.KilledWorker, dask.CancelledError, dask.comm.CommClosedError, ModuleNotFoundError
    with client:
        try:
            yield client
        except failures as error:
            raise Error(f"{address}: the cluster failed: {type(error).__name__}: {error}") from None
