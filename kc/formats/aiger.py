"""AIGER 1.9, ASCII and binary."""

import io
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from operator import length_hint
from typing import NamedTuple

from kc.formats import limits
from kc.formats.common.gates import AND, OR, XOR, sum_of
from kc.formats.common.names import numbered
from kc.formats.common.network import assemble
from kc.formats.common.writing import NOT_IN_A_SYMBOL, Ports, ports_of, wide_gates
from kc.formats.source import PARTIAL, Source, decode_bytewise
from kc.logic.factored import Compiled
from kc.logic.netlist import FALSE, TRUE, Latch, Netlist, Output
from kc.logic.sop import Sop
from kc.native._core import Budget, Factored, Graph, add_form

_SYMBOL = re.compile(rb"([ilobcjf])(\d{1,18})[ \t](.*)", re.DOTALL)
_PLAIN_GATES = re.compile(rb"(?:\d{1,18} \d{1,18} \d{1,18}\n){1,4096}")
_UNDEFINED, _WAITING, _OPEN = -1, -2, -3  # in place of an edge; an open gate's operands are being built


class _Header(NamedTuple):
    variables: int
    inputs: int
    latches: int
    outputs: int
    gates: int
    bad: int = 0
    constraints: int = 0
    justice: int = 0
    fairness: int = 0


class _Reader:
    """The sections of a file, taken in order."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.is_binary = source.data.startswith(b"aig")
        self.data = source.data if self.is_binary else source.text.encode()
        self.stream = io.BytesIO(self.data)
        self.line = 0
        self.header = self._header()
        self.largest = 2 * self.header.variables + 1

    def numbers(self, what: str, *counts: int) -> list[int]:
        words = self._words(what)
        if len(words) not in counts:
            expected = " or ".join(map(str, counts))
            raise self.source.error(f"{what} takes {expected} numbers, not {len(words)}", self.line)
        return self._naturals(words)

    def literals(self, what: str, *counts: int) -> list[int]:
        literals = self.numbers(what, *counts)
        if max(literals) > self.largest:
            cause = f"literal {max(literals)} is beyond the header's {self.header.variables} variables"
            raise self.source.error(cause, self.line)
        return literals

    def uses(self, what: str, count: int) -> list[tuple[int, int]]:
        """`count` lines of one literal each, with their numbers."""
        return [(self.literals(what, 1)[0], self.line) for _ in range(count)]

    def gates(self) -> Iterator[tuple[int, int, int, int]]:
        """The line and the literals of each ASCII gate. Runs of plain lines are converted in bulk."""
        left = self.header.gates
        while left:
            run = _PLAIN_GATES.match(self.data, self.stream.tell())
            literals = list(map(int, run[0].split())) if run else []
            count = len(literals) // 3
            if run and count <= left and max(literals) <= self.largest:
                lines = range(self.line + 1, self.line + 1 + count)
                yield from zip(lines, literals[::3], literals[1::3], literals[2::3], strict=True)
                self.line += count
                self.stream.seek(run.end())
            else:
                count = min(count or 1, left)
                for _ in range(count):
                    own, a, b = self.literals("a gate", 3)
                    yield self.line, own, a, b
            left -= count

    def symbols(self) -> dict[str, dict[int, str]]:
        """For each kind of port, by its letter, the names that the symbol table gives."""
        header = self.header
        counts = dict(zip("ilobcjf", header[1:4] + header[5:], strict=True))
        names: dict[str, dict[int, str]] = {kind: {} for kind in counts}
        for text in self.stream:
            self.line += 1
            if symbol := _SYMBOL.fullmatch(text):
                kind, index = symbol[1].decode(), int(symbol[2])
                if index >= counts[kind]:
                    raise self.source.error(f"symbol {kind}{index} names a port that is not there", self.line)
                if name := decode_bytewise(symbol[3]).strip():
                    names[kind][index] = name
            elif text.startswith(b"c"):
                break
            elif text.strip():
                raise self.source.error(
                    "expected a symbol or c: the header announces no more gates", self.line
                )
        return names

    def _header(self) -> _Header:
        magic, *words = self._words("the header")
        if magic != (b"aig" if self.is_binary else b"aag") or not 5 <= len(words) <= 9:
            raise self.source.error("expected a header such as `aag M I L O A`", self.line)
        header = _Header(*self._naturals(words))
        limit = partial(self.source.limit, line=self.line)
        limit(header.gates, limits.GATES, "gates")
        limit(header.inputs + header.latches, limits.PORTS, "inputs")
        limit(header.outputs + header.bad + header.latches, limits.PORTS, "outputs")
        if header.inputs + header.latches + header.gates > header.variables and self.is_binary:
            raise self.source.error("the header's M is less than I + L + A", self.line)
        if self.is_binary and 2 * header.gates > len(self.data):
            raise self.source.error(f"the file is too short for {header.gates:,} gates", self.line)
        return header

    def _words(self, what: str) -> list[bytes]:
        for text in self.stream:
            self.line += 1
            if words := text.split():
                return words
        raise self.source.error(f"the file ends where {what} should be", self.line)

    def _naturals(self, words: list[bytes]) -> list[int]:
        digits = b"".join(words)
        if digits.isdigit() and len(digits) <= 10 * limits.DIGITS:
            return list(map(int, words))
        return [self.source.number(word.decode("latin-1"), self.line) for word in words]


def read(source: Source) -> Netlist:
    reader = _Reader(source)
    header = reader.header
    leaves = [] if reader.is_binary else reader.uses("an input", header.inputs)
    next_states, latches = [], []
    for k in range(header.latches):
        implied = [2 * (header.inputs + k + 1)] if reader.is_binary else []
        state, next_state, *reset = implied + reader.literals("a latch", 2 - len(implied), 3 - len(implied))
        if reset and reset[0] not in (0, 1, state):
            raise source.error(f"a latch resets to 0, 1 or its own literal, not {reset[0]}", reader.line)
        leaves.append((state, reader.line))
        next_states.append((next_state, reader.line))
        latches.append(Latch("", "", None if reset == [state] else sum(reset)))
    roots = reader.uses("an output", header.outputs + header.bad) + next_states
    reader.uses("a constraint", header.constraints)
    sizes = [reader.numbers("the size of a justice property", 1)[0] for _ in range(header.justice)]
    reader.uses("a justice or fairness literal", sum(sizes) + header.fairness)

    graph = Graph(header.inputs + header.latches)
    functions = (
        _binary_gates(reader, graph, roots)
        if reader.is_binary
        else _ascii_gates(reader, graph, leaves, roots)
    )
    symbols = reader.symbols()
    inputs = numbered("i", header.inputs, symbols["i"]) + numbered("l", header.latches, symbols["l"])
    names = numbered("o", header.outputs, symbols["o"]) + numbered("b", header.bad, symbols["b"])
    outputs = list(map(Output, names + [""] * header.latches, functions))
    skipped = {
        "invariant constraints": header.constraints,
        "justice properties": header.justice,
        "fairness constraints": header.fairness,
    }
    notes = [f"{what} are ignored; the file has {count}" for what, count in skipped.items() if count]
    netlist = assemble(source.name, graph, inputs, outputs, latches, notes)
    # Yosys lists all the names of a latch, with ! before those of its inverse.
    aliases = (
        (word, graph.input(header.inputs + k)) for k, names in symbols["l"].items() for word in names.split()
    )
    return replace(
        netlist, wires={word.removeprefix("!"): edge ^ word.startswith("!") for word, edge in aliases}
    )


def _binary_gates(reader: _Reader, graph: Graph, roots: list[tuple[int, int]]) -> list[int]:
    """Each gate is two differences: from its literal to its first operand, and from there to its second."""
    data, start, count = reader.data, reader.stream.tell(), reader.header.gates
    error, line = reader.source.error, reader.line + 1
    edges = list(range(2 * graph.inputs + 2))  # for each literal
    literals = range(len(edges), len(edges) + 2 * count, 2)
    rest = iter(data[start:])
    deltas, conjoin = _deltas(rest), graph.conjoin
    for own, first, second in zip(literals, deltas, deltas, strict=False):
        if not first or first + second > own:
            raise error(f"gate {own} has an operand that is not an earlier literal", line)
        edge = conjoin(edges[own - first], edges[own - first - second])
        edges += edge, edge ^ 1
    if len(edges) < literals.stop:
        raise error(f"gate {literals.index(len(edges)) + 1} of {count} is cut short or broken", line)
    reader.line += data.count(b"\n", start, reader.stream.seek(len(data) - length_hint(rest)))
    for literal, line in roots:
        if literal >= len(edges):
            raise error(f"literal {literal} is never defined", line)
    return [edges[literal] for literal, _ in roots]


def _deltas(groups: Iterator[int]) -> Iterator[int]:
    """Numbers in groups of seven bits, the lowest first. One that no literal can reach ends them."""
    number = shift = 0
    for group in groups:
        if group < 128:
            yield number | group << shift
            number = shift = 0
        elif shift > 32:
            return
        else:
            number |= group - 128 << shift
            shift += 7


def _ascii_gates(
    reader: _Reader, graph: Graph, leaves: list[tuple[int, int]], roots: list[tuple[int, int]]
) -> list[int]:
    """Gates come in any order. One whose operands are not built yet waits for them."""
    error, variables = reader.source.error, reader.header.variables
    # An edge for each variable. An array is much faster, but the numbering may have huge gaps.
    is_dense = variables <= len(reader.data)
    edges = (
        array("i", [_UNDEFINED]) * (variables + 1) if is_dense else defaultdict[int, int](lambda: _UNDEFINED)
    )
    edges[0] = FALSE
    waiting: dict[int, tuple[int, int, int]] = {}

    def define(literal: int, edge: int, line: int) -> None:
        if literal & 1 or edges[literal >> 1] != _UNDEFINED:
            cause = (
                "cannot be defined: it is negated or constant"
                if literal & 1 or literal <= TRUE
                else "is defined twice"
            )
            raise error(f"literal {literal} {cause}", line)
        edges[literal >> 1] = edge

    def edge_of(root: int, line: int) -> int:
        stack = [(root, line)]
        while stack:
            literal, line = stack.pop()
            variable = literal >> 1
            if edges[variable] == _UNDEFINED:
                raise error(f"literal {literal} is never defined", line)
            if edges[variable] < 0:
                a, b, line = waiting[variable]
                edges[variable] = _OPEN
                needed = a if edges[a >> 1] < 0 else b
                if edges[needed >> 1] == _OPEN:
                    raise error(f"literal {needed & ~1} depends on itself", line)
                if edges[needed >> 1] < 0:
                    stack += (literal, line), (needed, line)
                else:
                    edges[variable] = graph.conjoin(edges[a >> 1] ^ a & 1, edges[b >> 1] ^ b & 1)
        return edges[root >> 1] ^ root & 1

    for k, (literal, line) in enumerate(leaves):
        define(literal, graph.input(k), line)
    conjoin = graph.conjoin
    for line, own, a, b in reader.gates():
        left, right = edges[a >> 1], edges[b >> 1]
        if left < 0 or right < 0:
            define(own, _WAITING, line)
            waiting[own >> 1] = (a, b, line)
        else:
            define(own, conjoin(left ^ a & 1, right ^ b & 1), line)
    for variable, (_, _, line) in waiting.items():
        edge_of(2 * variable, line)
    return [edge_of(literal, line) for literal, line in roots]


def write(dsop: Compiled, style: str = "rows", is_binary: bool = True) -> Iterator[bytes]:
    ports = ports_of(dsop, NOT_IN_A_SYMBOL, wires_through=True)
    states = [latch.state for latch in ports.latches]
    graph = Graph(len(ports.columns))
    edges = {name: graph.input(k) for k, name in enumerate(ports.inputs + states)}
    leaves = [edges[column] for column in ports.columns]
    if style == "nested":
        _add_nested(graph, dsop, ports, edges)
    else:
        edges |= {name: _added(graph, dsop[output], leaves) for output, name in ports.driven.items()}
    counts = (graph.inputs + len(graph), len(ports.inputs), len(states), len(ports.outputs), len(graph))
    yield (b"aig" if is_binary else b"aag") + b" %d %d %d %d %d\n" % counts
    if not is_binary:
        yield from (b"%d\n" % edges[name] for name in ports.inputs)
    for latch in ports.latches:
        own = edges[latch.state]
        reset = b"" if latch.initial == 0 else b" %d" % (latch.initial or own)
        yield (b"" if is_binary else b"%d " % own) + b"%d%b\n" % (edges[latch.next_state], reset)
    yield from (b"%d\n" % edges[name] for name in ports.outputs)
    gates = (gate for start in range(0, len(graph), 4096) for gate in graph.gates(start, start + 4096))
    for variable, (low, high) in enumerate(gates, graph.inputs + 1):
        own = 2 * variable
        yield _delta(own - high) + _delta(high - low) if is_binary else b"%d %d %d\n" % (own, high, low)
    for kind, names in ("i", ports.inputs), ("l", states), ("o", ports.outputs):
        yield from (f"{kind}{k} {name}\n".encode() for k, name in enumerate(names))
    if not dsop.complete:
        yield f"c\n{PARTIAL}\n".encode()


write_ascii = partial(write, is_binary=False)


def _added(graph: Graph, logic: Factored | Sop, leaves: list[int]) -> int:
    if isinstance(logic, Factored):
        return add_form(graph, logic, leaves, Budget())
    variables = [leaves[k] for k in logic.support]
    if logic.is_exclusive:
        return logic.added_to(graph, variables)
    return sum_of(graph, logic.packed, variables) ^ logic.is_negated


def _add_nested(graph: Graph, dsop: Compiled, ports: Ports, edges: dict[str, int]) -> None:
    fresh = (f" {number}" for number in count())  # no symbol has a blank
    for signal, operator, operands in wide_gates(dsop, ports, fresh, is_nested=True):
        gate = {"&": AND, "|": OR, "^": XOR}[operator]
        edges[signal] = gate(graph, [edges[name] ^ (not is_positive) for name, is_positive in operands])


def _delta(number: int) -> bytes:
    groups = bytearray()
    while number > 127:
        groups.append(number & 127 | 128)
        number >>= 7
    groups.append(number)
    return bytes(groups)
