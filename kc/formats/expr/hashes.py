"""Whether # begins a comment, as in most files, or is an OR, as in CUPL and ABEL."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from kc.formats.expr.juxtaposition import is_letter
from kc.formats.expr.syntax import ACTIVE_LOW
from kc.formats.source import Source
from kc.words import some

_NAME = r"\w[\w.]*+(?:\[[0-9]+\])*+"
_OPERAND = rf"[\s!~/(]*+{_NAME}['\s)]*+"
# What could carry an expression on after an OR. Prose cannot, since it has words with no operator between.
_CONTINUATION = re.compile(
    rf"(?P<terms>{_OPERAND}(?:[#&$*^]{_OPERAND})*+)(?:(?P<end>;).*|[#&$]?\s*(?://.*)?)"
)
_CODE = re.compile(rf'(?:"(?:[^"\\]|\\.)*+"|[\w\]]{ACTIVE_LOW}|[^#"/]|/(?!/))*+')
_OTHER_OR = re.compile(r"[|+∨]|\b(?i:or)\b")


class Hashes(NamedTuple):
    ors: frozenset[int]  # the lines on which each # is an OR
    notes: list[str]


class _Candidate(NamedTuple):
    """A comment that stands where an OR could, and holds what could follow one."""

    line: int
    terms: str
    follows_code: bool  # on its own line
    is_needed: bool  # it ends the statement, or closes a bracket


def hashes_in(source: Source) -> Hashes:
    if "#" not in source.text:
        return Hashes(frozenset(), [])
    code = [_code_of(text) for _, text in source.lines()]
    candidates = list(_candidates(source, code))
    if not any(map(_OTHER_OR.search, code)) and candidates:
        if any(candidate.is_needed for candidate in candidates):
            note = "# is read as OR, as in CUPL and ABEL; begin a comment with //"
            return Hashes(frozenset(candidate.line for candidate in candidates), [note])
        names = set(re.findall(_NAME, " ".join(code)))
        if doubtful := next((one for one in candidates if _is_like_logic(one, names)), None):
            raise source.error(
                "# could be an OR or begin a comment; write | for the one, or //", doubtful.line
            )
    if lines := [str(candidate.line) for candidate in candidates if candidate.follows_code]:
        return Hashes(frozenset(), [f"# begins a comment on line {some(lines)}; for an OR, write |"])
    return Hashes(frozenset(), [])


def _code_of(text: str) -> str:
    found = _CODE.match(text)
    assert found  # it may be empty
    return found[0]


def _candidates(source: Source, code: list[str]) -> Iterator[_Candidate]:
    follows_operand = False
    for (line, text), before in zip(source.lines(), code, strict=True):
        if before.strip():
            follows_operand = bool(re.search(r"""[\w)\]'"]\s*$""", before))
        rest = text[len(before) :]
        if follows_operand and rest[:1] == "#" and (found := _CONTINUATION.fullmatch(rest[1:])):
            terms = found["terms"]
            is_needed = bool(found["end"]) or terms.count(")") > terms.count("(")
            yield _Candidate(line, terms.strip(), bool(before.strip()), is_needed)
            follows_operand = not found["end"]


def _is_like_logic(candidate: _Candidate, names: set[str]) -> bool:
    """A lone word is a label, unless it stands beside the code and is named like a signal."""
    terms = candidate.terms
    if re.fullmatch(_NAME, terms):
        return candidate.follows_code and (is_letter(terms) or terms in names)
    return True
