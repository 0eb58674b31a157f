"""Covers come in bounded batches, and the task that is left after each is plain data that can be split.

That one split serves threads, clusters and checkpoints. It follows from the problem alone, so the cover is
the same however many workers there are.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

from kc import effort
from kc.compilation.engines.job import Job
from kc.native import _core
from kc.native._core import Cubes, Factored


@dataclass(frozen=True)
class Batch:
    engine: str
    cubes: Cubes
    rest: "Task | None" = None
    forecast: float = 0  # the cubes of the whole cover, where the first batch can tell
    minimum: bool = False
    models: int | None = None  # of an overlapping or exclusive cover, where the first batch can tell
    is_negated: bool = False  # whether the first batch has chosen the output's complement
    opposite: Cubes | None = None  # a whole cover in the polarity that was not chosen, for sharing rows

    @property
    def total(self) -> float:
        """The cubes of the cover that begins with this batch. Infinite if they are not known."""
        return (self.forecast or inf) if self.rest else len(self.cubes)


@dataclass(frozen=True)
class CubeRange:
    """Cubes of a factored form: `size` of them from number `start`, and as many again every `stride`."""

    engine: str
    form: Factored
    start: int
    size: int
    stride: int

    @staticmethod
    def first_batch(engine: str, form: Factored, job: Job) -> Batch:
        return CubeRange(engine, form, start=0, size=job.batch_size, stride=job.batch_size).advance(job)

    def advance(self, job: Job) -> Batch:
        cubes = self.form.list(self.start, self.size, job.budget)
        return Batch(self.engine, cubes, self._from(self.start + self.stride), self.form.cubes)

    def split(self) -> list["Task"]:
        """Ranges that take the batches in turn."""
        sparser = replace(self, stride=effort.RANGE_SPLIT * self.stride)
        ranges = (sparser._from(self.start + k * self.stride) for k in range(effort.RANGE_SPLIT))
        return [*filter(None, ranges)]

    def _from(self, start: int) -> "CubeRange | None":
        return replace(self, start=start) if start < self.form.cubes else None


@dataclass(frozen=True)
class Frontier:
    """The regions that a SAT engine has still to search. Each is a cube, and the cubes taken from it."""

    engine: str
    regions: Sequence[tuple[list[int], Cubes]]
    quota: int  # the cubes of the next batch

    @staticmethod
    def whole(engine: str, job: Job) -> "Frontier":
        quota = job.batch_size if job.options.effort else min(effort.FIRST_BATCH_CUBES, job.batch_size)
        return Frontier(engine, [([], Cubes(job.problem.width))], quota)

    def advance(self, job: Job) -> Batch:
        batch = self.attempt(job, effort.UNLIMITED)
        assert batch is not None
        return batch

    def attempt(self, job: Job, steps: int) -> Batch | None:
        problem, options = job.problem, job.options
        if self.engine == "dual":
            must, may = problem.bounds
            method = options.dual_method
            found = _core.dual(
                must, may, self.regions, self.quota, options.overlap, method, steps, job.budget
            )
        else:
            found = _core.search(problem.circuit, self.regions, self.quota, steps, job.budget)
        if found is None:
            return None
        cubes, regions = found
        quota = min(effort.BATCH_GROWTH * self.quota, job.batch_size)
        return Batch(self.engine, cubes, Frontier(self.engine, regions, quota) if regions else None)

    def split(self) -> list["Task"]:
        halves = self.regions[0::2], self.regions[1::2]
        return [replace(self, regions=regions) for regions in halves if regions]

    @property
    def volume(self) -> int:
        """The points in the regions."""
        return sum(1 << taken.width - len(cube) for cube, taken in self.regions)


Task = CubeRange | Frontier
