"""Covers from a BDD: decision trees with a free variable order, or sums of primes."""

from collections.abc import Iterator

from kc import effort
from kc.compilation.engines.batch import Batch, CubeRange
from kc.compilation.engines.job import Job
from kc.effort import Allowance
from kc.native._core import Cubes, Diagram, Factored


def candidates_of(diagram: Diagram, job: Job) -> Iterator[Batch]:
    if job.options.overlap and (cover := primes(diagram, job)) is not None:
        yield Batch("tree", cover)
        return
    for form in trees(diagram, job):
        yield CubeRange.first_batch("tree", form, job)
    cover = primes(diagram, job)
    if cover is None:
        return
    steps = _refinement(len(cover), effort.PRIME_REFINEMENT, job)
    cover = diagram.improve(cover, steps, job.budget)
    yield from made_disjoint("tree", cover, diagram, job)
    if not job.problem.has_dont_cares:
        return
    # Trees cover only the points that must be 1. The primes show which don't-cares are worth having.
    if completed := Job(job.problem.from_cubes(cover), job.options, job.budget, job.pool).diagram():
        for form in trees(completed, job):
            yield CubeRange.first_batch("tree", form, job)


def trees(diagram: Diagram, job: Job) -> Iterator[Factored]:
    """A tree for the order with the fewest paths, and then one for the order with the fewest nodes."""
    budget, sifting = job.budget, job.allowance(effort.SIFTING)
    diagram.sift(sifting + effort.FIRST_SIFTING_PER_NODE * diagram.nodes, budget)
    for sift in (diagram.sift_paths, diagram.sift):
        sift(sifting, budget)
        sift(sifting, budget)  # a variable's best place depends on where the later ones went
        plain = diagram.tree(0, budget)
        yield diagram.tree(_refinement(plain.cubes, effort.TREE_REFINEMENT, job), budget)


def _refinement(cubes: float, most: Allowance, job: Job) -> int:
    """The steps that a candidate of this size is worth."""
    per_cube: float = job.allowance(effort.REFINEMENT_PER_CUBE)
    if job.options.effort == 1:
        per_cube = min(per_cube, effort.SMALL_REFINEMENT_PER_CUBE * cubes)
    return int(min(per_cube * cubes, job.allowance(most)))


def primes(diagram: Diagram, job: Job, of_complement: bool = False) -> Cubes | None:
    return diagram.primes(of_complement, job.batch_size, job.allowance(effort.SUM_OF_PRIMES), job.budget)


def made_disjoint(engine: str, cover: Cubes, diagram: Diagram, job: Job) -> Iterator[Batch]:
    """Nothing, if that would take too many cubes."""
    pieces = diagram.make_disjoint(cover, job.allowance(effort.MAKING_DISJOINT), job.budget)
    if pieces is not None:
        yield Batch(engine, pieces)
