"""The fewest cubes, or rows, of an exclusive sum."""

from dataclasses import replace
from operator import attrgetter

from kc import effort
from kc.compilation.engines.batch import Batch
from kc.compilation.engines.job import Job
from kc.compilation.minimize.disjoint import promising, size
from kc.compilation.minimize.rows import Means, disjoint_from
from kc.native._core import Cubes, Pla, Specification


def smallest_exclusive(candidates: list[Batch], job: Job) -> Batch:
    """Each candidate, which must be a whole cover, is annealed briefly, and the best for longer."""
    spec = None
    if job.problem.has_dont_cares and (diagram := job.exact_diagram()):
        spec = Specification(job.problem.width)
        spec.add_output(diagram, range(job.problem.width), job.budget)
    means = Means(job.options.effort, effort.SINGLE_OUTPUT_PORTION / job.problem.output_count, job.budget)

    def annealed(batch: Batch, steps: int) -> Batch:
        seed = steps  # so that the long run does not retrace the trial
        pla = _as_pla(batch.cubes, job).anneal_exclusive(spec, seed, steps, job.budget)
        return Batch(batch.engine, pla.cover(0, range(job.problem.width))[0])

    starts = promising(candidates)
    trial_steps = int(effort.ROW_TRIAL_SHARE * _steps(min(len(start.cubes) for start in starts), means))
    best = min((annealed(start, trial_steps) for start in starts), key=size)
    best = annealed(best, _steps(len(best.cubes), means))
    is_minimum = len(best.cubes) <= (0 if job.problem.has_dont_cares else 1)  # one cube is never 0
    return replace(best, minimum=job.options.effort == 2 and is_minimum)


def anneal_batch(batch: Batch, job: Job) -> Batch:
    """For one batch of a cover that is too large to take as a whole. Its own XOR stays what it is."""
    if not job.options.effort:
        return batch
    share = len(batch.cubes) / batch.forecast if batch.forecast else 0
    means = Means(job.options.effort, share / job.problem.output_count, job.budget)
    pla = _as_pla(batch.cubes, job).anneal_exclusive(None, 0, _steps(len(batch.cubes), means), job.budget)
    return replace(batch, cubes=pla.cover(0, range(job.problem.width))[0])


def fewest_exclusive_rows(start: Pla, primes: Pla | None, spec: Specification | None, means: Means) -> Pla:
    """It costs no more than `start`. Without a specification, each output stays the function that it is.

    `primes` are rows that are ORed. Made disjoint, they show which don't-cares the outputs should share.
    """
    starts = [start]
    if spec and primes:
        brief = means._replace(portion=effort.DISJOINT_START_PORTION * means.portion)
        starts += filter(None, [disjoint_from(primes, spec, effort.MOST_CANDIDATE_RATIO * len(start), brief)])
    trial_steps = int(effort.ROW_TRIAL_SHARE * _steps(min(map(len, starts)), means))
    best = min(
        (pla.anneal_exclusive(spec, 0, trial_steps, means.budget) for pla in starts), key=attrgetter("cost")
    )
    return best.anneal_exclusive(spec, 1, _steps(len(best), means), means.budget)


def _steps(rows: int, means: Means) -> int:
    """The allowance, within a least and a most for each row."""
    least = effort.LEAST_EXORLINKING.at(means.effort)
    most = effort.MOST_EXORLINKING.at(means.effort)
    if means.effort == 1:
        most = min(most, least + effort.SMALL_EXORLINKING_PER_ROW * rows)
    return max(least * rows, min(means.steps(effort.EXORLINKING), most * rows))


def _as_pla(cubes: Cubes, job: Job) -> Pla:
    return Pla.join(cubes.width, [cubes], [range(cubes.width)], job.budget)
