"""Two ways for time to pass in a pair of machines: by cycles, and by events.

In a cycle the outputs are read, and then all clocks have their edge together. That is the shorter way to a
trace, but it has no meaning for some machines, and leaves out some runs of others. Events are what a
simulator has: inputs change, the clocks among them, and the registers respond in delta cycles until stable.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kc.equivalence.model_checking.systems import System, with_default
from kc.equivalence.ports import Interval, miter_halves, miter_of
from kc.equivalence.sequential.product import Product, Register
from kc.logic.netlist import FALSE
from kc.native._core import Graph, SweepMode
from kc.solvers.target import embed

MOST_DELTA_CYCLES = 40  # after one change of the inputs; a ripple counter takes one for each bit
MOST_EVENT_GATES = 1_000_000  # of all the delta cycles of a step; simulating more would take minutes

Watched = Sequence[tuple[int, int]]  # pairs of edges that should not differ


class Events(NamedTuple):
    """In each step of the system the groups of inputs change in turn: first data, and last the clocks."""

    system: System
    groups: list[list[int]]
    held: dict[int, int]  # for each input after the first group, the state that keeps its last value


def x_input(product: Product) -> int:
    """Both systems have the variables of the product, and then this one, which stands for a don't-care."""
    return product.graph.inputs


def why_not_cycles(product: Product, registers: Sequence[Register]) -> str | None:
    """Why a cycle has no meaning, if it has none."""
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
    if clocks := read & idle_clocks(product, registers).keys():
        return f"the clock {product.inputs[min(clocks)]} is also data"
    return None


def idle_clocks(product: Product, registers: Sequence[Register]) -> dict[int, int]:
    """Each input that is a clock, with its value before the edge."""
    triggers = (register.timing.trigger for register in registers if register.timing.is_flip_flop)
    return {edge // 2 - 1: edge & 1 for edge in triggers if edge and 0 < edge // 2 <= len(product.inputs)}


def is_synchronous(product: Product, registers: Sequence[Register]) -> bool:
    """Whether cycles model every run: one clock, which no output reads, and no asynchronous control."""
    clocks = idle_clocks(product, registers)
    has_pulses = any(any(register.timing.forced or ()) for register in registers)
    is_shown = not clocks.keys().isdisjoint(product.support(product.output_edges))
    return len(clocks) < 2 and not (why_not_cycles(product, registers) or has_pulses or is_shown)


def has_events(registers: Iterable[Register]) -> bool:
    """Whether each register says which signals make it change."""
    timings = (register.timing for register in registers)
    return all(timing.trigger is not None or (timing.forced and not timing.kind) for timing in timings)


def by_cycles(product: Product, registers: Sequence[Register], watched: Watched = ()) -> System:
    graph, idle = Graph(product.graph.inputs + 1), idle_clocks(product, registers)
    values = [idle.get(variable, graph.input(variable)) for variable in range(product.graph.inputs)]
    image, undefined = embed(graph, product.graph, values), graph.input(x_input(product))
    steps = {one.variable: with_default(graph, one.next.mapped(image), undefined) for one in registers}
    miters = (miter_of(graph, list(map(image, (a, a, b, b)))) for a, b in watched)
    return _system(product, registers, graph, values, steps)._replace(watched=tuple(miters))


def by_events(product: Product, registers: Sequence[Register]) -> Events | None:
    """None unless the registers are proved to settle, in few enough delta cycles."""
    groups = _groups(product, registers)
    controls = [port for group in groups[1:] for port in group]
    held = {port: state for state, port in enumerate(controls, x_input(product) + 1)}
    graph = Graph(product.graph.inputs + 1 + len(held))
    values = [graph.input(held.get(variable, variable)) for variable in range(product.graph.inputs)]
    deltas = _DeltaCycles(product, registers, graph)
    for group in groups:
        for port in group:
            values[port] = graph.input(port)
        if not deltas.settle(values):
            return None
    steps = {register.variable: values[register.variable] for register in registers}
    steps |= {state: graph.input(port) for port, state in held.items()}
    return Events(_system(product, registers, graph, values, steps), groups, held)


def _system(
    product: Product,
    registers: Iterable[Register],
    graph: Graph,
    values: Sequence[int],
    steps: dict[int, int],
) -> System:
    """It is bad where outputs differ at these values of the product's variables."""
    images = graph.graft(product.graph, values, product.output_edges)
    causes = [edge for at in range(0, len(images), 4) for edge in miter_halves(graph, images[at : at + 4])]
    start = {register.variable: register.initial for register in registers if register.initial is not None}
    return System(graph, steps, start, graph.any_of(causes), causes=tuple(causes))


def _groups(product: Product, registers: Sequence[Register]) -> list[list[int]]:
    """Data, the enables of latches, the enables of clocks, and the clocks. So no two of those race."""
    ranks = dict.fromkeys(range(len(product.inputs)), 0)
    for rank, is_flip_flop in (1, False), (2, True):
        timings = (one.timing for one in registers if one.timing.is_flip_flop == is_flip_flop)
        read = product.support(timing.trigger or FALSE for timing in timings)
        ranks |= {variable: rank for variable in read if variable in ranks}
    ranks |= dict.fromkeys(idle_clocks(product, registers), 3)
    data, *others = ([port for port in ranks if ranks[port] == rank] for rank in range(4))
    return [data, *filter(None, others)]


class _DeltaCycles:
    """In each, a register updates if its clock has risen since the last, or it is transparent or forced."""

    def __init__(self, product: Product, registers: Sequence[Register], graph: Graph) -> None:
        self.registers, self.graph, self.checker = registers, graph, product.checker
        self.undefined = graph.input(x_input(product))
        edges = [
            edge
            for one in registers
            for edge in (*one.next, one.timing.trigger or FALSE, *(one.timing.forced or (FALSE, FALSE)))
        ]
        self.logic, self.support, self.roots = product.graph.cone(edges)
        self.clocks: list[int] | None = None  # in the delta cycle before

    def settle(self, values: list[int]) -> bool:
        """Bring the registers among `values`, the edges for the product's variables, to a fixed point."""
        for _ in range(MOST_DELTA_CYCLES):
            if len(self.graph) > MOST_EVENT_GATES:
                break
            states = self._advance(values)
            changes = [self.graph.differ(values[variable], edge) for variable, edge in states.items()]
            if not self.checker.sweep(
                self.graph, [self.graph.any_of(changes)], SweepMode.FIRST_WITNESS
            ).unproved:
                return True
            for variable, edge in states.items():
                values[variable] = edge
        return False

    def _advance(self, values: Sequence[int]) -> dict[int, int]:
        graph, states = self.graph, {}
        images = graph.graft(self.logic, [values[variable] for variable in self.support], self.roots)
        clocks = images[2::5]
        for k, (register, before) in enumerate(zip(self.registers, self.clocks or clocks, strict=True)):
            must, may, clock, to_zero, to_one = images[5 * k : 5 * k + 5]
            acts = graph.conjoin(clock, before ^ 1) if register.timing.is_flip_flop else clock
            acts = graph.any_of([acts, to_zero, to_one])
            data = with_default(graph, Interval(must, may), self.undefined)
            states[register.variable] = graph.choose(acts, data, values[register.variable])
        self.clocks = clocks
        return states
