"""Candidates in, the smallest cover that can be made of them out."""

import logging
import time
from collections.abc import Iterable
from dataclasses import replace

from kc import effort
from kc.compilation.engines.batch import Batch
from kc.compilation.engines.forecast import in_words
from kc.compilation.engines.job import Job
from kc.compilation.minimize.disjoint import smallest_disjoint
from kc.compilation.minimize.overlapping import smallest_overlapping

log = logging.getLogger("kc")


def smallest(candidates: Iterable[Batch], job: Job) -> Batch:
    """A whole cover, or the first batch of the most promising candidate if none is whole."""
    gathered = _gather(candidates, job)
    whole = [candidate for candidate in gathered if not candidate.rest]
    if not whole and not job.options.overlap:
        return min(gathered, key=lambda candidate: candidate.forecast)
    began = time.perf_counter()
    best = smallest_overlapping(whole, job) if job.options.overlap else smallest_disjoint(whole, job)
    _log(job, f"{best.engine} won, minimised to {len(best.cubes):,} cubes", began)
    is_settled = best.minimum and len(best.cubes) > effort.MOST_TIE_BROKEN_CUBES
    return _exact(best, job) if job.options.effort == 2 and not is_settled else best


def _gather(candidates: Iterable[Batch], job: Job) -> list[Batch]:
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
