"""Which polarity of each output is compiled: the output itself, or its complement."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from math import inf

from kc import effort
from kc.compilation.engines.batch import Batch
from kc.compilation.engines.forecast import estimate
from kc.compilation.engines.job import Job
from kc.compilation.given import as_gates
from kc.compilation.tasks import as_first, best_of, candidates_for
from kc.errors import InputError
from kc.logic.netlist import GivenCover, Netlist
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.native._core import Budget
from kc.words import plural


def fixed(options: Options, netlist: Netlist) -> list[bool]:
    """For each output, whether the digits of `phase` ask for its complement."""
    outputs = len(netlist.outputs)
    digits = "1" * outputs if options.phase in (None, "auto") else str(options.phase)
    if len(digits) != outputs:
        given, needed = plural(len(digits), "digit"), plural(outputs, "output")
        raise InputError(f"--phase has {given} for {needed}; give one for each output, or auto")
    if (options.phase == "auto" or "0" in digits) and len(netlist.inputs) < len(netlist.variables):
        raise InputError(
            "--phase cannot take a projection; compile it to a PLA first, and give that to --phase"
        )
    return [digit == "0" for digit in digits]


def begin_the_smaller(
    problem: Problem,
    options: Options,
    givens: Sequence[GivenCover | None],
    ceiling: float,
    budget: Budget,
    pool: Executor | None,
) -> Batch:
    """The first batch of the polarity with fewer cubes. Each list has the output, and then its complement."""
    jobs = [Job(problem.in_polarity(is_negated), options, budget, pool) for is_negated in (False, True)]
    candidates = list(map(candidates_for, jobs, givens))
    promises = list(map(_promise, candidates, givens, jobs))
    found: list[Batch | None] = [None, None]
    fewest = inf
    for side in sorted((0, 1), key=promises.__getitem__):
        if promises[side] <= max(effort.SMALL_POLARITY_CUBES, effort.MOST_POLARITY_RATIO * fewest):
            found[side] = best = best_of(candidates[side], givens[side], jobs[side])
            fewest = best.total if best else inf
    is_negated = _prefers_complement(found, jobs)
    first, other = as_first(found[is_negated], ceiling, jobs[is_negated]), found[not is_negated]
    opposite = other.cubes if options.share and other and not other.rest else None
    is_minimum = first.minimum and other is not None and other.minimum
    return replace(first, is_negated=is_negated, opposite=opposite, minimum=is_minimum)


def _promise(candidates: list[Batch], given: GivenCover | None, job: Job) -> float:
    """The fewest cubes that a minimiser could start from."""
    fewest = min(candidate.total for candidate in candidates)
    if fewest > effort.SMALL_POLARITY_CUBES and (given := given or as_gates(job.problem)):
        return min(fewest, len(given.cubes))
    return fewest


def _prefers_complement(found: Sequence[Batch | None], jobs: Sequence[Job]) -> bool:
    """In doubt the output stays as it is, so that the choice makes no cover larger."""
    true, complement = found
    if true is None or complement is None:
        return complement is not None
    if not true.rest and not complement.rest:
        return (len(complement.cubes), complement.cubes.literals) < (len(true.cubes), true.cubes.literals)
    margin = effort.LEAST_ANNEALED_SHARE if true.rest and jobs[0].options.effort else 1
    return _expected(complement, jobs[1]) < margin * _expected(true, jobs[0])


def _expected(first: Batch, job: Job) -> float:
    """A search does not know its cubes in advance, but has at least those of its first batch."""
    return first.total if first.total < inf else max(len(first.cubes), estimate(job) or inf)
