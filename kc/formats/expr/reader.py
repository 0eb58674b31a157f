"""Boolean expressions, alone or as `name = expression` statements."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple
from unicodedata import normalize

from kc.formats.common.gates import AND, BUFFER, NOT, Gate
from kc.formats.common.network import Network
from kc.formats.expr import juxtaposition, minterms
from kc.formats.expr.dialects import Dialect
from kc.formats.expr.hashes import hashes_in
from kc.formats.expr.syntax import ExpressionParser, Token, inner_signal, statements
from kc.formats.source import Source
from kc.logic.design import NO_DESIGN, Design
from kc.logic.netlist import UNORDERED, Netlist
from kc.words import some


class _Head(NamedTuple):
    """What stands before the = of a statement: `y`, `!y` or `f(a, b)`."""

    name: str
    is_negated: bool
    arguments: list[Token]


class _Statement(NamedTuple):
    line: int
    head: _Head | None
    tokens: list[Token]  # the expression and its end, or the names that it declares
    is_declaration: bool = False


class _Statements:
    """The statements of a text, as gates. Each word of `products` stands for the product of those inputs."""

    def __init__(
        self, source: Source, parts: Sequence[_Statement], products: Mapping[str, list[str]]
    ) -> None:
        self.source, self.products = source, products
        self.network, self.dont_cares = Network(source), Network(source)
        self.used: dict[str, int] = {}  # each name in order of first use, with its line
        self.definitions: dict[str, tuple[str, int]] = {}  # each output's signal and line
        self.unnamed: int | None = None  # the line of a lone expression
        self.neighbours: list[tuple[Token, Token]] = []  # factors with no AND between them
        for line, head, tokens, is_declaration in parts:
            self._declare(tokens) if is_declaration else self._define(line, head, tokens)
        if not self.definitions and not self.network.inputs:
            raise source.error("there is no expression", 1)

    @property
    def undefined(self) -> list[str]:
        defined = () if self.unnamed else self.definitions
        return [name for name in self.used if name not in defined and name not in self.network.inputs]

    def _declare(self, tokens: list[Token]) -> None:
        for token in tokens:
            if token.kind == "name":
                self.network.add_input(token.text, token.line)
            elif token.kind != ",":
                raise self.source.error(f"expected the name of an input, found {token.text}", token.line)

    def _define(self, line: int, head: _Head | None, expression: list[Token]) -> None:
        if self.unnamed or (self.definitions and not head):
            raise self.source.error(
                "each of several expressions needs a name: y = a & b", self.unnamed or line
            )
        self.unnamed = None if head else line
        name, is_negated, arguments = head or _Head("f", False, [])
        if name in self.definitions:
            raise self.source.error(
                f"{name} is defined twice, here and on line {self.definitions[name][1]}", line
            )
        self._declare([token for token in arguments if token.text not in self.network.inputs])
        if minterms.is_list(expression):
            signal = self._listed(name, [token.text for token in arguments], expression)
        else:
            expression = list(juxtaposition.with_ands(expression, self._are_factors))
            signal = ExpressionParser(self.network, self.used).parse(
                list(juxtaposition.spelled_out(expression, self.products))
            )
        self.definitions[name] = (self._gate(NOT, [signal], line) if is_negated else signal, line)

    def _listed(self, name: str, arguments: list[str], tokens: list[Token]) -> str:
        line = tokens[0].line
        if not (inputs := arguments or list(self.network.inputs)):
            raise self.source.error("a list of minterms needs its inputs named: f(a, b, c) = m(1, 3)", line)
        if name in self.network.inputs:
            raise self.source.error(f"{name} is an input, and so cannot have a list of minterms", line)
        function, free = minterms.gates_of(self.source, tokens, len(inputs))
        if free:
            self.dont_cares.add_gate(name, free, inputs, line)
        return self._gate(function, inputs, line)

    def _gate(self, gate: Gate, operands: list[str], line: int) -> str:
        signal = inner_signal(self.network)
        self.network.add_gate(signal, gate, operands, line)
        return signal

    def _are_factors(self, left: Token, right: Token) -> bool:
        """`A(B + C)` is a product, but `inv(a)` and `f(a)` mean to call something."""
        if not juxtaposition.are_factors(left, right):
            return False
        if left.kind == "name" and right.kind == "(" and not right.is_spaced:
            name, inputs = left.text, self.network.inputs
            is_product = (
                juxtaposition.spellings(name, inputs)
                if inputs
                else juxtaposition.likely_products([name], False)
            )
            is_variable = is_product or (not inputs and juxtaposition.is_letter(name))
            if not is_variable or (name in self.definitions and name not in inputs):
                raise self.source.error(
                    f"there is no function {name}; for a product, write {name} & (", left.line
                )
        self.neighbours.append((left, right))
        return True


def read(source: Source) -> Netlist:
    parts, on_dialect = _statements_of(source)
    text = _Statements(source, parts, {})
    is_declared = bool(text.network.inputs)
    # Only now is it known which names are defined.
    factors = text.network.inputs or source.hints.factors
    products = ({} if is_declared else _products_of_letters(text)) | _products(text, factors)
    if products:
        text = _Statements(source, parts, products)
        readings = [f"{word} as {' & '.join(factors)}" for word, factors in products.items()]
        text.network.notes.append(f"read {some(readings)}; a negation applies to the one factor beside it")
    _refuse_lone_terms(text) if is_declared else _declare_undefined(text)
    network, definitions = text.network, text.definitions
    if used := [name for name in text.dont_cares.drivers if name in text.used]:
        network.notes.append(f"where another statement uses {some(used)}, a don't-care counts as not listed")
    for name, (signal, line) in definitions.items():
        if name not in network.inputs:  # where an input and an output share a name, it means the input
            network.add_gate(name, BUFFER, [signal], line)
    network.outputs = [
        (signal if name in network.inputs else name, line) for name, (signal, line) in definitions.items()
    ]
    netlist = network.netlist(source.name, text.dont_cares)
    functions = tuple(
        output._replace(name=name) for output, name in zip(netlist.functions, definitions, strict=True)
    )
    variables, notes = tuple(network.inputs), (*on_dialect, *network.notes)
    design = NO_DESIGN if is_declared else _design_of(text, parts)
    return replace(
        netlist, variables=variables, functions=functions, notes=notes, naming=UNORDERED, design=design
    )


def _design_of(text: _Statements, parts: Sequence[_Statement]) -> Design[Netlist]:
    """With the undeclared words, which the other side of a comparison may show to be products."""
    quoted = {token.text for part in parts for token in part.tokens if token.is_quoted}
    words = tuple(name for name in text.network.inputs if name not in quoted and len(name) > 1)
    likely = tuple(word for word in _likely_products(text) if word not in quoted)
    return Design(undeclared=words, likely_products=likely)


def _statements_of(source: Source) -> tuple[list[_Statement], list[str]]:
    """In kc's own notation, and the notes on how the text's was understood."""
    hashes = hashes_in(source)
    parts, unnamed = [], 0
    for tokens in statements(source, hashes.ors):
        parts.append(part := _split(source, tokens))
        unnamed += not (part.head or part.is_declaration)
        if unnamed > 1:  # an error in any case, and a long table is told from expressions by that
            break
    heads = [part.head for part in parts if part.head]
    declared = [token for part in parts if part.is_declaration for token in part.tokens]
    declared += (token for head in heads for token in head.arguments)
    known = {*(token.text for token in declared), *(head.name for head in heads)}
    dialect = Dialect(source, [part.tokens for part in parts if not part.is_declaration], known)
    rewritten = iter(dialect.expressions)
    parts = [part if part.is_declaration else part._replace(tokens=next(rewritten)) for part in parts]
    return parts, hashes.notes + dialect.notes


def _split(source: Source, tokens: list[Token]) -> _Statement:
    line = tokens[0].line
    if tokens[0].text == "inputs" and tokens[1].kind == "name":
        return _Statement(line, None, tokens[1:-1], is_declaration=True)
    equals = next((place for place, token in enumerate(tokens) if token.kind == "="), 0)
    shape = " ".join(token.kind for token in tokens[:equals])
    if not re.fullmatch(r"(not )?name( ')?( \( name( , name)*+ \))?( ')?", shape):
        return _Statement(line, None, tokens)
    name, *arguments = (token for token in tokens[:equals] if token.kind == "name")
    if len({token.text for token in arguments}) < len(arguments):
        raise source.error(f"{name.text} has the same input twice", name.line)
    negations = sum(token.kind in ("not", "'") for token in tokens[:equals])
    return _Statement(line, _Head(name.text, negations % 2 == 1, arguments), tokens[equals + 1 :])


def _refuse_lone_terms(text: _Statements) -> None:
    """Textbooks also write m1 + m3, which could as well be signals that are missing."""
    if terms := [name for name in text.undefined if re.fullmatch("[mM][0-9]+", name)]:
        listed = f"{terms[0][0]}({', '.join(term[1:] for term in terms[:3])})"
        cause = f"signal {terms[0]} is never driven; for a list of terms, write {listed}"
        raise text.source.error(cause, text.used[terms[0]])


def _likely_products(text: _Statements) -> list[str]:
    has_and = any(gate is AND for gate, _, _ in text.network.drivers.values())
    return juxtaposition.likely_products(text.network.inputs, has_and)


def _declare_undefined(text: _Statements) -> None:
    network = text.network
    for name in text.undefined:
        network.add_input(name, text.used[name])
    if words := _likely_products(text):
        network.notes.append(
            f"each of {some(words)} is read as one input; for a product, write & or begin with `inputs A, B`"
        )
    if barred := [name for name in network.inputs if "\N{COMBINING MACRON}" in normalize("NFD", name)]:
        network.notes.append(f"the bar in {some(barred)} is part of the name; for a complement, write A'")
    # A misspelt operator looks like a factor.
    pairs = (pair for pair in text.neighbours if pair[0].kind == "name")
    if words := [left.text for left, _ in pairs if not juxtaposition.is_letter(left.text)]:
        network.notes.append(f"the blank after {some(list(dict.fromkeys(words)))} is read as AND")


def _products_of_letters(text: _Statements) -> dict[str, list[str]]:
    """Whoever writes A'B with no blank means BC as a product too."""
    if not text.neighbours or any(right.is_spaced for _, right in text.neighbours):
        return {}
    words = juxtaposition.letters_in(text.undefined)
    likely = juxtaposition.likely_products(text.undefined, has_and=False)
    if likely and (doubtful := next((word for word in words if word not in likely), None)):
        cause = f"{doubtful} could be one input or a product; begin with a line such as `inputs A, B`"
        raise text.source.error(cause, text.used[doubtful])
    return words if likely else {}


def _products(text: _Statements, inputs: Collection[str]) -> dict[str, list[str]]:
    """The undefined names that spell a row of these inputs, with those inputs."""
    products = {}
    for word in text.undefined if inputs else ():
        match [] if word in inputs else juxtaposition.spellings(word, inputs):
            case [factors]:
                products[word] = factors
            case [one, other]:
                cause = f"{word} could be {' & '.join(one)} or {' & '.join(other)}; write the & out"
                raise text.source.error(cause, text.used[word])
    return products
