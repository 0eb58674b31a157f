"""One output, cut out of its netlist."""

from dataclasses import dataclass, replace

from kc.native._core import Circuit, Cubes, Graph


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
    siblings: int = 1  # the outputs that are compiled along with it, itself included

    @property
    def width(self) -> int:
        return len(self.support)

    @property
    def has_hidden(self) -> bool:
        return self.graph.inputs > self.width

    @property
    def has_dont_cares(self) -> bool:
        return self.must != self.may

    def circuit(self) -> Circuit:
        return Circuit(self.graph, self.must, self.width)

    def bounds(self) -> tuple[Circuit, Circuit]:
        must = self.circuit()
        return must, Circuit(self.graph, self.may, self.width) if self.has_dont_cares else must

    def without_dont_cares(self) -> "Problem":
        return replace(self, may=self.must)

    def complement(self) -> "Problem":
        """Only for a problem with nothing hidden."""
        return replace(self, must=self.may ^ 1, may=self.must ^ 1)

    def restated(self, cubes: Cubes) -> "Problem":
        """The function that `cubes` cover, over the same inputs."""
        graph = Graph(self.width)
        root = graph.sum_of(cubes, [graph.input(k) for k in range(self.width)])
        return replace(self, graph=graph, must=root, may=root)
