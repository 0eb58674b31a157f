"""Products as textbooks write them, with nothing between the factors: AB + BC + A'C.

A blank, a prime or a bracket separates two factors. A word such as AB is a product only where the inputs
are declared, or where the text runs its other factors together too. Elsewhere it is one name, with a note.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from kc.formats.expr.syntax import Token

LONGEST_PRODUCT = 200  # characters; finding the factors takes their square
WIDEST_SPAN = 5  # textbooks draw their letters from a short run of the alphabet, such as A to F

_PRODUCT = re.compile(r"[A-Z]{2,6}|[a-z]{2,6}|(?:[A-Za-z][0-9]+){2,}")
_FACTOR = re.compile(r"[A-Za-z][0-9]*")
_NEGATIONS = ("!", "~", "¬", "/")  # that may begin a further factor; `a - b` and `a not b` are mistakes


def are_factors(left: Token, right: Token) -> bool:
    """Whether the one ends a factor and the other begins the next."""
    begins = right.kind in ("name", "(") or (right.kind == "not" and right.text in _NEGATIONS)
    return begins and left.kind in ("name", ")", "'")


def with_ands(
    tokens: Iterable[Token], separates: Callable[[Token, Token], bool] = are_factors
) -> Iterator[Token]:
    previous = None
    for token in tokens:
        if previous and separates(previous, token):
            yield Token("and", "&", token.line)
        yield (previous := token)


def spelled_out(tokens: Iterable[Token], products: Mapping[str, list[str]]) -> Iterator[Token]:
    """With its factors in place of each of `products`. A negation then binds to one, as in textbooks."""
    for token in tokens:
        if token.kind == "name" and not token.is_quoted and token.text in products:
            *factors, last = products[token.text]
            for factor in factors:
                yield from (token._replace(text=factor), Token("and", "&", token.line))
            token = token._replace(text=last)
        yield token


def is_letter(name: str) -> bool:
    """Whether it is a textbook's variable, such as B or x2."""
    return bool(_FACTOR.fullmatch(name))


def letters_in(names: Collection[str]) -> dict[str, list[str]]:
    """The names that could be a row of a textbook's variables, each with those."""
    return {name: _FACTOR.findall(name) for name in names if _PRODUCT.fullmatch(name)}


def spellings(word: str, inputs: Collection[str]) -> list[list[str]]:
    """The ways to write `word` as a row of inputs: none, the only one, or two of several."""
    if len(word) > LONGEST_PRODUCT:
        return []
    ways: list[list[list[str]]] = [[[]]]  # for each prefix of the word, by its length
    for end in range(1, len(word) + 1):
        lasts = (start for start in range(end) if word[start:end] in inputs)
        ways.append([[*way, word[start:end]] for start in lasts for way in ways[start]][:2])
    return ways[-1]


def likely_products(names: Collection[str], has_and: bool) -> list[str]:
    """The names that seem meant as products. `has_and` is whether the text writes any AND out."""
    factors = letters_in(names)
    uses = Counter(factor for name in names for factor in set(factors.get(name, [name])))

    def is_likely(parts: list[str]) -> bool:
        if len(set(parts)) < len(parts):
            return False
        letters = [ord(part[0]) for part in parts]
        are_neighbours = max(letters) - min(letters) <= WIDEST_SPAN
        return all(uses[part] > 1 for part in parts) or (are_neighbours and not has_and)

    return [name for name, parts in factors.items() if is_likely(parts)]
