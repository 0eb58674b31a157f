"""The search for inputs that make two machines differ, cycle by cycle from their initial state.

A register of no stated start is unknown until the inputs set it, as by a reset, and so is one that took an
undefined value. Only known values can differ. So a trace holds however the machines power up.
"""

from collections.abc import Iterator, Sequence
from random import Random

from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Goal, Graph
from kc.proof.product import Product, Register, Span
from kc.proof.questions import Judge, Values
from kc.proof.sweep import PATTERNS, Simulation

DEFAULT_CYCLES = 32  # enough for a reset and a short transaction on a bus
MOST_UNROLLED_GATES = 400_000  # unless the user names the cycles; a few seconds of sweeping
UNROLLED_STEPS = 100_000_000  # likewise; after about a second on one depth, no further round begins
QUIET_HALVINGS = 6  # a quiet input leaves its level once in 2^6 cycles, so most runs see no second reset

Stimulus = list[Values]  # the product's inputs in each cycle
Watched = Sequence[tuple[Span, Span]]  # pairs of signals that should not differ


def obstacle(product: Product, registers: Sequence[Register]) -> str | None:
    """Why the registers cannot all take their next states at once, if they cannot."""
    edges: set[tuple[object, str | None]] = set()
    for register in registers:
        timing = register.timing
        if not timing.is_flip_flop:
            return f"{register.name} is no edge-triggered flip-flop"
        if timing.trigger is None:
            clock: object = timing.latch.clock
            is_from_logic = bool(timing.latch.kind and not clock)
        else:
            clock = timing.trigger // 2 - 1
            is_from_logic = clock not in range(len(product.inputs))
        if is_from_logic:
            return f"the clock of {register.name} comes from logic"
        edges.add((clock, timing.kind or "re"))
    if len(edges) > len(dict(edges)):
        return "registers act on both edges of a clock"
    read = set(product.support(edge for register in registers for edge in register.next))
    if clocks := read & resting_clocks(product, registers).keys():
        return f"the clock {product.inputs[min(clocks)]} is also data"
    return None


def resting_clocks(product: Product, registers: Sequence[Register]) -> dict[int, int]:
    """Each input that is a clock, with its value before the edge."""
    triggers = (register.timing.trigger for register in registers)
    return {edge // 2 - 1: edge & 1 for edge in triggers if edge and 0 < edge // 2 <= len(product.inputs)}


class Unrolling:
    """One cycle as a graph. Each signal has two rails: where it is known to be 1, and where to be 0."""

    def __init__(self, product: Product, registers: Sequence[Register], judge: Judge) -> None:
        self.registers, self.judge = registers, judge
        self.ports = len(product.inputs)
        self.clocks = resting_clocks(product, registers)
        self.graph = graph = Graph(self.ports + 2 * len(registers))
        self.rails = rails = [FALSE, TRUE] + [FALSE] * 2 * product.graph.inputs  # by edge of the product
        for port in range(self.ports):
            value = self.clocks.get(port, graph.input(port))
            rails[2 * port + 2 : 2 * port + 4] = value, value ^ 1
        for index, register in enumerate(registers):
            first = self.ports + 2 * index
            rails[register.state : register.state + 2] = graph.input(first), graph.input(first + 1)
        for a, b in product.gates:
            rails += graph.conjoin(rails[a], rails[b]), graph.disjoin(rails[a ^ 1], rails[b ^ 1])
        self.start = [int(register.initial == value) for register in registers for value in (1, 0)]
        self.next = [rail for register in registers for rail in self._known(register.next)]

    def simulate(self, watched: Watched, cycles: int) -> Stimulus | None:
        """The shortest of many random runs in which a pair differs."""
        differs = self.graph.any_of(list(map(self._differing, watched)))
        history: list[Sequence[int]] = []
        for simulation in self._random_runs(cycles):
            history.append(simulation.inputs[: self.ports])
            if runs := simulation.value(differs):
                run = runs.bit_length() - 1
                return [self._at_rest([bits >> run & 1 for bits in inputs]) for inputs in history]
        return None

    def straying(self, watched: Watched) -> set[int]:
        """The indices of the pairs that differ in any of those runs."""
        miters = list(map(self._differing, watched))
        runs = self._random_runs(DEFAULT_CYCLES)
        return {index for simulation in runs for index, miter in enumerate(miters) if simulation.value(miter)}

    def solve(self, watched: Watched, cycles: int, is_thorough: bool) -> tuple[Stimulus | None, int]:
        """Bounded model checking, which stops where the cycles become hard unless it `is_thorough`.

        Also returns the number of cycles in which no pair can differ.
        """
        differs = self.graph.any_of(list(map(self._differing, watched)))
        step = self.graph.cone([differs, *self.next])
        cleared = 0
        while cleared <= cycles:
            self.judge.announce("looking for a trace", f"{cleared:,} cycles ruled out")
            depth = min(max(1, 2 * cleared), cycles + 1)
            graph, misses = self._unrolled(*step, depth)
            root = graph.any_of(misses[cleared:])
            if is_thorough:
                point = self.judge.witness(graph, root)
            elif len(graph) > MOST_UNROLLED_GATES:
                break
            else:
                survey = self.judge.survey(graph, [root], Goal.FIRST_WITNESS, UNROLLED_STEPS)
                if survey.open and not survey.points:
                    break
                point = next(iter(survey.points), None)
            if point is not None:
                return [
                    self._at_rest(point[k * self.ports : (k + 1) * self.ports]) for k in range(depth)
                ], cleared
            cleared = depth
        return None, cleared

    def settled(self, wanted: set[Register]) -> dict[Register, int]:
        """Values that these registers hold together, in the first cycle where a run has set the most."""
        best: dict[Register, int] = {}
        for simulation in self._random_runs(DEFAULT_CYCLES):
            rails = simulation.inputs[self.ports :]
            runs, known = simulation.ones, {}
            for register, ones, zeros in zip(self.registers, rails[::2], rails[1::2], strict=True):
                if register in wanted and runs & (ones | zeros):
                    runs &= ones | zeros
                    known[register] = ones
            if len(known) > len(best):
                best = {register: ones >> runs.bit_length() - 1 & 1 for register, ones in known.items()}
            if len(best) == len(wanted):
                break
        return best

    def _known(self, span: Span) -> tuple[int, int]:
        return self.rails[span.must], self.rails[span.may ^ 1]

    def _differing(self, pair: tuple[Span, Span]) -> int:
        (one, zero), (other_one, other_zero) = map(self._known, pair)
        return self.graph.disjoin(self.graph.conjoin(one, other_zero), self.graph.conjoin(zero, other_one))

    def _at_rest(self, values: Values) -> Values:
        return [self.clocks.get(port, value) for port, value in enumerate(values)]

    def _unrolled(
        self, step: Graph, support: list[int], roots: list[int], depth: int
    ) -> tuple[Graph, list[int]]:
        """A copy of the step for each cycle, and the edge for a difference in each."""
        graph, state, misses = Graph(depth * self.ports), self.start, []
        for cycle in range(depth):
            self.judge.budget.check()
            inputs = [*(graph.input(cycle * self.ports + port) for port in range(self.ports)), *state]
            differs, *state = graph.graft(step, [inputs[variable] for variable in support], roots)
            misses.append(differs)
        return graph, misses

    def _random_runs(self, cycles: int) -> Iterator[Simulation]:
        """In each run half of the inputs are quiet. Like a reset, they act at first and then seldom."""
        random, gates, ones = Random(0), self.graph.gates(), (1 << PATTERNS) - 1

        def coins(halvings: int = 1) -> int:
            return coins(halvings - 1) & random.getrandbits(PATTERNS) if halvings else ones

        habits = [(coins(), coins()) for _ in range(self.ports)]
        state = [ones * rail for rail in self.start]
        for cycle in range(cycles + 1):
            self.judge.announce("simulating", f"cycle {cycle:,}")
            halvings = QUIET_HALVINGS if cycle else 0
            inputs = [quiet & (level ^ coins(halvings)) | ~quiet & coins() for quiet, level in habits]
            simulation = Simulation(gates, inputs + state, PATTERNS)
            yield simulation
            state = list(map(simulation.value, self.next))
