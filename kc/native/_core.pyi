from collections.abc import Sequence
from typing import final

@final
class Budget:
    """The user's limits on seconds and resident bytes. A pickled copy gets the time that is left."""

    def __init__(self, seconds: float = ..., memory: float = ...) -> None: ...
    @property
    def seconds_left(self) -> float: ...
    @property
    def memory(self) -> float: ...
    def cancel(self) -> None: ...
    def check(self, child: int = 0) -> None:
        """Raise BudgetExceeded if a limit is reached. The memory of the process `child` counts too."""

@final
class Cubes:
    """An immutable, packed list of cubes. A row has one of 0, 1 and - for each variable."""

    def __init__(self, width: int, rows: Sequence[str] = ...) -> None: ...
    @staticmethod
    def join(width: int, batches: list[Cubes], /) -> Cubes: ...
    @staticmethod
    def from_bytes(width: int, packed: bytes, /) -> Cubes: ...
    @property
    def width(self) -> int: ...
    @property
    def literals(self) -> int: ...
    def __len__(self) -> int: ...
    def __bytes__(self) -> bytes: ...
    def slice(self, start: int, stop: int, /) -> Cubes: ...
    def sizes(self) -> list[int]:
        """How many cubes have 0, 1, 2, ... literals."""
    def render(self, columns: Sequence[int], blank: bytes, /) -> bytes:
        """A copy of `blank` for each cube, with variable v's 0 or 1 at offset columns[v]."""

@final
class Graph:
    """A hash-consed and-inverter graph, numbered as in AIGER.

    Edge 0 is false and 1 is true, input k is 2k + 2, gates follow in order, and `edge ^ 1` negates.
    """

    def __init__(self, inputs: int, /) -> None: ...
    @property
    def inputs(self) -> int: ...
    def __len__(self) -> int:
        """The number of gates."""
    def gates(self) -> list[list[int]]:
        """The two operands of each gate, the smaller first."""
    def input(self, index: int, /) -> int: ...
    def conjoin(self, a: int, b: int, /) -> int: ...
    def disjoin(self, a: int, b: int, /) -> int: ...
    def differ(self, a: int, b: int, /) -> int: ...
    def choose(self, condition: int, then: int, otherwise: int, /) -> int: ...
    def all_of(self, edges: Sequence[int], /) -> int: ...
    def any_of(self, edges: Sequence[int], /) -> int: ...
    def sum_of(self, cubes: Cubes, variables: Sequence[int], /) -> int:
        """The disjunction of `cubes`, with an edge standing for each of their variables."""
    def graft(self, other: Graph, inputs: Sequence[int], roots: Sequence[int], /) -> list[int]:
        """Copy `other` in, with `inputs` for its inputs, and return the images of its `roots`."""
    def cone(self, roots: Sequence[int], /) -> tuple[Graph, list[int], list[int]]:
        """What `roots` depend on: a graph of its own, its inputs' indices here, and the roots there."""

@final
class Circuit:
    """One function as the engines see it. The inputs from `relevant` on are quantified existentially."""

    def __init__(self, graph: Graph, root: int, relevant: int, /) -> None: ...
    @property
    def is_clausal(self) -> bool: ...
    def encode_p(self, one_sided: bool, /) -> tuple[int, list[list[int]]]:
        """The function as a variable count and DIMACS clauses, in which input k is variable k + 1.

        The encoding is Tseitin's, or Plaisted and Greenbaum's if `one_sided`. A CNF encodes as itself.
        """
    def encode_n(self, one_sided: bool, /) -> tuple[int, list[list[int]]]:
        """The same for the negation. The first clause is the top disjunction."""
