"""RTLIL, the text in which Yosys writes the modules that it has parsed and elaborated.

A signal is a list of bits, the least significant first. A bit is a constant, or the number of a wire's bit.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

ZERO, ONE, X, Z, ANY = range(5)  # ANY is the ? of a label
CONSTANTS = 5

Bits = list[int]
Assignment = tuple[Bits, Bits]  # what is driven, and by what
Attributes = dict[str, str]

_BIT_OF = {"0": ZERO, "1": ONE, "x": X, "z": Z, "-": ANY, "m": X}
_INTEGER_BITS = 32
_ESCAPE = re.compile(r"\\([0-7]{3}|.)")


class Wire(NamedTuple):
    name: str  # one from the source starts with a backslash, and one of Yosys's own with a dollar
    bits: range
    offset: int  # the lowest index
    is_ascending: bool  # as in [0:7]
    is_signed: bool
    direction: str  # of a port
    position: int  # likewise
    attributes: Attributes

    @property
    def indices(self) -> range:
        """As the source numbers the bits, from the least significant."""
        indices = range(self.offset, self.offset + len(self.bits))
        return indices[::-1] if self.is_ascending else indices


class Memory(NamedTuple):
    width: int
    addresses: range
    attributes: Attributes


class Cell(NamedTuple):
    kind: str
    name: str
    parameters: dict[str, str]  # bits with the most significant first, or a string in quotes
    pins: dict[str, Bits]
    attributes: Attributes

    def number(self, parameter: str) -> int:
        return int(self.parameters.get(parameter, "0"), 2)


@dataclass
class Case:
    """One branch of a switch, or the body of a process. Without labels it is the default."""

    labels: list[Bits] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    switches: list["Switch"] = field(default_factory=list)


class Switch(NamedTuple):
    signal: Bits
    cases: list[Case]
    attributes: Attributes


class Write(NamedTuple):
    memory: str
    address: Bits
    data: Bits
    enables: Bits


class SyncRule(NamedTuple):
    """A `sync` rule: when a process updates its variables."""

    kind: str  # posedge, negedge, always, init or global
    signal: Bits
    updates: list[Assignment]
    writes: list[Write]


class Process(NamedTuple):
    body: Case
    events: list[SyncRule]
    attributes: Attributes


@dataclass
class Module:
    name: str
    attributes: Attributes
    size: int = CONSTANTS  # one more than its highest bit
    wires: dict[str, Wire] = field(default_factory=dict)
    memories: dict[str, Memory] = field(default_factory=dict)
    cells: list[Cell] = field(default_factory=list)
    processes: list[Process] = field(default_factory=list)
    connections: list[Assignment] = field(default_factory=list)

    @property
    def ports(self) -> list[Wire]:
        ports = (wire for wire in self.wires.values() if wire.direction)
        return sorted(ports, key=lambda wire: wire.position)

    @property
    def source_name(self) -> str:
        """Yosys gives a module another name for each set of parameters."""
        written = self.attributes.get("hdlname")
        return (unquoted(written) if written else self.name).removeprefix("\\")


def modules_in(text: str) -> dict[str, Module]:
    return {module.name: module for module in _Parser(text).modules()}


def digits_of(constant: str) -> str:
    """A constant such as `4'01x0`, `8'x` or `-3` in full, with the most significant digit first."""
    width, tick, digits = constant.partition("'")
    if not tick:
        return f"{int(constant) % (1 << _INTEGER_BITS):0{_INTEGER_BITS}b}"
    digits = digits.removeprefix("s")
    return digits.rjust(int(width), digits[0] if digits[:1] in ("x", "z") else "0")[: int(width)]


def unquoted(string: str) -> str:
    def character(escape: re.Match[str]) -> str:
        code = escape[1]
        return chr(int(code, 8)) if len(code) == 3 else {"n": "\n", "t": "\t"}.get(code, code)

    return _ESCAPE.sub(character, string[1:-1]).encode("latin-1", "replace").decode(errors="replace")


class _Parser:
    def __init__(self, text: str) -> None:
        self._lines = iter(text.split("\n"))
        self._module = Module("", {})

    def modules(self) -> Iterator[Module]:
        for keyword, rest, attributes in self._statements():
            if keyword == "module":
                self._module = Module(rest, attributes)
                self._read_module()
                yield self._module

    def _statements(self) -> Iterator[tuple[str, str, Attributes]]:
        """Up to the next `end`: each keyword, the rest of its line, and the attributes above it."""
        attributes: Attributes = {}
        for line in self._lines:
            keyword, _, rest = line.lstrip().partition(" ")
            if keyword == "end":
                return
            if keyword == "attribute":
                name, _, value = rest.partition(" ")
                attributes[name[1:]] = value
            else:
                yield keyword, rest, attributes
                attributes = {}

    def _read_module(self) -> None:
        module = self._module
        for keyword, rest, attributes in self._statements():
            if keyword == "wire":
                self._add_wire(rest.split(), attributes)
            elif keyword == "cell":
                module.cells.append(self._cell(rest.split(), attributes))
            elif keyword == "connect":
                module.connections.append(self._assignment(rest))
            elif keyword == "process":
                module.processes.append(self._process(attributes))
            elif keyword == "memory":
                words = rest.split()
                first = _option(words, "offset", 0)
                addresses = range(first, first + _option(words, "size", 0))
                module.memories[words[-1]] = Memory(_option(words, "width", 1), addresses, attributes)

    def _add_wire(self, words: list[str], attributes: Attributes) -> None:
        module, name = self._module, words[-1]
        bits = range(module.size, module.size + _option(words, "width", 1))
        direction = next((word for word in words if word in ("input", "output", "inout")), "")
        shape = _option(words, "offset", 0), "upto" in words, "signed" in words
        module.wires[name] = Wire(name, bits, *shape, direction, _option(words, direction, 0), attributes)
        module.size = bits.stop

    def _cell(self, words: list[str], attributes: Attributes) -> Cell:
        cell = Cell(words[0], words[1], {}, {}, attributes)
        for keyword, rest, _ in self._statements():
            while keyword == "parameter" and rest[0] not in "\\$":  # past `signed` and `real`
                rest = rest.partition(" ")[2]
            name, _, value = rest.partition(" ")
            name = name.removeprefix("\\")
            if keyword == "connect":
                [cell.pins[name]] = self._signals(value)
            else:
                cell.parameters[name] = f'"{unquoted(value)}"' if value[0] == '"' else digits_of(value)
        return cell

    def _process(self, attributes: Attributes) -> Process:
        process = Process(Case(), [], attributes)
        for keyword, rest, inner_attributes in self._statements():
            name, _, signals = rest.partition(" ")
            if keyword == "sync":
                process.events.append(SyncRule(name, next(iter(self._signals(signals)), []), [], []))
            elif keyword == "update":
                process.events[-1].updates.append(self._assignment(rest))
            elif keyword == "memwr":
                process.events[-1].writes.append(Write(name, *self._signals(signals)[:3]))
            else:
                self._add_action(process.body, keyword, rest, inner_attributes)
        return process

    def _add_action(self, case: Case, keyword: str, rest: str, attributes: Attributes) -> None:
        if keyword == "assign":
            case.assignments.append(self._assignment(rest))
            return
        switch = Switch(self._signals(rest)[0], [], attributes)
        case.switches.append(switch)
        for keyword, rest, attributes in self._statements():
            if keyword == "case":
                switch.cases.append(Case(self._signals(rest)))
            else:
                self._add_action(switch.cases[-1], keyword, rest, attributes)

    def _assignment(self, text: str) -> Assignment:
        target, source = self._signals(text)
        return target, source

    def _signals(self, text: str) -> list[Bits]:
        """Each is a constant, a wire with any slice, or a concatenation of those in braces."""
        parts: list[Bits] = []
        opened = 0
        for word in text.split():
            if word[0] in "\\$":
                parts.append(list(self._module.wires[word].bits))
            elif word[0] == "[":
                high, _, low = word[1:-1].partition(":")
                parts[-1] = parts[-1][int(low or high) : int(high) + 1]
            elif word == "{":
                opened = len(parts)
            elif word == "}":
                parts[opened:] = [[bit for part in reversed(parts[opened:]) for bit in part]]
            elif word != ",":
                parts.append([_BIT_OF[digit] for digit in reversed(digits_of(word))])
        return parts


def _option(words: list[str], name: str, default: int) -> int:
    return int(words[words.index(name) + 1]) if name in words else default
