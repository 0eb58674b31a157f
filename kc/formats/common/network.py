"""From signals that a file defines in any order to a Netlist."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from kc.formats import limits
from kc.formats.common.gates import Gate
from kc.formats.common.names import reachable, unique
from kc.formats.common.undefined import UNDEFINED, Undefined
from kc.formats.source import Source
from kc.logic.design import Design
from kc.logic.netlist import FALSE, Control, Drive, Latch, Netlist, Output
from kc.native._core import Graph
from kc.words import some

_OPPOSITE_KIND = {"re": "fe", "fe": "re", "ah": "al", "al": "ah"}
NO_CLOCK = "#none"  # on the clock pin of a cell whose file names no clock
_OPEN = -1  # in place of an edge: the signal's operands are being built


class Override(NamedTuple):
    """An asynchronous set, reset or load: while `signal` is at `level`, a latch holds `value`."""

    signal: str
    level: int
    value: str | int  # a signal, or a constant


class Node(NamedTuple):
    signal: str
    gate: Gate
    operands: list[str]
    line: int


class Register(NamedTuple):
    """A latch before it is cut: the signal `state` takes the value of the signal `data`."""

    state: str
    data: str
    line: int
    initial: int | None = None
    kind: str | None = None
    clock: str | None = None
    overrides: tuple[Override, ...] = ()


class Network:
    """Ports, gates and latches, joined by the names of signals."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.inputs: dict[str, int] = {}  # with their lines, like the outputs
        self.outputs: list[tuple[str, int]] = []
        self.drivers: dict[str, tuple[Gate, Sequence[str], int]] = {}
        self.registers: dict[str, Register] = {}
        self.notes: list[str] = []
        self.undefined: set[str] = set()  # the signals that an undefined value reaches, if that matters

    def add_input(self, signal: str, line: int) -> None:
        if signal in self.inputs:
            self.notes.append(f"input {signal} is declared again on line {line}, and counts once")
        else:
            self._require_undriven(signal, line)
            self.inputs[signal] = line

    def add_gate(self, signal: str, gate: Gate, operands: Sequence[str], line: int) -> None:
        """Drive a signal. Saying the same thing twice is harmless, and Yosys does it."""
        is_driven = signal in self.drivers or signal in self.inputs or signal in self.registers
        if not is_driven:
            self.drivers[signal] = (gate, operands, line)
        elif self.drivers.get(signal, ())[:2] != (gate, operands):
            self._require_undriven(signal, line)

    def add_register(self, register: Register) -> None:
        earlier = self.registers.get(register.state)
        if earlier is None or earlier._replace(line=register.line) != register:
            self._require_undriven(register.state, register.line)
            self.registers[register.state] = register

    def note_undefined(self) -> None:
        hints = self.source.hints
        meaning = "x" if hints.keeps_x_and_z else "a don't-care" if hints.dont_care_x else "read as 0"
        self.undefined = self.note_reach(UNDEFINED, f"an undefined value ($undef) is {meaning}")

    def note_reach(self, signal: str, meaning: str) -> set[str]:
        """If `signal`, whose meaning kc had to assume, reaches an output or a latch, say so.

        Returns all that it reaches in that case.
        """
        if not self._is_read(signal):
            return set()
        readers: dict[str, list[str]] = {}
        for driven, (_, operands, _) in self.drivers.items():
            for operand in operands:
                readers.setdefault(operand, []).append(driven)
        reached = reachable([signal], lambda name: readers.get(name, ()))
        ends = [output for output, _ in self.outputs if output in reached]
        ends += (_public(r.state) for r in self.registers.values() if {r.data, r.clock} & reached)
        if ends:
            self.notes.append(f"{meaning}; it reaches {some(list(dict.fromkeys(ends)))}")
        return reached if ends else set()

    def _is_read(self, signal: str) -> bool:
        return (
            any(signal in operands for _, operands, _ in self.drivers.values())
            or any(signal in (register.data, register.clock) for register in self.registers.values())
            or any(signal == output for output, _ in self.outputs)
        )

    def line_of(self, signal: str) -> int | None:
        """Where a signal is driven, if it is."""
        if signal in self.drivers:
            return self.drivers[signal][2]
        return self.registers[signal].line if signal in self.registers else self.inputs.get(signal)

    def build(self, graph: Graph, edges: dict[str, int], wanted: Iterable[tuple[str, int]]) -> list[int]:
        """An edge for each wanted signal. `edges` holds the signals built so far, and grows.

        Logic that nothing wanted depends on is not checked: tools leave dangling signals there.
        """
        drivers, results = self.drivers, []
        for root, line in wanted:
            if root not in edges and root not in drivers:
                raise self.source.error(f"signal {root} is never driven", line)
            stack = [root]
            while stack:
                signal = stack[-1]
                edge = edges.get(signal)
                if edge is None:
                    edges[signal] = _OPEN
                    _, operands, line = drivers[signal]
                    for operand in reversed(operands):
                        if operand not in edges:
                            if operand not in drivers:
                                raise self.source.error(f"signal {operand} is never driven", line)
                            stack.append(operand)
                        elif edges[operand] == _OPEN:
                            raise self.source.error(f"signal {operand} depends on itself", line)
                    continue
                stack.pop()
                if edge == _OPEN:
                    gate, operands, _ = drivers[signal]
                    edges[signal] = gate(graph, [edges[operand] for operand in operands])
            results.append(edges[root])
        return results

    def netlist(self, name: str, dont_cares: "Network | None" = None) -> Netlist:
        """Cut the latches. An output's don't-cares are where the signal of its name in `dont_cares` is 1."""
        variables = [*self.inputs, *self.registers]
        roots = self.outputs + [(register.data, register.line) for register in self.registers.values()]
        self.source.limit(max(len(variables), len(roots)), limits.PORTS, "ports")
        graph = Graph(len(variables))
        leaves = {signal: graph.input(k) for k, signal in enumerate(variables)}
        edges = self._build_in_order(graph, leaves)
        functions = self.build(graph, edges, roots)
        free = {}
        if dont_cares:
            wanted = {
                signal: line
                for signal, line in roots
                if signal in dont_cares.drivers and signal not in leaves
            }
            free = dict(zip(wanted, dont_cares.build(graph, leaves, wanted.items()), strict=True))
        outputs = [
            Output(signal, edge, free.get(signal, FALSE))
            for (signal, _), edge in zip(roots, functions, strict=True)
        ]
        undefined, hints = Undefined(graph, self.drivers, edges, self.undefined), self.source.hints
        if hints.dont_care_x:
            outputs = list(map(undefined.with_dont_cares, outputs))
        controls = tuple(self._control(register, graph, edges) for register in self.registers.values())
        names = list(map(_public, variables))
        latches = [
            cut_latch(register.initial, control, names, register.clock and _public(register.clock))
            for register, control in zip(self.registers.values(), controls, strict=True)
        ]
        netlist = assemble(name, graph, names, outputs, latches, self.notes)
        netlist = replace(netlist, controls=controls, wires=self._wires(graph, edges) if latches else {})
        if not self.undefined:
            return netlist
        signals = zip(netlist.outputs, roots, strict=True) if hints.keeps_x_and_z else ()
        drives = {name: Drive(edge) for name, (signal, _) in signals if (edge := undefined.unknown(signal))}
        return replace(netlist, drives=drives, design=Design(has_undefined=True))

    def _wires(self, graph: Graph, edges: dict[str, int]) -> dict[str, int]:
        """The signals that a designer may have named. No gate is added, since kc 0.1 added none."""
        for signal, (gate, operands, _) in self.drivers.items():
            if signal not in edges and len(operands) == 1 and operands[0] in edges:
                edges[signal] = gate(graph, [edges[operands[0]]])
        return {signal: edge for signal, edge in edges.items() if signal[0] != "$" and "#" not in signal}

    def _build_in_order(self, graph: Graph, leaves: dict[str, int]) -> dict[str, int]:
        """Most files define a signal before they use it, and then this one pass leaves nothing to search."""
        edges = dict(leaves)
        find = edges.__getitem__
        for signal, (gate, operands, _) in self.drivers.items():
            try:
                edges[signal] = gate(graph, list(map(find, operands)))
            except KeyError:
                continue
        return edges

    def _require_undriven(self, signal: str, line: int) -> None:
        if (first := self.line_of(signal)) is not None:
            first, second = sorted((first, line))
            raise self.source.error(f"signal {signal} is driven twice, here and on line {first}", second)

    def _control(self, register: Register, graph: Graph, edges: dict[str, int]) -> Control:
        def edge_of(signal: str | int) -> int:
            return (
                signal if isinstance(signal, int) else self.build(graph, edges, [(signal, register.line)])[0]
            )

        clock = register.clock
        return Control(
            register.kind,
            None if clock is None or self.line_of(clock) is None else edge_of(clock),
            tuple(
                (edge_of(signal) ^ (not level), edge_of(value)) for signal, level, value in register.overrides
            ),
        )


def cut_latch(
    initial: int | None, control: Control, variables: Sequence[str], clock: str | None = None
) -> Latch:
    """Trace the clock to an input. One that logic computes leaves a kind with no clock.

    `clock` is the name of one that comes from outside and is no input.
    """
    kind = control.kind
    if control.clock is not None:
        node = control.clock >> 1
        clock = variables[node - 1] if 0 < node <= len(variables) else None
        if kind and control.clock & 1:
            kind = _OPPOSITE_KIND.get(kind, kind)
    elif clock is None and kind != "as":  # the global clock, on which the writers put a latch without a kind
        kind = None
    return Latch("", "", initial, kind, clock)


def assemble(
    name: str,
    graph: Graph,
    inputs: Sequence[str],
    outputs: Sequence[Output],
    latches: Sequence[Latch] = (),
    notes: Sequence[str] = (),
) -> Netlist:
    """A netlist with unique names. The last inputs and outputs are those of the latches."""
    variables = unique(inputs)
    states = variables[len(variables) - len(latches) :]
    given = [output.name for output in outputs[: len(outputs) - len(latches)]]
    names = unique(given)
    renamed = [
        (old, new) for old, new in zip([*inputs, *given], variables + names, strict=True) if old != new
    ]
    if renamed:
        more = f", and {len(renamed) - 1} more likewise" if renamed[1:] else ""
        notes = [*notes, "ports share a name, so {!r} became {!r}".format(*renamed[0]) + more]
    next_states = unique([f"{state}_next" for state in states], variables + names) if latches else []
    return Netlist(
        name,
        graph,
        tuple(variables),
        tuple(
            Output(new, old.function, old.dont_care)
            for new, old in zip(names + next_states, outputs, strict=True)
        ),
        latches=tuple(
            latch._replace(state=state, next_state=next_state)
            for latch, state, next_state in zip(latches, states, next_states, strict=True)
        ),
        notes=tuple(notes),
    )


def _public(signal: str) -> str:
    """Readers mark the signals that they make up with `#`, which starts a comment and so is in no name."""
    return signal.rstrip("#").replace("#", "_")
