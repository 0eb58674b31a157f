"""Boolean expressions, alone or as `name = expression` statements.

The parser is Dijkstra's shunting yard, so nesting costs no recursion.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from kc.errors import InputError
from kc.formats import juxtaposition
from kc.formats.gates import AND, BUFFER, IMPLIES, ITE, NAND, NOR, NOT, ONE, OR, XNOR, XOR, ZERO, Gate
from kc.formats.layout import products
from kc.formats.network import Network
from kc.formats.source import PARTIAL, Source
from kc.logic.netlist import UNORDERED, Netlist
from kc.logic.sop import TwoLevel
from kc.words import some

# Each operator and constant, with its other spellings. Words may be in any case.
_SPELLINGS = {
    "not": "! ~ ¬ -",
    "and": "& && * ∧ · /\\",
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
    "'": "\N{RIGHT SINGLE QUOTATION MARK}",
    **dict.fromkeys(["ite", "if", "then", "else", "?", ":", "(", ")", ",", ";"], ""),
}
_KINDS = {spelling: kind for kind, others in _SPELLINGS.items() for spelling in (kind, *others.split())}
_WORD = r"[\w$][\w$.]*+(?:\[[0-9]+\])*+"
_SYMBOLS = "|".join(map(re.escape, sorted((s for s in _KINDS if not s.isalnum()), key=len, reverse=True)))
_TOKEN = re.compile(rf'(#|//).*|"(?:[^"\\]|\\.)*+"|{_SYMBOLS}|({_WORD})|\S')

# For each binary operator: how tightly it binds, and its gate.
_BINARY: dict[str, tuple[int, Gate]] = {
    "iff": (2, XNOR),
    "implies": (3, IMPLIES),
    "or": (4, OR),
    "nor": (4, NOR),
    "xor": (5, XOR),
    "xnor": (5, XNOR),
    "and": (6, AND),
    "nand": (6, NAND),
}
_BRACKET, _CHOICE, _NEGATION = 0, 1, 7
_ARITY = {"(": 1, "ite": 3, "implies": 2, "iff": 2}  # of the calls that do not take any number
_INNER = "\ud800"  # starts the signal of a subexpression; no name can hold a lone surrogate
_CLOSERS = {"if": "then", "then": "else", "?": ":"}  # every other bracket ends with )


class _Token(NamedTuple):
    kind: str  # a key of _SPELLINGS, or "name"
    text: str
    line: int
    is_quoted: bool = False


class _Pending(NamedTuple):
    """An operator that lacks its last operand, or an open bracket."""

    kind: str
    binding: int
    gate: Gate
    operands: int


class _Yard:
    """Turns the tokens of one expression into gates of the network."""

    def __init__(self, network: Network, used: dict[str, int]) -> None:
        self.network, self.used = network, used
        self.signals: list[str] = []
        self.pending: list[_Pending] = []
        self.line = 0

    def parse(self, tokens: list[_Token]) -> str:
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

    def _operand(self, token: _Token, stream: Iterator[_Token]) -> bool:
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
        elif token.text.isalpha() and (kind in _BINARY or kind == "ite") and next(stream, token).kind == "(":
            self.pending.append(_Pending(kind, _BRACKET, ITE if kind == "ite" else _BINARY[kind][1], 1))
        else:
            raise self._expected("an operand", token)
        return True

    def _operator(self, token: _Token) -> bool:
        kind = token.kind
        if kind == "'":
            self._apply(NOT, 1)
            return False
        if kind in _BINARY:
            self._binary(kind)
        elif kind == "?":
            self._reduce(_CHOICE + 1)
            self.pending.append(_Pending(kind, _BRACKET, ITE, 2))
        elif kind in (")", ",", "then", "else", ":"):
            self._close(token)
        elif kind == "name" and not self.network.inputs:
            advice = "; a product such as A'B needs a line `inputs A, B` before it"
            raise self._expected("an operator", token._replace(text=token.text + advice))
        else:
            raise self._expected("an operator", token)
        return kind != ")"

    def _binary(self, kind: str) -> None:
        binding, gate = _BINARY[kind]
        self._reduce(binding + 1)
        top = self.pending[-1] if self.pending else None
        if top and (top.kind, top.binding) == (kind, binding) and kind in ("and", "or"):
            self.pending[-1] = top._replace(operands=top.operands + 1)
            return
        if kind != "implies":  # which alone groups to the right
            self._reduce(binding)
        self.pending.append(_Pending(kind, binding, gate, 2))

    def _close(self, token: _Token) -> None:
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
        signal = f"{_INNER}{len(self.network.drivers)}"
        self.network.add_gate(signal, gate, self.signals[start:], self.line)
        self.signals[start:] = [signal]

    def _expected(self, what: str, token: _Token) -> InputError:
        return self.network.source.error(f"expected {what}, found {token.text}", token.line)


class _Text:
    """The statements of a text, as gates. Each word of `products` stands for the product of those inputs."""

    def __init__(self, source: Source, products: Mapping[str, list[str]]) -> None:
        self.source, self.products = source, products
        self.network = Network(source)
        self.used: dict[str, int] = {}  # each name in order of first use, with its line
        self.definitions: dict[str, tuple[str, int]] = {}  # each output's signal and line
        self.unnamed: int | None = None  # the line of a lone expression
        for tokens in _statements(source):
            is_declaration = tokens[0].text == "inputs" and tokens[1].kind == "name"
            self._declare(tokens[1:-1]) if is_declaration else self._define(tokens)
        if not self.definitions and not self.network.inputs:
            raise source.error("there is no expression", 1)

    @property
    def undefined(self) -> list[str]:
        defined = () if self.unnamed else self.definitions
        return [name for name in self.used if name not in defined and name not in self.network.inputs]

    def _declare(self, tokens: list[_Token]) -> None:
        for token in tokens:
            if token.kind == "name":
                self.network.add_input(token.text, token.line)
            elif token.kind != ",":
                raise self.source.error(f"expected the name of an input, found {token.text}", token.line)

    def _define(self, tokens: list[_Token]) -> None:
        first, second = tokens[:2]
        is_named = first.kind == "name" and second.kind == "="
        name = first.text if is_named else "f"
        if self.unnamed or (self.definitions and not is_named):
            line = self.unnamed or first.line
            raise self.source.error("each of several expressions needs a name: y = a & b", line)
        if name in self.definitions:
            cause = f"{name} is defined twice, here and on line {self.definitions[name][1]}"
            raise self.source.error(cause, first.line)
        self.unnamed = None if is_named else first.line
        expression = tokens[2:] if is_named else tokens
        if self.network.inputs or self.products:
            expression = list(self._with_ands(expression))
        self.definitions[name] = (_Yard(self.network, self.used).parse(expression), first.line)

    def _with_ands(self, tokens: Iterable[_Token]) -> Iterator[_Token]:
        """Writes out the ANDs of AB and of A'B. A negation then binds to one factor, as in textbooks."""
        previous = ""
        for token in tokens:
            if previous == "'" and token.kind in ("name", "("):
                yield _Token("and", "&", token.line)
            if token.kind == "name" and not token.is_quoted and token.text in self.products:
                *factors, last = self.products[token.text]
                for factor in factors:
                    yield from (token._replace(text=factor), _Token("and", "&", token.line))
                token = token._replace(text=last)
            yield token
            previous = token.kind


def read(source: Source) -> Netlist:
    text = _Text(source, {})
    if not text.network.inputs:
        _declare_undefined(text)
    elif products := _products(text):  # only now is it known which names are defined
        text = _Text(source, products)
        readings = [f"{word} as {' & '.join(factors)}" for word, factors in products.items()]
        text.network.notes.append(f"read {some(readings)}; a negation applies to the one factor beside it")
    network, definitions = text.network, text.definitions
    for name, (signal, line) in definitions.items():
        if name not in network.inputs:  # where an input and an output share a name, it means the input
            network.add_gate(name, BUFFER, [signal], line)
    network.outputs = [
        (signal if name in network.inputs else name, line) for name, (signal, line) in definitions.items()
    ]
    netlist = network.netlist(source.name)
    functions = tuple(
        output._replace(name=name) for output, name in zip(netlist.functions, definitions, strict=True)
    )
    variables, notes = tuple(network.inputs), tuple(network.notes)
    return replace(netlist, variables=variables, functions=functions, notes=notes, naming=UNORDERED)


def _declare_undefined(text: _Text) -> None:
    network = text.network
    for name in text.undefined:
        network.add_input(name, text.used[name])
    has_and = any(gate is AND for gate, _, _ in network.drivers.values())
    if words := juxtaposition.lookalikes(network.inputs, has_and):
        network.notes.append(
            f"each of {some(words)} is read as one input; for a product, write & or begin with `inputs A, B`"
        )


def _products(text: _Text) -> dict[str, list[str]]:
    """The undefined names that spell a row of declared inputs, with those inputs."""
    products = {}
    for word in text.undefined:
        match juxtaposition.spellings(word, text.network.inputs):
            case [factors]:
                products[word] = factors
            case [one, other]:
                cause = f"{word} could be {' & '.join(one)} or {' & '.join(other)}; write the & out"
                raise text.source.error(cause, text.used[word])
    return products


def _statements(source: Source) -> Iterator[list[_Token]]:
    """The tokens of each statement, and one for its end.

    A line ends a statement if the statement could end there and the next line does not carry it on.
    """
    tokens: list[_Token] = []
    depth = 0
    for token in _tokens(source):
        if tokens and (
            token.kind == ";"
            or (
                token.line > tokens[-1].line
                and depth <= 0
                and tokens[-1].kind in ("name", "false", "true", ")", "'")
                and token.kind not in (*_BINARY, "?", ":", "then", "else")
            )
        ):
            yield [*tokens, _Token(";", "the end", tokens[-1].line)]
            tokens, depth = [], 0
        if token.kind != ";":
            tokens.append(token)
            depth += (token.kind == "(") - (token.kind == ")")


def _tokens(source: Source) -> Iterator[_Token]:
    line = 0
    for line, text in source.lines():
        for found in _TOKEN.finditer(text):
            word = found[0]
            if word.lower() in _KINDS:
                yield _Token(_KINDS[word.lower()], word, line)
            elif found[2] and not word[0].isdigit():
                yield _Token("name", word, line)
            elif word[0] == '"' and len(word) > 1:
                yield _Token("name", _unquoted(source, word, line), line, is_quoted=True)
            elif not found[1]:
                advice = '; put a name that starts with a digit in "quotes"' if found[2] else ""
                raise source.error(f"{word} means nothing in an expression{advice}", line)
    yield _Token(";", ";", line)


def name_of(source: Source, word: str) -> str:
    """The name that one word spells."""
    token = next(_tokens(Source.of(word, source.file)))
    if token.kind != "name":
        raise source.error(f"{word} is no name")
    return token.text


def _unquoted(source: Source, word: str, line: int) -> str:
    import json
    from contextlib import suppress

    from kc.formats.json import is_name

    with suppress(json.JSONDecodeError):
        if is_name(name := json.loads(word)):
            return str(name)
    raise source.error(f"{word} is not a name in the form of a JSON string", line)


def write(dsop: TwoLevel) -> Iterator[bytes]:
    """A statement for each output and a line for each cube, after a list that keeps the inputs in order."""
    if not dsop.complete:
        yield f"# {PARTIAL}\n".encode()
    names = list(map(_quoted, dsop.inputs))
    if names:
        yield f"inputs {', '.join(names)}\n".encode()
    for output, cover in dsop.items():
        lead = f"{_quoted(output)} ="
        if not len(cover):
            yield f"{lead} 0\n".encode()
        for literals in products(cover, names):
            product = " & ".join([name if positive else f"!{name}" for name, positive in literals])
            yield f"{lead} {product or 1}\n".encode()
            lead = "  |"


def _quoted(name: str) -> str:
    import json

    is_plain = re.fullmatch(_WORD, name) and not name[0].isdigit() and name.lower() not in _KINDS
    return name if is_plain else json.dumps(name, ensure_ascii=False)
