"""Lets the problem choose. Effort 0 takes only the first of these seeds, and higher efforts race them all."""

from collections.abc import Iterator

from kc.engines import components, tree
from kc.engines.job import MOST_RESTATED, Job
from kc.engines.step import Lane, Step, Territory
from kc.native._core import Factored


def seeds(job: Job) -> Iterator[Step]:
    effort = job.options.effort
    if isinstance(job.structure, Factored):
        yield Lane.first_step("components", components.factor(job) if effort else job.structure, job)
        if effort == 1 and job.structure.cubes > MOST_RESTATED and not job.options.overlap:
            return  # the BDD is then large too, and its trees take long and seldom win
    if job.diagram:
        yield from tree.seeds_from(job.diagram, job)
    if job.diagram and effort == 2:
        from kc.engines import espresso

        yield from espresso.seeds_from(job.diagram, job)
    if job.structure is None:
        yield Territory.whole("search", job).advance(job)
    if job.structure is None or effort == 2:
        step = Territory.whole("dual", job).attempt(job, 1 << 24)
        if step and not step.rest:
            yield step
