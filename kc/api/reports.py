"""Numbers as the JSON reports have them. Python's limit on the length of a decimal integer does not apply."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from kc.logic.design import Column
from kc.native._core import decimal as digits

if TYPE_CHECKING:
    from fractions import Fraction

__all__ = ["Report", "digits", "fraction", "from_digits", "model_keys"]

Report = dict[str, Any]


def column_keys(columns: Sequence[Column]) -> Report:
    """What kc understood of a table. Any other source has no columns."""
    return {"columns": [column._asdict() for column in columns]} if columns else {}


def from_digits(text: str) -> int:
    from decimal import Decimal

    return int(Decimal(text))


def fraction(number: "Fraction") -> str:
    return digits(number.numerator) + (f"/{digits(number.denominator)}" if number.denominator > 1 else "")


def model_keys(at_least: int, at_most: int, complete: bool) -> Report:
    if complete:
        return {"models": digits(at_least), "complete": True}
    return {"models_at_least": digits(at_least), "models_at_most": digits(at_most), "complete": False}
