"""Exit statuses. Scripts rely on them."""

from enum import IntEnum


class Status(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    BUDGET = 3
    FAULT = 4
    INTERRUPTED = 130
