"""The cubes of a search that multiplies independent components and caches them."""

from collections.abc import Iterator

from kc import effort
from kc.engines.batch import Batch, CubeRange
from kc.engines.job import Job
from kc.portfolio import Portfolio, as_form, table


def candidates(job: Job) -> Iterator[Batch]:
    yield candidate_of(Portfolio(job.problem, job.budget, job.pool, table.only("components")), job)


def candidate_of(portfolio: Portfolio, job: Job) -> Batch:
    form = as_form(portfolio.refined(job.allowance(effort.COMPONENT_REFINEMENT)), job.budget)
    return CubeRange.first_batch("components", form, job)
