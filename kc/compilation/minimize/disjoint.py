"""The fewest disjoint cubes: every candidate is annealed briefly, and the best of them for longer."""

from dataclasses import replace

from kc import effort
from kc.compilation.engines.batch import Batch
from kc.compilation.engines.job import Job
from kc.compilation.minimize.rows import minimised_alone
from kc.native import _core
from kc.native._core import Cubes


def size(batch: Batch) -> tuple[int, int]:
    return len(batch.cubes), batch.cubes.literals


def promising(candidates: list[Batch]) -> list[Batch]:
    """The distinct ones that annealing could make the best."""
    fewest = min(len(candidate.cubes) for candidate in candidates)
    distinct: dict[bytes, Batch] = {}
    for candidate in candidates:
        if len(candidate.cubes) <= effort.MOST_CANDIDATE_RATIO * fewest:
            distinct.setdefault(bytes(candidate.cubes), candidate)
    return list(distinct.values())


def smallest_disjoint(candidates: list[Batch], job: Job) -> Batch:
    """Each candidate must be a whole cover."""
    trials = (_annealed(candidate, effort.TRIAL_SHARE, job) for candidate in promising(candidates))
    best = _annealed(min(trials, key=size), 1, job)
    if job.problem.has_dont_cares and (diagram := job.exact_diagram()):
        # So far the cover is the function that its candidate chose. Now it is free to choose again.
        cubes, _ = minimised_alone(best.cubes, diagram, job)
        return replace(best, cubes=cubes)
    return best


def anneal_batch(batch: Batch, job: Job) -> Batch:
    """For one batch of a cover that is too large to take as a whole. It gets its share of the moves."""
    if not job.options.effort:
        return batch
    share = len(batch.cubes) / batch.forecast if batch.forecast else 0
    moves = _moves(batch.cubes, int(share * job.allowance(effort.ANNEALING_IN_BATCHES)), job)
    return replace(batch, cubes=_core.anneal(batch.cubes, moves, 0, job.budget))


def _annealed(batch: Batch, share: float, job: Job) -> Batch:
    cubes = _pruned(batch.cubes, job)
    moves = int(share * _moves(cubes, job.allowance(effort.ANNEALING), job))
    seed = moves  # so that the long run does not retrace the trial
    return replace(batch, cubes=_pruned(_core.anneal(cubes, moves, seed, job.budget), job))


def _moves(cubes: Cubes, allowance: int, job: Job) -> int:
    """The allowance, within a least and a most for each cube."""
    least = job.allowance(effort.LEAST_ANNEALING)
    most = job.allowance(effort.MOST_ANNEALING)
    if job.options.effort == 1:
        most = min(most, least + effort.SMALL_ANNEALING_PER_CUBE * len(cubes))
    return max(least * len(cubes), min(allowance, most * len(cubes)))


def _pruned(cubes: Cubes, job: Job) -> Cubes:
    """Less the cubes that hold nothing but don't-cares."""
    diagram = job.diagram() if job.problem.has_dont_cares else None
    return diagram.drop_dont_care_cubes(cubes, job.budget) if diagram else cubes
