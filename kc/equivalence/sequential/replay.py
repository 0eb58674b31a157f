"""A trace or a counterexample is shown only once it has been played on the two netlists as they were read.

A trace is played on 0, 1 and unknown. A register that is given no start is unknown until the inputs set it.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from kc.equivalence.checker import Values
from kc.equivalence.ports import Signal, miter_of, signals_of
from kc.equivalence.sequential.classes import Obligation, ReducedProduct
from kc.equivalence.sequential.clocking import MOST_DELTA_CYCLES
from kc.equivalence.sequential.product import Product
from kc.equivalence.vcd import LogicValue, Waves
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Graph
from kc.solvers.target import embed
from kc.solvers.ternary import HIGH, LOW, UNKNOWN, Evaluation, bit_of, level_of

Probes = dict[str, tuple[Signal, Signal]]  # the pairs that should not differ, each in its side's own graph


class Stimulus(NamedTuple):
    """By the variables of the product."""

    inputs: Sequence[Sequence[int | None]]  # in each cycle, or each step between events
    start: Mapping[int, int]  # for some registers that have no initial value


class Replay(NamedTuple):
    last: int  # the first cycle or step in which probes differ
    failing: dict[str, tuple[LogicValue, LogicValue]]
    waves: tuple[Waves, Waves]
    reasons: list[set[int]]  # for each cycle, the variables that are enough for that


class _Simulator:
    """One side."""

    def __init__(self, product: Product, side: int, stimulus: Stimulus) -> None:
        netlist, self.places = product.sides[side], product.variables[side]
        index_of = {name: index for index, name in enumerate(netlist.variables)}
        self.gates, self.signals = netlist.graph.gates(), signals_of(netlist)
        self.drivers = {
            index_of[latch.state]: self.signals.pop(latch.next_state) for latch in netlist.latches
        }
        self.timings = {index_of[state]: timing for state, timing in product.timings[side].items()}
        states = {
            latch.state: Signal(netlist.graph.input(index_of[latch.state])) for latch in netlist.latches
        }
        self.signals = states | self.signals
        self.state = {
            k: level_of(stimulus.start.get(self.places[k], timing.latch.initial))
            for k, timing in self.timings.items()
        }
        self.clocks: dict[int, int] = {}  # their levels in the last delta cycle
        self.history: list[Evaluation] = []

    def cycle(self, inputs: Sequence[int | None]) -> None:
        self.history.append(evaluation := self._evaluated(inputs))
        self.state = {variable: self._data(variable, evaluation) for variable in self.state}

    def events(self, inputs: Sequence[int | None]) -> None:
        """Registers that never settle are unknown from then on."""
        for round in range(MOST_DELTA_CYCLES + len(self.state) + 1):
            evaluation = self._evaluated(inputs)
            moved = {
                k: level for k in self.state if (level := self._after_round(k, evaluation)) != self.state[k]
            }
            if not moved:
                break
            self.state |= moved if round < MOST_DELTA_CYCLES else dict.fromkeys(moved, UNKNOWN)
        self.history.append(evaluation)

    def shown(self, signal: Signal, cycle: int) -> LogicValue:
        return signal.shown(lambda edge: bit_of(self.history[cycle].level(edge)))

    def waves(self) -> Waves:
        cycles = range(len(self.history))
        return {name: tuple(self.shown(signal, k) for k in cycles) for name, signal in self.signals.items()}

    def add_reasons(self, signals: Iterable[Signal], reasons: list[set[int]]) -> None:
        """For each cycle, add the variables that give the signals their levels in the last one."""
        for cycle in reversed(range(len(reasons))):
            evaluation = self.history[cycle]
            edges = (edge for signal in signals for edge in signal.edges if evaluation.level(edge) != UNKNOWN)
            needed = evaluation.reasons(edges)
            reasons[cycle].update(self.places[variable] for variable in needed)
            signals = [self.drivers[variable] for variable in sorted(needed & self.drivers.keys())]

    def _evaluated(self, inputs: Sequence[int | None]) -> Evaluation:
        state = self.state
        return Evaluation(
            self.gates,
            [state[k] if k in state else level_of(inputs[place]) for k, place in enumerate(self.places)],
        )

    def _data(self, variable: int, evaluation: Evaluation) -> int:
        driver = self.drivers[variable]
        return evaluation.level(driver.function) if evaluation.level(driver.dont_care) == LOW else UNKNOWN

    def _after_round(self, variable: int, evaluation: Evaluation) -> int:
        timing, held, data = self.timings[variable], self.state[variable], self._data(variable, evaluation)
        acts = clock = evaluation.level(timing.trigger or FALSE)
        if timing.is_flip_flop:
            acts = min(clock, HIGH - self.clocks[variable]) if variable in self.clocks else LOW
            self.clocks[variable] = clock
        acts = max([acts, *map(evaluation.level, timing.forced or ())])
        return {LOW: held, HIGH: data}.get(acts, held if held == data else UNKNOWN)


def output_probes(product: Product) -> Probes:
    ours, theirs = map(signals_of, product.sides)
    return {name: (ours[name], theirs[partner]) for name, partner in product.partners.items()}


def replay(product: Product, probes: Probes, stimulus: Stimulus, is_by_events: bool) -> Replay | None:
    """Up to the first cycle or step in which a pair of probes differs. None if there is none."""
    simulators = _Simulator(product, 0, stimulus), _Simulator(product, 1, stimulus)
    for last, inputs in enumerate(stimulus.inputs):
        for simulator in simulators:
            (simulator.events if is_by_events else simulator.cycle)(inputs)
        shown = {
            name: (simulators[0].shown(ours, last), simulators[1].shown(theirs, last))
            for name, (ours, theirs) in probes.items()
        }
        if failing := {name: pair for name, pair in shown.items() if None not in pair and pair[0] != pair[1]}:
            break
    else:
        return None
    reasons = [set(range(product.graph.inputs)) if is_by_events else set() for _ in range(last + 1)]
    for side, simulator in enumerate(simulators if not is_by_events else ()):
        simulator.add_reasons([probes[name][side] for name in failing], reasons)
    return Replay(last, failing, (simulators[0].waves(), simulators[1].waves()), reasons)


def replay_step(reduced: ReducedProduct, obligations: Sequence[Obligation], point: Values) -> None:
    """Check that the netlists themselves confirm the first obligation that fails at this point."""
    product, graph = reduced.product, reduced.graph
    fails = Graph(0).graft(graph, point, [miter_of(graph, obligation.pair) for obligation in obligations])
    obligation = obligations[fails.index(TRUE)]
    values = Graph(0).graft(graph, point, reduced.values)

    def value(side: int, name: str, is_inverted: int = 0) -> LogicValue:
        netlist = product.sides[side]
        image = embed(Graph(0), netlist.graph, [values[k] for k in product.variables[side]])
        shown = signals_of(netlist)[name].shown(image)
        return shown ^ is_inverted if isinstance(shown, int) else shown

    if obligation.cls is None:
        seen = {value(0, obligation.name), value(1, product.partners[obligation.name])}
    else:
        seen = (
            set() if obligation.cls.value is None else set(Graph(0).graft(graph, point, [obligation.pair[0]]))
        )
        for register, is_inverted, _ in obligation.cls.members:
            seen.add(value(register.side, register.timing.latch.next_state, is_inverted))
    if len(seen - {None}) < 2:
        raise AssertionError(f"the counterexample for {obligation.name} does not tell the sides apart")
