"""Follows the portfolio: the candidates of whatever structure wins, or a search if none does."""

from collections.abc import Iterator

from kc import effort
from kc.compilation.engines import components, search, tree
from kc.compilation.engines.batch import Batch, Frontier
from kc.compilation.engines.job import Job
from kc.native._core import Factored


def candidates(job: Job) -> Iterator[Batch]:
    structure, is_long = job.structure(), job.options.effort == 2
    if structure is None:
        yield from search.candidates(job)
    if isinstance(structure, Factored):
        yield components.candidate_of(job.portfolio, job)
        if structure.cubes > effort.MOST_RESTATED and not (is_long or job.options.overlap):
            return
    if diagram := job.diagram():
        yield from tree.candidates_of(diagram, job)
        if job.options.overlap:
            return  # the search for primes finds its way from any candidate
    if diagram and is_long:
        from kc.compilation.engines import espresso

        yield from espresso.candidates_of(diagram, job)
    if structure is None or is_long:
        batch = Frontier.whole("dual", job).attempt(job, effort.DUAL_ATTEMPT)
        if batch and not batch.rest:
            yield batch
