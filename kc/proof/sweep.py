"""Random simulation, and SAT sweeping: gates that simulate alike are proved equal and merged."""

from collections.abc import Sequence
from random import Random

from kc.native._core import Graph
from kc.proof.effort import Outgrown
from kc.proof.sat import Prover
from kc.proof.target import Point

PATTERNS = 1024
PAIR_CONFLICTS = 1000  # for each unit of effort, as are the failures
FAILURES = 2000
NEIGHBOURS = 15  # of each counterexample, which tell more gates apart than it does alone
GATES_FOR_EACH_PENDING = 4000  # a larger graph collects more counterexamples before it is simulated again


class Simulation:
    """The value of each node at many points, a bit for each."""

    def __init__(self, gates: Sequence[Sequence[int]], inputs: Sequence[int], patterns: int) -> None:
        self.inputs, self.ones = inputs, (1 << patterns) - 1
        self.values = values = [0, *inputs]
        ones = self.ones
        for a, b in gates:
            left, right = values[a >> 1], values[b >> 1]
            values.append((left ^ ones if a & 1 else left) & (right ^ ones if b & 1 else right))

    @classmethod
    def at_random(cls, graph: Graph) -> "Simulation":
        random = Random(0)
        return cls(graph.gates(), [random.getrandbits(PATTERNS) for _ in range(graph.inputs)], PATTERNS)

    def value(self, edge: int) -> int:
        return self.values[edge >> 1] ^ self.ones if edge & 1 else self.values[edge >> 1]

    def point(self, pattern: int) -> Point:
        return {index: bool(bits >> pattern & 1) for index, bits in enumerate(self.inputs)}


class _Classes:
    """Nodes that no pattern has told apart. Each is taken with the sign that makes it 0 at the first."""

    def __init__(self, graph: Graph) -> None:
        self.gates, self.width, self.random = graph.gates(), graph.inputs, Random(0)
        simulation = Simulation.at_random(graph)
        self.edges = [2 * node + (bits & 1) for node, bits in enumerate(simulation.values)]
        self.leaders = [0] * len(self.edges)  # for each node, the edge of the first in its class
        self.pending: list[Point] = []
        self._refine(simulation)

    def tell_apart(self, point: Point) -> None:
        self.pending.append(point)
        if len(self.pending) * GATES_FOR_EACH_PENDING < len(self.gates):
            return
        inputs, block = [0] * self.width, NEIGHBOURS + 1
        for point in self.pending:
            inputs = [
                (bits << block) | point[index] * ((1 << block) - 1) for index, bits in enumerate(inputs)
            ]
            for pattern in range(NEIGHBOURS):
                inputs[self.random.randrange(self.width)] ^= 1 << pattern
        self._refine(Simulation(self.gates, inputs, block * len(self.pending)))
        self.pending.clear()

    def _refine(self, simulation: Simulation) -> None:
        first: dict[tuple[int, int], int] = {}
        keys = zip(self.leaders, map(simulation.value, self.edges), strict=True)
        self.leaders = list(map(first.setdefault, keys, self.edges))


def sweep(graph: Graph, roots: Sequence[int], effort: int) -> tuple[Graph, list[int]]:
    """A graph with the same inputs and no more gates, and the same functions as `roots` in it."""
    classes, failures = _Classes(graph), effort * FAILURES
    prover = Prover(Graph(graph.inputs), frozenset(), 0)
    images = [2 * node for node in range(graph.inputs + 1)]

    def image(edge: int) -> int:
        return images[edge >> 1] ^ edge & 1

    for node, (a, b) in enumerate(classes.gates, graph.inputs + 1):
        images.append(prover.conjoin(image(a), image(b)))
        edge, tried = classes.edges[node], None
        while failures and tried != (leader := classes.leaders[node]) and image(leader) != image(edge):
            tried = leader
            prover.allow(effort * PAIR_CONFLICTS)
            try:
                x, y = prover.literal(image(edge)), prover.literal(image(leader))
                point = prover.find([x, -y]) or prover.find([-x, y])
            except Outgrown:
                failures -= 1
                break
            if point is None:
                images[node] = image(leader) ^ edge & 1
            else:
                failures -= 1
                classes.tell_apart(point)
    return prover.graph, [image(root) for root in roots]
