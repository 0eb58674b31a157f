"""Compiled functions as plain data. `kc.cover` puts the public `Cover` and `Dsop` on top of these."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import TypeVar

from kc.errors import InputError
from kc.logic.interface import NO_INTERFACE, Interface
from kc.logic.netlist import FALSE, UNORDERED, Latch, Naming
from kc.native._core import Cubes, Graph

RENDERED_BYTES = 1 << 20  # at a time, so that a huge cover never stands in memory as text
MAP_INPUTS = 6  # the most of a Karnaugh map


def slices(cubes: Cubes, row_bytes: int) -> Iterator[Cubes]:
    """Runs of the cubes that are each small enough to render at once."""
    size = 1 + RENDERED_BYTES // row_bytes
    for start in range(0, len(cubes), size):
        yield cubes if len(cubes) <= size else cubes.slice(start, start + size)


def rendered(cubes: Cubes, columns: Sequence[int], blank: bytes) -> Iterator[bytes]:
    """`Cubes.render`, a slice at a time."""
    return (piece.render(columns, blank) for piece in slices(cubes, len(blank)))


def rows_of(cubes: Cubes, columns: Sequence[int], width: int) -> Iterator[str]:
    """Each cube as `width` of 0, 1 and -, with its variables at `columns`."""
    for text in rendered(cubes, columns, b"-" * width + b"\n"):
        yield from text.decode().splitlines()


def volume(cubes: Cubes) -> int:
    """The sum of the cubes' sizes, over their own variables."""
    return sum(count << cubes.width - literals for literals, count in enumerate(cubes.sizes()) if count)


def parity_of(graph: Graph, cubes: Cubes, variables: Sequence[int]) -> int:
    """Like `Graph.sum_of`, but with a balanced tree of XORs. Cubes that are alike are near in it."""
    rows = sorted(rows_of(cubes, range(cubes.width), cubes.width))
    edges = [graph.sum_of(Cubes(cubes.width, [row]), variables) for row in rows]
    while len(edges) > 1:
        edges = [graph.differ(a, b) for a, b in zip_longest(edges[::2], edges[1::2], fillvalue=FALSE)]
    return edges[0] if edges else FALSE


@dataclass(frozen=True, eq=False, repr=False)
class Sop:
    """One output as a sum of products. Iterating gives each cube as a row such as `1-0` over `inputs`."""

    inputs: tuple[str, ...]
    support: tuple[int, ...]  # for each variable of `packed`, its place among the inputs; ascending
    packed: Cubes
    disjoint: bool = True
    complete: bool = True
    engine: str = ""  # whose cubes these began as
    minimum: bool = False  # whether it is proved that no cover has fewer cubes
    naming: Naming = UNORDERED  # that of the netlist which it was compiled from
    dont_cares: frozenset[str] = frozenset()  # as points over the support, if that fits a Karnaugh map
    # Where its source has don't-cares: their cone, its variables' columns, and the function and don't-care.
    specification: tuple[Graph, list[int], list[int]] | None = None
    is_negated: bool = False  # whether the cubes are those of the output's complement
    is_exclusive: bool = False  # whether the cubes are XORed; then they are not `disjoint`

    def __post_init__(self) -> None:
        if not (isinstance(self.inputs, tuple) and isinstance(self.packed, Cubes)):
            raise TypeError("covers come from kc.compile, and are not built by hand")
        is_ascending = all(a < b for a, b in pairwise((-1, *self.support, len(self.inputs))))
        if len(self.support) != self.packed.width or not is_ascending:
            raise InputError("a cover's support must place each of its variables among the inputs, in order")

    def __len__(self) -> int:
        return len(self.packed)

    def __iter__(self) -> Iterator[str]:
        return rows_of(self.packed, self.support, len(self.inputs))

    def __eq__(self, other: object) -> bool:
        """The same cubes over the same inputs, in any order and from any engine."""
        if not isinstance(other, Sop):
            return NotImplemented
        return self._outline == other._outline and sorted(self) == sorted(other)

    def __hash__(self) -> int:
        return hash(self._outline)

    @property
    def literals(self) -> int:
        return self.packed.literals

    @property
    def volume(self) -> int:
        """The sum of the cubes' sizes over all the inputs. Disjoint cubes hold that many points."""
        return volume(self.packed) << len(self.inputs) - self.packed.width

    @property
    def disjoint_models(self) -> int:
        """The output's models, if the cubes are disjoint."""
        return (1 << len(self.inputs)) - self.volume if self.is_negated else self.volume

    def added_to(self, graph: Graph, variables: Sequence[int]) -> int:
        """The output as an edge of `graph`, with an edge standing for each variable of `packed`."""
        edge = (parity_of if self.is_exclusive else Graph.sum_of)(graph, self.packed, variables)
        return edge ^ self.is_negated

    @property
    def _outline(self) -> tuple[object, ...]:
        """What equal covers share, and is quick to find."""
        return self.inputs, self.complete, self.is_negated, self.is_exclusive, len(self), self.literals


AnySop = TypeVar("AnySop", bound=Sop, covariant=True)


@dataclass(frozen=True, eq=False, repr=False)
class Covers(Mapping[str, AnySop]):
    """Each output's cover, by name and in order."""

    name: str
    inputs: tuple[str, ...]
    covers: Mapping[str, AnySop]
    latches: tuple[Latch, ...] = ()
    minimum_rows: bool = False  # whether it is proved that no PLA of these outputs has fewer rows
    is_negated: bool = False  # whether each output is the complement of its cover: a product of sums
    interface: Interface = NO_INTERFACE

    def __getitem__(self, output: str) -> AnySop:
        return self.covers[output]

    def __iter__(self) -> Iterator[str]:
        return iter(self.covers)

    def __len__(self) -> int:
        return len(self.covers)

    @property
    def complete(self) -> bool:
        """False if a budget cut some cover short."""
        return all(cover.complete for cover in self.values())


TwoLevel = Covers[Sop]  # a two-level netlist, as the stages pass it on
