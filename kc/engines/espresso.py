"""Espresso's overlapping cover, made disjoint from the largest cube down."""

from collections.abc import Iterator

from kc.engines import tree
from kc.engines.batch import Batch
from kc.engines.job import Job
from kc.engines.pyeda import espresso
from kc.native._core import Diagram


def candidates(job: Job) -> Iterator[Batch]:
    """Where the function is too large for Espresso, a tree stands in."""
    diagram = tree.insist_on_diagram(job)
    yield from list(candidates_of(diagram, job)) or tree.candidates_of(diagram, job)


def candidates_of(diagram: Diagram, job: Job) -> Iterator[Batch]:
    on = tree.primes(diagram, job)
    off = tree.primes(diagram, job, of_complement=True)
    if on is None or off is None:
        return
    cover = espresso(on, off, job.budget)
    if cover is None or not diagram.is_cover(cover, job.budget):
        return
    if job.options.overlap:
        yield Batch("espresso", cover)
    else:
        yield from tree.made_disjoint("espresso", cover, diagram, job)
