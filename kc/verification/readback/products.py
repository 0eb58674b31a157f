"""Sums of products, as they are pieced together from a written file."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

from kc.formats.common import aliases
from kc.formats.source import Source
from kc.logic.netlist import Latch
from kc.logic.sop import rows_of
from kc.native._core import Cubes, Graph

NAMELESS = ""  # the output of a format that has only one
NOT = " "  # marks a negated operand where the format has no mark, since no name holds a blank

Product = tuple[int, ...]  # literals, as in AIGER: 2k + 2 for input k, and one more for its negation
Cover = tuple[tuple[int, ...], Cubes]  # the inputs that the cubes mention, and the cubes over those


@dataclass(frozen=True)
class Written:
    """The states of the latches follow the inputs, and their next states the outputs."""

    inputs: Sequence[str]
    outputs: Sequence[str]
    covers: Sequence[Cover]
    latches: Sequence[Latch] = ()
    negated: Container[int] = ()  # the places of the outputs whose cubes are those of their complement
    exclusive: Container[int] = ()  # and of those whose cubes are XORed


class Gates(NamedTuple):
    ports: Written  # without covers
    graph: Graph
    roots: list[int]  # of the outputs


def real_name_in(source: Source) -> Callable[[str], str]:
    real = aliases.real_names(source.text)
    return lambda label: real.get(label, label)


def renamed(written: Written, name_for: Callable[[str], str]) -> Written:
    inputs, outputs = (list(map(name_for, side)) for side in (written.inputs, written.outputs))
    return replace(written, inputs=inputs, outputs=outputs)


def narrowed(cubes: Cubes) -> Cover:
    """Without the columns that hold only dashes, which would burden a proof."""
    width = cubes.width
    text = cubes.render(range(width), b"-" * width) if width else b""
    support = tuple(column for column in range(width) if text[column::width].strip(b"-"))
    if len(support) == width:
        return support, cubes
    places = [0] * width  # an unused variable is never rendered, so any place will do for it
    for place, column in enumerate(support):
        places[column] = place
    rows = rows_of(cubes, places, len(support)) if support else [""] * len(cubes)
    return support, Cubes(len(support), list(rows))


def cover_of(products: Sequence[Product], source: Source) -> Cover:
    literals = set(chain.from_iterable(products))
    support = tuple(sorted({literal // 2 - 1 for literal in literals}))
    places = {2 * k + 2 + sign: (place, b"10"[sign]) for place, k in enumerate(support) for sign in (0, 1)}
    blank, rows = b"-" * len(support), []
    for product in products:
        row = bytearray(blank)
        for literal in product:
            place, value = places[literal]
            row[place] = value
        if row.count(b"-") != len(support) - len(product):
            raise source.error("a product has an input twice")
        rows.append(row.decode())
    return support, Cubes(len(support), rows)


class Signals:
    """Each signal as a sum of products of inputs. A signal is defined before it is used."""

    def __init__(self, source: Source, inputs: Sequence[str], negation: str = NOT) -> None:
        self.source = source
        self.products: dict[str, Product] = {}  # by how an operand is written
        self.sums: dict[str, list[Product]] = {}
        for k, name in enumerate(inputs):
            self.define(name, [(2 * k + 2,)])
            self.products[negation + name] = (2 * k + 3,)

    def define(self, signal: str, products: list[Product]) -> None:
        if signal in self.products or signal in self.sums:
            raise self.source.error(f"signal {signal} is driven twice")
        if len(products) == 1:
            self.products[signal] = products[0]
        else:
            self.sums[signal] = products

    def product(self, operands: Iterable[str]) -> Product:
        try:
            return tuple(chain.from_iterable(map(self.products.__getitem__, operands)))
        except KeyError as error:
            raise self.source.error(f"{error.args[0]} is no input and no product of inputs") from None

    def sum(self, operands: Iterable[str]) -> list[Product]:
        products: list[Product] = []
        for operand in operands:
            products += self.sums[operand] if operand in self.sums else [self.product([operand])]
        return products

    def covers(self, outputs: Iterable[str]) -> list[Cover]:
        return [cover_of(self.sum([output]), self.source) for output in outputs]
