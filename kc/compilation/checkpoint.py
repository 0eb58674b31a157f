"""The results of a compilation as records of a journal."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from kc.compilation.engines.batch import Batch, CubeRange, Frontier, Task
from kc.compilation.minimize.shared import Placed, SharedRows
from kc.formats.source import Path
from kc.logic.netlist import Netlist
from kc.logic.options import Options
from kc.native._core import Cubes, Factored
from kc.runtime.journal import open_journal

# The first checkpoints were made before these options, and must still match where they are not used.
_LATER_OPTIONS = "share", "phase", "esop"


class CompileJournal:
    """The batches in their order, and after them the groups whose rows were shared.

    A batch's blobs are its cubes, the output's factored form if that is new, and each region's cubes.
    Last comes any cover in the opposite polarity. A group's are the cubes of each of its outputs.
    """

    def __init__(self, folder: Path, netlist: Netlist, options: Options) -> None:
        settings = {"command": "compile", **asdict(options)}
        for name in _LATER_OPTIONS:
            if not settings[name]:
                del settings[name]
        self._journal = open_journal(folder, netlist, settings)
        self._forms: dict[int, Factored] = {}
        self.groups: list[SharedRows] = []

    def close(self) -> None:
        self._journal.close()

    def record(self, output: int, batch: Batch, tasks: list[Task]) -> None:
        blobs, entries = [bytes(batch.cubes), b""], list[dict[str, Any]]()
        for task in tasks:
            if isinstance(task, Frontier):
                entries.append({"regions": [cube for cube, _ in task.regions], "quota": task.quota})
                blobs += (bytes(taken) for _, taken in task.regions)
            else:
                entries.append({"start": task.start, "size": task.size, "stride": task.stride})
                if output not in self._forms:
                    self._forms[output], blobs[1] = task.form, bytes(task.form)
        facts = {"engine": batch.engine, "forecast": batch.forecast, "minimum": batch.minimum}
        if batch.models is not None:
            facts["models"] = hex(batch.models)
        if batch.is_negated:
            facts["negated"] = True
        if batch.opposite is not None:
            facts["opposite"] = True
            blobs.append(bytes(batch.opposite))
        self._journal.append({"output": output, "width": batch.cubes.width, **facts, "parts": entries}, blobs)

    def record_group(self, shared: SharedRows) -> None:
        record = {"supports": [cover.support for cover in shared.covers], "bound": shared.bound}
        if any(cover.is_negated for cover in shared.covers):
            record["negated"] = [cover.is_negated for cover in shared.covers]
        self._journal.append(record, [bytes(cover.cubes) for cover in shared.covers])

    def replay(self) -> Iterator[tuple[Batch, list[Task]]]:
        """The batches. The groups that follow them are put in `groups`."""
        for record, blobs in self._journal.replay():
            if "supports" in record:
                signs = record.get("negated", [False] * len(blobs))
                covers = [
                    Placed(Cubes.from_bytes(len(support), blob), tuple(support), is_negated)
                    for support, blob, is_negated in zip(record["supports"], blobs, signs, strict=True)
                ]
                self.groups.append(SharedRows(covers, record["bound"]))
                continue
            cubes, form, *taken = blobs
            output, width, engine = record["output"], record["width"], record["engine"]
            if form:
                self._forms[output] = Factored.from_bytes(width, form)
            takens = iter([Cubes.from_bytes(width, packed) for packed in taken])
            tasks: list[Task] = [
                Frontier(engine, [(cube, next(takens)) for cube in entry["regions"]], entry["quota"])
                if "regions" in entry
                else CubeRange(engine, self._forms[output], **entry)
                for entry in record["parts"]
            ]
            opposite = next(takens) if "opposite" in record else None
            rest = tasks[0] if tasks else None
            models = int(record["models"], 16) if "models" in record else None
            facts = record["forecast"], record["minimum"], models, "negated" in record
            yield Batch(engine, Cubes.from_bytes(width, cubes), rest, *facts, opposite), tasks
