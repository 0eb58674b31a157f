"""From arguments to the things that commands work with."""

import os
import signal
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import combinations

from kc import formats
from kc.cli.notes import Notes
from kc.errors import InputError
from kc.formats.verilog.parameters import setting_of
from kc.logic.design import NO_HINTS, Hints
from kc.logic.netlist import FALSE, Netlist
from kc.logic.selection import require_parameters, require_top, select
from kc.native._core import Budget
from kc.runtime.limits import budget_for
from kc.runtime.workers import Workers
from kc.words import plural


def budget_of(arguments: Namespace) -> Budget:
    return budget_for(arguments.time_limit, arguments.memory_limit)


def netlist_of(arguments: Namespace, budget: Budget, notes: Notes) -> Netlist:
    if (arguments.source is None) == (arguments.expr is None):
        raise InputError(f"give either a file or --expr (see kc {arguments.command} --help)")
    if len(arguments.top) > 1:
        raise InputError("there can be only one --top")
    top = next(iter(arguments.top), None)
    hints = hints_of(arguments)
    netlist = load(arguments.source, arguments.expr, arguments.reader, top, budget, hints)
    require_top(top, netlist)
    require_parameters(hints.parameters, netlist)
    netlist = select(_with_outputs(netlist, arguments, budget), project=arguments.project)
    for note in *netlist.notes, *_on_using(netlist, arguments):
        notes.tell(f"{arguments.source or '--expr'}: {note}")
    return netlist


def _with_outputs(netlist: Netlist, arguments: Namespace, budget: Budget) -> Netlist:
    if (folder := getattr(arguments, "checkpoint", None)) is None:
        return select(netlist, arguments.outputs)
    from kc.resumption import for_checkpoint

    with watched(budget):
        return for_checkpoint(netlist, arguments.outputs, folder, budget)


def hints_of(arguments: Namespace) -> Hints:
    return Hints(
        inputs=arguments.inputs,
        missing_is_free=arguments.missing == "dont-care",
        libraries=tuple(arguments.library),
        dont_care_x=getattr(arguments, "dont_care_x", False),
        parameters=tuple(map(setting_of, arguments.param)),
    )


def load(
    path: str | None,
    text: str | None,
    format: str | None,
    top: str | None,
    budget: Budget,
    hints: Hints = NO_HINTS,
) -> Netlist:
    """The file at `path`, or without one the expression `text`."""
    with watched(budget):
        if path is None:
            return formats.parse(text or "", "expr", "--expr")
        return formats.read(path, format, budget, top, hints)


def _on_using(netlist: Netlist, arguments: Namespace) -> Iterator[str]:
    """What this command does not take from the file as it stands."""
    if netlist.latches and not getattr(arguments, "keep_latches", False):
        latches = plural(len(netlist.latches), "latch", "latches")
        yield f"cut {latches}: states are inputs, next states outputs"
    if netlist.weights and arguments.command == "compile" and arguments.writer not in formats.FORM_WRITERS:
        yield "compile ignores the file's weights"
    if netlist.weights and arguments.command == "sample" and not arguments.weights:
        yield "sample ignores the file's weights; give the file to --weights as well, to draw by them"
    has_dont_cares = any(output.dont_care != FALSE for output in netlist.functions)
    if has_dont_cares and arguments.command in ("count", "sample", "trace"):
        yield "don't-cares are not models"


def require_apart(paths: dict[str, str | None]) -> None:
    places = {
        what: "standard output" if path in ("-", "/dev/stdout") else os.path.realpath(path)
        for what, path in paths.items()
        if path and path != os.devnull
    }
    for first, second in combinations(places, 2):
        if places[first] == places[second]:
            raise InputError(f"{first} and {second} cannot share {places[first]}")


@contextmanager
def watched(budget: Budget) -> Iterator[None]:
    """Holds plain Python code, which does not poll the budget, to it all the same."""
    previous = signal.signal(signal.SIGALRM, lambda *_: budget.check())
    timer = signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, previous)


@contextmanager
def workers_of(arguments: Namespace, budget: Budget) -> Iterator[Workers]:
    if arguments.scheduler is None:
        with Workers(budget, arguments.jobs) as workers:
            yield workers
        return
    from kc.runtime.cluster import connect

    with connect(arguments.scheduler, budget) as client, Workers(budget, arguments.jobs, client) as workers:
        yield workers
