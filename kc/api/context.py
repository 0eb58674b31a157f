"""What a verb tells its caller while it runs."""

import logging
from collections.abc import Callable, Sized
from contextlib import AbstractContextManager, nullcontext

from kc.native._core import Budget

__all__ = ["Budget", "Context", "Progress"]

Progress = Callable[[], tuple[float, str]]  # gives the share that is done, and words for it


class Context:
    """That of a call from Python, which prints nothing. The command line has a subclass."""

    def __init__(self) -> None:
        self._notes: dict[str, None] = {}

    @property
    def notes(self) -> tuple[str, ...]:
        """What kc has guessed, ignored or assumed so far."""
        return tuple(self._notes)

    def tell(self, note: str) -> None:
        if note not in self._notes:
            self._notes[note] = None
            self.show(note)

    def show(self, note: str) -> None:
        logging.getLogger("kc").info("note: %s", note)

    def showing(self, progress: Progress) -> AbstractContextManager[None]:
        """Around long work. Another thread may ask for its progress."""
        return nullcontext()

    def counting(self, done: Sized, outputs: int) -> AbstractContextManager[None]:
        """The same for work that adds an item to `done` for each output."""
        return self.showing(lambda: (len(done) / max(outputs, 1), f"{len(done)}/{outputs} outputs"))

    def watching(self, budget: Budget) -> AbstractContextManager[None]:
        """Around plain Python code, which does not poll the budget. Only a signal could interrupt it."""
        return nullcontext()
