"""Products as textbooks write them, with nothing between the factors: AB + BC + A'C.

Such a word is a product only where the inputs are declared. Elsewhere it is one name, and gets a note.
"""

import re
from collections import Counter
from collections.abc import Collection

LONGEST_PRODUCT = 200  # characters; finding the factors takes their square
WIDEST_SPAN = 5  # textbooks draw their letters from a short run of the alphabet, such as A to F

_PRODUCT = re.compile(r"[A-Z]{2,6}|[a-z]{2,6}|(?:[A-Za-z][0-9]+){2,}")
_FACTOR = re.compile(r"[A-Za-z][0-9]*")


def spellings(word: str, inputs: Collection[str]) -> list[list[str]]:
    """The ways to write `word` as a row of inputs: none, the only one, or two of several."""
    if len(word) > LONGEST_PRODUCT:
        return []
    ways: list[list[list[str]]] = [[[]]]  # for each prefix of the word, by its length
    for end in range(1, len(word) + 1):
        lasts = (start for start in range(end) if word[start:end] in inputs)
        ways.append([[*way, word[start:end]] for start in lasts for way in ways[start]][:2])
    return ways[-1]


def lookalikes(names: Collection[str], has_and: bool) -> list[str]:
    """The names that seem meant as products. `has_and` is whether the text writes any AND out."""
    factors = {name: _FACTOR.findall(name) for name in names if _PRODUCT.fullmatch(name)}
    uses = Counter(factor for name in names for factor in set(factors.get(name, [name])))

    def is_lookalike(parts: list[str]) -> bool:
        if len(set(parts)) < len(parts):
            return False
        letters = [ord(part[0]) for part in parts]
        are_neighbours = max(letters) - min(letters) <= WIDEST_SPAN
        return all(uses[part] > 1 for part in parts) or (are_neighbours and not has_and)

    return [name for name, parts in factors.items() if is_lookalike(parts)]
