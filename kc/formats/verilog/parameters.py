"""Values for the parameters of a Verilog design's top module."""

import re
from collections.abc import Iterable

from kc.errors import InputError

Setting = tuple[str, str]  # a parameter's name, and its value as Verilog spells it

WRAPPER = "kc$wrapper"
REAL_DIGITS = 6  # after the point; Yosys passes a real number to an instance as such text

_NAME = r"[A-Za-z_][A-Za-z0-9_$]*"
_DECIMAL = r"[0-9][0-9_]*(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?"
_BASED = r"(?:[1-9][0-9]{0,5})?'s?(?:b[01][01_]*|o[0-7][0-7_]*|d[0-9][0-9_]*|h[0-9a-f][0-9a-f_]*)"
_STRING = r'"[ !#-\[\]-~]*"'  # of printable ASCII, with no escapes


def setting_of(text: str) -> Setting:
    """From NAME=VALUE."""
    name, equals, value = text.partition("=")
    if not (equals and re.fullmatch(_NAME, name)):
        raise InputError(f"expected a parameter such as WIDTH=8, found {text!r}")
    if not re.fullmatch(rf"-?(?:{_DECIMAL}|{_BASED})|{_STRING}", value, re.IGNORECASE | re.ASCII):
        raise InputError(f'parameter {name} needs a value such as 8, 4\'hf or "text", not {value!r}')
    is_real = re.fullmatch(f"-?{_DECIMAL}", value, re.IGNORECASE) and re.search("[.eE]", value)
    if is_real and round(number := float(value.replace("_", "")), REAL_DIGITS) != number:
        raise InputError(
            f"Yosys would round parameter {name} to {REAL_DIGITS} decimals; set it in the source"
        )
    return name, value


def declared(body: str) -> set[str]:
    """The parameters of a module that an instance can set. `body` is the code after its name."""
    code = re.sub(r"\b(function|task)\b.*?\bend\1\b", "", body, flags=re.DOTALL)
    lists = re.findall(
        r"(?:\A\s*#\s*\(|\bparameter\b)(.*?)(?=;|\b(?:localparam|input|output|inout)\b)", code, re.S
    )
    return {name for text in lists for name in re.findall(rf"(?<![\w$])({_NAME})\s*=(?!=)", text)}


def wrapper(top: str, settings: Iterable[Setting]) -> str:
    """A module with an instance of the top. Yosys's own `-chparam` would make each number unsigned."""
    values = ", ".join(f".{name}({value})" for name, value in settings)
    return f"module {WRAPPER}; \\{top} #({values}) top(); endmodule"
