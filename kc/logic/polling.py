"""Checks the budget during a loop of plain Python."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from kc.native._core import Budget

T = TypeVar("T")

ITEMS_BETWEEN_POLLS = 1024  # a poll reads the memory in use, which takes as long as a few dozen items


def polled(items: Iterable[T], budget: Budget) -> Iterator[T]:
    for number, item in enumerate(items, 1):
        if number % ITEMS_BETWEEN_POLLS == 0:
            budget.check()
        yield item
