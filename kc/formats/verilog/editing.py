"""Edits to a Verilog text. Each must leave every line its number."""

import re
from collections.abc import Callable, Iterable

ESCAPED = r"\\\S+"  # an identifier that may hold any mark, and is matched only to be passed over
RANGE_AND_PINS = r"\]\s*\((?!\*)"  # as only an array of instances has them

Edit = tuple[int, int, str]  # the start and the end of a span, and what takes its place

_PRAGMA = r"(?://|/\*)\s*(?:synopsys|synthesis)\s+translate_"
# Whatever can hold a keyword that means nothing. An escaped identifier is matched only to be kept whole.
_NOT_CODE = re.compile(
    rf'(\\\S+|`file_push)|{_PRAGMA}off.*?{_PRAGMA}on(?:\s*\*/)?|//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"',
    re.DOTALL,
)
_PUNCTUATION = re.compile(rf"{ESCAPED}|[()\[\]{{}},]")


def without_comments(text: str) -> str:
    """With blanks for its comments and strings, so that all else keeps its place and its line."""
    return _NOT_CODE.sub(lambda found: found[1] or re.sub(".", " ", found[0]), text)


def edited(text: str, edits: Iterable[Edit]) -> str:
    """No two of the spans may overlap."""
    pieces, done = list[str](), 0
    for start, end, replacement in sorted(edits):
        pieces += text[done:start], replacement
        done = end
    return "".join(pieces) + text[done:]


def replaced(pattern: re.Pattern[str], replacement: Callable[[re.Match[str]], str], text: str) -> str:
    """Outside comments and strings, wherever a group of the pattern matches."""
    edits: list[Edit] = []
    for found in pattern.finditer(without_comments(text)):
        if found.lastindex and (new := replacement(found)) != found[0]:  # or else its comments stay
            edits.append((*found.span(), new))
    return edited(text, edits)


def items(code: str, start: int = 0) -> list[tuple[int, int]]:
    """The span of each item of a list with commas. It ends with the code, or where a bracket closes it."""
    spans, depth, end = [], 0, len(code)
    for mark in _PUNCTUATION.finditer(code, start):
        depth += (mark[0] in ("(", "[", "{")) - (mark[0] in (")", "]", "}"))
        if depth < 0:
            end = mark.start()
            break
        if mark[0] == "," and not depth:
            spans.append((start, mark.start()))
            start = mark.end()
    return [*spans, (start, end)]


def parts(code: str) -> list[str]:
    """Split at the commas outside all brackets."""
    return [code[start:end] for start, end in items(code)]
