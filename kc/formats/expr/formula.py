"""The formulas of `.eqn` files and cell libraries, in which any word is a name and a blank is an AND."""

import re
from collections.abc import Iterable, Iterator

from kc.formats.common.gates import XNOR, XOR
from kc.formats.common.network import Network
from kc.formats.expr.juxtaposition import with_ands
from kc.formats.expr.syntax import BINARY, Bindings, ExpressionParser, Token

_COMPARISON = BINARY["and"][0] + 1  # as in SIS, == and != bind more tightly than AND
EQUATIONS: Bindings = {**BINARY, "iff": (_COMPARISON, XNOR), "!=": (_COMPARISON, XOR)}
LIBERTY: Bindings = {**EQUATIONS, "xor": (_COMPARISON, XOR)}  # there ^ does too
_SPELLINGS = {
    "not": "! ~",
    "and": "* &",
    "or": "+ |",
    "xor": "^",
    "!=": "!=",
    "iff": "==",
    "false": "0 CONST0",
    "true": "1 CONST1",
    **{symbol: symbol for symbol in "()'=;"},
}
_KINDS = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_TOKEN = re.compile(r'"([^"]+)"|[!=]=|[^\s!~*&+|^()\'=;"]+|\S')


def tokens_in(text: str, line: int) -> Iterator[Token]:
    for found in _TOKEN.finditer(text):
        kind = _KINDS.get(found[0], '"' if found[0] == '"' else "name")
        yield Token(kind, found[1] or found[0], line)


def add(
    network: Network, tokens: Iterable[Token], line: int, used: dict[str, int], binary: Bindings = EQUATIONS
) -> str:
    """Adds the gates of a formula, and returns its signal. `used` gains the names in it."""
    return ExpressionParser(network, used, binary).parse([*with_ands(tokens), Token(";", "the end", line)])
