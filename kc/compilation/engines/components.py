"""The cubes of a search that multiplies independent components and caches them."""

from collections.abc import Iterator

from kc import effort
from kc.compilation.engines.batch import Batch, CubeRange
from kc.compilation.engines.job import Job
from kc.portfolio import Portfolio, table
from kc.portfolio.question import Question


def candidates(job: Job) -> Iterator[Batch]:
    routes = table.only("components")
    yield candidate_of(Portfolio(Question(job.problem), job.budget, job.pool, routes), job)


def candidate_of(portfolio: Portfolio, job: Job) -> Batch:
    form = portfolio.form(refinement=job.allowance(effort.COMPONENT_REFINEMENT))
    return CubeRange.first_batch("components", form, job)
