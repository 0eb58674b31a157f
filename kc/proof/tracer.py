"""The traces that a comparison of machines asks for: to outputs that differ, and to namesakes that do."""

from collections.abc import Sequence
from dataclasses import replace

from kc.logic.netlist import FALSE
from kc.proof.buses import bus_of
from kc.proof.namesakes import OF_THE_SECOND, namesakes
from kc.proof.product import Product, Register, Span
from kc.proof.questions import Judge
from kc.proof.replay import Probes, Signal, output_probes, replay
from kc.proof.ties import Tie, registers_of
from kc.proof.unrolling import DEFAULT_CYCLES, Stimulus, Unrolling, obstacle
from kc.proof.verdict import Trace
from kc.words import plural


class Tracer:
    """`named` are the ties by name of all registers that matter. `cycles` is the user's, or None."""

    def __init__(self, product: Product, named: Sequence[Tie], cycles: int | None, judge: Judge) -> None:
        self.product, self.named = product, named
        self.cycles, self.is_thorough = DEFAULT_CYCLES if cycles is None else cycles, cycles is not None
        self.registers = registers_of(named)
        self.obstacle = obstacle(product, self.registers)
        self.unrolling = Unrolling(product, self.registers, judge)
        self.outputs = list(product.outputs.values())
        self.cleared = 0  # the cycles in which no output can differ

    @property
    def is_finished(self) -> bool:
        return self.cleared > self.cycles

    def outcome(self) -> str:
        """Of a search that has found no output to differ."""
        if self.obstacle:
            return f"no trace is sought, since {self.obstacle}"
        return f"no trace differs in the first {plural(self.cleared, 'cycle')}; --cycles N looks further"

    def simulate_outputs(self) -> Trace | None:
        stimulus = None if self.obstacle else self.unrolling.simulate(self.outputs, self.cycles)
        return self._replayed(output_probes(self.product), stimulus)

    def solve_outputs(self) -> Trace | None:
        if self.obstacle:
            return None
        stimulus, self.cleared = self.unrolling.solve(self.outputs, self.cycles, self.is_thorough)
        return self._replayed(output_probes(self.product), stimulus)

    def parting(self) -> tuple[Trace | None, set[str]]:
        """A trace on which namesakes part ways, and the buses of all those that were seen to."""
        probes, watched = self._namesakes()
        names = list(probes)
        strays = [names[index] for index in self.unrolling.straying(watched)]
        trace = None
        if watched and not self.obstacle:
            stimulus = self.unrolling.simulate(watched, self.cycles) if strays else None
            cycles = min(self.cycles, DEFAULT_CYCLES)
            trace = self._replayed(probes, stimulus or self.unrolling.solve(watched, cycles, False)[0])
        if trace:
            trace = replace(trace, reaches_outputs=False)
            strays += trace.failing
        return trace, {bus_of(name.removesuffix(OF_THE_SECOND)) for name in strays}

    def starts(self, ties: Sequence[Tie]) -> dict[Tie, int]:
        """A start for each tie: the one that a file states, or else one that a reset gives, or else 0."""
        unstated = {tie: tie.members[0] for tie in ties if tie.start is None}
        settled = self.unrolling.settled({member.register for member in unstated.values()})
        guesses = {
            tie: settled.get(register, 0) ^ inverted for tie, (register, inverted, _) in unstated.items()
        }
        return {tie: guesses.get(tie, tie.start or 0) for tie in ties}

    def _namesakes(self) -> tuple[Probes, list[tuple[Span, Span]]]:
        """Each pair as signals of the netlists, and as signals of the product."""
        product, pairs = self.product, {}
        inputs = [
            {place: netlist.graph.input(variable) for variable, place in enumerate(places)}
            for netlist, places in zip(product.sides, product.variables, strict=True)
        ]

        def state(register: Register) -> tuple[Signal, int]:
            return Signal(register.side, inputs[register.side][register.variable]), register.state

        for ours, theirs in namesakes(self.named):
            name = theirs.name + OF_THE_SECOND if ours.name in pairs else ours.name
            pairs[name] = state(ours), state(theirs)
        for tie in filter(lambda tie: tie.wire, self.named):
            register = tie.members[0].register
            other = 1 - register.side
            wire = Signal(other, product.sides[other].wires[tie.wire]), tie.value or FALSE
            pairs[register.name] = (state(register), wire) if other else (wire, state(register))
        probes = {name: (ours, theirs) for name, ((ours, _), (theirs, _)) in pairs.items()}
        return probes, [(Span(ours, ours), Span(theirs, theirs)) for (_, ours), (_, theirs) in pairs.values()]

    def _replayed(self, probes: Probes, stimulus: Stimulus | None) -> Trace | None:
        return None if stimulus is None else replay(self.product, self.registers, probes, stimulus)
