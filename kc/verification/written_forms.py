"""What `--verify` proves of factored forms: the gates that the bytes of their file hold."""

from dataclasses import replace
from operator import attrgetter

from kc import formats
from kc.errors import InputError, VerificationError
from kc.formats.factored import Rendering
from kc.formats.nnf import dialects as nnf
from kc.formats.source import Source
from kc.logic.factored import Forms
from kc.logic.netlist import FALSE, Netlist, Output
from kc.native._core import Budget, Graph
from kc.verification.readback import read_gates
from kc.verification.written_covers import checked_columns

_LEGEND_KEEPS = attrgetter("inputs", "determined", "naming", "weights", "multipliers", "count_type")


def read_back(forms: Forms, rendering: Rendering, format: str, keep_latches: bool, budget: Budget) -> Netlist:
    """Under the names of `forms`, whose ports and latches the file must have."""
    source = Source(rendering.text, "the written file", budget)
    try:
        with formats.collector_paused():
            if rendering.legend is None:
                return _of_netlist(forms, source, format, keep_latches)
            return _of_nnf(forms, source, Source(rendering.legend, "the written legend"))
    except InputError as error:
        raise VerificationError(f"the written file does not read back: {error.cause}", "") from None


def _of_nnf(forms: Forms, text: Source, legend: Source) -> Netlist:
    written = nnf.read_with(text, legend)
    if written.outputs != tuple(forms) or _LEGEND_KEEPS(written) != _LEGEND_KEEPS(forms):
        raise InputError("its legend says something else")
    return replace(written, forms={})


def _of_netlist(forms: Forms, source: Source, format: str, keep_latches: bool) -> Netlist:
    latches = forms.latches if keep_latches else ()
    ports, whole, roots = read_gates(source, format, replace(forms, latches=latches))
    columns = checked_columns(forms, ports, latches, format)
    if not set(whole.cone(roots)[1]) <= set(columns):
        raise InputError("its logic reads a clock")
    graph, images = Graph(len(columns)), [FALSE] * whole.inputs
    for index, column in enumerate(columns):
        images[column] = graph.input(index)
    outputs = map(Output, forms, graph.graft(whole, images, roots))
    return Netlist(forms.name, graph, forms.inputs, tuple(outputs))
