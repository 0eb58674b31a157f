"""Phrases that messages, summaries and pages share."""

from collections.abc import Sequence

BASES = {2: "binary", 8: "octal", 10: "decimal", 16: "hexadecimal"}
MOST_NAMED = 5  # in one message, which must stay a line


def plural(count: int, one: str, many: str = "") -> str:
    """A number and its noun. `many` is needed only where adding an s is wrong."""
    noun = one if count == 1 else many or f"{one}s"
    return f"{count:,} {noun}"


def some(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
