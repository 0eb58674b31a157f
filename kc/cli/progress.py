"""A progress bar on standard error, for work of over a second in a terminal."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from kc.cli.terminal import is_fancy

DELAY_SECONDS = 1.0
REFRESH_SECONDS = 0.1

Status = Callable[[], tuple[float, str]]  # the share that is done, and words for it


@contextmanager
def progress(status: Status, wanted: bool = True) -> Iterator[None]:
    if not (wanted and is_fancy(sys.stderr)):
        yield
        return
    finished = threading.Event()
    painter = threading.Thread(target=_paint, args=(status, finished), daemon=True)
    painter.start()
    try:
        yield
    finally:
        finished.set()
        painter.join()


def _paint(status: Status, finished: threading.Event) -> None:
    if finished.wait(DELAY_SECONDS):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

    columns = SpinnerColumn(), BarColumn(20), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    with Progress(
        *columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=1)
        while not finished.is_set():
            share, words = status()
            bar.update(task, completed=min(share, 0.999), description=words, refresh=True)
            finished.wait(REFRESH_SECONDS)
