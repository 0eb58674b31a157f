"""Truth tables as integers, and the implicants of a function that is small enough to have one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from kc import effort
from kc.native._core import Cubes, Graph

Implicant = tuple[int, int]  # the set of its free variables, and its lowest point


def members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


def _columns(width: int) -> list[int]:
    """The truth table of each variable. Bit p of a table is its value where variable v is bit v of p."""
    columns: list[int] = []
    for v in range(width):
        half = 1 << v
        columns = [*(column | column << half for column in columns), (1 << half) - 1 << half]
    return columns


def tables(graph: Graph, roots: list[int], relevant: int) -> list[int]:
    values, ones = [0, *_columns(graph.inputs)], (1 << (1 << graph.inputs)) - 1

    def table(edge: int) -> int:
        return values[edge >> 1] ^ ones if edge & 1 else values[edge >> 1]

    for a, b in graph.gates():
        values.append(table(a) & table(b))
    found = list(map(table, roots))
    for v in reversed(range(relevant, graph.inputs)):
        found = [bits >> (1 << v) | bits & (1 << (1 << v)) - 1 for bits in found]
    return found


def implicants_of(must: int, may: int, width: int, primes: bool) -> list[Implicant] | None:
    """The cubes inside `may` that meet `must`, or only the primes among them. None if they are too many."""
    columns, incidences = _columns(width), 0
    implicants: list[Implicant] = []
    # A set of free variables, with the lowest points of its cubes inside may, and of those meeting must.
    free_sets = [(0, may, must)]
    for free, inside, meeting in free_sets:
        kept = inside & meeting
        for v in members(~free & (1 << width) - 1):
            step = 1 << v
            wider = inside & inside >> step & ~columns[v]
            if primes:
                kept &= ~(wider | wider << step)
            if wider and step > free:
                free_sets.append((free | step, wider, meeting | meeting >> step))
        incidences += kept.bit_count() << free.bit_count()
        too_many = len(implicants) + kept.bit_count() > effort.MOST_IMPLICANTS
        if too_many or incidences > effort.MOST_INCIDENCES or len(free_sets) > effort.MOST_EXACT_SHAPES:
            return None
        implicants += [(free, low) for low in members(kept)]
    return implicants


def by_point(implicants: list[Implicant]) -> dict[int, list[int]]:
    """For each point, the variables of the implicants that hold it."""
    holders = defaultdict(list)
    for variable, (free, low) in enumerate(implicants, 1):
        points = [low]
        for v in members(free):
            points += [point | 1 << v for point in points]
        for point in points:
            holders[point].append(variable)
    return holders


def as_cubes(implicants: Iterable[Implicant], width: int) -> Cubes:
    rows = [
        "".join("-" if free >> v & 1 else str(low >> v & 1) for v in range(width)) for free, low in implicants
    ]
    return Cubes(width, rows)
