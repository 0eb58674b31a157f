"""Numbers as words of bits, and what their digits suggest of their base."""

import re
from collections.abc import Collection, Iterable, Mapping

from kc.errors import InputError
from kc.formats import limits
from kc.words import BASES

# The chance that so many hexadecimal digits hold no letter is about 2%.
_LEAST_DECIMAL_DIGITS = 8
# Fewer numbers of only 0s and 1s may well be round ones: 10, 100 and 1000.
_LEAST_BINARY_NUMBERS = 4
_MOST_DECIMAL_DIGITS = limits.WORD_BITS // 3  # a digit holds more than three bits

_ALPHABET = "0123456789abcdef"
_FREE_DIGITS = "-x?"
_BASE_OF_LETTER = {"b": 2, "o": 8, "d": 10, "h": 16, "x": 16, "$": 16}
# As C, Verilog and assemblers mark a base.
_MARKED = [
    re.compile(r"(?:0(?=[box])|[0-9]*'s?(?=[bodh])|(?=\$))(?P<letter>.)(?P<digits>[-0-9a-fx?_]+)"),
    re.compile(r"(?P<digits>[0-9][0-9a-f]*)(?P<letter>h)"),
]


def bases_in(given: int | str | Mapping[str, int] | Iterable[str]) -> tuple[tuple[str, int], ...]:
    """What a user says of bases, such as 10 or `n=16`, by the name of a bus. "" stands for any bus."""
    if isinstance(given, Mapping):
        given = [f"{name}={base}" for name, base in given.items()]
    if not isinstance(given, int | Iterable):
        raise TypeError(f"expected a base, or a dict of them, not {type(given).__name__}")
    bases: dict[str, int] = {}
    for setting in ",".join(map(str, [given] if isinstance(given, int | str) else given)).split(","):
        name, _, base = map(str.strip, setting.rpartition("="))
        if base in map(str, BASES):
            bases[name] = int(base)
        elif setting:
            raise InputError(f"a base is 2, 8, 10 or 16, or a setting such as n=10, and not {setting}")
    return tuple(bases.items())


def marked(number: str) -> tuple[str, int] | None:
    """The digits and the base of a number that states its base, such as 0x1F, 4'b10x1 or 1Fh."""
    if number.isdigit():  # as most are, and this is far quicker
        return None
    found = next(filter(None, (pattern.fullmatch(number.lower()) for pattern in _MARKED)), None)
    return found and (found["digits"], _BASE_OF_LETTER[found["letter"]])


def word_of(digits: str, base: int, width: int) -> str | None:
    """A 0, a 1 or a - for each bit, the highest first. None if it is no such number, or does not fit."""
    digits = digits.lower().replace("_", "")
    if base == 10:
        return _twos_complement(digits, width)
    if not digits or digits.strip(_ALPHABET[:base] + _FREE_DIGITS):
        return None
    step = bits_a_digit(base)
    bits = "".join(
        "-" * step if digit in _FREE_DIGITS else f"{int(digit, base):0{step}b}" for digit in digits
    )
    beyond = bits[:-width]  # a highest digit that is free may reach there, but no whole one
    return None if "1" in beyond or beyond.count("-") >= step else bits[-width:].rjust(width, "0")


def _twos_complement(digits: str, width: int) -> str | None:
    if not re.fullmatch(r"[0-9]+|-[1-9][0-9]*", digits) or len(digits) > _MOST_DECIMAL_DIGITS:
        return None
    number, points = int(digits), 1 << width
    return f"{number % points:0{width}b}" if -points // 2 <= number < points else None


def bits_a_digit(base: int) -> int:
    """For a decimal digit, the most that it can need."""
    return (base - 1).bit_length()


def has_leading_zero(numbers: Iterable[str]) -> bool:
    return any(len(number) > 1 and number[0] == "0" for number in numbers)


def likely_base(numbers: Collection[str]) -> int | None:
    """2 or 10, if these different numbers have too few kinds of digit for a larger base."""
    if has_leading_zero(numbers) or not all(number.removeprefix("-").isdigit() for number in numbers):
        return None
    if all(not number.strip("01") for number in numbers):
        long_ones = [number for number in numbers if len(number) > 1]
        lengths = set(map(len, long_ones))
        return 2 if len(long_ones) >= _LEAST_BINARY_NUMBERS and len(lengths) > 1 else None
    # The first of several digits is small in any base, since the number must fit.
    telling = sum(max(len(number.removeprefix("-")) - 1, 1) for number in numbers)
    return 10 if telling >= _LEAST_DECIMAL_DIGITS else None
