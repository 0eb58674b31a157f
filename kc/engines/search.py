"""A chronological search that learns from conflicts and blocks nothing. It needs no diagram to fit."""

from collections.abc import Iterator

from kc.engines.job import Job
from kc.engines.step import Step, Territory


def seeds(job: Job) -> Iterator[Step]:
    yield Territory.whole("search", job).advance(job)
