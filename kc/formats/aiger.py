"""AIGER 1.9, ASCII and binary."""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from kc.formats import limits
from kc.formats.layout import check_latches
from kc.formats.names import legal, numbered
from kc.formats.network import assemble
from kc.formats.source import PARTIAL, Source, decode_bytewise
from kc.logic.cover import Dsop
from kc.logic.netlist import FALSE, TRUE, Latch, Netlist, Output
from kc.native._core import Graph

_SYMBOL = re.compile(rb"([ilobcjf])(\d{1,18})[ \t](.*)", re.DOTALL)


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
    return assemble(source.name, graph, inputs, outputs, latches, notes)


def _binary_gates(reader: _Reader, graph: Graph, roots: list[tuple[int, int]]) -> list[int]:
    """Each gate is two differences, in groups of seven bits."""
    data, start = reader.data, reader.stream.tell()
    error, line = reader.source.error, reader.line + 1
    edges = list(range(0, 2 * graph.inputs + 2, 2))  # for each variable
    at, first = start, len(edges)
    for variable in range(first, first + reader.header.gates):
        operands = [2 * variable]
        for _ in 0, 1:
            delta = shift = 0
            while at < len(data) and data[at] > 127 and shift < 35:
                delta |= data[at] - 128 << shift
                at, shift = at + 1, shift + 7
            if at == len(data):
                raise error(
                    f"the file ends inside gate {variable - first + 1} of {reader.header.gates}", line
                )
            operands.append(operands[-1] - (delta | data[at] << shift))
            at += 1
        own, a, b = operands
        if b < 0 or a == own:
            raise error(f"gate {own} has an operand that is not an earlier literal", line)
        edges.append(graph.conjoin(edges[a >> 1] ^ a & 1, edges[b >> 1] ^ b & 1))
    reader.stream.seek(at)
    reader.line += data.count(b"\n", start, at)
    for literal, line in roots:
        if literal >> 1 >= len(edges):
            raise error(f"literal {literal} is never defined", line)
    return [edges[literal >> 1] ^ literal & 1 for literal, _ in roots]


def _ascii_gates(
    reader: _Reader, graph: Graph, leaves: list[tuple[int, int]], roots: list[tuple[int, int]]
) -> list[int]:
    """Gates come in any order. One whose operands are not built yet waits for them."""
    error = reader.source.error
    edges = {0: FALSE}  # for each variable
    waiting: dict[int, tuple[int, int, int]] = {}

    def claim(literal: int, line: int) -> int:
        if literal & 1 or literal <= TRUE:
            raise error(f"literal {literal} cannot be defined: it is negated or constant", line)
        if literal >> 1 in edges or literal >> 1 in waiting:
            raise error(f"literal {literal} is defined twice", line)
        return literal >> 1

    def edge_of(literal: int, line: int) -> int:
        path: dict[int, None] = {}  # the gates on the way down, as an ordered set
        needed = literal
        while literal >> 1 not in edges:
            if needed >> 1 in path:
                raise error(f"literal {needed & ~1} depends on itself", line)
            if needed >> 1 not in edges:
                if needed >> 1 not in waiting:
                    raise error(f"literal {needed} is never defined", line)
                path[needed >> 1] = None
            variable, _ = path.popitem()
            a, b, line = waiting[variable]
            needed = b if a >> 1 in edges else a
            if needed >> 1 in edges:
                edges[variable] = graph.conjoin(edges[a >> 1] ^ a & 1, edges[b >> 1] ^ b & 1)
            else:
                path[variable] = None
        return edges[literal >> 1] ^ literal & 1

    for k, (literal, line) in enumerate(leaves):
        edges[claim(literal, line)] = graph.input(k)
    for _ in range(reader.header.gates):
        own, a, b = reader.literals("a gate", 3)
        if a >> 1 in edges and b >> 1 in edges:
            edges[claim(own, reader.line)] = graph.conjoin(edges[a >> 1] ^ a & 1, edges[b >> 1] ^ b & 1)
        else:
            waiting[claim(own, reader.line)] = (a, b, reader.line)
    for variable, (_, _, line) in waiting.items():
        edge_of(2 * variable, line)
    return [edge_of(literal, line) for literal, line in roots]


def write(dsop: Dsop) -> Iterator[bytes]:
    return _write(dsop, is_binary=True)


def write_ascii(dsop: Dsop) -> Iterator[bytes]:
    return _write(dsop, is_binary=False)


def _write(dsop: Dsop, is_binary: bool) -> Iterator[bytes]:
    check_latches(dsop)
    states = dict.fromkeys(latch.state for latch in dsop.latches)
    next_states = {latch.next_state for latch in dsop.latches}
    inputs = [name for name in dsop.inputs if name not in states]
    outputs = [name for name in dsop if name not in next_states]
    graph = Graph(len(dsop.inputs))
    leaves = {name: graph.input(k) for k, name in enumerate([*inputs, *states])}
    roots = {
        name: graph.sum_of(cover.packed, [leaves[dsop.inputs[k]] for k in cover.support])
        for name, cover in dsop.items()
    }
    counts = (graph.inputs + len(graph), len(inputs), len(states), len(outputs), len(graph))
    yield (b"aig" if is_binary else b"aag") + b" %d %d %d %d %d\n" % counts
    if not is_binary:
        yield from (b"%d\n" % leaves[name] for name in inputs)
    for latch in dsop.latches:
        own = leaves[latch.state]
        reset = b"" if latch.initial == 0 else b" %d" % (latch.initial or own)
        yield (b"" if is_binary else b"%d " % own) + b"%d%b\n" % (roots[latch.next_state], reset)
    yield from (b"%d\n" % roots[name] for name in outputs)
    for variable, (low, high) in enumerate(graph.gates(), graph.inputs + 1):
        own = 2 * variable
        yield _delta(own - high) + _delta(high - low) if is_binary else b"%d %d %d\n" % (own, high, low)
    yield from _symbols(
        inputs, list(states), outputs, {name for name in outputs if roots[name] == leaves.get(name)}
    )
    if not dsop.complete:
        yield f"c\n{PARTIAL}\n".encode()


def _symbols(inputs: list[str], states: list[str], outputs: list[str], wired: set[str]) -> Iterator[bytes]:
    """ABC and Yosys have one space of names, so only an output `wired` to an input may share its name."""
    own = [name for name in outputs if name not in wired]
    names = iter(legal([*inputs, *own, *states], r"[\x00-\x1f\x7f]|\A\s|\s\Z"))
    leaf_names = {name: next(names) for name in inputs}
    own_names = {name: next(names) for name in own}
    leaf_names |= {name: next(names) for name in states}
    for kind, ports, renamed in (
        ("i", inputs, leaf_names),
        ("l", states, leaf_names),
        ("o", outputs, leaf_names | own_names),
    ):
        yield from (f"{kind}{k} {renamed[name]}\n".encode() for k, name in enumerate(ports))


def _delta(number: int) -> bytes:
    groups = bytearray()
    while number > 127:
        groups.append(number & 127 | 128)
        number >>= 7
    groups.append(number)
    return bytes(groups)
