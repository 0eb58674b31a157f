"""Where the inputs of a table end and its outputs begin."""

import re
from collections.abc import Sequence
from itertools import accumulate

from kc.errors import InputError
from kc.formats.common.names import numbered
from kc.formats.common.planes import is_known_tautology, volume_of
from kc.formats.source import Source
from kc.formats.table.columns import Columns
from kc.formats.table.sheet import Sheet
from kc.formats.table.values import bus_of
from kc.words import plural, some


def count_inputs(source: Source, sheet: Sheet, columns: Columns, rows: Sequence[str]) -> int:
    """How many bits of each row are inputs. A guess adds a note to the columns."""
    return _Boundary(source, sheet, columns, rows).find()


class _Boundary:
    def __init__(self, source: Source, sheet: Sheet, columns: Columns, rows: Sequence[str]) -> None:
        self.source, self.sheet, self.columns, self.rows = source, sheet, columns, rows
        self.signals = columns.signals
        self.starts = [0, *accumulate(len(bits.marks) for bits in self.signals)]  # in bits, and the total
        self.line = (sheet.header or sheet.rows[0]).line

    def find(self) -> int:
        source, total = self.source, self.starts[-1]
        if total < 2:
            raise source.error("a table needs a column for an input, and one for an output", self.line)
        headings = " ".join(self.sheet.above.filled) if self.sheet.above else ""
        if re.fullmatch("outputs? inputs?", headings, re.IGNORECASE):
            raise source.error("the outputs stand before the inputs; kc needs them after those", self.line)
        if source.hints.inputs is not None:
            return self._told(source.hints.inputs)
        if self.sheet.input_cells is not None:
            return self._told(self.starts[self._before(self.sheet.input_cells)])
        if len(marked := set(map(self._before, self.columns.gaps))) == 1:
            return self.starts[marked.pop()]
        if len(self.signals) == 2:
            return self.starts[1]
        if width := self._by_headings():
            return width
        if width := self._by_points():
            return self._guessed(width, "the rows give each of their points once")
        raise self._unclear()

    def _before(self, place: int) -> int:
        """How many signals stand to the left of this column."""
        return sum(bits.field.place < place for bits in self.signals)

    def _told(self, width: int) -> int:
        if not 0 < width < self.starts[-1]:
            cause = f"a table of {self.starts[-1]} columns cannot have {plural(width, 'input')}"
            raise self.source.error(cause, self.line)
        if width in self.starts:
            return width
        place = sum(start < width for start in self.starts[1:])
        field = self.signals[place].field
        if bus_of(field.name):
            cause = f"--inputs counts bits, and {width} would split the bus {field.name}"
            raise self.source.error(f"{cause}, which ends at {self.starts[place + 1]}", self.line)
        self.columns.notes.append(f"the outputs begin inside the words of column {field.label}")
        return width

    def _by_headings(self) -> int | None:
        """A heading stands above the first of its columns, or else above their middle or their last."""
        above, header = self.sheet.above, self.sheet.header
        if not (above and header) or not ("" in above.cells or len(above.cells) == len(header.cells)):
            return None  # its cells do not line up with the columns
        places = [place for place, cell in enumerate(above.cells) if cell]
        outputs = next((k for k in places if re.match("out", above.cells[k], re.IGNORECASE)), None)
        count = len(self.signals)
        if outputs is None or not 0 < (second := self._before(outputs)) < count:
            return None
        first = self._before(places[0]) if places[0] < outputs else None
        centred = [
            split
            for split in range(1, count)
            if _is_middle(second, split, count) and (first is None or _is_middle(first, 0, split))
        ]
        flush_left = [second] if not first else []
        flush_right = [first + 1] if first is not None and first < second == count - 1 else []
        widths = [self.starts[split] for split in dict.fromkeys(flush_left + centred + flush_right)]
        complete = self._by_points()
        if flush_left and (complete == widths[0] or len(widths) == 1):
            return widths[0]
        if complete in widths:
            return self._guessed(complete, "the rows give each of their points once")
        exact = [split for split in centred if 2 * second == split + count - 1]
        if likeliest := flush_left or exact or (centred + flush_right) * (len(widths) == 1):
            return self._guessed(self.starts[likeliest[0]], "the headings suggest it")
        raise self._unclear()

    def _unclear(self) -> InputError:
        cause = "nothing tells where the outputs begin; give --inputs N, or leave an empty column before them"
        return self.source.error(cause, self.line)

    def _by_points(self) -> int | None:
        """How many of the first bits hold each of their points in exactly one row.

        A word is split only if it is all that a row has.
        """
        is_one_word = len(self.signals) == 1 and not bus_of(self.signals[0].field.name)
        fewest = (len(self.rows) - 1).bit_length()
        for width in range(1, self.starts[-1]) if is_one_word else self.starts[1:-1]:
            if width < fewest:
                continue
            cubes = [row[:width] for row in self.rows]
            if (
                volume := volume_of(cubes)
            ) <= 1 << width:  # a further column can only make it a smaller share
                return width if volume == 1 << width and is_known_tautology(cubes, width) else None
        return None

    def _guessed(self, width: int, reason: str) -> int:
        given = [name for bits in self.signals for name in bits.names][:width]
        names = numbered("x", width, {place: name for place, name in enumerate(given) if name})
        self.columns.notes.append(f"took {some(names)} for the inputs, since {reason}; see --inputs")
        return self._told(width)


def _is_middle(place: int, start: int, stop: int) -> bool:
    return abs(2 * place - (start + stop - 1)) <= 1
