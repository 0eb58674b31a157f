"""`--verbose`: the `kc` logger on standard error."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

from kc.cli.terminal import say


class _Lines(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._start = time.time()

    def emit(self, record: logging.LogRecord) -> None:
        say(f"kc: {record.created - self._start:6.2f} s: {record.getMessage()}")


@contextmanager
def logged(is_wanted: bool) -> Iterator[None]:
    log, lines = logging.getLogger("kc"), _Lines()
    level = log.level
    if is_wanted:
        log.addHandler(lines)
        log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(lines)
        log.setLevel(level)
