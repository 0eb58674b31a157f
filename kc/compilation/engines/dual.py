"""The paper's engine: P finds a model, and N shrinks it to a cube."""

from collections.abc import Iterator

from kc.compilation.engines.batch import Batch, Frontier
from kc.compilation.engines.job import Job


def candidates(job: Job) -> Iterator[Batch]:
    yield Frontier.whole("dual", job).advance(job)
