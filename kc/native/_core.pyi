from collections.abc import Sequence
from enum import Enum
from typing import ClassVar, Generic, Literal, TypeVar, final

_Result_co = TypeVar("_Result_co", covariant=True)

@final
class Budget:
    """The user's limits on seconds and resident bytes. A pickled copy gets the time that is left."""

    def __init__(self, seconds: float = ..., memory: float = ...) -> None: ...
    @property
    def seconds_left(self) -> float: ...
    @property
    def memory(self) -> float: ...
    def branch(self, memory_share: float = 1) -> Budget:
        """It stops with this one, and alone if it is cancelled or that share of the memory is in use."""
    def cancel(self) -> None: ...
    def check(self, child: int = 0) -> None:
        """Raise BudgetExceeded if a limit is reached. The memory of the process `child` counts too."""

@final
class Resumable(Generic[_Result_co]):
    """Work that sleeps between calls, and keeps all that it has learned. Dropping it ends it."""

    @property
    def steps(self) -> int: ...
    def advance(self, steps: int, /) -> _Result_co | None:
        """Go on until there is a new result, `steps` are used in all, or the work is over."""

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
    def gates(self, start: int = 0, stop: int = ...) -> list[list[int]]:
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
    @property
    def gates(self) -> int: ...
    @property
    def clauses(self) -> int:
        """Over the inputs and the gates. The function is their conjunction."""
    def encode_p(self, one_sided: bool, /) -> tuple[int, list[list[int]]]:
        """The function as a variable count and DIMACS clauses, in which input k is variable k + 1.

        The encoding is Tseitin's, or Plaisted and Greenbaum's if `one_sided`. A CNF encodes as itself.
        """
    def encode_n(self, one_sided: bool, /) -> tuple[int, list[list[int]]]:
        """The same for the negation. The first clause is the top disjunction."""

@final
class Factored:
    """A DSOP as sums of disjoint nodes and products of independent ones.

    Its bytes are little-endian 32-bit words: the root, then (kind, a, b) for each node from 2 on. Node 0 has
    no cube and node 1 the empty one. Kind 0 is the literal a (2 * variable, plus 1 if negated) times the
    node b, kind 1 a sum of nodes, and kind 2 a product.
    """

    SATURATED: ClassVar[float]
    @staticmethod
    def from_bytes(width: int, packed: bytes, /) -> Factored: ...
    @property
    def width(self) -> int: ...
    @property
    def cubes(self) -> float:
        """Exact below 2 ** 53, and SATURATED at most."""
    @property
    def nodes(self) -> int:
        """Without the two constants."""
    def variables(self) -> Sequence[int]:
        """Those that it mentions."""
    def __bytes__(self) -> bytes: ...
    def list(self, start: int, count: int, budget: Budget, /) -> Cubes: ...

@final
class FormBuilder:
    """Nodes of factored forms, each of which exists once. For one thread at a time.

    It does not check that the sides of a sum are disjoint, or those of a product independent.
    """

    def __init__(self, width: int, /) -> None: ...
    def guard(self, literal: int, node: int, /) -> int: ...
    def sum(self, a: int, b: int, /) -> int: ...
    def product(self, a: int, b: int, /) -> int: ...
    def graft(self, other: Factored, images: Sequence[int], budget: Budget, /) -> int:
        """Copy `other` in. The image of a variable is a constant or an input, as an edge of a Graph."""
    def form(self, root: int, /) -> Factored: ...
    def __bytes__(self) -> bytes:
        """All its nodes, laid out as those of a form."""

def add_form(graph: Graph, form: Factored, variables: Sequence[int], budget: Budget, /) -> int:
    """The same function in `graph`, with an edge standing for each variable."""

def write_d4(form: Factored, budget: Budget, /) -> bytes: ...
def write_c2d(form: Factored, budget: Budget, /) -> bytes: ...
def read_nnf(
    text: bytes, max_variables: int, trusts_sums: bool, budget: Budget, /
) -> tuple[Factored | None, bool, int, str]:
    """The form in either dialect, whether the text states its width, and a line number with a message.

    Without a form, the message is the error. With one, any message says why it may be no d-DNNF, and is then
    good only for `add_form`.
    """

# From here on, a call that is given `steps` returns None if they do not suffice. `refinement` is a number
# of further steps that go into making the result smaller.

class Ordering(Enum):
    DEEPEST_ON_TOP = 0
    DEEPEST_AT_BOTTOM = 1
    WIDEST_ON_TOP = 2  # and never sifted

@final
class Diagram:
    """BDDs of the points that a cover must and may hold. For one thread at a time."""

    @staticmethod
    def build(must: Circuit, may: Circuit, ordering: Ordering, budget: Budget, /) -> Resumable[Diagram]: ...
    @staticmethod
    def from_muxes(must: Circuit, may: Circuit, budget: Budget, /) -> Resumable[Diagram]:
        """For multiplexers that test the inputs in order. No result if it takes over a few nodes a gate."""
    @property
    def nodes(self) -> int: ...
    @property
    def has_dont_cares(self) -> bool: ...
    def sift(self, refinement: int, budget: Budget, /) -> None:
        """Reorder for fewer nodes."""
    def sift_paths(self, refinement: int, budget: Budget, /) -> None:
        """Reorder for fewer paths to 1."""
    def paths(self, budget: Budget, /) -> Factored: ...
    def weigh(self, weights: Sequence[int], budget: Budget, /) -> int:
        """As `weigh_models`."""
    def tree(self, refinement: int, budget: Budget, /) -> Factored:
        """A decision tree with a free variable order."""
    def kronecker(self, refinement: int, budget: Budget, /) -> Factored:
        """A pseudo-Kronecker expansion. Its cubes are to be XORed, so it is good only for listing them."""
    def primes(self, of_complement: bool, limit: int, steps: int, budget: Budget, /) -> Cubes | None:
        """An irredundant sum of at most `limit` primes."""
    def make_prime(self, cover: Cubes, steps: int, budget: Budget, /) -> Cubes | None:
        """A prime and irredundant cover that is no larger."""
    def improve(self, cover: Cubes, refinement: int, budget: Budget, /) -> Cubes:
        """A cover that is no larger, by Espresso's loop."""
    def make_disjoint(self, cover: Cubes, steps: int, budget: Budget, /) -> Cubes | None:
        """The same points in disjoint cubes."""
    def is_cover(self, cover: Cubes, budget: Budget, /) -> bool:
        """Whether the cubes hold all points that they must, and only those that they may."""
    def drop_dont_care_cubes(self, cover: Cubes, budget: Budget, /) -> Cubes:
        """The cubes that hold more than don't-cares."""

# A region is a cube's literals, and the cubes listed earlier that reach into it. A call
# returns about `quota` cubes at most, and the regions that are left.
_Regions = Sequence[tuple[list[int], Cubes]]

def dual(
    must: Circuit,
    may: Circuit,
    regions: _Regions,
    quota: int,
    overlap: bool,
    method: tuple[str, str, str],  # the names of a shrinking, an entailment test and an encoding
    steps: int,
    budget: Budget,
    /,
) -> tuple[Cubes, _Regions] | None: ...
def search(
    circuit: Circuit, regions: _Regions, quota: int, steps: int, budget: Budget, /
) -> tuple[Cubes, _Regions] | None: ...
def estimate(circuit: Circuit, steps: int, budget: Budget, /) -> float | None:
    """The cubes of `search`, from a random sample of its tree."""

def primes(must: Circuit, may: Circuit, budget: Budget, /) -> Resumable[Cubes]:
    """A cover of primes, by SAT."""

def components(circuit: Circuit, budget: Budget, /) -> Resumable[Factored]:
    """A form from a search with component caching, and then ones with no more cubes."""

def anneal(cover: Cubes, moves: int, seed: int, budget: Budget, /) -> Cubes:
    """The best disjoint cover of the same points that annealing finds."""

def cancel_pairs(cubes: Cubes, budget: Budget, /) -> Cubes:
    """The same exclusive sum, with no cube twice."""

def drop_redundant(cover: Cubes, budget: Budget, /) -> Cubes: ...
def nest(
    inputs: int,
    covers: Sequence[Cubes],
    columns: Sequence[Sequence[int]],
    is_exclusive: bool,
    refinement: int,
    budget: Budget,
    /,
) -> tuple[list[tuple[bool, list[int]]], list[int]]:
    """Gates that multiply out to the covers, and the literal of each cover. Its variable v is columns[k][v].

    A gate is whether it is a sum, and its operands. Gate k is the variable `inputs + k`.
    """

# Exact arithmetic, by GMP.

def count_models(form: Factored, budget: Budget, /) -> int: ...
def weigh_models(form: Factored, weights: Sequence[int], budget: Budget, /) -> int:
    """`weights` has a whole number of any sign for each literal."""

def weigh_marginals(
    form: Factored, weights: Sequence[int], budget: Budget, /
) -> list[tuple[int, int]] | None: ...
def weigh_cofactors(form: Factored, weights: Sequence[int], budget: Budget, /) -> tuple[int, list[int]]:
    """The weight, and for each literal that of the models which have it, without its own as a factor."""

def heaviest_cube(form: Factored, weights: Sequence[int], budget: Budget, /) -> list[int]:
    """The literals of the cube that holds a model of the largest weight. No weight may be negative."""

def weigh_in_floats(
    form: Factored, weights: bytes, vectors: int, differentiates: bool, budget: Budget, /
) -> tuple[bytes, bytes, bytes]:
    """Packed doubles, from a weight for each literal of each vector. No variable's two may cancel.

    They are each vector's weight, and if it `differentiates`, its marginals and its sensitivities.
    """

def product(factors: Sequence[int], budget: Budget, /) -> int: ...
def lowest_terms(numerator: int, denominator: int, /) -> tuple[int, int]: ...
def decimal(number: int, /) -> str:
    """Unlike `str`, this takes any length, and far less than quadratic time."""

@final
class Sampler:
    def __init__(self, form: Factored, weights: Sequence[int], seed: int, budget: Budget, /) -> None:
        """No weight may be negative, nor both of a variable 0. Without any, all points are alike."""
    @property
    def can_draw(self) -> bool:
        """Whether any model weighs more than 0."""
    def draw(self, budget: Budget, /) -> list[int]:
        """The literals of one cube, which is drawn in proportion to its weight."""

@final
class CubeIndex:
    """The cubes of a form by their numbers, in the order of `Factored.list`."""

    def __init__(self, form: Factored, budget: Budget, /) -> None: ...
    @property
    def size(self) -> int: ...
    def cube(self, number: int, budget: Budget, /) -> list[int]: ...

@final
class Specification:
    """The on-set and off-set of each output of a PLA. For one thread at a time."""

    def __init__(self, inputs: int, /) -> None: ...
    def add_output(self, diagram: Diagram, columns: Sequence[int], budget: Budget, /) -> None:
        """The diagram's variable v is the input columns[v]. The columns ascend, here and below."""
    def complement(self, output: int, /) -> None:
        """Swap the output's on-set and off-set."""
    def induce(self, steps: int, budget: Budget, /) -> Pla | None:
        """Disjoint rows from greedy decision trees, if the outputs are given at just a few points."""

@final
class Pla:
    """Immutable rows, each a cube and the outputs that it serves.

    A method that takes a specification needs rows that meet it, and returns such rows.
    """

    @staticmethod
    def join(
        inputs: int, covers: Sequence[Cubes], columns: Sequence[Sequence[int]], budget: Budget, /
    ) -> Pla:
        """Output k has covers[k], whose variable v is the input columns[k][v]. Equal cubes become one row."""
    def __len__(self) -> int: ...
    @property
    def cost(self) -> tuple[int, int]:
        """The rows, and the literals and connections together."""
    def cover(self, output: int, columns: Sequence[int], /) -> tuple[Cubes, list[int]]:
        """An output's cubes, and their columns: those given, and any other that the cubes mention."""
    def espresso(self, spec: Specification, refinement: int, budget: Budget, /) -> Pla:
        """No more rows, made prime and irredundant as far as the steps reach."""
    def search(
        self, spec: Specification, patience: int, refinement: int, budget: Budget, /
    ) -> tuple[Pla, int]:
        """No more rows, and a number of rows that every cover is proved to need.

        The search also ends once it has learned nothing for `patience` steps.
        """
    def make_sparse(self, spec: Specification, refinement: int, budget: Budget, /) -> Pla:
        """No more rows, and no literal or connection that is redundant, as far as the steps reach."""
    def rewire(self, spec: Specification, refinement: int, budget: Budget, /) -> Pla:
        """Rows that cost no more, by a local search that uses all the steps."""
    def make_disjoint(self, spec: Specification, limit: int, steps: int, budget: Budget, /) -> Pla | None:
        """At most `limit` disjoint rows: what each row adds to the larger ones."""
    def tree(self, spec: Specification, limit: int, steps: int, budget: Budget, /) -> Pla | None:
        """At most `limit` disjoint rows: the leaves of one decision tree."""
    def anneal(self, spec: Specification | None, seed: int, refinement: int, budget: Budget, /) -> Pla:
        """Rows that cost no more, and are disjoint if these are. With don't-cares, these must be.

        Without a specification, each output stays the function that it is.
        """
    def anneal_exclusive(
        self, spec: Specification | None, seed: int, refinement: int, budget: Budget, /
    ) -> Pla:
        """The same for rows that are XORed. They need not be disjoint."""
    def search_phases(
        self,
        complements: Pla,  # rows for the complement of each output that is free
        spec: Specification,
        is_free: Sequence[bool],  # for each output, whether it may be flipped
        starts: Sequence[Sequence[bool]],  # each says which outputs to flip before a descent
        overlap: bool,  # if not, all rows are disjoint
        steps_per_pair: int,  # of rows, the most for the descents
        refinement: int,
        budget: Budget,
        /,
    ) -> list[tuple[Pla, list[bool]]]:
        """A few sets of rows, the fewest first, each with the outputs that it has flipped."""

@final
class ModelExtender:
    """Finds the values of the inputs that simplification left `determined`."""

    def __init__(self, circuit: Circuit, budget: Budget, /) -> None: ...
    def extend(self, literals: Sequence[int], budget: Budget, /) -> list[int]:
        """A value for each relevant input, in a model that has these literals."""

# A total is the models, and their weight or 0. Weights are as for `weigh_models`, or else empty.
_Total = tuple[int, int]

@final
class DecomposedCnf:
    """A circuit's clauses, simplified, with a tree decomposition. Its variables are its own."""

    @staticmethod
    def make(
        circuit: Circuit,
        frozen: Sequence[bool],  # any other input may become `determined`
        once: Sequence[tuple[str, int]],  # passes of simplification, each with its steps
        repeated: Sequence[tuple[str, int]],  # those that follow, for as long as they shrink the formula
        always_splits: bool,  # long clauses are split into gates even where that does not pay
        decomposing: int,  # steps
        budget: Budget,
        /,
    ) -> Resumable[DecomposedCnf]: ...
    @staticmethod
    def from_bytes(packed: bytes, /) -> DecomposedCnf: ...
    def __bytes__(self) -> bytes: ...
    @property
    def variables(self) -> int: ...
    @property
    def clauses(self) -> int: ...
    @property
    def treewidth(self) -> int: ...
    @property
    def determined(self) -> list[int]:
        """The inputs that the others determine, and that the forms below leave out."""
    def top_down_form(self, budget: Budget, /) -> Resumable[Factored]: ...
    def bottom_up_form(self, budget: Budget, /) -> Resumable[Factored]: ...
    def bottom_up_total(self, weights: Sequence[int], budget: Budget, /) -> Resumable[_Total]: ...
    def counter(self, weights: Sequence[int], cache_bytes: int, budget: Budget, /) -> Counter: ...

@final
class Counter:
    """The top-down counter of a CNF. Any number of threads may use it at once, and share its cache."""

    def count(
        self, case: Sequence[int], steps: int, budget: Budget, /
    ) -> tuple[_Total | None, list[int], list[int], int]:
        """The total under the literals of `case`, if about `steps` suffice.

        If not, there follow the decisions to split it along, and the most counted variables that are open
        after 0, 1, ... of them. Last come the steps that it took.
        """

class SweepMode(Enum):
    """What a Sweeper looks for. A witness is a point at which a root is 1."""

    FIRST_WITNESS = 0
    ALL_WITNESSES = 1  # one for each root that is not always 0
    MERGING = 2  # only a smaller graph, in which the roots keep their functions

@final
class Sweeper:
    """Proves roots always 0, or finds witnesses, by simulation and SAT sweeping."""

    def __init__(self, graph: Graph, roots: Sequence[int], mode: SweepMode, /) -> None: ...
    def advance(self, steps: int, threads: int, budget: Budget, /) -> int:
        """One round, in which a pair of gates may take so many steps. Returns those of the whole round."""
    @property
    def graph(self) -> Graph:
        """A copy of what is left, over the same inputs."""
    @property
    def roots(self) -> list[int]:
        """In that graph. One that is proved, or has a witness, is 0."""
    @property
    def witnesses(self) -> list[tuple[list[int], list[int]]]:
        """For each, the indices of the roots that it was the first to make 1, and each input's value."""
    @property
    def progress(self) -> tuple[int, int]:
        """The nodes that this round has settled, and all of them. Only this may be read during a round."""

def solve_queries(
    graph: Graph, queries: Sequence[tuple[int | None, list[list[int]]]], steps: int, budget: Budget, /
) -> list[list[int] | Literal[False] | None]:
    """The sweeper's SAT solver alone, for its tests. A query is a maximum distance and lists of edges.

    Each list gets edges of inputs that make it all 1, or False if there are none, or None if undecided.
    """

def tabulate(
    graph: Graph, must: int, may: int, cubes: Cubes, inputs: Sequence[int], threads: int, budget: Budget, /
) -> tuple[list[int] | None, list[int] | None, int]:
    """Tries cubes over these inputs at every point of a graph that has at most 28 inputs.

    The first wrong point comes first if the cubes lack it, and else second. Last is the size of their union.
    """

def are_two_level(graph: Graph, roots: Sequence[int], /) -> list[bool]:
    """For each root, whether its gates are a sum of products of inputs."""
