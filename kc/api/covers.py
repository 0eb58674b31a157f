"""Writing and proving covers that a program already holds."""

import os
from collections.abc import Mapping
from dataclasses import field, replace

from kc import formats
from kc.api.compile import compile
from kc.api.context import Context
from kc.api.modules import module_of
from kc.api.options import OfSource, ReadingX, WritingCovers, taking
from kc.api.sources import netlist_for
from kc.cover import Cover, Dsop
from kc.errors import InputError
from kc.formats.output import open_raw
from kc.formats.source import Path
from kc.interop import to_netlist
from kc.logic.netlist import Netlist
from kc.logic.options import Options, declared
from kc.logic.selection import complemented
from kc.logic.sop import TwoLevel
from kc.native._core import Budget
from kc.runtime.limits import budget_for
from kc.runtime.workers import Workers
from kc.verification.covers import verify as verify_covers
from kc.verification.written_covers import render


@declared
class VerifyOptions(OfSource, ReadingX):
    """Those of `kc.verify`."""

    dsop: Mapping[str, Cover] | Cover = field(kw_only=False)


@taking(VerifyOptions)
def verify(options: VerifyOptions) -> None:
    """Prove the covers equivalent to the source, disjoint and rightly counted, or raise VerificationError."""
    netlist = netlist_for(options, Context())
    if isinstance(options.dsop, Cover) and len(netlist.outputs) != 1:
        raise InputError("the source does not have just one output; give the cover as {name: cover}")
    _prove(netlist, _as_dsop(options.dsop, next(iter(netlist.outputs), "f")), options.budget)


def write(
    dsop: Mapping[str, Cover] | Cover,
    path: Path,
    format: str | None = None,
    keep_latches: bool = False,
    pos: bool = False,
    verify: bool = False,
    *,
    style: str = WritingCovers.style,
    ports: str | None = None,
) -> None:
    """Write covers, replacing the file atomically. The suffix gives the format, unless `format` does.

    With `pos`, the complements are compiled first, with the source's don't-cares, for a product of sums.
    With `verify`, the file is read back and proved against the covers before it replaces the old one.
    `style` is "rows", "casez" or "nested". `ports` is "bits" or "buses", in place of the source's own.
    """
    dsop = _as_dsop(dsop, "f")
    options = WritingCovers(
        out=path, to=format, keep_latches=keep_latches, verify=verify, style=style, ports=ports
    )
    overlap = not all(cover.disjoint for cover in dsop.values())
    if pos and not dsop.is_negated:
        source = _with_dont_cares(dsop)
        compile(source, pos=True, overlap=overlap, **vars(options))
        return
    format = formats.format_for(path, format, "textbook" if dsop.is_negated else "pla")
    formats.check_writable(format, ports=ports)
    esop = any(cover.is_exclusive for cover in dsop.values())
    with Workers(budget_for(None, None)) as workers:
        method = Options(overlap=overlap and not esop, esop=esop)
        module = module_of(dsop.interface.chosen(format, ports), dsop.inputs, tuple(dsop), method, workers)
    if not verify:
        with formats.open_output(path) as stream:
            formats.write(module.around(dsop), stream, format, keep_latches, style)
        return
    with open_raw(os.fsdecode(path)) as raw:
        netlist = to_netlist(dsop)
        data, written = render(module.around(dsop), os.fsdecode(path), format, keep_latches, style)
        _prove(netlist, module.prove_drivers(written, dsop, Budget()), Budget())
        raw.write(data)


def _prove(netlist: Netlist, dsop: TwoLevel, budget: Budget) -> None:
    verify_covers(complemented(netlist) if dsop.is_negated else netlist, dsop, budget)


def _with_dont_cares(dsop: Dsop) -> Netlist:
    """The functions of the covers, but free wherever their source was."""
    whole = to_netlist(dsop)
    graph, outputs = whole.graph, list(whole.functions)
    inputs = list(map(graph.input, range(graph.inputs)))
    for index, cover in enumerate(dsop.values()):
        if cover.specification is not None:
            cone, variables, edges = cover.specification
            function, dont_care = graph.graft(cone, [inputs[variable] for variable in variables], edges)
            outputs[index] = outputs[index]._replace(function=function, dont_care=dont_care)
    return replace(whole, functions=tuple(outputs))


def _as_dsop(given: Mapping[str, Cover] | Cover, name: str) -> Dsop:
    """A lone cover is called `name`."""
    covers = {name: given} if isinstance(given, Cover) else given
    if not isinstance(covers, Mapping) or not all(
        isinstance(output, str) and isinstance(cover, Cover) for output, cover in covers.items()
    ):
        raise TypeError(
            "expected a Dsop or a Cover, as kc.compile makes them, or a mapping of names to covers"
        )
    if not isinstance(covers, Dsop):
        covers = Dsop("top", next((cover.inputs for cover in covers.values()), ()), covers)
    if any(cover.inputs != covers.inputs for cover in covers.values()):
        raise InputError("the covers do not all have the same inputs")
    return covers
