"""Espresso's overlapping cover, made disjoint from the largest cube down."""

from collections.abc import Iterator

from kc.compilation.engines import tree
from kc.compilation.engines.batch import Batch
from kc.compilation.engines.job import Job
from kc.native._core import Diagram


def candidates_of(diagram: Diagram, job: Job) -> Iterator[Batch]:
    from kc.compilation.engines.pyeda import espresso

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
