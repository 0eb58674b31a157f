"""The frames and series of pandas, as a header and rows."""

from collections.abc import Callable
from typing import Any, NamedTuple

from kc.formats.table.values import is_bits, is_value


class Frame(NamedTuple):
    header: list[str]  # empty if pandas has only numbered the columns
    rows: list[list[str]]
    levels: int  # how many of the first columns come from the index
    notes: tuple[str, ...]


def is_pandas(data: object) -> bool:
    return hasattr(data, "isna") and hasattr(data, "iloc")


def frame_of(data: Any, cell: Callable[[object], str], counts_columns: bool) -> Frame:
    """`cell` spells a value. With `counts_columns`, the user has said how many columns are inputs."""
    if data.ndim == 1:
        data = data.to_frame(data.name if _has_inputs(data.index) and isinstance(data.name, str) else "f")
    # pandas makes up a name for an empty cell of a header, and numbers the columns if there is none.
    is_numbered = list(data.columns) == list(range(len(data.columns)))
    names = ["" if is_numbered or str(name).startswith("Unnamed: ") else str(name) for name in data.columns]
    if len(names) == 1 and not _has_inputs(data.index) and set(data.index) == set(range(len(data))):
        data = data.sort_index()  # it numbers the points
    columns, doubtful = [], False
    for name, (_, values) in zip(names, data.items(), strict=True):
        missing = values.isna().tolist()
        is_gap = all(missing) and not name and len(names) > 1
        doubtful |= any(missing) and not is_gap and values.dtype != object
        blank = "" if is_gap else "-"
        columns.append(
            [blank if lacks else cell(value) for value, lacks in zip(values, missing, strict=True)]
        )
    notes = ("NaN is read as a don't-care, since pandas stores None so",) * doubtful
    levels = [list(map(cell, data.index.get_level_values(k))) for k in range(data.index.nlevels)]
    holds_values = all(is_value(value) for level in levels for value in level)
    if not _has_inputs(data.index) or (counts_columns and not holds_values):
        return Frame([] if is_numbered else names, list(map(list, zip(*columns, strict=True))), 0, notes)
    labels = [f"x{k}" if name is None else str(name) for k, name in enumerate(data.index.names)]
    names = [f"y{k}" for k in range(len(names))] if is_numbered else names
    return Frame(labels + names, list(map(list, zip(*levels, *columns, strict=True))), len(levels), notes)


def _has_inputs(index: Any) -> bool:
    """An index without a name only numbers the rows, unless it has several levels or holds words of bits."""
    holds_words = all(isinstance(label, str) and is_bits(label) for label in index)
    return index.nlevels > 1 or index.name is not None or holds_words
