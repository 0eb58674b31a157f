"""Netlists from files, texts and tables."""

from collections.abc import Callable, Mapping
from dataclasses import field
from functools import partial

from kc import formats
from kc.api.options import Reading, ReadingX, taking
from kc.formats.source import Path
from kc.logic.netlist import Netlist
from kc.logic.options import declared
from kc.logic.selection import Names, require_parameters, require_top


@declared
class ReadOptions(ReadingX):
    """Those of `kc.read`."""

    path: Path = field(kw_only=False)
    format: str | None = field(default=None, kw_only=False)


@declared
class ParseOptions(ReadingX):
    """Those of `kc.parse`."""

    text: str | bytes = field(kw_only=False)
    format: str | None = field(default=None, kw_only=False)


@taking(ReadOptions)
def read(options: ReadOptions) -> Netlist:
    """Read a file. Its content and suffix give the format, unless `format` does.

    `top` names a module. `inputs` says how many there are, where the file does not. The rows that a table
    leaves out are "zero" or "dont-care". `library` is the Liberty or genlib files of a mapped netlist.
    `base` is that of the numbers in a table or a dump.
    With `dont_care_x`, Verilog's x is a don't-care and not 0. `parameters` are those of a Verilog top.
    """
    return _read(partial(formats.read, options.path, options.format), options)


@taking(ParseOptions)
def parse(options: ParseOptions) -> Netlist:
    """Read the contents of a file, or an expression such as `a & (b | !c)`."""
    if not isinstance(options.text, str | bytes):
        raise TypeError(f"expected text or bytes, not {type(options.text).__name__}")
    return _read(partial(formats.parse, options.text, options.format), options)


def table(
    data: object,
    inputs: int | Names | None = None,
    outputs: int | Names | None = None,
    missing: str = Reading.missing,
    *,
    base: int | Mapping[str, int] | None = None,
) -> Netlist:
    """A truth table from rows, a NumPy array, a pandas frame, or a function of bits. None is a don't-care.

    `inputs` and `outputs` are each a number of columns, or their names. `base` is that of the buses' numbers.
    """
    from kc.formats.table.objects import table_of

    return table_of(data, inputs, outputs, Reading(missing=missing, base=() if base is None else base).hints)


def _read(reader: Callable[..., Netlist], options: Reading) -> Netlist:
    [top] = options.tops_for(1)
    netlist = reader(top=top, hints=options.hints)
    require_top(top, netlist)
    require_parameters(options.hints.parameters, netlist)
    return netlist
