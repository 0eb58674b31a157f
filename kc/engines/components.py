"""A search that multiplies independent parts and caches them. It is the first choice for a CNF."""

from collections.abc import Iterator

from kc.engines.job import Job
from kc.engines.step import Lane, Step
from kc.engines.survey import UNLIMITED
from kc.native import _core
from kc.native._core import Factored


def seeds(job: Job) -> Iterator[Step]:
    yield Lane.first_step("components", factor(job), job)


def factor(job: Job) -> Factored:
    refinement = job.allowance(0, 1 << 27, 1 << 30)
    form = _core.components(job.problem.circuit(), refinement, UNLIMITED, job.budget)
    assert form is not None
    return form
