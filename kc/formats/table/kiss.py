"""KISS state tables, alone or inside a BLIF model. A row has the inputs, two states and the outputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from kc.formats import limits
from kc.formats.common.gates import cover, negated
from kc.formats.common.names import numbered, unique, words_with_names
from kc.formats.common.network import Network, Node, Register
from kc.formats.common.planes import Planes
from kc.formats.source import Source
from kc.logic.netlist import Netlist
from kc.words import plural, some

FRAME = (".start_kiss", ".end_kiss")
_ANY_STATE = ("*", "ANY", "-")


class _Transition(NamedTuple):
    inputs: str
    state: str
    next_state: str
    outputs: str
    line: int


class Logic(NamedTuple):
    registers: list[Register]
    nodes: list[Node]
    dont_cares: list[Node]
    notes: list[str]


class StateTable:
    def __init__(self, source: Source, statements: Iterable[tuple[int, list[str]]], line: int) -> None:
        self.source, self.line = source, line
        self.sizes: dict[str, int] = {}  # by .i, .o, .p and .s
        self.labels: dict[str, list[str]] = {}  # by .i and .o
        self.reset: str | None = None
        self.rows: list[_Transition] = []
        statements = iter(statements)
        for place, words in statements:
            if words[0] in (".e", ".end"):
                break
            self._command(words, place) if words[0][0] == "." else self._row(words, place)
        self.after = next((place for place, words in statements if words[0] not in (".e", ".end")), None)
        if not self.rows:
            raise source.error("the state table has no row", line)
        named = (state for row in self.rows for state in (row.state, row.next_state))
        self.states = [state for state in dict.fromkeys(named) if state not in _ANY_STATE]
        if not self.states or self.reset not in (None, *self.states):
            raise source.error(f"the state table has no state {self.reset or 'with a name'}", line)

    def ports(self) -> tuple[list[str], list[str]]:
        """The inputs and the outputs of a table that no model has named them for."""
        for command, names in self.labels.items():
            if len(names) > self.sizes[command]:
                cause = f"there are {len(names)} names, but {command} is {self.sizes[command]}"
                raise self.source.error(cause, self.line)
        inputs, outputs = (
            numbered(prefix, self.sizes[command], dict(enumerate(self.labels.get(command, ()))))
            for command, prefix in ((".i", "x"), (".o", "y"))
        )
        return unique(inputs), unique(outputs, inputs)

    def logic(self, inputs: Sequence[str], outputs: Sequence[str], given: Mapping[str, str]) -> Logic:
        """A latch for each bit of the codes, which may be `given`. What no row specifies is a don't-care."""
        for command, ports in (".i", inputs), (".o", outputs):
            if self.sizes[command] != len(ports):
                cause = f"the state table has {command} {self.sizes[command]}, but its model has {len(ports)}"
                raise self.source.error(cause, self.line)
        reset = self.reset or self.states[0]
        codes, notes = self._codes(reset, given)
        bits = len(codes[reset])
        self.source.limit(len(self.rows) * bits, limits.TABLE_CELLS, "bits of states", self.line)
        states = unique([f"state[{bit}]" for bit in reversed(range(bits))], [*inputs, *outputs])
        driven = [*outputs, *(f"{state}#next" for state in states)]
        planes = Planes(len(inputs) + bits, len(driven))
        for row in self.rows:
            now, then = (codes.get(state, "-" * bits) for state in (row.state, row.next_state))
            planes.add(row.inputs + now, row.outputs + then, row.line)
        if conflict := planes.first_conflict():
            what = outputs[conflict.output] if conflict.output < len(outputs) else "the next state"
            raise self.source.error(
                f"this row and that on line {conflict.first} disagree on {what}", conflict.second
            )
        operands, nodes, dont_cares = [*inputs, *states], [], []
        for signal, on, off in zip(driven, planes.marked("1"), planes.marked("0"), strict=True):
            nodes.append(Node(signal, cover(planes.packed(on)), operands, self.line))
            dont_cares.append(Node(signal, negated(cover(planes.packed(on + off))), operands, self.line))
        registers = [
            Register(state, f"{state}#next", self.line, int(value))
            for state, value in zip(states, codes[reset], strict=True)
        ]
        if self.after:
            notes.append(f"the text after the end of the state table, from line {self.after} on, is ignored")
        return Logic(registers, nodes, dont_cares, notes + self._on_counts())

    def _command(self, words: list[str], line: int) -> None:
        match words:
            case [".i" | ".o" | ".p" | ".s" as command, word]:
                size = self.source.number(word, line)
                if self.sizes.setdefault(command, size) != size:
                    raise self.source.error(f"{command} was {self.sizes[command]} before", line)
            case [".r", state]:
                self.reset = state
            case [".ilb" | ".ob" as command, *names]:
                self.labels[command[:2]] = names
            case _:
                raise self.source.error(f"expected .i, .o, .p, .s or .r and one word, found {words[0]}", line)

    def _row(self, words: list[str], line: int) -> None:
        if not {".i", ".o"} <= self.sizes.keys():
            raise self.source.error("a row comes before .i and .o", line)
        inputs, outputs = self.sizes[".i"], self.sizes[".o"]
        fields = [""] * (not inputs) + words + [""] * (not outputs)
        if len(fields) != 4 or (len(fields[0]), len(fields[3])) != (inputs, outputs):
            expected = f"{plural(inputs, 'input')}, a state, the next state and {plural(outputs, 'output')}"
            raise self.source.error(f"expected {expected}", line)
        if wrong := (fields[0] + fields[3]).strip("01-"):
            raise self.source.error(f"inputs and outputs are 0, 1 or -, and not {wrong[0]}", line)
        self.rows.append(_Transition(fields[0], fields[1], fields[2], fields[3], line))

    def _codes(self, reset: str, given: Mapping[str, str]) -> tuple[Mapping[str, str], list[str]]:
        codes = {state: given.get(state, "") if given else state for state in self.states}
        are_binary = all(code and not code.strip("01") for code in codes.values())
        if are_binary and len(set(map(len, codes.values()))) == 1 and len(set(codes.values())) == len(codes):
            return codes, [] if given else ["the names of the states are taken for their codes"]
        if given:
            raise self.source.error("each state needs a .code of its own, and all of one length", self.line)
        order = list(dict.fromkeys([reset, *self.states]))
        bits = max((len(order) - 1).bit_length(), 1)
        note = f"the states have no codes, so kc numbers them in binary from 0: {some(order)}"
        return {state: f"{number:0{bits}b}" for number, state in enumerate(order)}, [note]

    def _on_counts(self) -> list[str]:
        found = {".p": (len(self.rows), "row"), ".s": (len(self.states), "state")}
        return [
            f"{command} announces {plural(self.sizes[command], noun)}, but the state table has {count:,}"
            for command, (count, noun) in found.items()
            if self.sizes.get(command, count) != count
        ]


def _words(text: str) -> list[str]:
    has_names = text.lstrip().startswith((".ilb", ".ob"))
    return words_with_names(text) if has_names else text.partition("#")[0].split()


def read(source: Source) -> Netlist:
    split = ((line, _words(text)) for line, text in source.lines())
    machine = StateTable(
        source, ((line, words) for line, words in split if words and words[0] not in FRAME), 1
    )
    inputs, outputs = machine.ports()
    logic = machine.logic(inputs, outputs, {})
    network, dont_cares = Network(source), Network(source)
    for name in inputs:
        network.add_input(name, 1)
    for register in logic.registers:
        network.add_register(register)
    for node, free in zip(logic.nodes, logic.dont_cares, strict=True):
        network.add_gate(*node)
        dont_cares.add_gate(*free)
    network.outputs, network.notes = [(name, 1) for name in outputs], logic.notes
    netlist = network.netlist(source.name, dont_cares)
    # A network takes # for the mark of a signal that a reader has made up.
    return replace(netlist, variables=(*inputs, *netlist.variables[len(inputs) :]))
