"""The lines of a dump, and the offsets with which od, hexdump and xxd begin them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from kc.formats import limits
from kc.formats.source import Source
from kc.words import BASES

REPEAT = "*"  # a line that stands for copies of the one above, up to the next offset
_OFFSET_BASES = (16, 8, 10, 2)  # where several fit, they give the same addresses
_LEAST_LINES = 3  # that show offsets if these look like any other word; two can rise so by chance
_XXD = re.compile(r"([0-9a-f]{7,}): ((?:(?:[0-9a-f]{2})++ ?)++)\s+\S.*", re.IGNORECASE)
_CHARACTERS = re.compile(r"\s+[|>].*[|<]\s*$")  # that hexdump -C and od -z add


class Line(NamedTuple):
    number: int
    words: list[str]


class Listing(NamedTuple):
    """An address stands among the words as `@` and its hexadecimal digits."""

    lines: list[Line]
    notes: list[str]


def lines_of(source: Source) -> list[Line]:
    """Without comments, and without the characters that a listing shows beside its bytes."""
    shown = (_without_characters(text) for _, text in source.lines())
    comment = r"(?://|#).*|(?s:/\*.*?(?:\*/|\Z))"
    uncommented = re.sub(comment, lambda found: "\n" * found[0].count("\n"), "\n".join(shown))
    texts = uncommented.lower().replace(",", " ").replace("_", "").split("\n")
    return [Line(number, words) for number, text in enumerate(texts, 1) if (words := text.split())]


def _without_characters(text: str) -> str:
    if (found := _XXD.fullmatch(text)) and not text[found.end(2) :].lstrip().startswith(("//", "/*")):
        return f"{found[1]}: {' '.join(re.findall('[0-9A-Fa-f]{2}', found[2]))}"
    return _CHARACTERS.sub("", text) if re.match("[0-9A-Fa-f]{6,} ", text) else text


def with_addresses(source: Source, lines: list[Line]) -> Listing:
    """The first word of each line is an offset if it rises by the words that follow it."""
    plain = [line for line in lines if line.words != [REPEAT]]
    firsts = [line.words[0].removesuffix(":") for line in plain]
    others = {len(word) for line in plain for word in line.words[1:]}
    if not others or not all(re.fullmatch("(0x)?[0-9a-f]{1,16}", first) for first in firsts):
        return Listing(lines, [])
    has_colons = all(line.words[0].endswith(":") for line in plain)
    stands_out = len(set(map(len, firsts))) == 1 and len(firsts[0]) > max(others) and firsts[0][0] == "0"
    base = next((base for base in _OFFSET_BASES if _counts_words(lines, base)), None)
    if has_colons and base in (None, 16) and len(plain) == len(lines):
        return Listing(lines, [])  # addresses that may leave gaps
    if base is None and stands_out:
        cause = "each line seems to begin with an offset, but the offsets do not count its words"
        raise source.error(f"{cause}; list single bytes, as `od -Ax -tx1` does", plain[0].number)
    if base is None or not (has_colons or stands_out or (plain[1:] and not firsts[0].strip("0x"))):
        return Listing(lines, [])
    if not (has_colons or stands_out) and len(plain) < _LEAST_LINES:
        cause = "each line could begin with an address or with a word; write @ before an address"
        raise source.error(f"{cause}, or one word on a line", plain[0].number)
    note = f"the first number of each line is taken for its offset, in {BASES[base]}"
    return Listing(list(_addressed(source, lines, base)), [note])


def _offset(line: Line, base: int) -> int:
    return int(line.words[0].removesuffix(":"), base)


def _counts_words(lines: Sequence[Line], base: int) -> bool:
    places = [place for place, line in enumerate(lines) if line.words != [REPEAT]]
    if places[0] != 0 or places[-1] != len(lines) - 1:
        return False
    try:
        offsets = {place: _offset(lines[place], base) for place in places}
    except ValueError:
        return False
    for place, later in pairwise(places):
        step, count = offsets[later] - offsets[place], len(lines[place].words) - 1
        is_repeated = later > place + 1
        if not count or (step <= count or step % count if is_repeated else step != count):
            return False
    return True


def _addressed(source: Source, lines: Sequence[Line], base: int) -> Iterator[Line]:
    for place, line in enumerate(lines):
        if line.words != [REPEAT]:
            yield Line(line.number, [f"@{_offset(line, base):x}", *line.words[1:]])
        elif (above := lines[place - 1]).words != [REPEAT]:
            below = next(line for line in lines[place:] if line.words != [REPEAT])
            count = _offset(below, base) - _offset(above, base)
            source.limit(_offset(below, base), 1 << limits.TABLE_INPUTS, "words", line.number)
            yield Line(line.number, above.words[1:] * (count // len(above.words[1:]) - 1))
