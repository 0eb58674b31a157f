"""Exact counts, from a factored DSOP or a BDD and without listing cubes."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice
from math import prod

from kc.encode.cone import problem_for
from kc.engines.job import Job
from kc.engines.step import Territory
from kc.engines.survey import allowances, survey
from kc.errors import BudgetExceeded, VerificationError
from kc.logic.factored import Measure
from kc.logic.netlist import Netlist, Output
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.logic.sop import Sop, volume
from kc.logic.weights import UNWEIGHTED, Weights
from kc.native._core import Budget, Diagram, Factored
from kc.pipeline.workers import Workers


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
                yield Count(models, models, weight and Fraction(*(int(term, 16) for term in weight)))
                done += 1
        problems = (problem_for(netlist, output, budget) for output in netlist.functions[done:])
        try:
            for count in workers.map((partial(_count, p, inputs, pairs, budget) for p in problems), ahead=64):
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
        if found := next(filter(None, islice(survey(problem, budget), 4)), None):
            return Measure(_as_form(found, budget), budget).models() << len(netlist.inputs) - problem.width
    return None


def factored_form(problem: Problem, budget: Budget) -> Factored:
    """The points that must be 1."""
    return _as_form(next(filter(None, survey(problem.without_dont_cares(), budget))), budget)


def _as_form(found: Diagram | Factored, budget: Budget) -> Factored:
    return found.paths(budget) if isinstance(found, Diagram) else found


def _count(
    problem: Problem, inputs: int, pairs: list[tuple[Fraction, Fraction]] | None, budget: Budget
) -> Count:
    problem, free = problem.without_dont_cares(), inputs - problem.width
    bounds, surveys = (0, 1 << problem.width), survey(problem, budget)
    narrowing = _bounds(Job(problem, Options(effort=0), budget))
    try:
        while (found := next(surveys)) is None:
            bounds = next(narrowing, bounds)
            if bounds[0] == bounds[1] and pairs is None:
                return Count(bounds[0] << free, bounds[0] << free)
        form = _as_form(found, budget)
        models = Measure(form, budget).models()
        bounds = models, models
        return Count(
            models << free, models << free, None if pairs is None else _weigh(form, problem, pairs, budget)
        )
    except BudgetExceeded as error:
        return Count(bounds[0] << free, bounds[1] << free, stopped=str(error))


def _bounds(job: Job) -> Iterator[tuple[int, int]]:
    """Ever tighter, as a search lists cubes and rules out regions. It gets a share of each round's steps."""
    territory, listed, most = Territory.whole("search", job), 0, 1 << job.problem.width
    for steps in allowances(job.problem):
        if step := territory.attempt(job, steps):
            listed += volume(step.cubes)
            if not isinstance(step.rest, Territory):
                yield listed, listed
                return
            territory = step.rest
            most = listed + territory.volume
        yield listed, most


def _weigh(
    form: Factored, problem: Problem, pairs: list[tuple[Fraction, Fraction]], budget: Budget
) -> Fraction:
    """Each pair is scaled to a probability, so that a part can ignore the inputs that it lacks."""
    total = prod((zero + one for zero, one in pairs), start=Fraction(1))
    if not total:
        return total
    chances = [pairs[column][1] / sum(pairs[column]) for column in problem.support]
    return total * Measure(form, budget, chances).probability()


def _as_hex(number: Fraction) -> list[str]:
    """Python refuses to write a long integer in decimal."""
    return [hex(number.numerator), hex(number.denominator)]
