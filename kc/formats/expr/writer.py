"""Covers as equations, in several notations: each a sum of products, or a product of sums."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from kc.formats.common import aliases
from kc.formats.common.names import legal
from kc.formats.common.writing import Literal, products
from kc.formats.expr.syntax import quoted
from kc.formats.source import PARTIAL
from kc.logic.sop import Sop, TwoLevel

PAGE = 100  # characters that a reader takes in on one line
# ABC takes a leading digit for a constant, and kc the last four words for keywords.
_NOT_IN_EQN = r"[^A-Za-z0-9_.\[\]]|\A(?=[0-9]|(?:INORDER|OUTORDER|CONST[01]))"
_NOT_IN_LATEX = r"[^A-Za-z0-9_.\[\]]"


class _Notation(NamedTuple):
    negation: str  # a template
    times: str
    plus: str
    equals: str = " = "
    line_break: str = "\n  "  # before an operator
    explicit_times: str = ""  # an AND that can begin a line, where `times` cannot
    width: int = 0  # of a line; with 0, each cube has its own
    negates_output: bool = True  # as in `!y = ...`, which ABC does not read


def write_eqn(dsop: TwoLevel) -> Iterator[bytes]:
    inputs, outputs, comments = _labelled(dsop, _NOT_IN_EQN, "#")
    notation = _Notation("!{}", " * ", " + ", negates_output=False)
    yield _lines(f"INORDER = {' '.join(inputs)};", f"OUTORDER = {' '.join(outputs)};")
    for output, cover in zip(outputs, dsop.values(), strict=True):
        yield from _equation(output, cover, inputs, dsop.is_negated, notation)
        yield b";\n"
    yield _lines(*comments)  # ABC reads nothing below two comments in a row


def write_latex(dsop: TwoLevel) -> Iterator[bytes]:
    """An environment of amsmath. A line is shorter on the page than in its source."""
    inputs, outputs, comments = _labelled(dsop, _NOT_IN_LATEX, "%")
    notation = _Notation(r"\overline{{{}}}", r"\,", " + ", " &= ", " \\\\\n  &\\quad ", r" \cdot ", 2 * PAGE)
    yield _lines(*comments, f"% inputs {' '.join(inputs)}", r"\begin{align*}")
    for place, (output, cover) in enumerate(zip(outputs, dsop.values(), strict=True), 1):
        yield from _equation(_typeset(output), cover, list(map(_typeset, inputs)), dsop.is_negated, notation)
        yield b" \\\\\n" if place < len(dsop) else b"\n"
    yield _lines(r"\end{align*}")


def _readable(dsop: TwoLevel, notation: _Notation) -> Iterator[bytes]:
    """As kc reads expressions. The list of inputs keeps their order, and those that are not used."""
    names = list(map(quoted, dsop.inputs))
    if not dsop.complete:
        yield _lines(f"# {PARTIAL}")
    if names:
        yield _lines(f"inputs {', '.join(names)}")
    for output, cover in dsop.items():
        yield from _equation(quoted(output), cover, names, dsop.is_negated, notation)
        yield b"\n"


write_expr = partial(_readable, notation=_Notation("!{}", " & ", " | "))
write_textbook = partial(_readable, notation=_Notation("{}'", " ", " + ", explicit_times=" · ", width=PAGE))


def _labelled(dsop: TwoLevel, forbidden: str, marker: str) -> tuple[list[str], list[str], list[str]]:
    """The labels of the inputs and of the outputs, and the comments for the file."""
    names = [*dsop.inputs, *dsop]
    labels = legal(names, forbidden)
    comments = [f"{marker} {PARTIAL}"] * (not dsop.complete) + aliases.comments(marker, labels, names)
    return labels[: len(dsop.inputs)], labels[len(dsop.inputs) :], comments


def _typeset(label: str) -> str:
    if indexed := re.fullmatch("([A-Za-z])([0-9]*)", label):
        return f"{indexed[1]}_{{{indexed[2]}}}" if indexed[2] else label
    return r"\mathit{" + label.replace("_", r"\_") + "}"


def _equation(
    output: str, cover: Sop, inputs: Sequence[str], is_negated: bool, notation: _Notation
) -> Iterator[bytes]:
    """Where the cover is that of the complement, De Morgan's law makes a sum of each cube."""
    outer, at_break = notation.plus, notation.plus
    if is_negated:
        outer, at_break = notation.times, notation.explicit_times or notation.times
    if cover.packed.sizes()[0]:  # a constant cannot stand beside a factor
        outer = at_break
    lead, end, column = output + notation.equals, "", 0
    if cover.is_negated and notation.negates_output:
        lead = notation.negation.format(output) + notation.equals
    elif cover.is_negated:
        lead, end = lead + notation.negation.format("("), ")"
    if not len(cover):
        yield f"{lead}{int(is_negated)}".encode()
    for literals in products(cover, inputs):
        term = _term(literals, is_negated, notation)
        if column and column + len(lead + term) > notation.width:
            lead, column = notation.line_break + at_break.lstrip(), 0
        yield f"{lead}{term}".encode()
        lead, column = outer, column + len(lead + term)
    yield end.encode()


def _term(literals: list[Literal], is_sum: bool, notation: _Notation) -> str:
    words = [name if positive != is_sum else notation.negation.format(name) for name, positive in literals]
    if not is_sum:
        return notation.times.join(words) or "1"
    return f"({notation.plus.join(words)})" if words[1:] else "".join(words) or "0"


def _lines(*lines: str) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
