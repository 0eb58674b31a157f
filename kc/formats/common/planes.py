"""The two planes of a table: for each row a cube of the inputs, and a mark for each output."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from kc.formats.common.gates import sum_of
from kc.formats.common.truth_table import function_with
from kc.logic.netlist import GivenCover
from kc.native._core import Cubes, Graph

_LEAST_POINTS = 512  # with fewer, a gate for each row costs no time
_SPARSEST = 64  # entries of the truth table for each point that is listed; each entry takes a byte
_WIDEST_BIT_MAP = 16  # inputs; each cube then costs a few microseconds


class Conflict(NamedTuple):
    """Two rows that make an output both 1 and 0, by their lines."""

    output: int
    first: int
    second: int


@dataclass
class Planes:
    inputs: int
    outputs: int
    cubes: list[str] = field(default_factory=list)  # for each row: its input part,
    marks: list[str] = field(default_factory=list)  # its output part,
    lines: list[int] = field(default_factory=list)  # and its line

    def add(self, cube: str, marks: str, line: int) -> None:
        self.cubes.append(cube)
        self.marks.append(marks)
        self.lines.append(line)

    def marked(self, mark: str) -> Iterator[list[int]]:
        """For each output, the rows that have `mark` in its column."""
        marks = "".join(self.marks)
        for output in range(self.outputs):
            yield [found.start() for found in re.finditer(mark, marks[output :: self.outputs])]

    @cached_property
    def dense_points(self) -> dict[int, int]:
        """By row, the number of each point that has a row to itself. Empty if such rows are few."""
        count = sum("-" not in cube for cube in self.cubes)
        if count < _LEAST_POINTS or not self.inputs or count * _SPARSEST >> self.inputs == 0:
            return {}
        return {row: int(cube, 2) for row, cube in enumerate(self.cubes) if "-" not in cube}

    def packed(self, rows: Sequence[int]) -> Cubes:
        step = 1 << 16  # batches keep Ctrl-C prompt
        batches = (rows[start : start + step] for start in range(0, len(rows), step))
        return Cubes.join(self.inputs, [Cubes(self.inputs, [self.cubes[row] for row in b]) for b in batches])

    def covers(self, mark: str, is_esop: bool = False) -> list[GivenCover]:
        return [GivenCover(self.packed(rows), range(self.inputs), is_esop) for rows in self.marked(mark)]

    def union(self, graph: Graph, rows: Sequence[int]) -> int:
        """The sum of these rows. Many points become a decision diagram."""
        points = self.dense_points
        others = [row for row in rows if row not in points]
        products = sum_of(graph, self.packed(others), list(map(graph.input, range(self.inputs))))
        if len(others) == len(rows):
            return products
        table = bytearray(1 << self.inputs)
        for row in filter(points.__contains__, rows):
            table[points[row]] = 1
        return graph.disjoin(products, function_with(graph, bytes(table), range(self.inputs)))

    def first_conflict(self) -> Conflict | None:
        for output, (on, off) in enumerate(zip(self.marked("1"), self.marked("0"), strict=True)):
            if rows := self._intersecting(on, off):
                return Conflict(output, *sorted(self.lines[row] for row in rows))
        return None

    def _intersecting(self, on: list[int], off: list[int]) -> tuple[int, int] | None:
        """A row of each list that share a point. Sets of off-set rows are the bits of an integer."""
        if not any("-" in self.cubes[row] for row in off):  # a point then meets only itself
            off_points = {self.cubes[row] for row in off}
            on = [row for row in on if "-" in self.cubes[row] or self.cubes[row] in off_points]
        if not on or not off:
            return None
        excludes = {"0": str.maketrans("01-", "010"), "1": str.maketrans("01-", "100")}
        cubes = "".join(self.cubes[row] for row in reversed(off))
        apart = [
            {value: int(cubes[column :: self.inputs].translate(bits), 2) for value, bits in excludes.items()}
            for column in range(self.inputs)
        ]
        for row in on:
            missed = 0
            for value, rows in zip(self.cubes[row], apart, strict=True):
                if value != "-":
                    missed |= rows[value]
            if (met := (missed ^ missed + 1).bit_length() - 1) < len(off):
                return row, off[met]
        return None


def volume_of(cubes: Sequence[str]) -> int:
    return sum(1 << cube.count("-") for cube in cubes)


def is_known_tautology(cubes: Sequence[str], inputs: int) -> bool:
    """Whether each point lies in some cube. It is also false where that would be costly to find out."""
    if volume_of(cubes) >> inputs == 0:
        return False
    if not any("-" in cube for cube in cubes):
        return len(set(cubes)) == 1 << inputs
    if inputs > _WIDEST_BIT_MAP:
        return False
    listed = 0
    for cube in cubes:
        points = 1
        for place, value in enumerate(reversed(cube)):
            if value != "0":
                points = points << (1 << place) | (points if value == "-" else 0)
        listed |= points
    return listed.bit_count() == 1 << inputs
