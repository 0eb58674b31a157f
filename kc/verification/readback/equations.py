"""The equations that kc writes. A product of sums is read as the cover of its complement."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kc.formats.expr.syntax import name_of
from kc.formats.source import Source
from kc.verification.readback.products import Cover, Product, Written, cover_of, real_name_in, renamed

_NAME = r'(?:"(?:[^"\\]|\\.)*+"|(?:[^\W\d]|\$)[\w$.]*+(?:\[[0-9]+\])*+)'
_LABEL = r"[A-Za-z_.\[\]][\w.\[\]]*+"
_SYMBOL = r"(?:\\mathit\{[\w.\[\]\\]++\}|[A-Za-z](?:_\{[0-9]++\})?+)"


class _Syntax(NamedTuple):
    """Patterns, apart from the last."""

    name: str
    times: str
    plus: str
    negation: str  # a template


def read_expr(source: Source, as_sums: bool) -> Written:
    return _readable(source, _Syntax(_NAME, r"(?: |\n  )& ", r"(?: |\n  )\| ", "!{}"), as_sums)


def read_textbook(source: Source, as_sums: bool) -> Written:
    return _readable(source, _Syntax(_NAME, r"(?:(?: |\n  )· | )", r"(?: |\n  )\+ ", "{}'"), as_sums)


def read_eqn(source: Source, as_sums: bool) -> Written:
    frame = _matched(source, r"INORDER = (.*);\nOUTORDER = (.*);\n([^#]*)(?:#.*\n)*", source.text)
    *statements, rest = frame[3].split(";\n")
    syntax = _Syntax(_LABEL, r"(?: |\n  )\* ", r"(?: |\n  )\+ ", "!{}")
    written = _equations(source, frame[1].split(), statements, " = ", syntax, as_sums)
    if rest or written.outputs != frame[2].split():
        raise source.error("the equations are not those of OUTORDER")
    return renamed(written, real_name_in(source))


def read_latex(source: Source, as_sums: bool) -> Written:
    def label_of(symbol: str) -> str:
        return re.sub(r"\\mathit\{|_\{|[\\}]", "", symbol)

    pattern = r"(?:% kc.*\n)*+% inputs (.*)\n\\begin\{align\*\}\n((?s:.*?))\n?\\end\{align\*\}\n"
    frame = _matched(source, pattern, source.text)
    used = {label_of(symbol): symbol for symbol in re.findall(rf"\\(?!mathit)[a-z]+|({_SYMBOL})", frame[2])}
    inputs = [used.get(label, rf"\mathit{{{label}}}") for label in frame[1].split()]
    statements = re.split(r" \\\\\n(?! )", frame[2]) if frame[2] else []
    line_break = r" \\\\\n  &\\quad "
    syntax = _Syntax(
        _SYMBOL, rf"(?:\\,|(?: |{line_break})\\cdot )", rf"(?: |{line_break})\+ ", r"\overline{{{}}}"
    )
    written, real_name = _equations(source, inputs, statements, " &= ", syntax, as_sums), real_name_in(source)
    return renamed(written, lambda symbol: real_name(label_of(symbol)))


def _readable(source: Source, syntax: _Syntax, as_sums: bool) -> Written:
    frame = _matched(source, r"(?:inputs ([^=\n].*)\n)?((?s:.*))", source.text)
    inputs = re.findall(_NAME, frame[1] or "")
    *statements, rest = re.split(r"\n(?! )", frame[2])
    if rest:
        raise source.error("the last line has no end")
    written = _equations(source, inputs, statements, " = ", syntax, as_sums)
    return renamed(written, lambda word: name_of(source, word))


def _equations(
    source: Source,
    inputs: Sequence[str],
    statements: Iterable[str],
    equals: str,
    syntax: _Syntax,
    as_sums: bool,
) -> Written:
    literals = {name: 2 * k + 2 + as_sums for k, name in enumerate(inputs)}
    literals |= {syntax.negation.format(name): literal ^ 1 for name, literal in literals.items()}
    outputs, covers, negated = list[str](), [], set[int]()
    before, after = map(re.escape, syntax.negation.format("\0").split("\0"))
    for statement in statements:
        plain = rf"({syntax.name}){equals}((?s:.*))"
        inversions = rf"{before}({syntax.name}){after}{equals}((?s:.*))", rf"({syntax.name}) = !\(((?s:.*))\)"
        inverted = next(filter(None, (re.fullmatch(form, statement) for form in inversions)), None)
        name, formula = (inverted or _matched(source, plain, statement)).groups()
        negated |= {len(outputs)} if inverted else set()
        outputs.append(name)
        covers.append(_cover(source, formula, literals, syntax, as_sums))
    return Written(inputs, outputs, covers, negated=negated)


def _cover(source: Source, formula: str, literals: dict[str, int], syntax: _Syntax, as_sums: bool) -> Cover:
    before, after = map(re.escape, syntax.negation.format("\0").split("\0"))
    literal = f"(?:{before}{syntax.name}{after}|{syntax.name})"
    if as_sums:
        outer, term = syntax.times, rf"\({literal}(?:{syntax.plus}{literal})++\)|{literal}|0"
    else:
        outer, term = syntax.plus, rf"{literal}(?:{syntax.times}{literal})*+|1"
    if formula == str(int(as_sums)):
        return cover_of([], source)
    _matched(source, f"(?:{term})(?:{outer}(?:{term}))*+", formula)
    products: list[Product] = []
    operand = re.compile(literal)
    for text in re.findall(rf"(?:\A|{outer})({term})", formula):
        if stray := set(words := operand.findall(text)) - literals.keys():
            raise source.error(f"{min(stray)} is no input")
        products.append(tuple(map(literals.__getitem__, words)))
    return cover_of(products, source)


def _matched(source: Source, pattern: str, text: str) -> re.Match[str]:
    if not (found := re.fullmatch(pattern, text)):
        raise source.error(f"{text} is not in the form that kc writes")
    return found
