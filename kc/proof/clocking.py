"""Two ways for time to pass in a pair of machines: by cycles, and by events.

In a cycle the outputs are read, and then all clocks have their edge together. That is the shorter way to a
trace, but it has no meaning for some machines, and leaves out some runs of others. Events are what a
simulator has: inputs change, the clocks among them, and the registers respond in rounds until all rest.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kc.logic.netlist import FALSE
from kc.native._core import Graph, SweepMode
from kc.proof.ports import Span, differing, excesses
from kc.proof.product import Product, Register
from kc.proof.questions import Judge
from kc.proof.systems import System, filled

MOST_ROUNDS = 40  # after one change of the inputs; a ripple counter takes one for each bit
MOST_EVENT_GATES = 1_000_000  # of all the rounds of a step; simulating more would take minutes

Watched = Sequence[tuple[Span, Span]]  # pairs of signals that should not differ


class Events(NamedTuple):
    """In each step of the system the groups of inputs change in turn: first data, and last the clocks."""

    system: System
    groups: list[list[int]]
    held: dict[int, int]  # for each input after the first group, the state that keeps its last value


def x_input(product: Product) -> int:
    """Both systems have the variables of the product, and then this one, which stands for a don't-care."""
    return product.graph.inputs


def obstacle(product: Product, registers: Sequence[Register]) -> str | None:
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
    if clocks := read & resting_clocks(product, registers).keys():
        return f"the clock {product.inputs[min(clocks)]} is also data"
    return None


def resting_clocks(product: Product, registers: Sequence[Register]) -> dict[int, int]:
    """Each input that is a clock, with its value before the edge."""
    triggers = (register.timing.trigger for register in registers if register.timing.is_flip_flop)
    return {edge // 2 - 1: edge & 1 for edge in triggers if edge and 0 < edge // 2 <= len(product.inputs)}


def are_cycles_all(product: Product, registers: Sequence[Register]) -> bool:
    """Whether only cycles can happen: one clock, which no output shows, and no asynchronous control."""
    clocks = resting_clocks(product, registers)
    shown = product.support(edge for ours, theirs in product.outputs.values() for edge in (*ours, *theirs))
    has_pulses = any(any(register.timing.forced or ()) for register in registers)
    return (
        not (obstacle(product, registers) or has_pulses)
        and len(clocks) < 2
        and clocks.keys().isdisjoint(shown)
    )


def has_events(registers: Iterable[Register]) -> bool:
    """Whether each register says which signals make it change."""
    timings = (register.timing for register in registers)
    return all(timing.trigger is not None or (timing.forced and not timing.kind) for timing in timings)


def by_cycles(product: Product, registers: Sequence[Register], watched: Watched = ()) -> System:
    graph, resting = Graph(product.graph.inputs + 1), resting_clocks(product, registers)
    values = [resting.get(variable, graph.input(variable)) for variable in range(product.graph.inputs)]
    spans = [*(one.next for one in registers), *(span for pair in watched for span in pair)]
    edges = [edge for span in spans for edge in span]
    image = dict(zip(edges, graph.graft(product.graph, values, edges), strict=True))
    undefined = graph.input(x_input(product))
    steps = {
        one.variable: filled(graph, Span(*map(image.__getitem__, one.next)), undefined) for one in registers
    }
    miters = (differing(graph, [image[edge] for edge in (*ours, *theirs)]) for ours, theirs in watched)
    return _system(product, registers, graph, values, steps)._replace(watched=tuple(miters))


def by_events(product: Product, registers: Sequence[Register], judge: Judge) -> Events | None:
    """None unless the registers are proved to come to rest, in few enough rounds."""
    groups = _groups(product, registers)
    controls = [port for group in groups[1:] for port in group]
    held = {port: state for state, port in enumerate(controls, x_input(product) + 1)}
    graph = Graph(product.graph.inputs + 1 + len(held))
    values = [graph.input(held.get(variable, variable)) for variable in range(product.graph.inputs)]
    rounds = _Rounds(product, registers, graph, judge)
    for group in groups:
        for port in group:
            values[port] = graph.input(port)
        if not rounds.come_to_rest(values):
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
    edges = [edge for ours, theirs in product.outputs.values() for edge in (*ours, *theirs)]
    images = graph.graft(product.graph, values, edges)
    causes = [edge for at in range(0, len(images), 4) for edge in excesses(graph, images[at : at + 4])]
    start = {register.variable: register.initial for register in registers if register.initial is not None}
    return System(graph, steps, start, graph.any_of(causes), causes=tuple(causes))


def _groups(product: Product, registers: Sequence[Register]) -> list[list[int]]:
    """Data, the enables of latches, the enables of clocks, and the clocks. So no two of those race."""
    ranks = dict.fromkeys(range(len(product.inputs)), 0)
    for rank, is_flip_flop in (1, False), (2, True):
        timings = (one.timing for one in registers if one.timing.is_flip_flop == is_flip_flop)
        read = product.support(timing.trigger or FALSE for timing in timings)
        ranks |= {variable: rank for variable in read if variable in ranks}
    ranks |= dict.fromkeys(resting_clocks(product, registers), 3)
    data, *others = ([port for port in ranks if ranks[port] == rank] for rank in range(4))
    return [data, *filter(None, others)]


class _Rounds:
    """In a round, each register acts whose clock has risen since the last, or that is open or forced."""

    def __init__(self, product: Product, registers: Sequence[Register], graph: Graph, judge: Judge) -> None:
        self.registers, self.graph, self.judge = registers, graph, judge
        self.undefined = graph.input(x_input(product))
        edges = [
            edge
            for one in registers
            for edge in (*one.next, one.timing.trigger or FALSE, *(one.timing.forced or (FALSE, FALSE)))
        ]
        self.logic, self.support, self.roots = product.graph.cone(edges)
        self.clocks: list[int] | None = None  # in the round before

    def come_to_rest(self, values: list[int]) -> bool:
        """Bring the registers among `values`, the edges for the product's variables, to their last round."""
        for _ in range(MOST_ROUNDS):
            if len(self.graph) > MOST_EVENT_GATES:
                break
            states = self._round(values)
            changes = [self.graph.differ(values[variable], edge) for variable, edge in states.items()]
            survey = self.judge.survey(self.graph, [self.graph.any_of(changes)], SweepMode.FIRST_WITNESS)
            if not (survey.witnessed or survey.open):
                return True
            for variable, edge in states.items():
                values[variable] = edge
        return False

    def _round(self, values: Sequence[int]) -> dict[int, int]:
        graph, states = self.graph, {}
        images = graph.graft(self.logic, [values[variable] for variable in self.support], self.roots)
        clocks = images[2::5]
        for k, (register, before) in enumerate(zip(self.registers, self.clocks or clocks, strict=True)):
            must, may, clock, to_zero, to_one = images[5 * k : 5 * k + 5]
            acts = graph.conjoin(clock, before ^ 1) if register.timing.is_flip_flop else clock
            acts = graph.any_of([acts, to_zero, to_one])
            data = filled(graph, Span(must, may), self.undefined)
            states[register.variable] = graph.choose(acts, data, values[register.variable])
        self.clocks = clocks
        return states
