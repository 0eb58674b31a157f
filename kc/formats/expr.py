"""Boolean expressions, alone or as `name = expression` statements."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from kc.formats import juxtaposition
from kc.formats.expr_syntax import Token, Yard, quoted, statements
from kc.formats.gates import AND, BUFFER
from kc.formats.layout import products
from kc.formats.network import Network
from kc.formats.source import PARTIAL, Source
from kc.logic.netlist import UNORDERED, Netlist
from kc.logic.sop import TwoLevel
from kc.words import some


class _Text:
    """The statements of a text, as gates. Each word of `products` stands for the product of those inputs."""

    def __init__(self, source: Source, products: Mapping[str, list[str]]) -> None:
        self.source, self.products = source, products
        self.network = Network(source)
        self.used: dict[str, int] = {}  # each name in order of first use, with its line
        self.definitions: dict[str, tuple[str, int]] = {}  # each output's signal and line
        self.unnamed: int | None = None  # the line of a lone expression
        for tokens in statements(source):
            is_declaration = tokens[0].text == "inputs" and tokens[1].kind == "name"
            self._declare(tokens[1:-1]) if is_declaration else self._define(tokens)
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

    def _define(self, tokens: list[Token]) -> None:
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
        self.definitions[name] = (Yard(self.network, self.used).parse(expression), first.line)

    def _with_ands(self, tokens: Iterable[Token]) -> Iterator[Token]:
        """Writes out the ANDs of AB and of A'B. A negation then binds to one factor, as in textbooks."""
        previous = ""
        for token in tokens:
            if previous == "'" and token.kind in ("name", "("):
                yield Token("and", "&", token.line)
            if token.kind == "name" and not token.is_quoted and token.text in self.products:
                *factors, last = self.products[token.text]
                for factor in factors:
                    yield from (token._replace(text=factor), Token("and", "&", token.line))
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


def write(dsop: TwoLevel) -> Iterator[bytes]:
    """A statement for each output and a line for each cube, after a list that keeps the inputs in order."""
    if not dsop.complete:
        yield f"# {PARTIAL}\n".encode()
    names = list(map(quoted, dsop.inputs))
    if names:
        yield f"inputs {', '.join(names)}\n".encode()
    for output, cover in dsop.items():
        lead = f"{quoted(output)} ="
        if not len(cover):
            yield f"{lead} 0\n".encode()
        for literals in products(cover, names):
            product = " & ".join([name if positive else f"!{name}" for name, positive in literals])
            yield f"{lead} {product or 1}\n".encode()
            lead = "  |"
