"""Names and numbers, made safe and short enough to show."""

from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from html import escape
from unicodedata import east_asian_width

NAME_LENGTH = 18  # in a drawing, where one long name would push all else aside
_EXACT_DIGITS = 18  # a longer number would not fit a column
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def shorten(name: str, most: int) -> str:
    """`name` with its unprintable characters spelled out. A long one keeps both its ends."""
    if not name.isprintable():
        name = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in name)
    return name if len(name) <= most else f"{name[: most // 2]}…{name[most // 2 + 1 - most :]}"


def markup(name: str, most: int = 60) -> str:
    """`name` for HTML text or a quoted attribute."""
    return escape(shorten(name, most))


def columns(text: str) -> int:
    """How wide `text` is in a fixed-width font."""
    return sum(1 + (east_asian_width(char) in "WF") for char in text)


def number(count: Decimal, rounding: str = ROUND_HALF_EVEN) -> str:
    """A whole number: in full while that is readable, and then to four digits."""
    return (
        f"{count:,}" if count.adjusted() < _EXACT_DIGITS else _scientific(_context(4, rounding).plus(count))
    )


def share(models: Decimal, inputs: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """The part of all assignments that are models, to four digits. Only a certainty gives 0 or 1."""
    space = _context(MAX_PREC, rounding).power(2, inputs)
    rounded = _context(4, rounding).divide(models, space)
    return rounded if models == space or rounding == ROUND_CEILING else min(rounded, Decimal("0.9999"))


def probability(value: Decimal) -> str:
    return _scientific(value) if 0 < value < Decimal("0.0001") else f"{value.normalize():f}"


def _context(digits: int, rounding: str) -> Context:
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX)


def _scientific(value: Decimal) -> str:
    mantissa, exponent = f"{value:.3e}".split("e")
    return f"{mantissa} × 10{exponent.lstrip('+').translate(_SUPERSCRIPTS)}"
