"""The equations of SIS and ABC: `INORDER = a b; OUTORDER = f; f = a * !b;`"""

from collections.abc import Iterator

from kc.formats.common import aliases
from kc.formats.common.gates import BUFFER, NOT
from kc.formats.common.network import Network
from kc.formats.expr import formula
from kc.formats.expr.dialects import operators_by_bracket
from kc.formats.expr.juxtaposition import with_ands
from kc.formats.expr.syntax import Token
from kc.formats.source import Source
from kc.logic.netlist import Netlist
from kc.words import some


def read(source: Source) -> Netlist:
    """Without their lists, inputs are the names that nothing defines, and outputs those that nothing uses."""
    network, used = Network(source), dict[str, int]()
    ports: dict[str, list[tuple[str, int]]] = {}
    defined: list[tuple[str, int]] = []
    mixed: list[str] = []
    for tokens in _statements(source):
        name, is_negated, body = _split(source, tokens)
        if name.text in ("INORDER", "OUTORDER"):
            ports.setdefault(name.text, []).extend(_listed(source, body))
        else:
            signal = formula.add(network, body, tokens[-1].line, used)
            network.add_gate(name.text, NOT if is_negated else BUFFER, [signal], name.line)
            mixed += [name.text] * _mixes_xor_and_and(body)
            defined.append((name.text, name.line))
    if not ports and not defined:
        raise source.error("there is no equation", 1)
    if mixed:
        network.notes.append(
            f"in {some(mixed)}, AND binds more tightly than ^, unlike in SIS; brackets say otherwise"
        )
    undefined = [(name, line) for name, line in used.items() if name not in network.drivers]
    for port in ports.get("INORDER", undefined):
        network.add_input(*port)
    network.outputs = ports.get("OUTORDER", [(name, line) for name, line in defined if name not in used])
    netlist, real = network.netlist(source.name), aliases.real_names(source.text)
    return aliases.restored(netlist, real) if real else netlist


def _mixes_xor_and_and(body: list[Token]) -> bool:
    if not any(token.kind == "xor" for token in body):
        return False
    levels = operators_by_bracket(list(with_ands(body)))
    return any({"and", "xor"} <= {token.kind for token in operators} for operators in levels)


def _statements(source: Source) -> Iterator[list[Token]]:
    tokens: list[Token] = []
    for line, text in source.lines():
        for token in formula.tokens_in(text.partition("#")[0].rstrip().removesuffix("\\"), line):
            if token.kind != ";":
                tokens.append(token)
            elif tokens:
                yield tokens
                tokens = []
    if tokens:
        raise source.error("the last equation has no ; and may be cut short", tokens[-1].line)


def _split(source: Source, tokens: list[Token]) -> tuple[Token, bool, list[Token]]:
    match [token.kind for token in tokens[:3]]:
        case ["name", "=", *_]:
            return tokens[0], False, tokens[2:]
        case ["not", "name", "="]:
            return tokens[1], True, tokens[3:]
        case ["name", "'", "="]:
            return tokens[0], True, tokens[3:]
    raise source.error(f"expected NAME = FORMULA, found {tokens[0].text}", tokens[0].line)


def _listed(source: Source, tokens: list[Token]) -> Iterator[tuple[str, int]]:
    for token in tokens:
        if token.kind != "name":
            raise source.error(f"expected the name of a port, found {token.text}", token.line)
        yield token.text, token.line
