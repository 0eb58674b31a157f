"""The result of a compilation, and its report."""

from dataclasses import replace
from functools import cached_property
from typing import IO

from kc.api.modules import Module
from kc.api.reports import Report, column_keys, digits, from_digits, model_keys
from kc.compilation.run import Compilation
from kc.compilation.sharing import would_gain
from kc.compilation.state import OutputState
from kc.compilation.streaming import stream_pla
from kc.errors import BudgetExceeded
from kc.formats.pla import count_rows
from kc.logic.interface import NO_INTERFACE
from kc.logic.netlist import Output
from kc.logic.sop import TwoLevel
from kc.native._core import Budget
from kc.runtime.workers import Workers

_OPPOSITES = {"models": "models", "models_at_least": "models_at_most", "models_at_most": "models_at_least"}


class Compiled:
    """If it `is_negated`, the netlist and the covers are those of the complements."""

    def __init__(self, compilation: Compilation, is_negated: bool, budget: Budget) -> None:
        self._compilation, self._budget = compilation, budget
        self.netlist, self.is_negated = compilation.netlist, is_negated
        self.covers: TwoLevel | None = None  # None if the cubes were streamed
        self.stopped: BudgetExceeded | None = None
        self.is_kept = True  # false if a limit left the files as they were
        self.is_verified = False
        self.module = Module(NO_INTERFACE)  # what the file holds around the covers

    def collect(self) -> None:
        try:
            covers = self._compilation.collect()
        except BudgetExceeded as error:
            self.stopped, covers = error, self._compilation.collected()
        self.covers = replace(covers, is_negated=self.is_negated)

    def stream(self, workers: Workers, out: IO[bytes] | None) -> None:
        try:
            stream_pla(self._compilation, workers, out)
        except BudgetExceeded as error:
            self.stopped = error

    @property
    def is_complete(self) -> bool:
        return all(state.complete for state in self._compilation.states)

    @property
    def bounds(self) -> dict[str, tuple[int, int]]:
        """On the models of each output."""
        inputs = len(self.netlist.inputs)
        bounds = {state.name: state.bounds(inputs) for state in self._compilation.states}
        if not self.is_negated:
            return bounds
        return {name: ((1 << inputs) - most, (1 << inputs) - least) for name, (least, most) in bounds.items()}

    @property
    def would_gain_by_sharing(self) -> bool:
        """Whether a brief trial saves a row."""
        if self._compilation.options.share or self.is_negated or self.stopped:
            return False
        return self.covers is not None and len(self.covers) > 1 and would_gain(self.covers, Budget())

    @property
    def report(self) -> Report:
        entries = map(self._of_complement, self.entries) if self.is_negated else self.entries
        proof = {"verified": True} if self.is_verified else {}
        report: Report = {"inputs": self.netlist.inputs, "outputs": [entry | proof for entry in entries]}
        report |= column_keys(self.netlist.design.columns)
        options, covers = self._compilation.options, self.covers
        # No two outputs of a stream share a row.
        rows = count_rows(covers) if covers and covers.complete else sum(e["cubes"] for e in self.entries)
        if options.esop:
            report["controls"] = sum(entry["literals"] for entry in self.entries)
        if options.share and options.effort == 2:
            return report | {"rows": rows, "minimum_rows": covers is not None and covers.minimum_rows}
        return report | {"rows": rows}

    @cached_property
    def entries(self) -> list[Report]:
        """One for each cover. Counting an overlapping one takes time, so this waits until it is asked for."""
        return list(map(self._entry, self.netlist.functions, self._compilation.states))

    def _entry(self, output: Output, state: OutputState) -> Report:
        entry = {"name": state.name, "cubes": state.cubes, "literals": state.literals}
        entry |= self._models(output, state) | {"engine": state.engine}
        if self._compilation.options.phase:
            entry["phase"] = int(not state.is_negated)
        return entry | {"minimum": state.minimum} if self._compilation.options.effort == 2 else entry

    def _models(self, output: Output, state: OutputState) -> Report:
        inputs = len(self.netlist.inputs)
        if state.disjoint or not state.complete:
            return model_keys(*state.bounds(inputs), state.complete)
        if state.models is not None:
            held = state.models << inputs - len(state.support)
            models: int | None = (1 << inputs) - held if state.is_negated else held
        else:
            from kc.counting.run import count_overlapping

            cover = None if self.covers is None else self.covers[state.name]
            models = count_overlapping(self.netlist, output, cover, self._budget)
        return {"complete": True} if models is None else model_keys(models, models, True)

    def _of_complement(self, entry: Report) -> Report:
        points = 1 << len(self.netlist.inputs)
        counts = {key: entry[opposite] for key, opposite in _OPPOSITES.items() if key in entry}
        return entry | {key: digits(points - from_digits(count)) for key, count in counts.items()}
