"""The words and the grammar of expressions.

The parser is Dijkstra's shunting yard, so nesting costs no recursion.
"""

import json
import re
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from kc.errors import InputError
from kc.formats.common.gates import AND, BUFFER, IMPLIES, ITE, NAND, NOR, NOT, ONE, OR, XNOR, XOR, ZERO, Gate
from kc.formats.common.network import Network
from kc.formats.json import is_name
from kc.formats.source import Source

# Each operator and constant, with its other spellings. Words may be in any case.
_SPELLINGS = {
    "not": "! ~ ¬ - /",
    "and": "& && * . ∧ · ⋅ • × /\\",
    "or": "| || + ∨ \\/",
    "xor": "^ ⊕ ⊻ !=",
    "nand": "~& ⊼",
    "nor": "~| ⊽",
    "xnor": "~^",
    "implies": "-> => --> ==> → ⇒",
    "iff": "<-> <=> == ↔ ⇔ ≡",
    "false": "0 1'b0 ⊥",
    "true": "1 1'b1 \N{DOWN TACK}",
    "=": ":=",
    "'": "\N{RIGHT SINGLE QUOTATION MARK} \N{PRIME} \N{COMBINING OVERLINE} \N{COMBINING MACRON}",
    "∑": "∏",
    **dict.fromkeys(["ite", "if", "then", "else", "?", ":", "(", ")", ",", ";"], ""),
}
_KINDS = {spelling: kind for kind, others in _SPELLINGS.items() for spelling in (kind, *others.split())}
_WORD = r"[\w$][\w$.]*+(?:\[[0-9]+\])*+"
_SYMBOLS = "|".join(map(re.escape, sorted((s for s in _KINDS if not s.isalnum()), key=len, reverse=True)))
ACTIVE_LOW = r"#(?=\s*(?:[=&|+*^),;]|$))"  # ends a name such as CS#, where no comment or operand follows
_NO_COMMENT = rf'"(?:[^"\\]|\\.)*+"|{_SYMBOLS}|({_WORD}(?:{ACTIVE_LOW})?)|\S'
_TOKEN, _TOKEN_WHERE_HASH_IS_OR = (re.compile(f"({marks}).*|{_NO_COMMENT}") for marks in ("#|//", "//"))

# For each binary operator: how tightly it binds, and its gate.
Bindings = Mapping[str, tuple[int, Gate]]
BINARY: Bindings = {
    "iff": (2, XNOR),
    "implies": (3, IMPLIES),
    "or": (4, OR),
    "nor": (4, NOR),
    "xor": (5, XOR),
    "xnor": (5, XNOR),
    "and": (6, AND),
    "nand": (6, NAND),
}
_BRACKET, _CHOICE, _NEGATION = 0, 1, 9
_ARITY = {"(": 1, "ite": 3, "implies": 2, "iff": 2}  # of the calls that do not take any number
_INNER = "\ud800"  # starts the signal of a subexpression; no name can hold a lone surrogate
_CLOSERS = {"if": "then", "then": "else", "?": ":"}  # every other bracket ends with )


class Token(NamedTuple):
    kind: str  # a key of _SPELLINGS, "name" or "number"
    text: str
    line: int
    is_quoted: bool = False
    is_spaced: bool = True  # whether a blank or a line end comes before it


class _Pending(NamedTuple):
    """An operator that lacks its last operand, or an open bracket."""

    kind: str
    binding: int
    gate: Gate
    operands: int


class ExpressionParser:
    """Turns the tokens of one expression into gates of the network."""

    def __init__(self, network: Network, used: dict[str, int], binary: Bindings = BINARY) -> None:
        self.network, self.used, self.binary = network, used, binary
        self.signals: list[str] = []
        self.pending: list[_Pending] = []
        self.line = 0

    def parse(self, tokens: list[Token]) -> str:
        """The signal for the whole expression. The last token ends it."""
        stream, wants_operand = iter(tokens[:-1]), True
        for token in stream:
            self.line = token.line
            wants_operand = self._operand(token, stream) if wants_operand else self._operator(token)
        if wants_operand:
            raise self._expected("an operand", tokens[-1])
        self._reduce(_CHOICE)
        if self.pending:
            raise self._expected(_CLOSERS.get(self.pending[-1].kind, ")"), tokens[-1])
        return self.signals.pop()

    def _operand(self, token: Token, stream: Iterator[Token]) -> bool:
        kind = token.kind
        if kind == "name":
            self.used.setdefault(token.text, token.line)
            self.signals.append(token.text)
            return False
        if kind in ("false", "true"):
            self._apply(ONE if kind == "true" else ZERO, 0)
            return False
        if kind == "not":
            self.pending.append(_Pending(kind, _NEGATION, NOT, 1))
        elif kind in ("(", "if"):
            self.pending.append(_Pending(kind, _BRACKET, BUFFER, 1))
        elif token.text.isalpha() and (kind in BINARY or kind == "ite") and next(stream, token).kind == "(":
            self.pending.append(_Pending(kind, _BRACKET, ITE if kind == "ite" else BINARY[kind][1], 1))
        else:
            raise self._expected("an operand", token)
        return True

    def _operator(self, token: Token) -> bool:
        kind = token.kind
        if kind == "'":
            self._apply(NOT, 1)
            return False
        if kind in self.binary:
            self._binary(kind)
        elif kind == "?":
            self._reduce(_CHOICE + 1)
            self.pending.append(_Pending(kind, _BRACKET, ITE, 2))
        elif kind in (")", ",", "then", "else", ":"):
            self._close(token)
        else:
            raise self._expected("an operator", token)
        return kind != ")"

    def _binary(self, kind: str) -> None:
        binding, gate = self.binary[kind]
        self._reduce(binding + 1)
        top = self.pending[-1] if self.pending else None
        if top and (top.kind, top.binding) == (kind, binding) and kind in ("and", "or"):
            self.pending[-1] = top._replace(operands=top.operands + 1)
            return
        if kind != "implies":  # which alone groups to the right
            self._reduce(binding)
        self.pending.append(_Pending(kind, binding, gate, 2))

    def _close(self, token: Token) -> None:
        self._reduce(_CHOICE)
        if not self.pending:
            raise self._expected("an operator", token)
        bracket = self.pending.pop()
        closer = _CLOSERS.get(bracket.kind, ")")
        if token.kind == "," and closer == ")" and bracket.kind != "(":
            self.pending.append(bracket._replace(operands=bracket.operands + 1))
        elif token.kind != closer:
            raise self._expected(closer, token)
        elif closer == "then":
            self.pending.append(_Pending("then", _BRACKET, ITE, 2))
        elif closer != ")":
            self.pending.append(_Pending("else", _CHOICE, ITE, 3))
        elif (arity := _ARITY.get(bracket.kind, bracket.operands)) != bracket.operands:
            raise self.network.source.error(f"{bracket.kind} takes {arity} operands", token.line)
        else:
            self._apply(bracket.gate, arity)

    def _reduce(self, binding: int) -> None:
        """Apply the pending operators that bind at least this tightly."""
        while self.pending and self.pending[-1].binding >= binding:
            operator = self.pending.pop()
            self._apply(operator.gate, operator.operands)

    def _apply(self, gate: Gate, count: int) -> None:
        start = len(self.signals) - count
        signal = inner_signal(self.network)
        self.network.add_gate(signal, gate, self.signals[start:], self.line)
        self.signals[start:] = [signal]

    def _expected(self, what: str, token: Token) -> InputError:
        advice = '; put a name that starts with a digit in "quotes"' * (token.kind == "number")
        return self.network.source.error(f"expected {what}, found {token.text}{advice}", token.line)


def inner_signal(network: Network) -> str:
    return f"{_INNER}{len(network.drivers)}"


def statements(source: Source, hash_ors: Container[int] = ()) -> Iterator[list[Token]]:
    """The tokens of each statement, and one for its end.

    A line ends a statement if the statement could end there and the next line does not carry it on.
    On the lines `hash_ors`, # is an OR.
    """
    tokens: list[Token] = []
    depth = 0
    for token in _tokens(source, hash_ors):
        if tokens and (
            token.kind == ";"
            or (
                token.line > tokens[-1].line
                and depth <= 0
                and tokens[-1].kind in ("name", "false", "true", ")", "'")
                and token.kind not in (*BINARY, "?", ":", "then", "else")
            )
        ):
            yield [*tokens, Token(";", "the end", tokens[-1].line)]
            tokens, depth = [], 0
        if token.kind != ";":
            tokens.append(token)
            depth += (token.kind == "(") - (token.kind == ")")


def _tokens(source: Source, hash_ors: Container[int] = ()) -> Iterator[Token]:
    line = 0
    for line, text in source.lines():
        for found in (_TOKEN_WHERE_HASH_IS_OR if line in hash_ors else _TOKEN).finditer(text):
            word = found[0]
            is_spaced = found.start() == 0 or text[found.start() - 1].isspace()
            if word.lower() in _KINDS:
                yield Token(_KINDS[word.lower()], word, line, False, is_spaced)
            elif found[2]:
                yield Token("number" if word[0].isdigit() else "name", word, line, False, is_spaced)
            elif word == "#" and not found[1]:
                yield Token("or", word, line, False, is_spaced)
            elif word[0] == '"' and len(word) > 1:
                yield Token("name", _unquoted(source, word, line), line, True, is_spaced)
            elif not found[1]:
                raise source.error(f"{word} means nothing in an expression", line)
    yield Token(";", ";", line)


def name_of(source: Source, word: str) -> str:
    """The name that one word spells."""
    token = next(_tokens(Source.of(word, source.file)))
    if token.kind != "name":
        raise source.error(f"{word} is no name")
    return token.text


def _unquoted(source: Source, word: str, line: int) -> str:
    with suppress(json.JSONDecodeError):
        if is_name(name := json.loads(word)):
            return str(name)
    raise source.error(f"{word} is not a name in the form of a JSON string", line)


def quoted(name: str) -> str:
    is_plain = re.fullmatch(_WORD, name) and not name[0].isdigit() and name.lower() not in _KINDS
    return name if is_plain else json.dumps(name, ensure_ascii=False)
