"""The paper's engine: P finds a model, and N shrinks it to a cube."""

from collections.abc import Iterator

from kc.engines.job import Job
from kc.engines.step import Step, Territory


def seeds(job: Job) -> Iterator[Step]:
    yield Territory.whole("dual", job).advance(job)
