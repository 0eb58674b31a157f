"""On how many inputs two netlists differ."""

from dataclasses import replace
from functools import cache

from kc.counting.run import exact_counts
from kc.encode.cone import problem_for
from kc.equivalence.miter import difference
from kc.logic.netlist import Netlist, Output
from kc.native._core import Budget, Graph, add_form
from kc.portfolio import Portfolio
from kc.portfolio.question import Question
from kc.runtime.workers import Workers


def count_differences(a: Netlist, b: Netlist, by: str | None, budget: Budget) -> tuple[int, dict[str, int]]:
    """The inputs on which any output differs, and the same for each output of `a`."""
    miter = difference(_unquantified(a, budget), _unquantified(b, budget), by)
    anywhere = Output("", miter.graph.any_of([output.function for output in miter.functions]))
    with Workers(budget) as workers:
        total, *each = exact_counts(replace(miter, functions=(anywhere, *miter.functions)), None, workers)
    return total.at_least, {name: count.at_least for name, count in zip(miter.outputs, each, strict=True)}


def _unquantified(netlist: Netlist, budget: Budget) -> Netlist:
    """The same functions with nothing hidden, which a miter needs since it negates them."""
    if netlist.projection is None:
        return netlist
    graph = Graph(len(netlist.inputs))

    @cache
    def projected(name: str, edge: int) -> int:
        problem = problem_for(netlist, Output(name, edge), budget)
        form = Portfolio(Question(problem), budget).form()
        return add_form(graph, form, [graph.input(column) for column in problem.support], budget)

    outputs = []
    for output in netlist.functions:
        must, may = (projected(output.name, edge) for edge in output.bounds(netlist.graph))
        outputs.append(Output(output.name, must, graph.conjoin(may, must ^ 1)))
    return replace(netlist, graph=graph, variables=netlist.inputs, functions=tuple(outputs), projection=None)
