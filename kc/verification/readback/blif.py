"""The BLIF that kc writes: a table for each output, or an AND for each cube and an OR for each output."""

from itertools import chain, pairwise

from kc.formats.blif import models
from kc.formats.source import Source
from kc.logic.netlist import Latch
from kc.native._core import Cubes
from kc.verification.readback.products import NOT, Cover, Product, Signals, Written


def read(source: Source) -> Written:
    ports: dict[str, list[str]] = {".model": [], ".inputs": [], ".outputs": [], ".clock": []}
    latches: list[Latch] = []
    commands = models.commands(source)
    for first in commands:
        line, (command, *words), _ = first
        if command == ".latch":
            latch = models.register_of(source, words, line)
            latches.append(Latch(latch.state, latch.data, latch.initial, latch.kind, latch.clock))
        elif command in ports:
            ports[command] += words
        else:
            commands = chain([first], commands)
            break
    inputs = ports[".inputs"] + [latch.state for latch in latches]
    outputs = ports[".outputs"] + [latch.next_state for latch in latches]
    logic = _Logic(source, inputs)
    for line, (command, *words), rows in commands:
        if command == ".end" and next(commands, None) is None:
            return Written(inputs, outputs, list(map(logic.cover, outputs)), latches)
        if command != ".names" or not words:
            raise source.error(f"{command} is out of place", line)
        logic.add(words[-1], words[:-1], [row for _, row in rows])
    raise source.error("there is no .end")


class _Logic:
    def __init__(self, source: Source, inputs: list[str]) -> None:
        self.source, self.signals = source, Signals(source, inputs)
        self.columns = {name: column for column, name in enumerate(inputs)}
        self.tables: dict[str, Cover] = {}  # those of several rows, which are covers as they stand

    def add(self, signal: str, operands: list[str], rows: list[list[str]]) -> None:
        if not self.tables.keys().isdisjoint(operands):
            raise self.source.error(f"signal {signal} reads an output")
        if operands and rows == [["0" * len(operands), "0"]]:  # the one row on which an OR is 0
            self.signals.define(signal, self.signals.sum(operands))
            return
        planes = ["".join(row[:-1]) for row in rows]
        for plane, row in zip(planes, rows, strict=True):
            if row[-1] != "1" or len(plane) != len(operands) or plane.strip("01-"):
                raise self.source.error(f"the row {' '.join(row)} is no cube")
        if len(planes) > 1:
            self.signals.define(signal, [])
            self.tables[signal] = self._support(operands), Cubes(len(operands), planes)
        else:
            self.signals.define(signal, [self._product(operands, plane) for plane in planes])

    def cover(self, output: str) -> Cover:
        return self.tables.get(output) or self.signals.covers([output])[0]

    def _support(self, operands: list[str]) -> tuple[int, ...]:
        support = tuple(self.columns.get(operand, -1) for operand in operands)
        if not all(a < b for a, b in pairwise((-1, *support))):
            raise self.source.error("a table does not list inputs in order")
        return support

    def _product(self, operands: list[str], plane: str) -> Product:
        pairs = zip(operands, plane, strict=True)
        return self.signals.product(name if bit == "1" else NOT + name for name, bit in pairs if bit != "-")
