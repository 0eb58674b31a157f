"""Rows shared between outputs: a cover for each output in, covers with fewer rows between them out."""

import logging
import time
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from kc import effort
from kc.compilation.engines.job import Job
from kc.compilation.minimize.exclusive import fewest_exclusive_rows
from kc.compilation.minimize.phases import Flips, Opposites, best_flips, first_flips, is_mostly_one
from kc.compilation.minimize.rows import Means, annealed, fewest_rows
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.native._core import Budget, Cubes, Diagram, Graph, Pla, Specification
from kc.words import plural

log = logging.getLogger("kc")


class Placed(NamedTuple):
    """One output's cubes, and for each of their variables its place among the netlist's inputs."""

    cubes: Cubes
    support: tuple[int, ...]
    is_negated: bool = False  # whether the cubes are those of the output's complement


class SharedRows(NamedTuple):
    covers: Sequence[Placed]
    bound: int  # it is proved that these outputs can do with no fewer rows


class _Function(NamedTuple):
    """An output's diagram, and for each of its variables the column of the PLA."""

    diagram: Diagram
    columns: Sequence[int]


class Joined:
    """Some covers as one PLA, over just the inputs that they have."""

    def __init__(self, covers: Sequence[Placed], budget: Budget) -> None:
        self.inputs = sorted({place for cover in covers for place in cover.support})
        self._column_of = {place: column for column, place in enumerate(self.inputs)}
        self.columns = [self.columns_of(cover.support) for cover in covers]
        self.negations = [cover.is_negated for cover in covers]
        self.pla = Pla.join(len(self.inputs), [cover.cubes for cover in covers], self.columns, budget)

    def columns_of(self, support: Sequence[int]) -> list[int]:
        return [self._column_of[place] for place in support]

    def covers_of(self, pla: Pla, flips: Flips) -> list[Placed]:
        """A shared row may test an input on which one of its outputs does not depend."""
        found = (pla.cover(output, columns) for output, columns in enumerate(self.columns))
        return [
            Placed(cubes, tuple(self.inputs[column] for column in columns), was_negated != is_flipped)
            for (cubes, columns), was_negated, is_flipped in zip(found, self.negations, flips, strict=True)
        ]


def share_rows(
    problems: Sequence[Problem],
    covers: Sequence[Placed],
    opposites: Sequence[Cubes | None],
    options: Options,
    portion: float,
    budget: Budget,
    pool: Executor | None,
) -> SharedRows:
    """Each cover solves its problem. These outputs have that `portion` of the allowances.

    With `opposites`, each output for which they have a cover may change to that polarity.
    """
    means = Means(options.effort, portion, budget)
    found = [Job(problem, options, budget, pool).exact_diagram() for problem in problems]
    diagrams = {output: diagram for output, diagram in enumerate(found) if diagram}
    others = [output for output in range(len(covers)) if output not in diagrams]
    by_output, bound = dict(enumerate(covers)), 0
    for outputs in filter(None, (list(diagrams), others)):
        began, joined = time.perf_counter(), Joined([covers[k] for k in outputs], budget)
        flips: Flips = [False] * len(outputs)
        if outputs is others:  # these can still trade cubes, since the annealers keep each function
            if options.esop:
                pla = fewest_exclusive_rows(joined.pla, None, None, means)
            else:
                pla = annealed([joined.pla], None, 0, means)
        else:
            functions = [_Function(diagrams[k], joined.columns_of(problems[k].support)) for k in outputs]
            spec = _specification(functions, joined, budget)
            if options.esop:
                pla = fewest_exclusive_rows(joined.pla, _primes(functions, joined, means), spec, means)
            elif opposites:
                sizes = [is_mostly_one(diagram, len(columns), budget) for diagram, columns in functions]
                other = _joined_opposites([opposites[k] for k in outputs], joined, budget)
                starts = first_flips(joined.negations, sizes)
                pla, flips = best_flips(joined.pla, other, starts, spec, options.overlap, means)
            else:
                pla, bound = fewest_rows(joined.pla, spec, options.overlap, means)
        by_output.update(zip(outputs, joined.covers_of(pla, flips), strict=True))
        words = plural(len(outputs), "output"), plural(len(pla), "row"), len(joined.pla)
        log.info("sharing: %s in %s, from %d (%.2f s)", *words, time.perf_counter() - began)
    shared = SharedRows(list(by_output.values()), bound)
    if options.effort < 2 or options.overlap or options.esop:
        return shared
    changes = (old.is_negated != new.is_negated for old, new in zip(covers, shared.covers, strict=True))
    return _exact(list(map(Problem.in_polarity, problems, changes)), shared, budget)


def _specification(functions: Sequence[_Function], joined: Joined, budget: Budget) -> Specification:
    spec = Specification(len(joined.inputs))
    for diagram, columns in functions:
        diagram.sift(effort.SPECIFICATION_SIFTING, budget)
        spec.add_output(diagram, columns, budget)
    return spec


def _joined_opposites(covers: Sequence[Cubes | None], joined: Joined, budget: Budget) -> Opposites:
    cubes = [cover or Cubes(len(columns)) for cover, columns in zip(covers, joined.columns, strict=True)]
    pla = Pla.join(len(joined.inputs), cubes, joined.columns, budget)
    return Opposites(pla, [cover is not None for cover in covers])


def _primes(functions: Sequence[_Function], joined: Joined, means: Means) -> Pla | None:
    """Rows that are ORed, if there are don't-cares for them to use and they are few enough."""
    if not any(function.diagram.has_dont_cares for function in functions):
        return None
    most, steps = effort.MOST_CANDIDATE_RATIO * len(joined.pla), effort.SUM_OF_PRIMES.at(means.effort)
    covers = []
    for function in functions:
        if (cover := function.diagram.primes(False, most, steps, means.budget)) is None:
            return None
        covers.append(cover)
    return Pla.join(len(joined.inputs), covers, [function.columns for function in functions], means.budget)


def _exact(problems: Sequence[Problem], shared: SharedRows, budget: Budget) -> SharedRows:
    """The bound of the primes is seldom tight for disjoint rows. For a small PLA, SAT can close the gap."""
    from kc.compilation.minimize.exact_rows import fewest_disjoint_rows
    from kc.runtime.isolation import isolated

    joined = Joined(shared.covers, budget)
    is_small = len(joined.inputs) <= effort.MOST_EXACT_PLA_INPUTS
    if not is_small or len(joined.pla) <= max(1, shared.bound) or any(p.has_hidden for p in problems):
        return shared
    graph = Graph(len(joined.inputs))
    edges = {place: graph.input(column) for column, place in enumerate(joined.inputs)}
    bounds = [graph.graft(p.graph, [edges[place] for place in p.support], [p.must, p.may]) for p in problems]
    found, bound = isolated(fewest_disjoint_rows, graph, bounds, len(joined.pla), budget=budget)
    covers = [
        Placed(cubes, tuple(joined.inputs), old.is_negated)
        for cubes, old in zip(found or (), shared.covers, strict=False)
    ]
    return SharedRows(covers or shared.covers, max(bound, shared.bound))
