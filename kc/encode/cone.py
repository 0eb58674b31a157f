"""Each output is compiled over its own cone."""

from collections.abc import Mapping
from dataclasses import replace

from kc.errors import InputError
from kc.logic.factored import narrowed
from kc.logic.netlist import Netlist, Output
from kc.logic.problem import Problem
from kc.native._core import Budget, Graph

MOST_SUPPORT = 500_000  # the native engines recurse once for each input, on a stack of up to 1 GB


def problem_for(netlist: Netlist, output: Output, budget: Budget) -> Problem:
    """The output's cone. If that is a projected CNF, its hidden variables become gates where they can."""
    problem, variables = cut(netlist.graph, output, netlist.columns)
    if (form := netlist.form_of(output)) is not None and not problem.has_hidden:
        problem = replace(problem, form=narrowed(form, variables, budget))
    if problem.has_hidden and not problem.has_dont_cares and problem.circuit.is_clausal:
        from kc.encode.gates import recover_gates

        graph, root = recover_gates(*problem.circuit.encode_p(False), problem.width, budget)
        recovered, _ = cut(graph, Output(output.name, root), dict(enumerate(problem.support)))
        # An input that the gates do not need does not matter, and so may as well be hidden in the clauses.
        needed = set(recovered.support)
        columns = {k: column for k, column in enumerate(problem.support) if column in needed}
        as_clauses, _ = cut(problem.graph, Output(output.name, problem.must), columns)
        problem = replace(recovered, as_clauses=as_clauses)
    if problem.graph.inputs > MOST_SUPPORT:
        raise InputError(f"output {output.name} depends on more than {MOST_SUPPORT:,} inputs")
    return replace(problem, output_count=len(netlist.functions))


def cut(whole: Graph, output: Output, columns: Mapping[int, int]) -> tuple[Problem, list[int]]:
    """The output's cone as it stands, and for each of its inputs the index in `whole`.

    `columns` has the place of each input that is not hidden.
    """
    cone, variables, roots = whole.cone([output.function, output.dont_care])
    graph = Graph(len(variables))
    relevant_first = sorted(variables, key=lambda variable: variable not in columns)
    edges = {variable: graph.input(k) for k, variable in enumerate(relevant_first)}
    must, may = Output(output.name, *graph.graft(cone, [edges[k] for k in variables], roots)).bounds(graph)
    support = tuple(columns[variable] for variable in variables if variable in columns)
    return Problem(output.name, graph, must, may, support), relevant_first
