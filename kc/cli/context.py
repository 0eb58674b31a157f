"""How a run shows itself in a terminal: notes as they arise, and a progress bar after a second."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from kc.api.context import Budget, Context, Progress
from kc.api.reports import Report
from kc.cli.terminal import is_fancy, print_json, say

DELAY_SECONDS = 1.0
REFRESH_SECONDS = 0.1
WATCH_SECONDS = 0.05  # between looks at the budget


class Terminal(Context):
    def __init__(self, wants_json: bool) -> None:
        super().__init__()
        self.wants_json = wants_json

    def print_report(self, report: Report) -> None:
        print_json(report | {"notes": self.notes})

    def show(self, note: str) -> None:
        say(f"kc: note: {note}")

    @contextmanager
    def showing(self, progress: Progress) -> Iterator[None]:
        if not is_fancy(sys.stderr):
            yield
            return
        finished = threading.Event()
        painter = threading.Thread(target=_paint, args=(progress, finished), daemon=True)
        painter.start()
        try:
            yield
        finally:
            finished.set()
            painter.join()

    @contextmanager
    def watching(self, budget: Budget) -> Iterator[None]:
        previous = signal.signal(signal.SIGALRM, lambda *_: budget.check())
        timer = signal.setitimer(signal.ITIMER_REAL, WATCH_SECONDS, WATCH_SECONDS)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, *timer)
            signal.signal(signal.SIGALRM, previous)


def _paint(progress: Progress, finished: threading.Event) -> None:
    if finished.wait(DELAY_SECONDS):
        return
    from rich.console import Console
    from rich.progress import BarColumn, SpinnerColumn, TextColumn
    from rich.progress import Progress as Bar

    columns = SpinnerColumn(), BarColumn(20), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    with Bar(*columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1)
        while not finished.is_set():
            share, words = progress()
            bar.update(task, completed=min(share, 0.999), description=words, refresh=True)
            finished.wait(REFRESH_SECONDS)
