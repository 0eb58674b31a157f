"""Verilog for the cells that a design uses and does not define. Yosys needs a module for each."""

from collections.abc import Mapping

from kc.formats.common import cells
from kc.formats.library import Library
from kc.formats.verilog import outline
from kc.formats.verilog.outline import Outline
from kc.formats.verilog.writing.names import RESERVED

# Yosys's `write_verilog` leaves this one as an instance, whatever its options are.
_THREE_STATE = "module \\$_TBUF_ (input wire A, E, output wire Y); assign Y = E ? A : 1'bz; endmodule\n"


def stubs_for(library: Library, modules: Mapping[str, Outline], used: Mapping[str, Outline]) -> str:
    """Most are black boxes, which kc fills in as it flattens the design."""
    undefined = outline.undefined_modules(modules, used)
    described = set(filter(library.__contains__, undefined))
    of_yosys = {name: text for name in sorted(undefined - described) if (text := _of_yosys(name))}
    unconnected = outline.unconnected(modules, used) - RESERVED - of_yosys.keys()
    names = sorted(described | unconnected)
    text = library.stubs(names, outline.parameters_set(modules, used)) if names else ""
    text += "".join(of_yosys.values())
    return text and f"\n{text}"


def _of_yosys(cell: str) -> str:
    """Nothing if it is none of Yosys's cells."""
    if cell == "$_TBUF_":
        return _THREE_STATE
    if not cell.startswith("$") or not cells.pins_of(cell):
        return ""
    *inputs, output = cells.pins_of(cell)
    ports = f"input wire {', '.join(sorted(inputs))}, output wire {output}"
    return f"(* blackbox *) module \\{cell} ({ports}); endmodule\n"
