"""Covers as CSV, with an empty column between the inputs and the outputs."""

import csv
import io
import re
from collections.abc import Iterator

from kc.formats.common import aliases
from kc.formats.common.names import legal
from kc.formats.pla import shared_rows
from kc.formats.source import PARTIAL
from kc.logic.sop import TwoLevel

# What the reader would take for a gap, a bus or a comment, and what would break a line.
_NOT_IN_A_CELL = r"[\s\x00-\x1f\x7f#]|\A(?=//)|(?<=[0-9])(?::|\.\.)(?=[0-9]+\]\Z)|\A(?=[-=|>→]+\Z)"
# A spreadsheet leaves a word alone, unless it is a truth value or a date. All else could be a formula.
_STAYS_TEXT = re.compile(
    r"(?!(?:true|false)\Z|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-./]?[0-9])[a-z_]",
    re.IGNORECASE,
)
_IN_A_CUBE = str.maketrans("-", "X")  # a spreadsheet would begin a formula at a dash
_OF_AN_OUTPUT = str.maketrans("0", "~")  # a 0 would contradict the rows of other outputs


def write(dsop: TwoLevel) -> Iterator[bytes]:
    names, width = [*dsop.inputs, *dsop], len(dsop.inputs)
    labels = legal(names, _NOT_IN_A_CELL)
    cells = [label if _STAYS_TEXT.match(label) else f"'{label}" for label in labels]
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow([*cells[:width], "", *cells[width:]])
    yield header.getvalue().encode()
    for cube, outputs in (shared_rows(dsop) or {b"-" * width: 0}).items():
        marks = f"{outputs:0{len(dsop)}b}".translate(_OF_AN_OUTPUT if outputs else {})
        yield f"{','.join(cube.decode().translate(_IN_A_CUBE))},,{','.join(marks)}\n".encode()
    comments = [f"# {PARTIAL}"] * (not dsop.complete) + aliases.comments("#", labels, names)
    yield "".join(f"{comment}\n" for comment in comments).encode()
