"""Covers from a BDD: decision trees with a free variable order, or sums of primes."""

from collections.abc import Iterator

from kc.engines.job import Job
from kc.engines.step import Lane, Step
from kc.engines.survey import allowances
from kc.native._core import Cubes, Diagram, Factored


def seeds(job: Job) -> Iterator[Step]:
    return seeds_from(insist_on_diagram(job), job)


def insist_on_diagram(job: Job) -> Diagram:
    """The survey's diagram, or else one built with as many steps as it takes."""
    builds = (
        Diagram.build(*job.problem.bounds(), round % 2 == 1, steps, job.budget)
        for round, steps in enumerate(allowances(job.problem))
    )
    return job.diagram or next(filter(None, builds))


def seeds_from(diagram: Diagram, job: Job) -> Iterator[Step]:
    if job.options.overlap and (cover := primes(diagram, job)) is not None:
        yield Step("tree", cover)
        return
    for form in trees(diagram, job):
        yield Lane.first_step("tree", form, job)
    if (cover := primes(diagram, job)) is None:
        return
    cover = (
        diagram.improve(cover, _worth(len(cover), job.allowance(0, 1 << 20, 1 << 25), job), job.budget)
        or cover
    )
    yield from peeled("tree", cover, diagram, job)
    # Trees cover only the points that must be 1. The primes show which don't-cares are worth having.
    if job.problem.has_dont_cares and (
        completed := Job(job.problem.restated(cover), job.options, job.budget).diagram
    ):
        for form in trees(completed, job):
            yield Lane.first_step("tree", form, job)


def trees(diagram: Diagram, job: Job) -> Iterator[Factored]:
    """A tree for the order with the fewest paths, and then one for the order with the fewest nodes."""
    budget, sifting = job.budget, job.allowance(1 << 19, 1 << 22, 1 << 25)
    diagram.sift(sifting + 200 * diagram.nodes, budget)
    for sift in (diagram.sift_paths, diagram.sift):
        sift(sifting, budget)
        sift(sifting, budget)
        cubes = diagram.tree(0, budget).cubes
        yield diagram.tree(_worth(cubes, job.allowance(1 << 22, 1 << 24, 1 << 26), job), budget)


def _worth(cubes: float, most: int, job: Job) -> int:
    """The steps to spend on a better seed. A small one needs few: annealing finds the best from anywhere."""
    return int(min(job.options.by_effort(4, min(2000, 10 * cubes), 100_000) * cubes, most))


def primes(diagram: Diagram, job: Job, of_complement: bool = False) -> Cubes | None:
    return diagram.primes(
        of_complement, job.batch, job.options.by_effort(1 << 22, 1 << 23, 1 << 26), job.budget
    )


def peeled(engine: str, cover: Cubes, diagram: Diagram, job: Job) -> Iterator[Step]:
    """The cover made disjoint, if that can be done in few cubes."""
    if (pieces := diagram.peel(cover, job.allowance(1 << 22, 1 << 22, 1 << 25), job.budget)) is not None:
        yield Step(engine, pieces)
