"""Rows shared between outputs: a cover for each output in, covers with fewer rows between them out."""

import logging
import time
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from kc import effort
from kc.compilation.engines.job import Job
from kc.compilation.minimize.rows import Means, annealed, fewest_rows
from kc.logic.options import Options
from kc.logic.problem import Problem
from kc.native._core import Budget, Cubes, Graph, Pla, Specification
from kc.words import plural

log = logging.getLogger("kc")


class Placed(NamedTuple):
    """One output's cubes, and for each of their variables its place among the netlist's inputs."""

    cubes: Cubes
    support: tuple[int, ...]


class SharedRows(NamedTuple):
    covers: Sequence[Placed]
    bound: int  # it is proved that these outputs can do with no fewer rows


class Joined:
    """Some covers as one PLA, over just the inputs that they have."""

    def __init__(self, covers: Sequence[Placed], budget: Budget) -> None:
        self.inputs = sorted({place for cover in covers for place in cover.support})
        self.column_of = {place: column for column, place in enumerate(self.inputs)}
        self.columns = [[self.column_of[place] for place in cover.support] for cover in covers]
        self.pla = Pla.join(len(self.inputs), [cover.cubes for cover in covers], self.columns, budget)

    def covers_of(self, pla: Pla) -> list[Placed]:
        """A shared row may test an input on which one of its outputs does not depend."""
        found = (pla.cover(output, columns) for output, columns in enumerate(self.columns))
        return [Placed(cubes, tuple(self.inputs[column] for column in columns)) for cubes, columns in found]


def share_rows(
    problems: Sequence[Problem],
    covers: Sequence[Placed],
    options: Options,
    portion: float,
    budget: Budget,
    pool: Executor | None,
) -> SharedRows:
    """Each cover solves its problem. These outputs have that `portion` of the allowances."""
    means = Means(options.effort, portion, budget)
    found = [Job(problem, options, budget, pool).exact_diagram() for problem in problems]
    diagrams = {output: diagram for output, diagram in enumerate(found) if diagram}
    others = [output for output in range(len(covers)) if output not in diagrams]
    by_output, bound = dict(enumerate(covers)), 0
    for outputs in filter(None, (list(diagrams), others)):
        began, joined = time.perf_counter(), Joined([covers[k] for k in outputs], budget)
        if outputs is others:  # these can still trade cubes, since the consensus keeps each function
            pla = annealed([joined.pla], None, 0, means)
        else:
            spec = Specification(len(joined.inputs))
            for output, diagram in diagrams.items():
                diagram.sift(effort.SPECIFICATION_SIFTING, budget)
                spec.add_output(diagram, [joined.column_of[k] for k in problems[output].support], budget)
            best = fewest_rows(joined.pla, spec, options.overlap, means)
            pla, bound = best.pla, best.bound
        by_output.update(zip(outputs, joined.covers_of(pla), strict=True))
        sizes = plural(len(outputs), "output"), plural(len(pla), "row"), len(joined.pla)
        log.info("sharing: %s in %s, from %d (%.2f s)", *sizes, time.perf_counter() - began)
    shared = SharedRows(list(by_output.values()), bound)
    return _exact(problems, shared, budget) if options.effort == 2 and not options.overlap else shared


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
    covers = [Placed(cubes, tuple(joined.inputs)) for cubes in found] if found else shared.covers
    return SharedRows(covers, max(bound, shared.bound))
