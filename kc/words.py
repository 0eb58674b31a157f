"""Phrases that messages, summaries and pages share."""


def plural(count: int, one: str, many: str = "") -> str:
    """A number and its noun. `many` is needed only where adding an s is wrong."""
    noun = one if count == 1 else many or f"{one}s"
    return f"{count:,} {noun}"
