"""A chronological search that learns from conflicts and blocks nothing. It needs no diagram to fit."""

from collections.abc import Iterator

from kc.compilation.engines.batch import Batch, Frontier
from kc.compilation.engines.job import Job


def candidates(job: Job) -> Iterator[Batch]:
    yield Frontier.whole("search", job).advance(job)
