"""What the text of a d-DNNF cannot say, in a JSON file beside it: other readers take no comments."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from hashlib import sha256
from typing import Any, NamedTuple

from kc.formats import limits
from kc.formats.json import is_name, load
from kc.formats.source import Source
from kc.logic.factored import Forms
from kc.logic.netlist import Naming
from kc.native._core import Factored, decimal

SUFFIX = ".legend"
_FORMAT, _VERSION = "kc-legend", 1
_FRACTION = rf"(-?[0-9]{{1,{2 * limits.MULTIPLIER_DIGITS}}})/([0-9]{{1,{2 * limits.MULTIPLIER_DIGITS}}})"


class Legend(NamedTuple):
    blank: Forms  # which has everything but the forms
    outputs: list[str]
    digest: str  # of the text that it explains

    def filled(self, forms: list[Factored]) -> Forms:
        return replace(self.blank, forms=dict(zip(self.outputs, forms, strict=True)))


def write(forms: Forms, text: bytes) -> bytes:
    fields = {
        "format": _FORMAT,
        "version": _VERSION,
        "sha256": sha256(text).hexdigest(),
        "name": forms.name,
        "inputs": forms.inputs,
        "outputs": list(forms),
        "determined": forms.determined,
        "ordered": forms.naming.ordered,
        "aliases": dict(forms.naming.aliases),
        "weights": {name: list(map(_spelled, pair)) for name, pair in forms.weights.items()},
        "multipliers": {name: _spelled(factor) for name, factor in forms.multipliers.items()},
        "count_type": forms.count_type,
    }
    lines = (f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in fields.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def read(source: Source) -> Legend:
    document = load(source, parse_int=float)  # unlike int, float takes any number of digits
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise source.error(f'this JSON is not a legend: it lacks "format": "{_FORMAT}"')
    if document.get("version") != _VERSION:
        raise source.error(f"this kc reads only version {_VERSION} of the legend")

    def field(key: str, convert: Callable[[Any], Any]) -> Any:
        try:
            return convert(document[key])
        except (KeyError, TypeError, ValueError, ArithmeticError):
            raise source.error(f'"{key}" is missing or malformed') from None

    inputs, outputs = field("inputs", _names), field("outputs", _names)
    source.limit(max(len(inputs), len(outputs)), limits.PORTS, "ports")
    aliases = field("aliases", lambda held: _table(held, inputs, _name))
    blank = Forms(
        field("name", _name),
        inputs,
        {},
        field("determined", _names),
        naming=Naming(field("ordered", bool), tuple(aliases.items())),
        weights=field("weights", lambda held: _table(held, inputs, _pair)),
        multipliers=field("multipliers", lambda held: _table(held, outputs, _fraction)),
        count_type=field("count_type", _count_type),
    )
    return Legend(blank, list(outputs), field("sha256", _name))


def _spelled(number: Fraction) -> str:
    return f"{decimal(number.numerator)}/{decimal(number.denominator)}"


# Each of these raises one of the errors above for a value that is not of its kind.


def _name(held: object) -> str:
    if not (isinstance(held, str) and is_name(held)):
        raise ValueError(held)
    return held


def _names(held: object) -> tuple[str, ...]:
    if not isinstance(held, list) or len(set(held)) < len(held):
        raise ValueError(held)
    return tuple(map(_name, held))


def _table(held: object, keys: tuple[str, ...], convert: Callable[[Any], Any]) -> Mapping[str, Any]:
    if not isinstance(held, dict) or not held.keys() <= set(keys):
        raise ValueError(held)
    return {key: convert(value) for key, value in held.items()}


def _fraction(held: object) -> Fraction:
    terms = re.fullmatch(_FRACTION, _name(held))
    if terms is None:
        raise ValueError(held)
    return Fraction(*(int(Decimal(term)) for term in terms.groups()))  # int alone refuses long numbers


def _pair(held: Any) -> tuple[Fraction, Fraction]:
    zero, one = map(_fraction, held)
    return zero, one


def _count_type(held: object) -> str:
    if held not in ("", "mc", "wmc", "pmc", "pwmc"):
        raise ValueError(held)
    return str(held)
