"""From a source and its options to the netlist that a verb works on."""

import os
from collections.abc import Mapping

from kc import formats
from kc.api.context import Context
from kc.api.options import Assuming, Expression, OfSource, Resumable, Selecting
from kc.errors import InputError
from kc.logic.design import NO_HINTS, Hints
from kc.logic.netlist import FALSE, Netlist
from kc.logic.selection import Names, require_parameters, require_top, select
from kc.native._core import Budget
from kc.words import plural


def label_of(source: object) -> str | None:
    """What messages call it. An object has no name."""
    if isinstance(source, Expression):
        return "--expr"
    return os.fsdecode(source) if isinstance(source, str | os.PathLike) else None


def loaded(source: object, options: Selecting, top: str | None, hints: Hints, context: Context) -> Netlist:
    """The whole of it, as it stands."""
    with context.watching(options.budget):
        if isinstance(source, Expression):
            return formats.parse(source.text, "expr", "--expr")
        if isinstance(source, str | os.PathLike):
            return formats.read(source, options.format, options.budget, top, hints)
    from kc.interop import to_netlist

    return _with_top(to_netlist(source), top, options.budget)


def require_file(options: Selecting, *sources: object) -> None:
    """Options of reading would have no effect on objects."""
    if (options.format or options.hints != NO_HINTS) and not any(map(label_of, sources)):
        raise InputError("the options of reading are for a path; give them to kc.read or kc.parse")


def netlist_for(options: OfSource, context: Context, keeps_latches: bool = False) -> Netlist:
    """With the ports that the options choose. Its notes are told."""
    [top] = options.tops_for(1)
    require_file(options, options.source)
    checkpoint = options.checkpoint if isinstance(options, Resumable) else None

    def chosen(netlist: Netlist, outputs: Names | None = None, project: Names | None = None) -> Netlist:
        if checkpoint is None:
            return select(netlist, outputs, project)
        from kc.resumption.release_0_1 import reread

        with context.watching(options.budget):
            return select(reread(netlist, outputs, project, checkpoint, options.budget), project=project)

    source = options.source
    if checkpoint and isinstance(source, Mapping) and any(isinstance(x, Netlist) for x in source.values()):
        # Once they are merged, they cannot be read again.
        source = {name: chosen(part) if isinstance(part, Netlist) else part for name, part in source.items()}
    netlist = loaded(source, options, top, options.hints, context)
    if netlist.design.refusal:
        raise netlist.design.refusal
    require_top(top, netlist)
    require_parameters(options.hints.parameters, netlist)
    netlist = chosen(netlist, options.outputs, options.project)
    for note in netlist.notes:
        tell_of(options, note, context)
    if netlist.latches and not keeps_latches:
        latches = plural(len(netlist.latches), "latch", "latches")
        tell_of(options, f"cut {latches}: states are inputs, next states outputs", context)
    return netlist


def netlist_of_models(options: OfSource, context: Context) -> Netlist:
    """For a verb that is about the points where an output must be 1, under any assumptions."""
    netlist = netlist_for(options, context)
    if any(output.dont_care != FALSE for output in netlist.functions):
        tell_of(options, "don't-cares are not models", context)
    if not (isinstance(options, Assuming) and options.assume):
        return netlist
    from kc.logic.assumptions import assuming, assumptions_in

    return assuming(netlist, assumptions_in(options.assume, netlist), options.budget)


def as_checkpointed(netlist: Netlist, options: Resumable, context: Context) -> Netlist:
    """The last step before the work: on the graph that the checkpoint's run began on, if there is one."""
    if options.checkpoint is None:
        return netlist
    from kc.resumption import resumed

    with context.watching(options.budget):
        return resumed(netlist, options.checkpoint, options.budget)


def tell_of(options: OfSource, note: str, context: Context) -> None:
    """A note about the source."""
    label = label_of(options.source)
    context.tell(f"{label}: {note}" if label else note)


def _with_top(netlist: Netlist, top: str | None, budget: Budget) -> Netlist:
    design = netlist.design
    if top is None or not design.tops:
        return netlist
    if design.source and design.tops[1:]:
        return design.source(top, design.hints, budget)
    if top != design.tops[0]:
        raise InputError(f"the netlist was read with the top {design.tops[0]}; give top= to kc.read")
    return netlist
