"""The fewest disjoint cubes: every seed is annealed briefly, and the best of them for longer."""

from dataclasses import replace

from kc.engines.job import Job
from kc.engines.step import Step
from kc.native import _core
from kc.native._core import Cubes

LAGGARD = 3  # a seed with this many times the cubes of the best does not catch up


def size(step: Step) -> tuple[int, int]:
    return len(step.cubes), step.cubes.literals


def smallest_disjoint(seeds: list[Step], job: Job) -> Step:
    """Each seed must be a whole cover."""
    fewest = min(len(seed.cubes) for seed in seeds)
    distinct = {bytes(seed.cubes): seed for seed in reversed(seeds) if len(seed.cubes) <= LAGGARD * fewest}
    best = min((_polished(seed, 1 / 8, job) for seed in reversed(distinct.values())), key=size)
    return _polished(best, 1, job)


def polish_batch(step: Step, job: Job) -> Cubes:
    """For one batch of a cover that is too large to take as a whole. It gets its share of the moves."""
    cubes = step.cubes
    share = int(job.allowance(0, 1 << 24, 1 << 26) * len(cubes) / step.forecast) if step.forecast else 0
    return _core.polish(cubes, _moves(cubes, share, job), 0, job.budget)


def _polished(step: Step, share: float, job: Job) -> Step:
    cubes = _pruned(step.cubes, job)
    moves = int(share * _moves(cubes, job.allowance(0, 1 << 22, 1 << 25), job))
    return replace(step, cubes=_pruned(_core.polish(cubes, moves, moves, job.budget), job))


def _moves(cubes: Cubes, allowance: int, job: Job) -> int:
    """The allowance, within a least and a most for each cube. A small cover settles soon."""
    least, most = job.options.by_effort((0, 0), (20, min(400, 20 + 2 * len(cubes))), (100, 20_000))
    return max(least * len(cubes), min(allowance, most * len(cubes)))


def _pruned(cubes: Cubes, job: Job) -> Cubes:
    return job.diagram.needed(cubes, job.budget) if job.problem.has_dont_cares and job.diagram else cubes
