"""The steps of a compilation as records of a journal."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from kc.engines.step import Lane, Part, Step, Territory
from kc.logic.netlist import Netlist
from kc.logic.options import Options
from kc.native._core import Cubes, Factored
from kc.pipeline.journal import Journal, open_journal


class StepJournal:
    """A record's blobs: its cubes, the output's factored form if that is new, and each region's cubes."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._forms: dict[int, Factored] = {}

    @staticmethod
    @contextmanager
    def open(folder: str | os.PathLike[str], netlist: Netlist, options: Options) -> Iterator["StepJournal"]:
        with open_journal(folder, netlist, {"command": "compile", **asdict(options)}) as journal:
            yield StepJournal(journal)

    def record(self, output: int, step: Step, parts: list[Part]) -> None:
        blobs, entries = [bytes(step.cubes), b""], list[dict[str, Any]]()
        for part in parts:
            if isinstance(part, Territory):
                entries.append({"regions": [cube for cube, _ in part.regions], "quota": part.quota})
                blobs += (bytes(taken) for _, taken in part.regions)
            else:
                entries.append({"start": part.start, "size": part.size, "stride": part.stride})
                if output not in self._forms:
                    self._forms[output], blobs[1] = part.form, bytes(part.form)
        facts = {"engine": step.engine, "forecast": step.forecast, "minimum": step.minimum}
        self._journal.append({"output": output, "width": step.cubes.width, **facts, "parts": entries}, blobs)

    def replay(self) -> Iterator[tuple[Step, list[Part]]]:
        for record, (cubes, form, *taken) in self._journal.replay():
            output, width, engine = record["output"], record["width"], record["engine"]
            if form:
                self._forms[output] = Factored.from_bytes(width, form)
            takens = iter([Cubes.from_bytes(width, packed) for packed in taken])
            parts: list[Part] = [
                Territory(engine, [(cube, next(takens)) for cube in entry["regions"]], entry["quota"])
                if "regions" in entry
                else Lane(engine, self._forms[output], **entry)
                for entry in record["parts"]
            ]
            rest = parts[0] if parts else None
            yield (
                Step(engine, Cubes.from_bytes(width, cubes), rest, record["forecast"], record["minimum"]),
                parts,
            )
