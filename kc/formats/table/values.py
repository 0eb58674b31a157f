"""What a cell of a truth table can say."""

import re

from kc.formats.common.numerals import marked

_SPELLINGS = {
    # With the words of spreadsheets in German, French, Spanish, Portuguese, Italian and Dutch.
    "0": "0 f false l low no off falsch faux falso onwaar ⊥",
    "1": "1 t true h high yes on wahr vrai verdadero verdadeiro vero waar v w \N{DOWN TACK}",
    "-": "- x * ? d dc φ × − \N{EN DASH} \N{EM DASH}",
    "~": "~",  # of an output: the row says nothing of it
}
_MARKS = {word: mark for mark, words in _SPELLINGS.items() for word in words.split()}
_WHOLE = re.compile(r"([01])(?:[.,]0+)?(?:[eE][-+]?0+)?")  # as a spreadsheet formats a number
_BUS = re.compile(r"(.+?)\s*\[\s*([0-9]{1,9})\s*(?:\.\.|:)\s*([0-9]{1,9})\s*\]")
_BITS = re.compile(r"[-01xX]+")
_DECIMAL = re.compile(r"(-?[0-9]+)(?:[.,]00?)?")  # with three zeros, the mark could part the thousands
DIVIDERS = ("|", "||", "->", "=>", "→")  # what may stand between the inputs and the outputs


def mark_of(cell: str) -> str | None:
    """0, 1, - or ~ for a cell that holds one value."""
    whole = _WHOLE.fullmatch(cell)
    return whole[1] if whole else _MARKS.get(cell.lower())


def is_bits(cell: str) -> bool:
    return bool(_BITS.fullmatch(cell))


def is_value(cell: str) -> bool:
    return mark_of(cell) is not None or is_bits(cell)


def is_number(cell: str) -> bool:
    """Whether it is one at first sight. Hexadecimal digits alone may as well be a name."""
    return bool(_DECIMAL.fullmatch(cell) or marked(cell))


def without_decimals(cell: str) -> str:
    """A whole number as it was typed, before a spreadsheet made 12.00 of it."""
    found = _DECIMAL.fullmatch(cell)
    return found[1] if found else cell


def bus_of(name: str) -> tuple[str, range] | None:
    """The stem and the indices of a name such as `A[3..0]`."""
    if not (found := _BUS.fullmatch(name)):
        return None
    first, last = int(found[2]), int(found[3])
    return found[1], range(first, last + 1) if first < last else range(first, last - 1, -1)
