"""A connection to a Dask scheduler."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from kc.errors import Error, InputError
from kc.native._core import Budget

CONNECT_SECONDS = 10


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
    with client:
        try:
            yield client
        except (
            dask.KilledWorker,
            dask.CancelledError,
            dask.comm.CommClosedError,
            ModuleNotFoundError,
        ) as error:
            raise Error(f"{address}: the cluster failed: {type(error).__name__}: {error}") from None
