"""The engines, one to a module.

Each has `seeds(job)`, which yields the first Step of one or more covers, the quickest first. A step holds
some cubes and the part of the work that is left.
"""

from collections.abc import Iterator
from importlib import import_module

from kc.engines.job import Job
from kc.engines.step import Step


def seeds(job: Job) -> Iterator[Step]:
    yield from import_module(f"{__name__}.{job.options.engine}").seeds(job)
