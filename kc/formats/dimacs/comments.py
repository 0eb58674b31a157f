"""What the comments of a DIMACS file say beyond projections and weights: names, and a multiplier."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from kc.formats import limits
from kc.formats.source import Source
from kc.formats.weights import number_of
from kc.words import some

# Feature models write `c 12 Name`, and `c 12$ Name` for a variable of their own making.
_NAME = re.compile(r"\s*c\s+(?:var(?:name)?\s+)?0*([1-9][0-9]{0,17})\$?\s+(\S.*)")
# A clause that was commented out, or a remark on the size of the file.
_NO_NAME = re.compile(r"[-+0-9\s]+\Z|(?i:var(?:iable)?s|clauses|literals)\b")


class Names:
    """The names that comments give to variables."""

    def __init__(self) -> None:
        self.given: set[tuple[int, str]] = set()

    def add(self, comment: str) -> None:
        if (found := _NAME.match(comment)) and not _NO_NAME.match(found[2]):
            self.given.add((int(found[1]), " ".join(found[2].split())))

    def aliases(self, variables: int, real: Mapping[str, str]) -> tuple[dict[str, str], list[str]]:
        """Each variable's name, by its number, and a note on those that are not one to one."""
        given = sorted((number, real.get(name, name)) for number, name in self.given if number <= variables)
        uses = Counter(part for pair in given for part in pair)
        aliases = {str(number): name for number, name in given if uses[number] == uses[name] == 1}
        unclear = list(dict.fromkeys(str(number) for number, _ in given if str(number) not in aliases))
        note = f"comments give no name of its own to variable {some(unclear)}, so only its number works"
        return aliases, [note] if unclear else []


def multiplier(source: Source, words: Sequence[str], line: int) -> Fraction:
    """What follows `c MUST MULTIPLY BY`. Arjun writes a number and a 0, and once wrote a power of two."""
    if not words or list(words[1:]) not in ([], ["0"]):
        raise source.error("expected `c MUST MULTIPLY BY NUMBER 0`", line)
    if power := re.fullmatch(r"2(?:\*\*|\^)([0-9]+)", words[0]):
        exponent = source.number(power[1], line)
        source.limit(exponent, limits.PORTS, "factors of 2 in the multiplier", line)
        return Fraction(1 << exponent)
    if re.fullmatch(r"-?[0-9]+", words[0]):
        from decimal import Decimal  # which, unlike int, takes any number of digits

        source.limit(len(words[0]), limits.MULTIPLIER_DIGITS, "digits in the multiplier", line)
        return Fraction(Decimal(words[0]))
    return number_of(source, words[0], line)
