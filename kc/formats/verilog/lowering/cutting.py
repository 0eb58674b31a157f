"""From a flat circuit to a netlist: the logic that the ports depend on, with its registers cut."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from kc.errors import InputError
from kc.formats import limits
from kc.formats.common.network import assemble, cut_latch
from kc.formats.source import Source
from kc.formats.verilog.lowering import loops, values
from kc.formats.verilog.lowering.circuit import CONSTANT_VALUES, PULLED_TO, Circuit, Propagation, Register
from kc.formats.verilog.lowering.values import Value
from kc.formats.verilog.rtlil import ONE, ZERO, X, Z
from kc.logic.design import Design, TriState
from kc.logic.netlist import FALSE, TRUE, Control, Drive, Latch, Netlist, Output
from kc.native._core import Budget, Graph, Sweeper, SweepMode
from kc.words import some

# For a pair of gates, when kc asks whether an x can reach a port at all. The x that Yosys assigns to its own
# wires is ruled out in a few steps. An x that is not ruled out costs only time.
RULING_OUT_STEPS = 10_000
Z_SUFFIX = " is z"  # of the second latch of a register that can hold a z

PortBit = tuple[str, str, int]  # its name, its direction and its net


class Cutting:
    def __init__(self, circuit: Circuit, ports: Sequence[PortBit], source: Source) -> None:
        self.circuit, self.source, self.hints = circuit, source, source.hints
        self.outputs = [(name, net) for name, direction, net in ports if direction != "input"]
        self.inputs: dict[str, int] = {}  # the net on which each comes in
        self.own: dict[int, int] = {}  # for an inout, the net of what the design itself drives
        self.tri_states: set[int] = set()  # the nets that merge the drivers of an inout or a shared wire
        self._connect(ports)
        loops.unroll(circuit, self.tri_states)
        self.at_the_start = Propagation(circuit, {})
        self.order: list[int] = []  # of the nets that matter, each after its operands
        self.registers: dict[int, Register] = {}
        self.undriven: list[int] = []
        self._visit([net for _, net in self.outputs] + circuit.kept)
        states = sorted(self.registers, key=lambda state: _by_number(self._name(state)))
        self.registers = {state: self.registers[state] for state in states}
        self.may_hold_z = self._registers_that_may_float() if self.hints.keeps_x_and_z else []
        width = len(self.inputs) + len(self.registers) + len(self.may_hold_z)
        source.limit(max(width, len(self.outputs)), limits.PORTS, "ports")
        self.graph = Graph(width)
        self.values = self._evaluated()
        self.refusal: InputError | None = None

    def netlist(self, name: str) -> Netlist:
        z_states = (self._name(state) + Z_SUFFIX for state in self.may_hold_z)
        variables = [*self.inputs, *map(self._name, self.registers), *z_states]
        latches, controls, next_states = [], [], []
        for latch, control, value in self._latches(variables):
            latches.append(latch)
            controls.append(control)
            next_states.append(value)
        ends = [(self.values[net].bit, self._drive_of(net), FALSE) for _, net in self.outputs] + next_states
        names = [*(name for name, _ in self.outputs), *variables[len(self.inputs) :]]
        drives = self._possible([drive for _, drive, _ in ends])
        has_undefined = bool(self.own) or any(map(any, drives)) or any(closed for *_, closed in ends)
        outputs = [
            self._output(name, bit, drive, closed)
            for name, (bit, _, closed), drive in zip(names, ends, drives, strict=True)
        ]
        notes = [*self.circuit.notes, *self._notes(dict(zip(names, drives, strict=True)))]
        netlist = assemble(name, self.graph, variables, outputs, latches, notes)
        kept = zip(netlist.outputs, drives, strict=True) if self.hints.keeps_x_and_z else ()
        tri_states = tuple(
            TriState(output.name, self.graph, drive.floats ^ 1, *output[1:], net in self.own, drive.pull)
            for (_, net), output, drive in zip(self.outputs, netlist.functions, drives, strict=False)
            if drive.floats or net in self.own
        )
        return replace(
            netlist,
            design=Design(has_undefined=has_undefined, refusal=self.refusal, tri_states=tri_states),
            controls=tuple(controls),
            wires=dict(self._wires()) if latches else {},
            drives={name: drive for name, drive in kept if any(drive)},
        )

    def _connect(self, ports: Sequence[PortBit]) -> None:
        """Leave each net one driver. The outside drives an inout whenever the design does not."""
        circuit, outside = self.circuit, dict[int, int]()
        for name, direction, net in ports:
            if direction == "input":
                if set(map(circuit.origin, self._sources(net))) - {Z}:
                    raise circuit.error_on(net, "is driven twice: it is an input")
                self.inputs[name] = net
            elif direction == "inout":
                self.inputs[name] = outside[net] = circuit.wire()
        special = {*circuit.shared, *circuit.kinds, *circuit.pulls, *outside}
        for net in sorted(special - set(self.inputs.values())):
            own = circuit.node(partial(self._resolution, net), *self._sources(net) or [Z])
            self.tri_states.add(own)
            if net in outside:
                self.own[net] = own
                circuit.drivers[net] = values.unless_floating, (own, outside[net])
            elif net in circuit.pulls:
                circuit.drivers[net] = values.unless_floating, (own, PULLED_TO[circuit.pulls[net]])
            else:
                circuit.drivers[net] = values.buffer, (own,)

    def _sources(self, net: int) -> list[int]:
        """The nets that drive one of the source's."""
        circuit = self.circuit
        _, first = circuit.driver_of(net)
        return [*first, *(source for source, _ in circuit.shared.get(net, ()))]

    def _resolution(self, net: int, graph: Graph, drivers: Sequence[Value]) -> Value:
        """Two identical drivers count as one."""
        circuit, drivers = self.circuit, list(dict.fromkeys(drivers))
        if net not in circuit.kinds and sum(driver.floats == FALSE for driver in drivers) > 1:
            _, place = circuit.shared[net][0]
            raise circuit.error_on(net, "is driven twice", place)
        kind = circuit.kinds.get(net, "wire")
        return values.resolution(kind, graph, drivers) if drivers[1:] else drivers[0]

    def _visit(self, roots: list[int]) -> None:
        """Logic that no port depends on is not checked: tools leave dangling nets there."""
        circuit, drivers = self.circuit, self.circuit.drivers
        entered, done = set[int](), {*CONSTANT_VALUES, *self.inputs.values()}
        for root in roots:
            stack = [root]
            while stack:
                if (net := stack[-1]) in done:
                    stack.pop()
                elif (driver := drivers[net]) is None:
                    done.add(net)
                    if register := circuit.registers.get(net):
                        self.registers[net] = register
                        roots += register.data, register.clock or ZERO
                        roots += (operand for override in register.overrides for operand in override)
                    else:
                        self.undriven.append(net)
                elif net in entered:
                    entered.remove(net)
                    done.add(net)
                    self.order.append(net)
                else:
                    entered.add(net)
                    if not entered.isdisjoint(driver[1]):
                        looped = next(k for k in reversed(stack) if k in entered and k in circuit.names)
                        raise circuit.error_on(looped, "depends on itself")
                    stack += reversed(driver[1])

    def _registers_that_may_float(self) -> list[int]:
        """Those that a z can reach through wires and selections, and through others of them."""
        floating, count = {Z, *self.undriven}, 0
        while count < len(floating):
            count = len(floating)
            for net in self.order:
                operator, operands = self.circuit.driver_of(net)
                if operator is values.selection:
                    operands = [*operands[1::2], operands[-1]]
                elif operator is values.unknown_where:
                    operands = operands[:1]
                elif not isinstance(operator, partial) and operator is not values.buffer:  # no resolution
                    continue
                if not floating.isdisjoint(operands):
                    floating.add(net)
            floating.update(state for state, register in self.registers.items() if register.data in floating)
        return [state for state in self.registers if state in floating]

    def _evaluated(self) -> dict[int, Value]:
        graph = self.graph
        leaves = [*self.inputs.values(), *self.registers]
        found = CONSTANT_VALUES | dict.fromkeys(self.undriven, values.FLOATING)
        found |= {net: Value(graph.input(k)) for k, net in enumerate(leaves)}
        for k, state in enumerate(self.may_hold_z, len(leaves)):
            found[state] = Value(found[state].bit, graph.input(k), graph.input(k))
        for net in self.order:
            operator, operands = self.circuit.driver_of(net)
            found[net] = operator(graph, [found[operand] for operand in operands])
        return found

    def _latches(self, variables: list[str]) -> Iterator[tuple[Latch, Control, tuple[int, Drive, int]]]:
        """Each with its next state: the bit, where that is x, and where it does not matter."""
        graph = self.graph
        rails = [*((state, False) for state in self.registers), *((state, True) for state in self.may_hold_z)]
        with_z = set(self.may_hold_z)
        for state, is_z_rail in rails:
            register = self.registers[state]
            data, clock = self.values[register.data], self.values[register.clock or ZERO]
            start = self._start_of(register)
            initial = start if start in (ZERO, ONE) else register.initial
            unknown = graph.conjoin(data.unknown, data.floats ^ 1) if state in with_z else data.unknown
            if is_z_rail:
                data, initial, unknown = Value(data.floats), int(start == Z), FALSE
            trigger, closed = clock.bit, FALSE
            if register.kind == "ah":
                trigger = graph.disjoin(trigger, clock.unknown) if self.hints.keeps_x_and_z else trigger
                closed = trigger ^ 1
            overrides = tuple(
                (self.values[acts].bit, self.values[value].floats if is_z_rail else self.values[value].bit)
                for acts, value in register.overrides
            )
            control = Control(register.kind, None if register.clock is None else trigger, overrides)
            is_forced = graph.any_of([acts for acts, _ in overrides]) if clock.unknown else FALSE
            unknown = graph.disjoin(unknown, graph.conjoin(clock.unknown, is_forced ^ 1))
            unknown = graph.conjoin(unknown, closed ^ 1)
            yield cut_latch(initial, control, variables), control, (data.bit, Drive(unknown), closed)

    def _start_of(self, register: Register) -> int:
        """ZERO, ONE, Z, or X where the source states none."""
        stated = self.circuit.origin(self.circuit.initials.get(register.output, X))
        start = self.at_the_start.constant(stated)
        if start == X and stated not in (X, register.output):
            raise self.circuit.error_on(register.output, "has an initial value that is not constant")
        return start

    def _drive_of(self, net: int) -> Drive:
        value = self.values[net]
        unknown = self.graph.conjoin(value.unknown, value.floats ^ 1)
        if net not in self.own:
            return Drive(unknown, value.floats)
        return Drive(unknown, self.values[self.own[net]].floats, self.circuit.pulls.get(net, ""))

    def _possible(self, drives: list[Drive]) -> list[Drive]:
        """With FALSE for each x and z that one round of sweeping proves never to arise."""
        if not (edges := sorted({edge for drive in drives for edge in drive[:2]} - {FALSE})):
            return drives
        sweeper = Sweeper(self.graph, edges, SweepMode.ALL_WITNESSES)
        sweeper.advance(RULING_OUT_STEPS, 1, self.source.budget or Budget())
        seen = {index for indices, _ in sweeper.witnesses for index in indices}
        roots = enumerate(zip(edges, sweeper.roots, strict=True))
        never = {edge: FALSE for index, (edge, root) in roots if root == FALSE and index not in seen}
        return [Drive(never.get(x, x), never.get(z, z), pull) for x, z, pull in drives]

    def _output(self, name: str, bit: int, drive: Drive, closed: int) -> Output:
        if not self.hints.dont_care_x:
            return Output(name, bit, closed if self.hints.keeps_x_and_z else FALSE)
        dont_care = self.graph.disjoin(drive.unknown, closed)
        return Output(name, self.graph.conjoin(bit, drive.unknown ^ 1), dont_care)

    def _notes(self, drives: dict[str, Drive]) -> Iterator[str]:
        circuit = self.circuit
        undriven = list(map(circuit.name_of, self.undriven))
        if self.hints.keeps_x_and_z:
            if undriven:
                yield f"a wire that nothing drives floats: {some(undriven)}"
            return
        inouts = [name for name, net in self.outputs if net in self.own]
        with_x = [name for name, drive in drives.items() if drive.unknown]
        with_z = [name for name, drive in drives.items() if drive.floats and name not in inouts]
        if undriven and (with_x or with_z):
            self.refusal = circuit.error_on(self.undriven[0], "is never driven")
            yield f"only a comparison can take this design: {self.refusal.cause}"
            return
        if with_x:
            meaning = "a don't-care" if self.hints.dont_care_x else "read as 0"
            yield f"an undefined value (x) is {meaning}; it reaches {some(with_x)}"
        if with_z:
            yield f"a floating value (z) is read as 0; it reaches {some(with_z)}"
        if floating := [self._name(state) for state in self._registers_that_may_float()]:
            yield f"a register stores a floating value (z) as 0: {some(floating)}"
        special = circuit.kinds.keys() | circuit.pulls.keys()
        shared = (net for net in circuit.shared if net in self.values and net not in special)
        if names := [circuit.names[net] for net in shared if net in circuit.names]:
            yield f"a net with tri-state drivers is 1 where any of them drives 1: {some(names)}"
        if inouts:
            yield f"an inout is an input for what the outside drives, and an output too: {some(inouts)}"

    def _wires(self) -> Iterator[tuple[str, int]]:
        """The named signals, with those that only give one of them another name."""
        for name, net in self.circuit.aliases.items():
            value = next(filter(None, map(self.values.get, self.circuit.upstream(net))), values.UNKNOWN)
            if value.unknown != TRUE:
                yield name, value.bit

    def _name(self, state: int) -> str:
        return self.circuit.names.get(self.registers[state].output, "latch")


def _by_number(name: str) -> list[tuple[str, int]]:
    """A key that puts q[9] before q[10]."""
    return [(text, int(number or 0)) for text, number in re.findall(r"(\D*)(\d{0,18})", name)]
