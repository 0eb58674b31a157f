"""The bits in one column of a table.

A column is read as a whole, in each base that fits. If those readings differ, kc takes one only where it
is clearly the likeliest, and says so.
"""

import re
from collections.abc import Container, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from kc.errors import InputError
from kc.formats import limits
from kc.formats.common.numerals import bits_a_digit, has_leading_zero, likely_base, marked, word_of
from kc.formats.source import Source
from kc.formats.table.values import bus_of, is_bits, is_number, mark_of, without_decimals
from kc.words import BASES, plural

_GUESSED = (10, 16, 2)  # where several give the same bits, the first is the one to report
_DIGIT_BITS = bits_a_digit(16)
_AS_MARKS = str.maketrans("xX", "--")

Words = Mapping[str, str]  # for each spelling in a column, a mark for each bit


class Field(NamedTuple):
    """A column as it stands in the file."""

    place: int
    name: str  # empty where the header has none
    cells: Sequence[str]
    lines: Sequence[int]

    @property
    def label(self) -> str:
        return self.name or f"number {self.place + 1}"

    @property
    def stem(self) -> str:
        return (bus_of(self.name) or (self.name,))[0]


class Bits(NamedTuple):
    field: Field
    indices: range  # empty for a plain signal
    base: int | None
    marks: list[str]  # of each bit, from top to bottom
    notes: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        stem = self.field.stem
        return [stem and f"{stem}[{index}]" for index in self.indices] or [self.field.name]


def named_base(source: Source, field: Field) -> int | None:
    """The base that the user gave for this very column."""
    bases = dict(source.hints.bases)
    return (bases.get(field.name) or bases.get(field.stem)) if field.name else None


def bits_of(source: Source, field: Field, usual_base: int | None, may_be_numbers: bool = False) -> Bits:
    """With `may_be_numbers`, a number makes a bus of a column whose header gives no range."""
    return _Column(source, field, usual_base).bits(may_be_numbers)


class _Column:
    def __init__(self, source: Source, field: Field, usual_base: int | None) -> None:
        self.source, self.field, self.usual_base = source, field, usual_base
        self.spellings = set(field.cells)
        self.notes: list[str] = []
        self.readings: dict[tuple[int, int], Words] = {}  # by base and width

    @cached_property
    def numbers(self) -> set[str]:
        """The cells other than those that leave a whole word open."""
        return {without_decimals(cell) for cell in self.spellings if not _is_open(cell)}

    def bits(self, may_be_numbers: bool) -> Bits:
        if "" in self.spellings:
            raise self._error({""}, "is empty here; write 0, 1, or x for a don't-care")
        declared = bus_of(self.field.name)
        indices = declared[1] if declared else range(0)
        if len(indices) == 1 or not (declared or self._is_bus(may_be_numbers)):
            return Bits(self.field, indices, None, [self._of_one_bit()])
        if declared:
            base = self._base(self._checked(len(indices)))
        else:
            base, width = self._base_and_width()
            indices = range(self._checked(width))[::-1]
        words, width = self._words(base, len(indices)), len(indices)
        if len(words) < len(self.spellings):
            raise self._unfit(words, f"{width} bits in {BASES[base]}")
        marks = "".join(map(words.__getitem__, self.field.cells))
        return Bits(self.field, indices, base, [marks[bit::width] for bit in range(width)], self.notes)

    def _is_bus(self, may_be_numbers: bool) -> bool:
        if all(map(mark_of, self.spellings)):
            return False
        is_told = may_be_numbers or named_base(self.source, self.field) or self._common_base
        return bool(is_told) or self._word_length > 1 or all(map(marked, self.numbers))

    def _of_one_bit(self) -> str:
        marks = {cell: mark for cell in self.spellings if (mark := mark_of(cell))}
        if len(marks) == len(self.spellings):
            return "".join(map(marks.__getitem__, self.field.cells))
        wrong = self.spellings - marks.keys()
        if all(map(is_bits, wrong)):
            cause = "holds {}, unlike its other rows; if a spreadsheet dropped leading zeros, give "
            raise self._error(wrong, cause + self._flag(2))
        advice = f"; if the column holds numbers, give {self._flag(10)}" * all(map(is_number, wrong))
        raise self._error(wrong, "holds {}, and not 0, 1 or x" + advice)

    @cached_property
    def _word_length(self) -> int:
        """If all cells are words of bits of one length. Otherwise it is 0."""
        lengths = set(map(len, self.numbers))
        return lengths.pop() if len(lengths) == 1 and all(map(is_bits, self.numbers)) else 0

    @property
    def _common_base(self) -> int | None:
        return dict(self.source.hints.bases).get("")

    def _base(self, width: int) -> int:
        """That of a bus whose width is known."""
        if named := named_base(self.source, self.field):
            return named
        if self._word_length == width:
            return self._base_of_words(other=16 if all(map(_is_marked_hexadecimal, self.numbers)) else None)
        return self._stated_base() or self._guessed_base(width)

    def _base_and_width(self) -> tuple[int, int]:
        """Those of a bus whose header gives no range."""
        base, length = named_base(self.source, self.field), self._word_length
        if base is None and length > 1:
            could_be_decimal = all(number[0] == "1" and number.isdigit() for number in self.numbers)
            could_be_marked = all(map(_is_marked_hexadecimal, self.numbers))
            base = self._base_of_words(other=10 if could_be_decimal else 16 if could_be_marked else None)
        if base == 2 and length > 1:
            return base, length
        enough = self._checked(_DIGIT_BITS * max(map(len, self.numbers)) + 1)
        base = base or self._stated_base() or self._guessed_base(enough)
        width = max(_width_of(number, base, enough) for number in self.numbers)
        if base == 10 and any(number[0] == "-" for number in self.numbers):
            width = max(
                width, *(_width_of(number, base, enough) + (number[0] != "-") for number in self.numbers)
            )
        reading = f"is read as numbers of {plural(width, 'bit')}, in {BASES[base]}"
        self.notes.append(f"column {self.field.label} {reading}; a range in its header gives another width")
        return base, width

    def _base_of_words(self, other: int | None) -> int:
        """Words with a digit for each bit are binary. A plain --base counts only if they fit an `other`."""
        if other is None or self.usual_base == 2:
            return 2
        if not self._common_base:
            self._note_choice(2, other)
        return self._common_base or 2

    def _stated_base(self) -> int | None:
        stated = [marked(number) for number in self.numbers - {"0", "1"}]
        if stated and all(stated):
            return max(base for _, base in filter(None, stated))
        return self._common_base

    def _guessed_base(self, width: int) -> int:
        readings = {base: self._words(base, width) for base in _GUESSED}
        fitting = {base: words for base, words in readings.items() if self._fits(base, words, width)}
        if not fitting:
            size = plural(width, "bit") if bus_of(self.field.name) else "a number"
            best = max(readings.values(), key=len)
            raise self._unfit(best, f"{size} in binary, decimal or hexadecimal")
        bases = list(fitting)
        disputed = {cell for cell in self.spellings if len({words[cell] for words in fitting.values()}) > 1}
        if disputed:
            base = self._likeliest(bases, width, disputed)
            self._note_choice(base, next(other for other in bases if fitting[other] != fitting[base]))
        else:
            base = 2 if 2 in bases and any(len(number) == width for number in self.numbers) else bases[0]
        if base == 2:
            self._check_short_words(width)
        return base

    def _fits(self, base: int, words: Words, width: int) -> bool:
        """Only as in Logisim may full words of bits stand among other numbers: those are then hexadecimal."""
        if len(words) < len(self.spellings):
            return False
        has_full_word = any(len(number) == width and is_bits(number) for number in self.numbers)
        if base == 16 and has_full_word:
            return self._is_as_in_logisim(width)
        return base != 10 or not (has_full_word and has_leading_zero(self.numbers))

    def _is_as_in_logisim(self, width: int) -> bool:
        digits = -(-width // _DIGIT_BITS)
        cells = (cell for cell in self.spellings if not _is_open(cell))
        return all(len(cell) in (width, digits) or marked(cell) for cell in cells)

    def _likeliest(self, bases: Sequence[int], width: int, disputed: set[str]) -> int:
        usual = self.usual_base if self.usual_base != 16 or self._is_as_in_logisim(width) else None
        likely = likely_base(self.numbers)
        if base := next((base for base in (usual, likely) if base in bases), None):
            return base
        names = ["binary with dropped leading zeros" if base == 2 else BASES[base] for base in bases]
        flags = " or ".join(map(self._flag, bases))
        raise self._error(disputed, f"holds {{}}, which could be {' or '.join(names)}; give {flags}")

    def _check_short_words(self, width: int) -> None:
        """A spreadsheet drops all leading zeros or none, so a short word among padded ones is a slip."""
        short = {number for number in self.numbers if 1 < len(number) < width and not marked(number)}
        if short and (has_leading_zero(self.numbers) or not all(number.isdigit() for number in short)):
            cause = f"holds {{}}, which is short of {width} bits; {self._flag(2)} adds leading zeros"
            raise self._error(short, cause)
        if short and not self.notes:
            self.notes.append(f"column {self.field.label} is read in binary, with its leading zeros put back")

    def _words(self, base: int, width: int) -> Words:
        """Of the spellings that fit."""
        if (base, width) not in self.readings:
            words = ((cell, _word(cell, base, width)) for cell in self.spellings)
            self.readings[base, width] = {cell: word for cell, word in words if word}
        return self.readings[base, width]

    def _checked(self, width: int) -> int:
        line = self.field.lines[0]
        self.source.limit(width, limits.WORD_BITS, f"bits in column {self.field.label}", line)
        self.source.limit(width * len(self.field.lines), limits.TABLE_CELLS, "bits", line)
        return width

    def _flag(self, base: int) -> str:
        stem = self.field.stem
        return f"--base {stem}={base}" if re.fullmatch(r"[\w.]+", stem) else f"--base {base}"

    def _note_choice(self, base: int, other: int) -> None:
        advice = f"for {BASES[other]}, give {self._flag(other)}"
        self.notes.append(f"column {self.field.label} is read in {BASES[base]}; {advice}")

    def _unfit(self, fitting: Container[str], what: str) -> InputError:
        wrong = {cell for cell in self.spellings if cell not in fitting}
        return self._error(wrong or self.spellings, f"holds {{}}, and not {what}")

    def _error(self, wrong: set[str], cause: str) -> InputError:
        """At the first of these cells, which takes the place of {} in `cause`."""
        cells = zip(self.field.lines, self.field.cells, strict=True)
        line, cell = next((line, cell) for line, cell in cells if {cell, without_decimals(cell)} & wrong)
        return self.source.error(f"column {self.field.label} {cause.replace('{}', cell, 1)}", line)


def _is_open(cell: str) -> bool:
    """A don't-care or a ~ for all bits. In a bus, d and dc are hexadecimal."""
    return mark_of(cell) in ("-", "~") and cell.lower() not in ("d", "dc")


def _is_marked_hexadecimal(number: str) -> bool:
    """0x10 is also a word of four bits."""
    return bool(re.fullmatch("0[xX][01]+", number))


def _word(cell: str, base: int, width: int) -> str | None:
    if _is_open(cell):
        return str(mark_of(cell)) * width
    number = without_decimals(cell)
    is_full_word = len(number) == width and is_bits(number)
    if is_full_word and base == 2:
        return number.translate(_AS_MARKS)
    is_hexadecimal = base == 16 and len(number) * _DIGIT_BITS < width + _DIGIT_BITS  # as 0b1 is, in 12 bits
    if (stated := marked(number)) and not (is_hexadecimal and number[:2].lower() == "0b"):
        return word_of(*stated, width)
    if is_full_word and base == 16:
        return number.translate(_AS_MARKS)
    return word_of(number, base, width)


def _width_of(number: str, base: int, enough: int) -> int:
    """The bits that a number takes: by its digits, or in decimal by its value. The sign counts."""
    digits, base = marked(number) or (number, base)
    if base != 10:
        return len(digits.replace("_", "")) * bits_a_digit(base)
    word = word_of(digits, base, enough) or "1"
    return len(word.lstrip("1")) + 1 if digits[0] == "-" else max(len(word.lstrip("0")), 1)
