"""Factored forms that are kept as they are, and not expanded to cubes."""

from collections.abc import Collection, Container
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

from kc import effort
from kc.counting.run import AHEAD
from kc.encode.cone import problem_for
from kc.logic.factored import Forms, input_edge, narrowed, substituted
from kc.logic.interface import interface_of
from kc.logic.netlist import Netlist, Output
from kc.logic.selection import Names, select
from kc.logic.weights import UNWEIGHTED, own_weights_of
from kc.native._core import Budget, Diagram, Factored
from kc.portfolio import Portfolio
from kc.portfolio.preprocess import decompose
from kc.portfolio.question import Goal, Question
from kc.runtime.workers import Workers


class Factoring(NamedTuple):
    """A form over all the inputs of a netlist. It says nothing of those `left_out`, which are columns."""

    form: Factored
    left_out: Collection[int]


def omissible_inputs(netlist: Netlist, keep: Names) -> set[int]:
    """The columns without which a form still counts and weighs alike, if the others determine them."""
    if len(netlist.outputs) != 1:
        return set()
    kept = set(select(netlist, project=keep).inputs)
    return {
        column
        for column, name in enumerate(netlist.inputs)
        if name not in kept and netlist.weights.get(name, UNWEIGHTED) == UNWEIGHTED
    }


def factor(netlist: Netlist, omissible: Container[int], workers: Workers, done: list[Factoring]) -> Forms:
    """A form for each output. `done` grows as they are found."""
    calls = (partial(factor_output, netlist, output, omissible) for output in netlist.functions)
    done.extend(workers.map(calls, AHEAD))
    left_out = {column for factoring in done for column in factoring.left_out}
    kept = [column for column in range(len(netlist.inputs)) if column not in left_out]
    forms = [narrowed(form, kept, workers.budget) if left_out else form for form, _ in done]
    inputs = tuple(netlist.inputs[column] for column in kept)
    earlier = netlist.determined if netlist.projection is None else ()  # a projection hides those too
    return Forms(
        netlist.name,
        inputs,
        dict(zip(netlist.outputs, forms, strict=True)),
        earlier + tuple(netlist.inputs[column] for column in sorted(left_out)),
        netlist.latches,
        netlist.naming.among(set(inputs)),
        own_weights_of(inputs, netlist.weights),
        {name: netlist.multipliers[name] for name in netlist.outputs if name in netlist.multipliers},
        netlist.count_type,
        interface_of(netlist),
    )


def factor_output(
    netlist: Netlist, output: Output, omissible: Container[int], budget: Budget, pool: Executor | None
) -> Factoring:
    """Of the points that must be 1. Inputs are left out only if a CNF's form is hard to find with them."""
    problem = problem_for(netlist, output, budget).without_dont_cares()
    question = Question(problem, Goal.FORM)
    candidates = {variable for variable, column in enumerate(problem.support) if column in omissible}
    with closing(Portfolio(question, budget, pool)) as whole:
        if candidates and problem.is_cnf and whole.structure(effort.WHOLE_FORM_LIMIT) is None:
            reduced = replace(question, omissible=candidates, decomposed=None)
            reduced.decomposed = decompose(reduced, budget).advance(effort.UNLIMITED)
            if reduced.decomposed and reduced.decomposed.determined:
                whole.close()
                return _placed(Portfolio(reduced, budget, pool), reduced, netlist, budget)
        return _placed(whole, question, netlist, budget)


def _placed(portfolio: Portfolio, question: Question, netlist: Netlist, budget: Budget) -> Factoring:
    """The winner's form, moved from the output's support to the inputs of the netlist."""
    if isinstance(winner := portfolio.structure(inf), Diagram):
        winner.sift(effort.FORM_SIFTING, budget)
    form, support = portfolio.form(), question.problem.support
    placed = substituted(form, list(map(input_edge, support)), len(netlist.inputs), budget)
    return Factoring(placed, [support[variable] for variable in question.left_out(form)])
