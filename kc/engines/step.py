"""Covers come in bounded steps, and the work between steps is plain data that can be split.

That one split serves threads, clusters and checkpoints. It follows from the problem alone, so the cover is
the same however many workers there are.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from kc.engines.job import Job
from kc.engines.survey import UNLIMITED
from kc.native import _core
from kc.native._core import Cubes, Factored

FIRST_QUOTA = 256  # small, so that the first cubes of a stream come at once
LANES = 16  # that one lane splits into


@dataclass(frozen=True)
class Step:
    engine: str
    cubes: Cubes
    rest: "Part | None" = None
    forecast: float = 0  # the cubes of the whole cover, where the first step can tell
    minimum: bool = False


@dataclass(frozen=True)
class Lane:
    """Cubes of a factored form: a batch from `start`, and one more every `stride` after that."""

    engine: str
    form: Factored
    start: int
    size: int
    stride: int

    @staticmethod
    def first_step(engine: str, form: Factored, job: Job) -> Step:
        return Lane(engine, form, 0, job.batch, job.batch).advance(job)

    def advance(self, job: Job) -> Step:
        cubes = self.form.list(self.start, self.size, job.budget)
        return Step(self.engine, cubes, self._from(self.start + self.stride), self.form.cubes)

    def split(self) -> list["Part"]:
        wider = replace(self, stride=LANES * self.stride)
        return [lane for k in range(LANES) if (lane := wider._from(self.start + k * self.stride))]

    def _from(self, start: int) -> "Lane | None":
        return replace(self, start=start) if start < self.form.cubes else None


@dataclass(frozen=True)
class Territory:
    """Regions of the input space for a SAT engine to search. Each is a cube, and the cubes taken from it."""

    engine: str
    regions: Sequence[tuple[list[int], Cubes]]
    quota: int

    @staticmethod
    def whole(engine: str, job: Job) -> "Territory":
        quota = job.batch if job.options.effort else min(FIRST_QUOTA, job.batch)
        return Territory(engine, [([], Cubes(job.problem.width))], quota)

    def advance(self, job: Job) -> Step:
        step = self.attempt(job, UNLIMITED)
        assert step is not None
        return step

    def attempt(self, job: Job, steps: int) -> Step | None:
        problem, options = job.problem, job.options
        if self.engine == "dual":
            must, may = problem.bounds()
            method = options.dual_method
            found = _core.dual(
                must, may, self.regions, self.quota, options.overlap, method, steps, job.budget
            )
        else:
            found = _core.search(problem.circuit(), self.regions, self.quota, steps, job.budget)
        if found is None:
            return None
        cubes, regions = found
        rest = Territory(self.engine, regions, min(4 * self.quota, job.batch)) if regions else None
        return Step(self.engine, cubes, rest)

    def split(self) -> list["Part"]:
        halves = self.regions[0::2], self.regions[1::2]
        return [replace(self, regions=regions) for regions in halves if regions]

    @property
    def volume(self) -> int:
        """The points in the regions."""
        return sum(1 << taken.width - len(cube) for cube, taken in self.regions)


Part = Lane | Territory
