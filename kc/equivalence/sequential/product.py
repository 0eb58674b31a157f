"""The product machine: two machines in one graph, with shared inputs and separate registers."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from kc.equivalence.checker import Checker
from kc.equivalence.latches import Timing, TimingComparison, timings_of
from kc.equivalence.matching import Matching, match
from kc.equivalence.ports import Interval, Signal, paired, signals_of
from kc.equivalence.specification import Roles, in_role, with_choices
from kc.logic.netlist import FALSE, TRUE, Netlist
from kc.native._core import Graph
from kc.solvers.target import embed

ANYTHING = Interval(FALSE, TRUE)


class Register(NamedTuple):
    """A latch of one side. The numbers are edges of the product."""

    side: int
    state: int
    next: Interval
    timing: Timing
    is_specified: bool  # whether its side is a specification

    @property
    def is_free(self) -> bool:
        """Whether a proof must hold for each value that it may start with."""
        return self.initial is None and not self.is_specified

    @property
    def name(self) -> str:
        return self.timing.latch.state

    @property
    def initial(self) -> int | None:
        return self.timing.latch.initial

    @property
    def variable(self) -> int:
        """Its place among the inputs of the graph."""
        return self.state // 2 - 1

    @property
    def domain(self) -> Hashable:
        """Its clock domain, apart from the clock signal itself, or None if nothing is stated."""
        timing = self.timing
        if timing.trigger is not None or timing.kind is None:
            return timing.family
        if timing.latch.kind and not timing.latch.clock:  # the clock is logic that a cover has not kept
            return self.state
        return timing.kind, timing.latch.clock

    @property
    def controls(self) -> list[int]:
        trigger = self.timing.trigger
        return [*([] if trigger is None else [trigger]), *(self.timing.forced or ())]


def are_machines(a: Netlist, b: Netlist) -> bool:
    """Whether the sides are whole machines. If not, latches count as the inputs that they were cut to."""
    ours, theirs = ports_of(a), ports_of(b)
    for side, other in (a, theirs), (b, ours):
        is_whole = {latch.next_state for latch in side.latches} <= set(side.outputs)
        is_cut_there = not {latch.state for latch in side.latches}.isdisjoint(other.inputs)
        if side.projection is not None or not is_whole or is_cut_there:
            return False
    if not (ours.outputs and theirs.outputs):
        return False
    if a.latches and b.latches:
        return True
    return bool(a.latches or b.latches) and len(ours.outputs) == len(theirs.outputs)


def ports_of(netlist: Netlist) -> Netlist:
    """A netlist with the names of only the ports that are no latches. Its graph does not go with it."""
    if not netlist.latches:
        return netlist
    states = {latch.state for latch in netlist.latches}
    next_states = {latch.next_state for latch in netlist.latches}
    inputs = tuple(name for name in netlist.inputs if name not in states)
    outputs = tuple(output for output in netlist.functions if output.name not in next_states)
    return replace(netlist, variables=inputs, functions=outputs, projection=None, latches=())


class Product:
    """The inputs of `graph` are the ports, what each x of the implementation becomes, and the registers."""

    def __init__(self, a: Netlist, b: Netlist, by: str | None, roles: Roles, checker: Checker) -> None:
        self.roles, self.checker, ports = roles, checker, (ports_of(a), ports_of(b))
        self.matching: Matching = match(*ports, by)
        self.inputs = self.matching.inputs
        self.choices: dict[int, str] = {}  # for each such input, the register that takes the x
        self.sides: list[Netlist] = []
        self.timings: list[dict[str, Timing]] = []  # over each side's own graph
        places = [
            dict(zip(ports[0].inputs, count())),
            dict(zip(ports[1].inputs, self.matching.places, strict=True)),
        ]
        for netlist, is_specification, place in zip((a, b), roles, places, strict=True):
            widened, x_registers = with_choices(in_role(netlist, is_specification))
            for name, register in zip(widened.variables[len(netlist.variables) :], x_registers, strict=True):
                place[name], self.choices[len(self.inputs)] = len(self.inputs), register
                self.inputs += (name,)
            timed, timings = timings_of(widened)
            self.sides.append(timed)
            self.timings.append(timings)
        self.graph = Graph(len(self.inputs) + len(a.latches) + len(b.latches))
        self.registers: list[Register] = []
        self.variables: list[list[int]] = []  # for each side, the place here of each of its variables
        self.wires: list[dict[str, int]] = []  # likewise, the edge of each named signal
        ours, theirs = map(self._add, (0, 1), places)
        partners = (ports[1].outputs[partner] for partner in self.matching.outputs)
        self.partners = dict(zip(ports[0].outputs, partners, strict=True))  # of the first side's outputs
        self.outputs = {
            name: paired(self.graph, ours[name], theirs[other]) for name, other in self.partners.items()
        }
        self.output_edges = [edge for ours, theirs in self.outputs.values() for edge in (*ours, *theirs)]
        self.gates = self.graph.gates()

    def timing_comparison(self) -> TimingComparison:
        return TimingComparison(self.sides[0], self.sides[1], self.matching, self.roles)

    def register_at(self, variable: int) -> Register | None:
        return self.registers[variable - len(self.inputs)] if variable >= len(self.inputs) else None

    def support(self, roots: Iterable[int]) -> list[int]:
        """The variables that the roots depend on."""
        return self.graph.cone(list(roots))[1]

    def _add(self, side: int, places: dict[str, int]) -> dict[str, Signal]:
        """Copy a side in, given the places of its inputs. Returns its outputs."""
        netlist, timings, graph = self.sides[side], self.timings[side], self.graph
        first = len(self.inputs) + len(self.registers)
        places = places | {latch.state: first + index for index, latch in enumerate(netlist.latches)}
        self.variables.append([places[name] for name in netlist.variables])
        image = embed(graph, netlist.graph, list(map(graph.input, self.variables[side])))
        signals = {name: signal.mapped(image) for name, signal in signals_of(netlist).items()}
        for name, timing in timings.items():
            trigger = None if timing.trigger is None else image(timing.trigger)
            forced = timing.forced and (image(timing.forced[0]), image(timing.forced[1]))
            data = signals[timing.latch.next_state]
            if trigger is not None and not timing.is_flip_flop:  # the data matter only while it is open
                closed = graph.any_of([trigger, *(forced or ())]) ^ 1
                data = data._replace(dont_care=graph.disjoin(data.dont_care, closed))
            timing = timing._replace(trigger=trigger, forced=forced)
            self.registers.append(
                Register(side, graph.input(places[name]), data.interval(graph), timing, self.roles[side])
            )
        self.wires.append({name: image(edge) for name, edge in netlist.wires.items()})
        return signals
