"""Candidates in, the smallest cover that can be made of them out."""

import logging
import time
from collections.abc import Iterable
from dataclasses import replace
from math import inf
from operator import attrgetter

from kc import effort
from kc.compilation.engines.batch import Batch
from kc.compilation.engines.forecast import in_words
from kc.compilation.engines.job import Job
from kc.compilation.given import as_gates, is_valid, restricted
from kc.compilation.minimize.disjoint import size, smallest_disjoint
from kc.compilation.minimize.exclusive import smallest_exclusive
from kc.compilation.minimize.overlapping import smallest_overlapping
from kc.logic.netlist import GivenCover

log = logging.getLogger("kc")


def smallest(gathered: list[Batch], given: GivenCover | None, job: Job) -> Batch | None:
    """A whole cover, or the first batch of the most promising candidate if none is whole.

    None if the cubes may overlap, and every such cover is too large to minimise.
    """
    whole = [candidate for candidate in gathered if not candidate.rest]
    if whole or job.options.overlap:
        best = _minimised(whole, job)
    else:
        best = min(gathered, key=attrgetter("total" if job.options.esop else "forecast"))
    if start := _smaller_start(given, best, job):
        best = min(_minimised([start], job) or start, start, key=size)
    if best is None or best.rest or job.options.esop:
        return best
    is_settled = best.minimum and len(best.cubes) > effort.MOST_CUBES_FOR_LITERAL_SEARCH
    return _exact(best, job) if job.options.effort == 2 and not is_settled else best


def _minimised(whole: list[Batch], job: Job) -> Batch | None:
    began = time.perf_counter()
    if job.options.overlap:
        best = smallest_overlapping(whole, job)
    else:
        best = (smallest_exclusive if job.options.esop else smallest_disjoint)(whole, job)
    if best:
        _log(job, f"{best.engine} won, minimised to {len(best.cubes):,} cubes", began)
    return best


def _smaller_start(given: GivenCover | None, best: Batch | None, job: Job) -> Batch | None:
    """The input's own cover, if it is valid and `best` may have more cubes."""
    found = inf if best is None else best.total
    given = given or (as_gates(job.problem) if found > 1 else None)
    if given is None or (len(given.cubes) >= found and not job.problem.has_hidden):
        return None
    cubes = restricted(given, job.problem.support)
    is_better = len(cubes) < found and is_valid(given, cubes, job.options)
    return Batch("input", cubes) if is_better else None


def gather(candidates: Iterable[Batch], job: Job) -> list[Batch]:
    gathered, began = [], time.perf_counter()
    for candidate in candidates:
        gathered.append(candidate)
        size = in_words(max(candidate.forecast, len(candidate.cubes)))
        is_open_ended = candidate.rest and not candidate.forecast
        _log(job, f"{candidate.engine} offers {size}{' or more' if is_open_ended else ''} cubes", began)
        began = time.perf_counter()
        if len(candidate.cubes) <= 1 and not candidate.rest and not job.problem.has_dont_cares:
            break  # nothing can beat it
    return gathered


def _exact(best: Batch, job: Job) -> Batch:
    from kc.compilation.minimize.exact import minimum

    began, problem = time.perf_counter(), job.problem
    function = problem.graph, problem.must, problem.may, problem.width
    cubes, is_proved = minimum(*function, best.cubes, not job.options.overlap, job.budget)
    verdict = "the minimum" if is_proved else "not proved minimal"
    _log(job, f"the exact search left {len(cubes):,} cubes, {verdict}", began)
    return replace(best, cubes=cubes, minimum=is_proved or best.minimum)


def _log(job: Job, event: str, began: float) -> None:
    log.info("output %s: %s (%.2f s)", job.problem.name, event, time.perf_counter() - began)
