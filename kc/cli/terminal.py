"""Text for people and for scripts."""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TextIO

from kc.words import BASES

_UNPRINTABLE = {code: f"\\x{code:02x}" for code in (*range(32), *range(127, 160))}


def is_fancy(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def printable(text: str, stream: TextIO) -> str:
    """Names come from files. None may move the cursor, start a line, or fail to encode."""
    encoding = stream.encoding or "utf-8"
    return text.translate(_UNPRINTABLE).encode(encoding, "backslashreplace").decode(encoding)


@contextmanager
def dropped_on(failure: type[OSError], stream: TextIO) -> Iterator[None]:
    """After such a failure the stream leads nowhere, so that neither kc nor Python's exit trips on it."""
    try:
        yield
    except failure:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _put(line: str, stream: TextIO) -> None:
    """The work goes on, and keeps its status, if nobody listens. Only a lost answer is an error."""
    with dropped_on(OSError if stream is sys.stderr else BrokenPipeError, stream):
        print(line, file=stream)


def say(line: str) -> None:
    """One line on standard error."""
    _put(printable(line, sys.stderr), sys.stderr)


def answer(line: str) -> None:
    """One line on standard output."""
    _put(printable(line, sys.stdout), sys.stdout)


def print_json(report: Mapping[str, Any]) -> None:
    import json

    _put(json.dumps(report), sys.stdout)


def print_table(heads: Sequence[str], rows: Iterable[Sequence[object]], stream: TextIO) -> None:
    """Columns of numbers are set flush right."""
    cells = [[printable(str(cell), stream) for cell in row] for row in (heads, *rows)]
    columns = list(zip(*cells, strict=True))
    widths = [min(40, max(map(len, column))) for column in columns]
    numeric = [
        index > 0 and all(cell[:1].isdigit() for cell in column[1:]) for index, column in enumerate(columns)
    ]
    for number, row in enumerate(cells):
        padded = (
            cell.rjust(w) if right else cell.ljust(w)
            for cell, w, right in zip(row, widths, numeric, strict=True)
        )
        line = "  ".join(padded).rstrip()
        _put(f"\x1b[1m{line}\x1b[0m" if number == 0 and is_fancy(stream) else line, stream)


def columns_in_words(report: Mapping[str, Any]) -> list[str]:
    """A line for the inputs of a table, and one for its outputs."""
    sides: dict[str, list[str]] = {}
    for column in report.get("columns", ()):
        base = f" in {BASES[column['base']]}" if column["base"] else ""
        sides.setdefault(column["direction"], []).append(column["name"] + base)
    return [f"{direction} columns: {', '.join(names)}" for direction, names in sides.items()]


def models_in_words(entry: Mapping[str, Any]) -> str:
    if not entry["complete"]:
        return f"{entry['models_at_least']} to {entry['models_at_most']}"
    return str(entry.get("models", "not counted"))
