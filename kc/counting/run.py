"""Exact counts, without listing cubes.

Each output is first one worker's task. A hard one comes back, and gets all the workers for its cases.
"""

import os
from collections.abc import Generator, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import tee
from math import inf
from typing import TYPE_CHECKING

from kc import effort
from kc.counting.cases import Cases, CaseTree
from kc.counting.weighing import IntegerWeights
from kc.encode.cone import problem_for
from kc.errors import BudgetExceeded, VerificationError
from kc.logic.netlist import Netlist, Output
from kc.logic.problem import Problem
from kc.logic.sop import Sop
from kc.logic.weights import Weights, left_out_weight, scales_models
from kc.native._core import Budget, Graph
from kc.portfolio import Portfolio
from kc.portfolio.question import Goal, Question, Total
from kc.runtime.workers import Workers

if TYPE_CHECKING:
    from kc.counting.checkpoint import CountJournal

AHEAD = 64  # outputs for each worker that may be begun before the oldest is done; a few take most of the time


@dataclass(frozen=True)
class Count:
    """Bounds on an output's models, which are equal unless a budget `stopped` the work."""

    at_least: int
    at_most: int
    weight: Fraction | None = None
    stopped: str | None = None


class Counting:
    """One run of the counter over all outputs. An input without a weight weighs 1."""

    def __init__(
        self,
        netlist: Netlist,
        weights: Weights | None,
        workers: Workers,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> None:
        self._netlist, self._weights, self._workers, self._checkpoint = netlist, weights, workers, checkpoint
        self.counts: list[Count] = []
        self._hard: tuple[CaseTree, int] | None = None  # of the output at hand, and the inputs that it lacks

    def run(self) -> list[Count]:
        """A count for each output in order, even once the budget is spent."""
        try:
            with ExitStack() as cleanup:
                self._count_all(self._open_journal(cleanup))
        except BudgetExceeded as error:
            while len(self.counts) < len(self._netlist.outputs):
                _, at_least, at_most = self.progress()
                self.counts.append(Count(at_least, at_most, stopped=str(error)))
                self._hard = None
        return self.counts

    def progress(self) -> tuple[float, int, int]:
        """Of the first output that is not counted: the share that is done, and bounds on its models."""
        everything = 1 << len(self._netlist.inputs)
        if not (hard := self._hard):
            return 0, 0, everything
        case_tree, free = hard
        at_least, at_most = case_tree.bounds
        return case_tree.settled, at_least << free, min(at_most << free, everything)

    def _open_journal(self, cleanup: ExitStack) -> "CountJournal | None":
        if self._checkpoint is None:
            return None
        from kc.counting.checkpoint import CountJournal

        journal = CountJournal(self._checkpoint, self._netlist, self._weights, cleanup)
        self.counts += (Count(models, models, weight) for models, weight in journal.replay())
        return journal

    def _count_all(self, journal: "CountJournal | None") -> None:
        netlist, budget = self._netlist, self._workers.budget
        whole = None if self._weights is None else IntegerWeights(self._weights, netlist.inputs, budget)

        def question_of(output: Output) -> Question:
            problem = problem_for(netlist, output, budget).without_dont_cares()
            return Question(problem, Goal.COUNT, whole.of_literals(problem.support) if whole else ())

        with closing(self._first_tries(map(question_of, netlist.functions[len(self.counts) :]))) as tries:
            for question, found in tries:
                total, support = found or self._count_hard(question, journal), question.problem.support
                models = total.models << len(netlist.inputs) - len(support)
                weight = whole.fraction(total, support, budget) if whole else None
                if journal:
                    journal.record(models, weight)
                self._hard = None
                self.counts.append(Count(models, models, weight))

    def _first_tries(
        self, questions: Iterator[Question]
    ) -> Generator[tuple[Question, Total | None], None, None]:
        if len(self._netlist.outputs) == 1:  # it has all the workers to itself anyway
            yield from ((question, None) for question in questions)
            return
        questions, asked = tee(questions)
        calls = (partial(_count_alone, question, effort.PORTFOLIO_LIMIT.normal) for question in questions)
        for total in self._workers.map(calls, AHEAD):
            yield next(asked), total

    def _count_hard(self, question: Question, journal: "CountJournal | None") -> Total:
        workers, case_tree = self._workers, CaseTree(question.problem.width)
        recorder = journal.cases_of(len(self.counts), case_tree) if journal else None
        self._hard = case_tree, len(self._netlist.inputs) - question.problem.width
        by_cases = partial(Cases, case_tree, question.weights, workers, recorder)
        stored = recorder.decomposed if recorder else None
        question = replace(question, count_by_cases=by_cases, decomposed=stored)
        with closing(Portfolio(question, workers.budget, workers.pool)) as portfolio:
            total = portfolio.total(inf)
        assert total is not None
        return total


def _count_alone(question: Question, limit: float, budget: Budget, pool: Executor | None) -> Total | None:
    """Within one task, and so with no workers for its cases."""
    by_cases = partial(Cases, CaseTree(question.problem.width), question.weights, Workers(budget, 1), None)
    return Portfolio(replace(question, count_by_cases=by_cases), budget, pool).total(limit)


def exact_counts(netlist: Netlist, weights: Weights | None, workers: Workers) -> list[Count]:
    """As `Counting.run`, but a spent budget raises."""
    counts = Counting(netlist, weights, workers).run()
    if reason := next((count.stopped for count in counts if count.stopped), None):
        raise BudgetExceeded(reason)
    return counts


def multiplied(netlist: Netlist, weights: Weights | None, counts: list[Count]) -> list[Count]:
    """With what a preprocessor or a form took out. This comes last, after checkpoints and `--verify`."""
    left_out = left_out_weight(netlist.determined, weights or {})

    def scaled(output: str, count: Count) -> Count:
        factor = netlist.multipliers.get(output, Fraction(1))
        whole = factor.numerator if scales_models(factor) else 1
        weight = None if count.weight is None else count.weight * factor * left_out
        return replace(count, at_least=count.at_least * whole, at_most=count.at_most * whole, weight=weight)

    return list(map(scaled, netlist.outputs, counts))


def verify_counts(netlist: Netlist, weights: Weights | None, counts: list[Count], budget: Budget) -> None:
    """Count again with dd and python-sat, and raise unless the two agree."""
    from kc.verification.counts import recount

    for weighing in [None] if weights is None else [None, weights]:
        recounted = recount(netlist, weighing, budget)
        for name, count, again in zip(netlist.outputs, counts, recounted, strict=True):
            if again != (count.at_least if weighing is None else count.weight):
                raise VerificationError("two independent counts disagree", name)


def count_overlapping(netlist: Netlist, output: Output, cover: Sop | None, budget: Budget) -> int | None:
    """The models of an overlapping or exclusive cover of `output`, if they can be had in about a second."""
    with suppress(BudgetExceeded):
        problem = problem_for(netlist, output, budget)
        if problem.has_dont_cares:
            if cover is None:
                return None
            # A shared row may test inputs outside the output's cone.
            graph = Graph(len(cover.support))
            root = cover.added_to(graph, [graph.input(k) for k in range(graph.inputs)])
            problem = Problem(problem.name, graph, root, root, cover.support, problem.output_count)
        # Without cases, since whether it ends in time must depend on steps alone.
        if total := Portfolio(Question(problem), budget).total(effort.OPTIONAL_COUNT_LIMIT):
            return total.models << len(netlist.inputs) - problem.width
    return None
