"""The search for counterexample traces: to outputs that differ, or to matched registers that do.

The specification's registers with no initial value start unknown, and only its known values count. So a trace
holds however the specification powers up. For the implementation, kc may choose the start and each x.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

from kc.equivalence.buses import bus_of
from kc.equivalence.model_checking.bmc import Run, bounded_check, random_runs, simulate
from kc.equivalence.model_checking.systems import System, three_valued
from kc.equivalence.ports import Signal
from kc.equivalence.sequential import clocking
from kc.equivalence.sequential.classes import Classes, registers_of
from kc.equivalence.sequential.clocking import Events
from kc.equivalence.sequential.name_matching import matched_pairs
from kc.equivalence.sequential.product import Product, Register
from kc.equivalence.sequential.replay import Probes, Replay, Stimulus, output_probes, replay
from kc.equivalence.specification import OF_THE_SECOND, SIDES
from kc.equivalence.verdict import Trace
from kc.logic.netlist import FALSE
from kc.words import plural

DEFAULT_CYCLES = 32  # enough for a reset and a short transaction on a bus
STEPS_IN_A_CYCLE = 2  # of events: a clock rises in one and falls in the next
# The last search, once no proof is found. It reaches the end of an 11-bit counter in a small design.
MOST_CYCLES = 2_500
MOST_SIMULATED_GATES = 20_000_000  # over all its cycles; a few seconds
MOST_GATES_OF_EVENTS = 4_000_000  # likewise, in the first search; about a second


@dataclass
class _Model:
    """The product by cycles or by events, as a two-valued and as a three-valued system."""

    binary: System
    events: Events | None
    ternary: System  # in which the implementation starts anywhere
    safe_depth: int = 0  # the steps in which no output can differ

    def steps(self, cycles: int) -> int:
        return STEPS_IN_A_CYCLE * cycles if self.events else cycles


class Tracer:
    """`named` are the classes by name of all registers that matter. `cycles` is the user's, or None."""

    def __init__(self, product: Product, named: Classes, cycles: int | None) -> None:
        self.product, self.named, self.checker, self.requested = product, named, product.checker, cycles
        self.cycles = DEFAULT_CYCLES if cycles is None else cycles
        self.registers = registers_of(named)
        self.why_not_cycles = clocking.why_not_cycles(product, self.registers)
        self.unstated = [register for register in self.registers if register.initial is None]

    def by_simulation(self) -> Trace | None:
        """Preferably one that holds however both sides power up."""
        for model in self._models():
            steps = model.steps(self.cycles)
            if model.events:  # their system is several times larger, and the cycles have had their turn
                steps = min(steps, MOST_GATES_OF_EVENTS // (1 + len(model.ternary.graph)))
            if not (trace := self._traced(model, simulate(model.ternary, steps, self.checker))):
                continue
            if trace.start or any(trace.choices):
                run = simulate(self._all_unknown(model.binary)[0], steps, self.checker)
                return self._traced(model, run) or trace
            return trace
        return None

    def by_bmc(self, cycles: int, is_thorough: bool = False) -> Trace | None:
        """Likewise."""
        for model in self._models():
            check = partial(bounded_check, steps=model.steps(cycles), checker=self.checker)
            run, model.safe_depth = check(model.ternary, safe_depth=model.safe_depth, is_thorough=is_thorough)
            if not (trace := self._traced(model, run)):
                continue
            if trace.start or any(trace.choices):
                run, _ = check(self._all_unknown(model.binary)[0], safe_depth=model.safe_depth)
                return self._traced(model, run) or trace
            return trace
        return None

    def by_deep_search(self) -> Trace | None:
        """As far as the user asks, however hard that is. Or else as far as a few seconds reach."""
        if self.requested is not None:
            return self.by_bmc(self.requested, is_thorough=True)
        for model in self._models():
            steps = min(model.steps(MOST_CYCLES), MOST_SIMULATED_GATES // (1 + len(model.ternary.graph)))
            if trace := self._traced(model, simulate(model.ternary, steps, self.checker)):
                return trace
        return self.by_bmc(MOST_CYCLES) if self.safe_depth > self.cycles else None

    @property
    def safe_depth(self) -> int:
        """The cycles in which no output can differ."""
        return min((-(-model.safe_depth // model.steps(1)) for model in self._models()), default=0)

    def outcome(self) -> str:
        """Of a search that has found no output to differ."""
        if not any(self._models()):
            return f"no trace is sought, since {self.why_not_cycles}"
        clocks = clocking.idle_clocks(self.product, self.registers)
        together = ", with all clocks ticking together" * (len(clocks) > 1 and not self._by_events)
        cycles = plural(self.safe_depth, "cycle")
        return f"no trace differs in the first {cycles}{together}; --cycles N looks further"

    def divergence(self) -> Trace | None:
        """A trace on which matched registers diverge."""
        probes, watched = self._matched_pairs
        if self.why_not_cycles or not watched:
            return None
        system = self._all_unknown_by_cycles[0]
        system = system._replace(bad=system.graph.any_of(system.watched))
        run = simulate(system, self.cycles, self.checker) if self.diverging else None
        run = run or bounded_check(system, min(self.cycles, DEFAULT_CYCLES), self.checker)[0]
        trace = self._traced(self._by_cycles, run, probes)
        return trace and replace(trace, reaches_outputs=False)

    @property
    def diverging(self) -> set[str]:
        """The buses in which matched registers diverged in simulation."""
        return self._simulated_hints[0]

    def is_settable(self, register: Register) -> bool:
        """Whether inputs were seen to give a value to a register that starts with none, as a reset does."""
        return register.variable in self._simulated_hints[1]

    @property
    def events(self) -> System | None:
        """The system of events, where cycles do not show all that can happen."""
        return self._by_events.binary if self._by_events else None

    def _models(self) -> Iterator[_Model]:
        if not self.why_not_cycles:
            yield self._by_cycles
        if self._by_events:
            yield self._by_events

    @cached_property
    def _by_cycles(self) -> _Model:
        return self._model(clocking.by_cycles(self.product, self.registers, self._matched_pairs[1]), None)

    @cached_property
    def _by_events(self) -> _Model | None:
        if clocking.is_synchronous(self.product, self.registers) or not clocking.has_events(self.registers):
            return None
        events = clocking.by_events(self.product, self.registers)
        return events and self._model(events.system, events)

    def _model(self, binary: System, events: Events | None) -> _Model:
        unknown = {register.variable for register in self.unstated if not register.is_free}
        ternary, _ = three_valued(binary._replace(watched=()), {clocking.x_input(self.product), *unknown})
        return _Model(binary, events, ternary)

    def _all_unknown(self, binary: System) -> tuple[System, dict[int, int]]:
        unstated = (register.variable for register in self.unstated)
        return three_valued(binary, {clocking.x_input(self.product), *self.product.choices, *unstated})

    @cached_property
    def _all_unknown_by_cycles(self) -> tuple[System, dict[int, int]]:
        return self._all_unknown(self._by_cycles.binary)

    @cached_property
    def _simulated_hints(self) -> tuple[set[str], set[int]]:
        """Hints from random cycles, whether or not cycles model these machines."""
        (system, flags), names = self._all_unknown_by_cycles, list(self._matched_pairs[0])
        miters, diverging, settable = dict(zip(names, system.watched, strict=True)), set[str](), set[int]()
        for frame in random_runs(system, DEFAULT_CYCLES, self.checker):
            diverging.update(name for name, miter in miters.items() if frame.value(miter))
            settable.update(state for state, flag in flags.items() if frame.inputs[flag] != frame.ones)
        return {bus_of(name.removesuffix(OF_THE_SECOND)) for name in diverging}, settable

    @cached_property
    def _matched_pairs(self) -> tuple[Probes, list[tuple[int, int]]]:
        """Each pair as signals of the netlists, and as signals of the product."""
        product, pairs = self.product, {}
        inputs = [
            {place: netlist.graph.input(variable) for variable, place in enumerate(places)}
            for netlist, places in zip(product.sides, product.variables, strict=True)
        ]

        def state(register: Register) -> tuple[Signal, int]:
            return Signal(inputs[register.side][register.variable]), register.state

        for ours, theirs in matched_pairs(self.named):
            name = theirs.name + OF_THE_SECOND if ours.name in pairs else ours.name
            pairs[name] = state(ours), state(theirs)
        for cls in filter(lambda cls: cls.wire, self.named):
            register = cls.members[0].register
            other = 1 - register.side
            wire = Signal(product.sides[other].wires[cls.wire]), cls.value or FALSE
            pairs[register.name] = (state(register), wire) if other else (wire, state(register))
        probes = {name: (ours, theirs) for name, ((ours, _), (theirs, _)) in pairs.items()}
        return probes, [(ours, theirs) for (_, ours), (_, theirs) in pairs.values()]

    def _traced(self, model: _Model, run: Run | None, probes: Probes | None = None) -> Trace | None:
        """The run once it is replayed, with the implementation's start and x unknown if they may be."""
        if run is None:
            return None
        product, probes = self.product, probes or output_probes(self.product)
        idle = {} if model.events else clocking.idle_clocks(product, self.registers)
        inputs = (
            _changes(run, model.events, len(product.inputs))
            if model.events
            else [[idle.get(port, step[port]) for port in range(len(product.inputs))] for step in run]
        )
        without_choices = [
            [None if port in product.choices else bit for port, bit in enumerate(step)] for step in inputs
        ]
        start = {one.variable: run[0][one.variable] for one in self.unstated if one.is_free}
        for stimulus in (Stimulus(steps, at) for steps in (without_choices, inputs) for at in ({}, start)):
            if played := replay(product, probes, stimulus, is_by_events=bool(model.events)):
                is_real = model.events or self._holds_by_events(probes, stimulus, played.last, idle)
                return self._trace(stimulus, played, idle, bool(model.events)) if is_real else None
        if model.events or self.unstated or any(one.next.must != one.next.may for one in self.registers):
            return None  # an x can spread further in the netlists than in their simplified product
        raise AssertionError("the trace does not tell the sides apart")

    def _holds_by_events(self, probes: Probes, stimulus: Stimulus, last: int, idle: dict[int, int]) -> bool:
        """A reset that comes from registers can act just after an edge, which a cycle does not show."""
        forced = (edge for register in self.registers for edge in register.timing.forced or ())
        is_from_registers = any(map(self.product.register_at, self.product.support(forced)))
        if not (is_from_registers and clocking.has_events(self.registers)):
            return True
        steps: list[Sequence[int | None]] = []
        for inputs in stimulus.inputs[: last + 1]:
            ticked = [1 - idle[port] if port in idle else bit for port, bit in enumerate(inputs)]
            steps += inputs, ticked, inputs
        by_events = stimulus._replace(inputs=steps[:-2])
        return replay(self.product, probes, by_events, is_by_events=True) is not None

    def _trace(self, stimulus: Stimulus, played: Replay, clocks: dict[int, int], is_by_events: bool) -> Trace:
        product = self.product
        ports = {port: name for port, name in enumerate(product.inputs) if port not in product.choices}
        steps = list(zip(stimulus.inputs, played.reasons, strict=False))

        def named(
            names: dict[int, str], values: Sequence[int | None], among: set[int] | None
        ) -> dict[str, int]:
            chosen = ((name, values[k]) for k, name in names.items() if among is None or k in among)
            return {name: value for name, value in chosen if value is not None}

        started = (
            product.register_at(variable) for variable in stimulus.start if variable in played.reasons[0]
        )
        return Trace(
            inputs=tuple(named(ports, values, None) for values, _ in steps),
            essential=tuple(named(ports, *step) for step in steps),
            failing={name: ours for name, (ours, _) in played.failing.items()},
            clocks=tuple(product.inputs[port] for port in sorted(clocks)),
            waves=played.waves,
            values=played.failing,
            is_by_events=is_by_events,
            implementation=SIDES[product.roles[0]],
            start={register.name: stimulus.start[register.variable] for register in started if register},
            choices=tuple(named(product.choices, *step) for step in steps),
        )


def _changes(run: Run, events: Events, width: int) -> list[list[int]]:
    """The inputs after each group has changed, without the steps in which none does."""
    values = [run[0][events.held.get(port, port)] for port in range(width)]
    steps = []
    for step in run:
        for group in events.groups:
            values = [step[port] if port in group else bit for port, bit in enumerate(values)]
            steps.append(values)
    return [steps[0], *(after for before, after in pairwise(steps) if after != before)]
