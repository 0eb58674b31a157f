"""The engines, one to a module.

Each has `candidates(job)`, which yields the first batch of one or more covers, the quickest first.
"""

from collections.abc import Iterator
from importlib import import_module

from kc.compilation.engines.batch import Batch
from kc.compilation.engines.job import Job


def candidates(job: Job) -> Iterator[Batch]:
    yield from import_module(f"{__name__}.{job.options.engine}").candidates(job)
