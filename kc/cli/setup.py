"""From arguments to the things that commands work with."""

import signal
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from kc import formats
from kc.cli.terminal import say
from kc.errors import InputError
from kc.logic.netlist import Netlist
from kc.logic.selection import select
from kc.native._core import Budget
from kc.pipeline.limits import budget_for
from kc.pipeline.workers import Workers
from kc.words import plural


def budget_of(arguments: Namespace) -> Budget:
    return budget_for(arguments.time_limit, arguments.memory_limit)


def netlist_of(arguments: Namespace, budget: Budget) -> Netlist:
    if (arguments.source is None) == (arguments.expr is None):
        raise InputError(f"give either a file or --expr (see kc {arguments.command} --help)")
    return select(
        load(arguments.source, arguments.expr, arguments, budget), arguments.outputs, arguments.project
    )


def load(path: str | None, expression: str | None, arguments: Namespace, budget: Budget) -> Netlist:
    with watched(budget):
        if path is None:
            return formats.parse(expression or "", "expr", "--expr")
        netlist = formats.read(path, arguments.reader, budget)
    notes = list(netlist.notes)
    if netlist.latches and not getattr(arguments, "keep_latches", False):
        notes.append(
            f"cut {plural(len(netlist.latches), 'latch', 'latches')}: states are inputs, next states outputs"
        )
    for note in notes:
        say(f"kc: note: {path}: {note}")
    return netlist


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
    from kc.pipeline.cluster import connect

    with connect(arguments.scheduler, budget) as client, Workers(budget, arguments.jobs, client) as workers:
        yield workers
