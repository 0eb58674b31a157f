"""Expressions that are compared tell each other their inputs: beside a(b + c), `ab` is a product."""

from collections.abc import Sequence

from kc.formats.expr import juxtaposition
from kc.logic.netlist import Netlist
from kc.native._core import Budget


def with_shared_factors(sides: Sequence[Netlist], budget: Budget) -> list[Netlist]:
    """Both sides, read again if a word that only one has spells inputs of the other."""
    words = [juxtaposition.letters_in(side.design.likely_products) for side in sides]
    factors: dict[str, None] = {}
    for side, other, theirs in zip(sides, reversed(sides), reversed(words), strict=True):
        known = {name for name in other.inputs if name not in theirs}.union(*theirs.values())
        shared = set(other.inputs)
        for word in (word for word in side.design.undeclared if word not in shared):
            if len(ways := [way for way in juxtaposition.spellings(word, known) if way[1:]]) == 1:
                factors |= dict.fromkeys(ways[0])
    if not factors:
        return list(sides)
    factors |= {letter: None for found in words for letters in found.values() for letter in letters}
    return [_read_again(side, tuple(factors), budget) for side in sides]


def _read_again(side: Netlist, factors: tuple[str, ...], budget: Budget) -> Netlist:
    design = side.design
    if not (design.undeclared and design.source):
        return side
    return design.source(None, design.hints._replace(factors=factors), budget)
