"""The arrays that Yosys turns into separate registers, as it does with one that a loop resets.

It then drops the high bits of an index, and makes words from 0 up wherever the range begins. So an index
beyond the range would reach a word. kc marks each index in the source, and restores both in the RTLIL.
For any array Yosys also forgets that an index is signed, so kc extends its sign in the source.
"""

import re
from collections.abc import Iterator, Mapping

from kc.formats.verilog.editing import ESCAPED, Edit, edited, without_comments
from kc.formats.verilog.rtlil import ZERO, Bits, Case, Module

INDEX_ATTRIBUTE = "kc_index"

_NAME = r"(?<![\w$])([A-Za-z_][\w$]*+)"
_DECLARATION = re.compile(r"\b(?:reg|wire|logic|integer)\b(?:\s*signed\b)?(?:\s*\[[^\]]*\])*+([^;=]*)")
_ARRAY = re.compile(rf"{_NAME}\s*\[([^\]]*)\]\s*(?:,|$)")  # of one dimension
_SIGNED = re.compile(r"(?<![\w$])(?:signed|byte|shortint)\b((?:(?!\b(?:input|output|inout)\b)[^;=])*)")


def ranges_in(code: str) -> dict[str, set[str]]:
    """For the name of each array, what stands between the brackets of its declarations."""
    found: dict[str, set[str]] = {}
    for declaration in _DECLARATION.findall(code):
        if "[" in declaration:
            for name, bounds in _ARRAY.findall(re.sub(ESCAPED, " ", declaration)):
                found.setdefault(name, set()).add(bounds)
    return found


def with_marked_indices(text: str) -> str:
    """Each index of an array, unless it is a number, under a unary plus with an attribute."""
    code = without_comments(text)
    if not (names := ranges_in(code)):
        return text
    signed = {name for listed in _SIGNED.findall(code) for name in re.findall(_NAME, listed)}
    edits: list[Edit] = []
    for found in re.finditer(rf"{ESCAPED}|{_NAME}\s*\[(?!\s*\d+\s*\])", code):
        start = found.end()
        if found[1] in names and (end := _end_of_index(code, start)):
            index, before, after = " ".join(code[start:end].split()), "", ""
            if "$signed" in index or not signed.isdisjoint(re.findall(_NAME, index)):
                before, after = "{{32{(" + index + " ) < 1'sb0}}, ", "}"
            edits += (start, start, f"+(* {INDEX_ATTRIBUTE} *)({before}"), (end, end, f"{after})")
    return edited(text, edits)


def restore_indices(module: Module) -> None:
    """Make each switch on the low bits of a marked index test all of them."""
    indices: dict[int, Bits] = {}  # by the lowest bit
    for cell in module.cells:
        if INDEX_ATTRIBUTE in cell.attributes:
            index = cell.pins["Y"]
            sign = index[-1:] if cell.number("A_SIGNED") else []  # which must be 0, however narrow the index
            indices[index[0]] = index + sign
    if not indices:
        return
    for target, source in module.connections:
        if source and source[0] in indices:
            indices[target[0]] = indices[source[0]]
    for process in module.processes:
        _restore(process.body, indices)


def missing_words(module: Module, ranges: Mapping[str, set[str]]) -> Iterator[range]:
    """The bits of each word that lies below the range of its array."""
    for name, wire in module.wires.items() if ranges else ():
        if not (word := re.fullmatch(r"(\\(?:.*\.)?([\w$]+))\[(\d+)\]", name)):
            continue
        path, array, index = word.groups()
        bounds, *others = ranges.get(array, [""])
        numbers = [int(bound) for bound in bounds.split(":") if bound.strip().isdecimal()]
        if others or ":" not in bounds or not numbers:
            continue
        # Beside a parameter, a number is the lower bound if a word lies above it.
        is_lower = len(numbers) == 2 or f"{path}[{numbers[0] + 1}]" in module.wires
        if is_lower and int(index) < min(numbers):
            yield wire.bits


def _end_of_index(code: str, start: int) -> int | None:
    """The offset of its closing bracket. None if the brackets hold a range."""
    depth = conditionals = 0
    for token in re.compile(rf"{ESCAPED}|::|[\[\]?:;]").finditer(code, start):
        if token[0] == "]" and not depth:
            return token.start()
        depth += (token[0] == "[") - (token[0] == "]")
        if not depth:
            conditionals += (token[0] == "?") - (token[0] == ":")
        if conditionals < 0 or token[0] == ";":
            break
    return None


def _restore(case: Case, indices: Mapping[int, Bits]) -> None:
    for switch in case.switches:
        if switch.signal and switch.signal[0] in indices:
            switch.attributes[INDEX_ATTRIBUTE] = "1"
            dropped = indices[switch.signal[0]][len(switch.signal) :]
            switch.signal.extend(dropped)
            for label in (label for branch in switch.cases for label in branch.labels):
                label += [ZERO] * len(dropped)
        for branch in switch.cases:
            _restore(branch, indices)
