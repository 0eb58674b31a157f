"""A trace or a counterexample is shown only once it has been played on the two netlists as they were read."""

from collections.abc import Sequence
from typing import NamedTuple

from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Graph
from kc.proof.miter import differing
from kc.proof.product import Product, Register
from kc.proof.questions import Values
from kc.proof.ternary import HIGH, LOW, UNKNOWN, Evaluation, bit_of, level_of
from kc.proof.ties import Claim, Tied
from kc.proof.unrolling import Stimulus, resting_clocks
from kc.proof.verdict import Trace


class Signal(NamedTuple):
    """Edges of one side's own graph."""

    side: int
    function: int
    dont_care: int = FALSE


Probes = dict[str, tuple[Signal, Signal]]  # the pairs that should not differ, by name


class _Run:
    """One side, cycle by cycle."""

    def __init__(self, product: Product, side: int, stimulus: Stimulus) -> None:
        netlist, self.places = product.sides[side], product.variables[side]
        gates = netlist.graph.gates()
        index_of = {name: index for index, name in enumerate(netlist.variables)}
        self.signals = {name: Signal(side, *edges) for name, *edges in netlist.functions}
        self.drivers = {
            index_of[latch.state]: self.signals.pop(latch.next_state) for latch in netlist.latches
        }
        self.states = {
            latch.state: Signal(side, netlist.graph.input(index_of[latch.state])) for latch in netlist.latches
        }
        self.cycles: list[Evaluation] = []
        state = {index_of[latch.state]: level_of(latch.initial) for latch in netlist.latches}
        for cycle, values in enumerate(stimulus):
            levels = [
                state[k] if k in state else level_of(values[place]) for k, place in enumerate(self.places)
            ]
            self.cycles.append(Evaluation(gates, levels))
            state = {variable: self.level(driver, cycle) for variable, driver in self.drivers.items()}

    def level(self, signal: Signal, cycle: int) -> int:
        evaluation = self.cycles[cycle]
        return evaluation.level(signal.function) if evaluation.level(signal.dont_care) == LOW else UNKNOWN

    def waves(self, signals: dict[str, Signal], last: int) -> dict[str, tuple[int | None, ...]]:
        return {
            name: tuple(bit_of(self.level(signal, cycle)) for cycle in range(last + 1))
            for name, signal in signals.items()
        }

    def add_reasons(self, signals: Sequence[Signal], reasons: list[set[int]]) -> None:
        """For each cycle, add the ports that give the signals their levels in the last one."""
        for cycle in reversed(range(len(reasons))):
            needed = self.cycles[cycle].reasons(edge for _, *edges in signals for edge in edges)
            reasons[cycle].update(self.places[variable] for variable in needed - self.drivers.keys())
            signals = [self.drivers[variable] for variable in sorted(needed & self.drivers.keys())]


def output_probes(product: Product) -> Probes:
    ours, theirs = (
        {name: Signal(side, *edges) for name, *edges in netlist.functions}
        for side, netlist in enumerate(product.sides)
    )
    return {name: (ours[name], theirs[partner]) for name, partner in product.partners.items()}


def replay_step(tied: Tied, claims: Sequence[Claim], point: Values) -> None:
    """Check that the netlists themselves bear out the first claim that fails at this point."""
    product, graph = tied.product, tied.graph
    fails = Graph(0).graft(graph, point, [differing(graph, claim.pair) for claim in claims])
    claim = claims[fails.index(TRUE)]
    values = Graph(0).graft(graph, point, tied.values)

    def value(side: int, name: str, is_inverted: int = 0) -> set[int]:
        netlist = product.sides[side]
        _, *edges = netlist.functions[netlist.outputs.index(name)]
        function, dont_care = Graph(0).graft(
            netlist.graph, [values[k] for k in product.variables[side]], edges
        )
        return set() if dont_care else {function ^ is_inverted}

    if claim.tie is None:
        seen = value(0, claim.name) | value(1, product.partners[claim.name])
    else:
        seen = set() if claim.tie.value is None else set(Graph(0).graft(graph, point, [claim.ours.must]))
        for register, is_inverted, _ in claim.tie.members:
            seen |= value(register.side, register.timing.latch.next_state, is_inverted)
    if seen != {0, 1}:
        raise AssertionError(f"the counterexample for {claim.name} does not tell the sides apart")


def replay(product: Product, registers: Sequence[Register], probes: Probes, stimulus: Stimulus) -> Trace:
    """The trace up to the first cycle in which a pair of probes differs."""
    runs = _Run(product, 0, stimulus), _Run(product, 1, stimulus)
    for last in range(len(stimulus)):
        levels = {name: [runs[one.side].level(one, last) for one in pair] for name, pair in probes.items()}
        if failing := {name: pair[0] // HIGH for name, pair in levels.items() if set(pair) == {LOW, HIGH}}:
            break
    else:
        raise AssertionError("the trace does not tell the sides apart")
    reasons: list[set[int]] = [set() for _ in range(last + 1)]
    for side, run in enumerate(runs):
        run.add_reasons(
            [signal for name in failing for signal in probes[name] if signal.side == side], reasons
        )
    names = product.inputs
    ours, theirs = (run.waves(run.states | run.signals, last) for run in runs)
    return Trace(
        inputs=tuple(dict(zip(names, values, strict=True)) for values in stimulus[: last + 1]),
        essential=tuple(
            {names[port]: values[port] for port in sorted(ports)}
            for values, ports in zip(stimulus, reasons, strict=False)
        ),
        failing=failing,
        clocks=tuple(names[port] for port in sorted(resting_clocks(product, registers))),
        waves=(ours, theirs),
    )
