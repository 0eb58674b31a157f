"""Cubes as rows of text, and the direct check that they are disjoint."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import compress
from operator import or_

from kc.native._core import Cubes, Graph
from kc.solvers.target import Point, conjuncts_of

ZERO, ONE, DASH = b"01-"
IS_ZERO, IS_ONE = bytes.maketrans(b"01-", b"100"), bytes.maketrans(b"01-", b"010")
MAY_BE = bytes.maketrans(b"01-", b"\1\0\1"), bytes.maketrans(b"01-", b"\0\1\1")
FLAGS = bytes.maketrans(b"01", b"\0\1")
MOST_PRODUCT_BYTES = 1 << 30  # of memory, for a row of each gate; a larger cover stays gates
SAMPLE = 512  # rows; enough to estimate the share of each value in a column
MOST_PAIRS_LEFT = 0.95  # a split that leaves more of the pairs does not pay for copying the rows
PAIRED_ROWS = 4096  # below this, splitting costs more than comparing all pairs


def rows_of(cubes: Cubes, columns: Sequence[int], width: int) -> list[bytes]:
    """A row of `width` characters for each cube, with its variable v at columns[v]."""
    return cubes.render(columns, b"-" * width + b"\n").splitlines()


def cubes_of(graph: Graph, root: int) -> Cubes | None:
    """The cubes of `root`, if it is a sum of products of inputs."""
    width = graph.inputs
    if width * (2 * width + len(graph)) > MOST_PRODUCT_BYTES:
        return None
    # For each edge, a byte for each input with a bit for each of its literals. Negative if it is no product.
    products = [-1, 0, *(sign << 8 * index for index in range(width) for sign in (1, 2))]
    for a, b in graph.gates():
        products += products[a] | products[b], -1
    terms = [products[edge ^ 1] for edge in conjuncts_of(graph, root ^ 1)]
    if min(terms) < 0:
        return None
    spelling = bytes.maketrans(b"\0\1\2", b"-10")
    rows = (term.to_bytes(width, "little").translate(spelling).decode() for term in terms)
    return Cubes(width, [row for row in rows if "\3" not in row])


def point_of(row: bytes) -> Point:
    return {index: value == ONE for index, value in enumerate(row) if value != DASH}


def columns_of(rows: Sequence[bytes]) -> list[bytes]:
    text, width = b"".join(rows), len(rows[0]) if rows else 0
    return [text[index::width] for index in range(width)]


def sample_of(rows: Sequence[bytes]) -> Sequence[bytes]:
    return rows[:: len(rows) // SAMPLE | 1]


def rows_with(value: bytes, column: bytes) -> int:
    """The set of the rows that have IS_ZERO or IS_ONE in `column`. Row r is bit r."""
    return int(column.translate(value)[::-1], 2)


def split(rows: list[bytes], most: int) -> Iterator[tuple[Point, list[bytes]]]:
    """Subspaces that partition the inputs, each with the rows that meet it: `most`, or as few as pays."""
    pending: list[tuple[Point, list[bytes]]] = [({}, rows)]
    while pending:
        path, rows = pending.pop()
        index = _splitter(rows) if len(rows) > most else None
        if index is None or index in path:
            yield path, rows
            continue
        column = bytes(row[index] for row in rows)
        for value in (False, True):
            pending.append((path | {index: value}, list(compress(rows, column.translate(MAY_BE[value])))))


def _splitter(rows: list[bytes]) -> int | None:
    """The variable whose halves hold the fewest pairs of rows, if that is clearly fewer than now."""
    sample = sample_of(rows)
    size = len(sample)
    pairs = [(size - c.count(ZERO)) ** 2 + (size - c.count(ONE)) ** 2 for c in columns_of(sample)]
    return pairs.index(min(pairs)) if pairs and min(pairs) < MOST_PAIRS_LEFT * size**2 else None


def find_overlap(cubes: Cubes) -> tuple[int, int] | None:
    """The indices of two cubes that share a point, the smaller first, or None if all are disjoint."""
    rows = rows_of(cubes, range(cubes.width), cubes.width)
    for _, part in split(rows, PAIRED_ROWS):
        if pair := _meeting_pair(part):
            first = rows.index(pair[0])
            return first, rows.index(pair[1], first + 1)
    return None


def _meeting_pair(rows: list[bytes]) -> tuple[bytes, bytes] | None:
    """Compares each row with all the others at once: each of its literals rules out a set of them."""
    columns = columns_of(rows)
    opposed = [rows_with(value, column) for value in (IS_ONE, IS_ZERO) for column in columns]
    everyone = (1 << len(rows)) - 1
    for index, row in enumerate(rows):
        literals = (row.translate(IS_ZERO) + row.translate(IS_ONE)).translate(FLAGS)
        if met := everyone ^ reduce(or_, compress(opposed, literals), 1 << index):
            return row, rows[met.bit_length() - 1]
    return None
