"""The fewest rows for a PLA: for all its outputs at once, and with free use of its don't-cares."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from kc import effort
from kc.compilation.engines.job import Job
from kc.effort import Allowance
from kc.native._core import Budget, Cubes, Diagram, Pla, Specification


class Minimised(NamedTuple):
    pla: Pla
    bound: int  # it is proved that no cover has fewer rows


class Means(NamedTuple):
    """What one PLA may spend."""

    effort: int
    portion: float  # of the allowances
    budget: Budget

    def steps(self, allowance: Allowance) -> int:
        return int(self.portion * allowance.at(self.effort))


def minimised_alone(cubes: Cubes, diagram: Diagram, job: Job) -> tuple[Cubes, int]:
    """One output's cover as a PLA of its own. Also gives the cubes that any cover is proved to need."""
    if len(cubes) > effort.GROUP_CUBES:
        return cubes, 0
    columns, spec = range(cubes.width), Specification(cubes.width)
    spec.add_output(diagram, columns, job.budget)
    portion = effort.SINGLE_OUTPUT_PORTION / job.problem.output_count
    start = Pla.join(cubes.width, [cubes], [columns], job.budget)
    best = fewest_rows(start, spec, job.options.overlap, Means(job.options.effort, portion, job.budget))
    found, _ = best.pla.cover(0, columns)
    return found, best.bound


def fewest_rows(start: Pla, spec: Specification, overlap: bool, means: Means) -> Minimised:
    """It costs no more than `start`, which must be a cover, and a disjoint one unless `overlap`."""
    if induced := spec.induce(means.steps(effort.SEPARATING_ROWS), means.budget):
        start = _cheapest(start, induced)
    return (_overlapping if overlap else _disjoint)(start, spec, means)


def trial(start: Pla, spec: Specification, overlap: bool, means: Means) -> Minimised:
    """A brief run, which is enough to tell the best of several starts."""
    if overlap:
        return _searched(start, spec, effort.ROW_TRIAL_SHARE, means)
    steps = min(
        effort.TRIAL_PER_ROW.at(means.effort) * len(start),
        int(effort.ROW_TRIAL_SHARE * means.steps(effort.ANNEALING_ROWS)),
    )
    return Minimised(start.anneal(spec, 0, steps, means.budget), 0)


def _overlapping(start: Pla, spec: Specification, means: Means) -> Minimised:
    primes = _fewest_primes(start, spec, 1, means)
    best, tidying = _cheapest(primes.pla, start), means.steps(effort.TIDYING_ROWS)
    steps = min(effort.REWIRING_PER_ROW.at(means.effort) * len(best), means.steps(effort.REWIRING))
    return Minimised(
        best.rewire(spec, steps, means.budget).make_sparse(spec, tidying, means.budget), primes.bound
    )


def _disjoint(start: Pla, spec: Specification, means: Means) -> Minimised:
    """Few primes make two more candidates, and their bound holds for disjoint rows too."""
    primes = _fewest_primes(start, spec, effort.CANDIDATE_SEARCH_SHARE, means)
    candidates = _made_disjoint(primes.pla, spec, effort.MOST_CANDIDATE_RATIO * len(start), means)
    return Minimised(annealed([start, *candidates], spec, primes.bound, means), primes.bound)


def disjoint_from(primes: Pla, spec: Specification, most: int, means: Means) -> Pla | None:
    """Disjoint rows from ones that overlap. None if every start has more than `most`."""
    fewest = _fewest_primes(primes, spec, effort.CANDIDATE_SEARCH_SHARE, means)
    candidates = _made_disjoint(fewest.pla, spec, most, means)
    return annealed(candidates, spec, fewest.bound, means) if candidates else None


def _made_disjoint(primes: Pla, spec: Specification, most: int, means: Means) -> list[Pla]:
    found = (_separated(separate, spec, most, means) for separate in (primes.make_disjoint, primes.tree))
    return list(filter(None, found))


def annealed(candidates: list[Pla], spec: Specification | None, bound: int, means: Means) -> Pla:
    """Every candidate gets a short run. The best then gets ever longer ones, while they save rows."""

    def anneal(pla: Pla, steps: int) -> Pla:
        seed = steps  # so that a run does not retrace the one before
        return pla.anneal(spec, seed, steps, means.budget)

    fewest, left = min(map(len, candidates)), means.steps(effort.ANNEALING_ROWS)
    steps = min(effort.TRIAL_PER_ROW.at(means.effort) * fewest, int(effort.ROW_TRIAL_SHARE * left))
    best = _cheapest(
        *(anneal(pla, steps) for pla in candidates if len(pla) <= effort.MOST_CANDIDATE_RATIO * fewest)
    )
    before = inf
    while left and bound < len(best) < effort.WORTH_A_LONGER_RUN * before:
        before = len(best)
        steps *= effort.RUN_GROWTH
        if (1 + effort.RUN_GROWTH) * steps > left:  # no longer run could follow this one
            steps = left
        best = anneal(best, steps)
        left -= steps
    return best


def _fewest_primes(start: Pla, spec: Specification, search_share: float, means: Means) -> Minimised:
    budget, tidying = means.budget, means.steps(effort.TIDYING_ROWS)
    best = start.espresso(spec, tidying, budget)
    # Rows that began in one output tend to stay in few. A tree's leaves begin with all that they can serve.
    if leaves := _separated(best.tree, spec, effort.LEAVES_PER_ROW * len(best), means):
        best = _cheapest(best, leaves.espresso(spec, tidying, budget))
    best, bound = _searched(best, spec, search_share, means)
    return Minimised(best.make_sparse(spec, tidying, budget), bound)


def _searched(start: Pla, spec: Specification, share: float, means: Means) -> Minimised:
    patience = effort.ROW_PATIENCE.at(means.effort) * (len(start) + effort.PATIENCE_BASE_ROWS)
    steps = means.steps(effort.SEARCHING_ROWS)
    return Minimised(*start.search(spec, int(share * patience), int(share * steps), means.budget))


def _separated(
    separate: Callable[[Specification, int, int, Budget], Pla | None],
    spec: Specification,
    most: int,
    means: Means,
) -> Pla | None:
    return separate(spec, min(most, effort.GROUP_CUBES), means.steps(effort.SEPARATING_ROWS), means.budget)


def _cheapest(*plas: Pla) -> Pla:
    return min(plas, key=lambda pla: pla.cost)
