"""Exact counts, from a factored DSOP or a BDD and without listing cubes."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from kc import effort
from kc.encode.cone import problem_for
from kc.engines.batch import Frontier
from kc.engines.job import Job
from kc.errors import BudgetExceeded, VerificationError
from kc.logic.netlist import Netlist, Output
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.logic.sop import Sop, volume
from kc.logic.weights import UNWEIGHTED, Weights
from kc.native import _core
from kc.native._core import Budget, Factored
from kc.pipeline.weighing import WholeWeights
from kc.pipeline.workers import Workers
from kc.portfolio import Portfolio, as_form


@dataclass(frozen=True)
class Count:
    """Bounds on an output's models, which are equal unless a budget `stopped` the work."""

    at_least: int
    at_most: int
    weight: Fraction | None = None
    stopped: str | None = None


def count_outputs(
    netlist: Netlist,
    weights: Weights | None,
    workers: Workers,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Iterator[Count]:
    """A count for each output in order, even once the budget is spent. An input without a weight weighs 1."""
    inputs, budget = len(netlist.inputs), workers.budget
    pairs = None if weights is None else [weights.get(name, UNWEIGHTED) for name in netlist.inputs]
    done, journal = 0, None
    with ExitStack() as cleanup:
        if checkpoint is not None:
            from kc.pipeline.journal import open_journal

            settings = {
                "command": "count",
                "weights": [_as_hex(term) for pair in pairs or () for term in pair],
            }
            journal = cleanup.enter_context(open_journal(checkpoint, netlist, settings))
            for record, _ in journal.replay():
                models, weight = int(record["models"], 16), record["weight"]
                if pairs:
                    yield Count(models, models, Fraction(*(int(term, 16) for term in weight)))
                else:  # with no input to weigh, the two commands hash alike, and the weight is the count
                    yield Count(models, models, None if weights is None else Fraction(models))
                done += 1
        problems = (problem_for(netlist, output, budget) for output in netlist.functions[done:])
        try:
            whole = None if weights is None else WholeWeights(weights, netlist.inputs, budget)
            for count in workers.map((partial(_count, p, inputs, whole) for p in problems), ahead=64):
                journal = None if count.stopped else journal
                if journal:
                    weight = None if count.weight is None else _as_hex(count.weight)
                    journal.append({"models": hex(count.at_least), "weight": weight})
                yield count
                done += 1
        except BudgetExceeded as error:
            yield from [Count(0, 1 << inputs, stopped=str(error))] * (len(netlist.outputs) - done)


def verify_counts(netlist: Netlist, weights: Weights | None, counts: list[Count], budget: Budget) -> None:
    """Count again with dd and python-sat, and raise unless the two agree."""
    from kc.proof import recount

    claims: list[tuple[Weights | None, list[object]]] = [(None, [count.at_least for count in counts])]
    if weights is not None:
        claims.append((weights, [count.weight for count in counts]))
    for weighing, claimed in claims:
        for name, first, second in zip(
            netlist.outputs, claimed, recount(netlist, weighing, budget), strict=True
        ):
            if first != second:
                raise VerificationError("two independent counts disagree", name)


def exact_counts(
    netlist: Netlist,
    weights: Weights | None,
    workers: Workers,
    checkpoint: str | os.PathLike[str] | None = None,
) -> list[Count]:
    """As `count_outputs`, but a spent budget raises."""
    counts = list(count_outputs(netlist, weights, workers, checkpoint))
    if reason := next((count.stopped for count in counts if count.stopped), None):
        raise BudgetExceeded(reason)
    return counts


def count_overlapping(netlist: Netlist, output: Output, cover: Sop | None, budget: Budget) -> int | None:
    """The models of an overlapping cover of `output`, if they can be had in about a second."""
    with suppress(BudgetExceeded):
        problem = problem_for(netlist, output, budget)
        if problem.has_dont_cares:
            if cover is None:
                return None
            problem = problem.restated(cover.packed)
        if found := Portfolio(problem, budget).race(effort.COUNTING_PATIENCE):
            return _core.count_models(as_form(found, budget), budget) << len(netlist.inputs) - problem.width
    return None


def factored_form(problem: Problem, budget: Budget, pool: Executor | None = None) -> Factored:
    """The points that must be 1."""
    return as_form(Portfolio(problem.without_dont_cares(), budget, pool).finish(), budget)


def _count(
    problem: Problem, inputs: int, weights: WholeWeights | None, budget: Budget, pool: Executor | None
) -> Count:
    job = Job(problem.without_dont_cares(), Options(effort=0), budget, pool)
    least, most, free = 0, 1 << problem.width, inputs - problem.width
    narrowing = _bounds(job)
    try:
        while (found := job.portfolio.next_round()) is None:
            least, most = next(narrowing, (least, most))
            if least == most and weights is None:
                return Count(least << free, most << free)
        form = as_form(found, budget)
        least = most = _core.count_models(form, budget)
        weight = None
        if weights:
            whole = _core.weigh_models(form, weights.of_literals(problem.support), budget)
            weight = weights.fraction(whole, problem.support, budget)
        return Count(least << free, most << free, weight)
    except BudgetExceeded as error:
        return Count(least << free, most << free, stopped=str(error))


def _bounds(job: Job) -> Iterator[tuple[int, int]]:
    """Ever tighter, as a search lists cubes and rules out regions. It gets the steps of each round."""
    frontier, listed, most = Frontier.whole("search", job), 0, 1 << job.problem.width
    while True:
        if batch := frontier.attempt(job, job.portfolio.steps):
            listed += volume(batch.cubes)
            if not isinstance(batch.rest, Frontier):
                yield listed, listed
                return
            frontier = batch.rest
            most = listed + frontier.volume
        yield listed, most


def _as_hex(number: Fraction) -> list[str]:
    """Python refuses to write a long integer in decimal."""
    return [hex(number.numerator), hex(number.denominator)]
