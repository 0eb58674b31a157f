"""A function as textbooks list it: Σm(1, 3, 5) + d(7), or ΠM(0, 2-4). The first input is the highest bit."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kc.formats.common.gates import Gate, cover, negated
from kc.formats.expr.syntax import Token
from kc.formats.source import Source
from kc.native._core import Cubes

ON, OFF, FREE = "minterm", "maxterm", "don't-care"
# What stands before the bracket of each kind of list, without its blanks.
_KINDS = {
    FREE: r"(?:[Σ∑Π∏]|(?i:sum|prod))?(?i:d|dc|x|φ)",
    ON: r"m|(?:[Σ∑]|(?i:sum))[mM]?",
    OFF: r"M|(?:[Π∏]|(?i:prod))[mM]?",
}
_NUMBERS = ("number", "false", "true")  # 0 and 1 are constants elsewhere


class _Span(NamedTuple):
    first: int
    last: int
    kind: str
    line: int


def is_list(tokens: Sequence[Token]) -> bool:
    """Whether the expression begins with one."""
    return _opening(tokens, 0) is not None


def gates_of(source: Source, tokens: Sequence[Token], inputs: int) -> tuple[Gate, Gate | None]:
    """The function and any don't-cares. The last token ends the expression."""
    spans: list[_Span] = []
    kinds, place = set[str](), 0
    while place < len(tokens) - 1:
        place += bool(kinds) and tokens[place].kind in ("or", "and", ",")
        if (opening := _opening(tokens, place)) is None:
            raise source.error(
                f"expected a list such as d(1, 2), found {tokens[place].text}", tokens[place].line
            )
        kind, place = opening
        kinds.add(kind)
        if {ON, OFF} <= kinds:
            raise source.error(
                "a function lists its minterms or its maxterms, and not both", tokens[place].line
            )
        place = _read_spans(source, tokens, place, kind, inputs, spans)
    _require_disjoint(source, spans)
    listed = _gate([span for span in spans if span.kind != FREE], inputs)
    free = _gate([span for span in spans if span.kind == FREE], inputs) if FREE in kinds else None
    return (negated(_gate(spans, inputs)) if OFF in kinds else listed), free


def _opening(tokens: Sequence[Token], start: int) -> tuple[str, int] | None:
    """The kind of a list that begins here, and the place of its first number."""
    for bracket in start + 1, start + 2:
        prefix, rest = tokens[start:bracket], [token.kind for token in tokens[bracket : bracket + 2]]
        if len(rest) == 2 and rest[0] == "(" and rest[1] in (*_NUMBERS, ")"):
            word = "".join(token.text for token in prefix if not token.is_quoted)
            return next(
                ((kind, bracket + 1) for kind, form in _KINDS.items() if re.fullmatch(form, word)), None
            )
    return None


def _read_spans(
    source: Source, tokens: Sequence[Token], place: int, kind: str, inputs: int, spans: list[_Span]
) -> int:
    """Adds those of one list, and returns the place after it."""

    def number(token: Token) -> int:
        if (value := source.number(token.text, token.line)) >> inputs:
            raise source.error(f"{kind} {value} is too large for {inputs} inputs", token.line)
        return value

    while tokens[place].kind != ")":
        line, first = tokens[place].line, number(tokens[place])
        is_range = tokens[place + 1].text == "-"
        place += 2 * is_range
        if (last := number(tokens[place])) < first:
            raise source.error(f"the range {first}-{last} runs backwards", line)
        spans.append(_Span(first, last, kind, line))
        place += 1 + (tokens[place + 1].kind == ",")
    return place + 1


def _require_disjoint(source: Source, spans: list[_Span]) -> None:
    reach: dict[str, int] = {}  # of each kind, so far
    for span in sorted(spans):
        if other := next(
            (kind for kind, last in reach.items() if kind != span.kind and last >= span.first), None
        ):
            raise source.error(f"{span.first} is listed both as a {other} and as a {span.kind}", span.line)
        reach[span.kind] = max(reach.get(span.kind, 0), span.last)


def _gate(spans: Sequence[_Span], inputs: int) -> Gate:
    return cover(Cubes(inputs, [cube for span in spans for cube in _cubes(span.first, span.last, inputs)]))


def _cubes(first: int, last: int, inputs: int) -> Iterator[str]:
    """A range, as the largest aligned blocks that fit."""
    while first <= last:
        free = (last + 1 - first).bit_length() - 1
        if first:
            free = min(free, (first & -first).bit_length() - 1)
        yield f"{first:0{inputs}b}"[: inputs - free] + "-" * free
        first += 1 << free
