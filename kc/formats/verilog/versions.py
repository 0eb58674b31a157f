"""Workarounds for what older versions of Yosys lose or misread, so that all versions give one meaning."""

import re
from collections.abc import Iterable, Iterator
from itertools import starmap

from kc.formats.verilog import rtlil
from kc.formats.verilog.editing import (
    ESCAPED,
    RANGE_AND_PINS,
    Edit,
    edited,
    items,
    replaced,
    without_comments,
)

# Its RTLIL shows whether this version of Yosys writes a constant that is all z as x.
PROBE = "module kc$probe(output wire y); assign y = 1'bz; endmodule"

_PROBE_WITH_Z = re.compile(r"^module \\kc\$probe\n(?: .*\n)*  connect \\y 1'z$", re.MULTILINE)
_NUMBER = re.compile(rf"{ESCAPED}|('[sS]?[bBoOdDhH]\s*[\da-fA-FxXzZ?_]+|'[zZ](?!\w))(?=(\s*[:,])?)")
_CONSTANT = re.compile(r"\d+'s?[01xzm-]*|-?\d+")  # of RTLIL
_IS_UNKNOWN = re.compile(rf"{ESCAPED}|(\$isunknown)\s*\(")


def without_isunknown(text: str) -> str:
    """For `$isunknown`, older versions compare with a z of their own, which no edit can restore."""
    return edited(text, _as_comparisons(without_comments(text))) if "$isunknown" in text else text


def with_selects_in_braces(text: str) -> str:
    """If an array of instances has a signed select or a word for a pin, older versions split no pin."""
    return edited(text, _braces(without_comments(text))) if re.search(RANGE_AND_PINS, text) else text


def misconnected_array(modules: Iterable[rtlil.Module]) -> rtlil.Cell | None:
    """An instance that shares one of the wires that older versions put before a port of a single one."""
    for module in modules:
        indirect = {wire.bits.start for name, wire in module.wires.items() if name.startswith("$indirect$")}
        joined: set[int] = set()
        for cell in module.cells if indirect else ():
            if cell.kind[0] == "\\" or cell.kind.startswith("$paramod"):
                own = indirect.intersection(bit for bits in cell.pins.values() for bit in bits)
                if own & joined:
                    return cell
                joined |= own
    return None


def keeps_z(text: str) -> bool:
    """By RTLIL that holds the probe."""
    return bool(_PROBE_WITH_Z.search(text))


def numbers_names(written: bytes) -> bool:
    """Whether this RTLIL has a table of names, to which its modules refer by number."""
    return bool(re.search(rb"^metadata$", written, re.MULTILINE))


def with_0_for_z(text: str) -> str:
    """In each number that may be a value. One with other digits before a colon or a comma is a label."""

    def number(found: re.Match[str]) -> str:
        is_label = found[2] is not None and re.search(r"'s?[bodh].*[\da-f]", found[1], re.IGNORECASE)
        return found[1] if is_label else re.sub("[zZ?]", "0", found[1])

    return replaced(_NUMBER, number, text) if re.search(r"'\w*\s*\w*[zZ?]", text) else text


def with_z_restored(text: str, zeroed: str) -> str | None:
    """An x of this RTLIL is a z where that of `with_0_for_z` has a 0. None if their shapes differ."""

    def restored_word(word: str, other: str) -> str:
        if word == other or not (word.endswith("'x") and _CONSTANT.fullmatch(other)):
            return word
        digits = rtlil.digits_of(other)
        return f"{len(digits)}'" + "".join("z" if digit == "0" else "x" for digit in digits)

    def restored_line(line: str, other: str) -> str:
        if line == other:
            return line
        return " ".join(starmap(restored_word, zip(line.split(" "), other.split(" "), strict=True)))

    try:
        return "\n".join(starmap(restored_line, zip(text.split("\n"), zeroed.split("\n"), strict=True)))
    except ValueError:
        return None


def _as_comparisons(code: str) -> Iterator[Edit]:
    for call in _IS_UNKNOWN.finditer(code):
        if call[1]:
            _, end = items(code, call.end())[-1]
            yield *call.span(1), "(^"
            yield end, end, ") === 1'bx"


def _braces(code: str) -> Iterator[Edit]:
    for array in re.finditer(rf"{ESCAPED}|({RANGE_AND_PINS})", code):
        for start, end in items(code, array.end()) if array[1] else ():
            if named := re.compile(rf"\s*\.\s*(?:{ESCAPED}|[\w$]+)\s*\(").match(code, start, end):
                start, end = items(code, named.end())[0]
            if code[start:end].rstrip().endswith("]"):
                yield start, start, "{"
                yield end, end, "}"
