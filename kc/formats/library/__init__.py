"""The cells of a mapped netlist: those of the user's libraries, and the FPGA cells that kc knows."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache

from kc.errors import InputError
from kc.formats.common.network import Network
from kc.formats.library import fpga, genlib, instances, liberty
from kc.formats.library.cell import Cell
from kc.formats.source import Source, load
from kc.logic.design import Hints
from kc.words import some

BY_POSITION = "kc$position"  # the first port of a stub, to which only a connection by position can lead


def cells_in(source: Source) -> dict[str, Callable[[], Cell]]:
    is_liberty = re.search(r"\b(?:library|cell)\s*\([^()]*\)\s*\{", source.text)
    if cells := (liberty if is_liberty else genlib).cells_in(source):
        return {name: cache(make) for name, make in cells.items()}
    raise source.error("expected a Liberty or genlib library, but there is no cell", 1)


class Library:
    def __init__(self, hints: Hints) -> None:
        self._paths = list(hints.libraries)
        self._cells: dict[str, Callable[[], Cell]] = {}
        for path in self._paths:
            cells = cells_in(replace(load(path), hints=hints))
            self._cells = cells | self._cells  # the first file that has a cell wins
        self._made: dict[tuple[object, ...], Cell] = {}  # of an FPGA, by name, pins and parameters

    def __contains__(self, name: str) -> bool:
        return name in self._cells or any(name in family for family in fpga.families().values())

    def advice(self) -> str:
        """For a cell that is unknown."""
        if self._paths:
            return f"add a --library that has it, as {some(self._paths)} does not"
        return "give its Liberty or genlib file with --library"

    def add(
        self,
        network: Network,
        name: str,
        pins: Mapping[str, str],
        parameters: Mapping[str, str],
        initial: int | None,
        line: int,
    ) -> None:
        if BY_POSITION in pins or any(parameter.startswith("$") for parameter in parameters):
            cause = f"cell {name} is connected by position, and its library has no order; connect it by name"
            raise network.source.error(cause, line)
        if name in self._cells:
            cell = self._cells[name]()
        else:
            try:
                cell = self._of_an_fpga(name, pins, parameters, network.notes)
            except InputError as error:
                raise network.source.error(error.cause, line) from None
        instances.add(network, cell, pins, initial, line)

    def control_of(self, name: str) -> str | None:
        """The pin that clocks one of genlib's latches."""
        storages = self._cells[name]().storages if name in self._cells else ()
        return next(
            (storage.clock.operands[0] for storage in storages if storage.clock and storage.clock.operands),
            None,
        )

    def stubs(self, names: Iterable[str], parameters: Iterable[str]) -> str:
        """A Verilog black box for each of these cells, with its pins and any of these parameters."""
        return "".join(_stub(name, self._versions(name), parameters) for name in names)

    def _versions(self, name: str) -> list[Cell]:
        if name in self._cells:
            return [self._cells[name]()]
        return [
            family[name](fpga.Parameters(name, None)) for family in fpga.families().values() if name in family
        ]

    def _of_an_fpga(
        self, name: str, pins: Collection[str], parameters: Mapping[str, str], notes: list[str]
    ) -> Cell:
        key = (name, frozenset(pins), *parameters.items())
        if key not in self._made:
            owners = [family for family, cells in fpga.families().items() if name in cells]
            for family, blank in zip(owners, self._versions(name), strict=True):
                if {*blank.inputs, *blank.outputs} >= set(pins):
                    self._made[key] = fpga.families()[family][name](fpga.Parameters(name, parameters))
                    note = f"cells that no library describes are taken for those of {family}"
                    if note not in notes:
                        notes.append(note)
                    break
            else:
                raise InputError(f"cell {name} does not have the pins of {owners[0]}'s; {self.advice()}")
        return self._made[key]


def _stub(name: str, versions: list[Cell], parameters: Iterable[str]) -> str:
    pins = {pin.partition("[")[0] for cell in versions for pin in (*cell.inputs, *cell.outputs)}
    declared = "".join(f"parameter {parameter} = 0; " for parameter in parameters if parameter not in pins)
    ports = [
        f"input \\{BY_POSITION} ",
        *_ports("input", [pin for cell in versions for pin in cell.inputs]),
        *_ports("output", [pin for cell in versions for pin in cell.outputs]),
    ]
    return f"(* blackbox, keep *) module \\{name} ({', '.join(ports)}); {declared}endmodule\n"


def _ports(direction: str, pins: list[str]) -> Iterator[str]:
    """Pins such as S[0] to S[3] are one vector."""
    highest: dict[str, int | None] = {}
    for pin in pins:
        bit = re.fullmatch(r"(.+)\[([0-9]{1,4})\]", pin)
        highest[bit[1] if bit else pin] = max(int(bit[2]), highest.get(bit[1]) or 0) if bit else None
    for pin, index in highest.items():
        yield f"{direction} {'' if index is None else f'[{index}:0] '}\\{pin} "
