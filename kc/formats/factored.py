"""The files of factored forms: a d-DNNF with its legend, or a netlist of several levels."""

import os
from contextlib import ExitStack
from typing import NamedTuple

from kc import formats
from kc.errors import InputError
from kc.formats.source import Path
from kc.logic.factored import Forms
from kc.native._core import Budget, write_c2d, write_d4

DIALECTS = {"nnf": write_d4, "c2d": write_c2d}
NETLISTS = ("blif", "blif-gates", "verilog", "aiger", "aag")


class Rendering(NamedTuple):
    text: bytes
    legend: bytes | None  # only a d-DNNF has one


def format_for(
    path: Path | None, format: str | None, keep_latches: bool = False, ports: str | None = None
) -> str:
    """As for a cover, but the default is d4's."""
    format = formats.format_for(path, format, default="nnf")
    if format not in DIALECTS and format not in NETLISTS:
        able = ", ".join([*DIALECTS, *NETLISTS])
        raise InputError(f"the format {format} cannot hold a factored form; use one of {able}")
    formats.check_writable(format, latches=keep_latches, ports=ports)
    return format


def render(forms: Forms, format: str, keep_latches: bool, budget: Budget) -> Rendering:
    from kc.formats.nnf import dialects, legend

    if format in DIALECTS:
        text = DIALECTS[format](dialects.joined(forms, budget), budget)
        return Rendering(text, legend.write(forms, text))
    writer = "blif-gates" if format == "blif" else format  # a form has more than two levels
    return Rendering(b"".join(formats.pieces_of(forms, writer, keep_latches)), None)


def legend_path(path: str) -> str | None:
    """None for a pipe or a device, which can have no file beside it."""
    from kc.formats.nnf.legend import SUFFIX

    is_stream = path == "-" or path.startswith(("/dev/std", "/dev/fd/"))
    if is_stream or (os.path.exists(path) and not os.path.isfile(path)):
        return None
    return path + SUFFIX


class Destination:
    """The open files for one rendering. They take the place of the old ones if `cleanup` ends well."""

    def __init__(self, path: str, format: str, cleanup: ExitStack) -> None:
        beside = legend_path(path) if format in DIALECTS else None
        self._legend = None if beside is None else cleanup.enter_context(formats.open_output(beside))
        self._text = cleanup.enter_context(formats.open_output(path))
        self.loses_legend = format in DIALECTS and beside is None

    def write(self, rendering: Rendering) -> None:
        if self._legend and rendering.legend:
            self._legend.write(rendering.legend)
            self._legend.flush()  # so that a full disk shows before the text is replaced
        self._text.write(rendering.text)
