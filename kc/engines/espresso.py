"""Espresso's overlapping cover, made disjoint from the largest cube down."""

from collections.abc import Iterator

from kc.engines import tree
from kc.engines.job import Job
from kc.engines.pyeda import espresso
from kc.engines.step import Step
from kc.native._core import Diagram


def seeds(job: Job) -> Iterator[Step]:
    """Where the function is too large for Espresso, a tree stands in."""
    diagram = tree.insist_on_diagram(job)
    yield from list(seeds_from(diagram, job)) or tree.seeds_from(diagram, job)


def seeds_from(diagram: Diagram, job: Job) -> Iterator[Step]:
    on, off = tree.primes(diagram, job), tree.primes(diagram, job, of_complement=True)
    cover = None if on is None or off is None else espresso(on, off, job.budget)
    if cover is not None and diagram.accepts(cover, job.budget):
        yield from (
            [Step("espresso", cover)] if job.options.overlap else tree.peeled("espresso", cover, diagram, job)
        )
