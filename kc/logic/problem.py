"""One output, cut out of its netlist."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

from kc.native._core import Circuit, Cubes, Factored, Graph


@dataclass(frozen=True)
class Problem:
    """Any cover between `must` and `may` solves it.

    The graph's first inputs are the relevant ones, and the rest are quantified existentially.
    """

    name: str
    graph: Graph
    must: int
    may: int
    support: tuple[int, ...]  # for each relevant input, its place among the netlist's inputs; ascending
    output_count: int = 1  # the outputs that are compiled along with it, itself included
    as_clauses: "Problem | None" = None  # the same problem, if its gates were recovered from clauses
    form: Factored | None = None  # of the function, if it was read as one

    @property
    def width(self) -> int:
        return len(self.support)

    @property
    def has_hidden(self) -> bool:
        return self.graph.inputs > self.width

    @property
    def has_dont_cares(self) -> bool:
        return self.must != self.may

    @property
    def is_cnf(self) -> bool:
        """Or nearly one: XOR clauses are gates, and so are the literals that many long clauses share."""
        return self.form is None and (
            self.as_clauses is not None
            or self.circuit.gates < self.circuit.clauses
            or self.circuit.is_clausal
        )

    @cached_property
    def circuit(self) -> Circuit:
        """Of `must`."""
        return Circuit(self.graph, self.must, self.width)

    @cached_property
    def bounds(self) -> tuple[Circuit, Circuit]:
        """Of `must` and `may`."""
        may = Circuit(self.graph, self.may, self.width) if self.has_dont_cares else self.circuit
        return self.circuit, may

    def __reduce__(self) -> tuple[object, ...]:
        """A worker makes the circuits anew."""
        return Problem, tuple(getattr(self, field.name) for field in fields(self))

    def without_dont_cares(self) -> "Problem":
        return replace(self, may=self.must) if self.has_dont_cares else self

    def complement(self) -> "Problem":
        """Only for a problem with nothing hidden."""
        return replace(self, must=self.may ^ 1, may=self.must ^ 1, as_clauses=None, form=None)

    def in_polarity(self, is_negated: bool) -> "Problem":
        return self.complement() if is_negated else self

    def from_cubes(self, cubes: Cubes) -> "Problem":
        """The function that `cubes` cover, over the same inputs."""
        graph = Graph(self.width)
        root = graph.sum_of(cubes, [graph.input(k) for k in range(self.width)])
        return replace(self, graph=graph, must=root, may=root, as_clauses=None, form=None)
