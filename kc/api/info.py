"""The ports and the size of a design, and a forecast of each cover."""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from kc.api.context import Context
from kc.api.options import OfSource, taking
from kc.api.reports import Report, column_keys, digits
from kc.api.sources import netlist_for
from kc.compilation.engines.forecast import forecast, in_words
from kc.compilation.engines.job import Job
from kc.counting.run import AHEAD
from kc.encode.cone import problem_for
from kc.errors import BudgetExceeded
from kc.logic.design import Column
from kc.logic.netlist import Netlist, Output
from kc.logic.options import Options
from kc.native._core import Budget
from kc.runtime.workers import Workers


class OutputInfo(NamedTuple):
    support: tuple[str, ...]  # the inputs that it depends on
    gates: int
    forecast: int | None  # of its cubes before minimising; None if that is unknown

    @property
    def forecast_in_words(self) -> str:
        return "unknown" if self.forecast is None else in_words(float(self.forecast))


@dataclass(frozen=True)
class Info:
    """What `kc info` shows."""

    name: str
    inputs: tuple[str, ...]
    latches: int
    gates: int
    outputs: dict[str, OutputInfo]
    columns: tuple[Column, ...] = ()  # of a table
    notes: tuple[str, ...] = field(default=(), repr=False)
    stopped: BudgetExceeded | None = field(default=None, repr=False)

    @property
    def report(self) -> Report:
        entries = [
            {
                "name": name,
                "support": support,
                "gates": gates,
                "forecast": None if size is None else digits(size),
            }
            for name, (support, gates, size) in self.outputs.items()
        ]
        sizes = {key: getattr(self, key) for key in ("name", "inputs", "latches", "gates")}
        return sizes | {"outputs": entries} | column_keys(self.columns)


@taking(OfSource)
def info(options: OfSource) -> Info:
    """The ports and gates of a source, with each output's support and a forecast of its cubes."""
    result = run(options, Context())
    if result.stopped:
        raise result.stopped
    return result


def run(options: OfSource, context: Context) -> Info:
    netlist = netlist_for(options, context)
    found: list[OutputInfo] = []
    with context.counting(found, len(netlist.outputs)), Workers(options.budget) as workers:
        found.extend(workers.map((partial(_about, netlist, output) for output in netlist.functions), AHEAD))
    stopped = None
    try:
        if any(about.forecast is None for about in found):
            options.budget.check()
    except BudgetExceeded as error:
        stopped = error
    outputs = dict(zip(netlist.outputs, found, strict=True))
    sizes = len(netlist.latches), len(netlist.graph)
    return Info(netlist.name, netlist.inputs, *sizes, outputs, netlist.design.columns, context.notes, stopped)


def _about(netlist: Netlist, output: Output, budget: Budget, pool: Executor | None) -> OutputInfo:
    problem = problem_for(netlist, output, budget)
    try:
        cubes = forecast(Job(problem, Options(effort=0), budget, pool))
    except BudgetExceeded:  # the ports are worth showing without it
        cubes = None
    support = tuple(netlist.inputs[column] for column in problem.support)
    return OutputInfo(support, len(problem.graph), None if cubes is None else int(cubes))
