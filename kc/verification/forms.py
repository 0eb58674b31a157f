"""The proof that gates are a factored DSOP of a netlist's function.

An AND gate that is used negated is an OR of its negated operands, so any edge is a formula in negation normal
form. If its ANDs share no input and its ORs no point, one pass gives its models. It is then the function if
one of the two implies the other, and an independent recount agrees.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from kc.errors import VerificationError
from kc.logic.netlist import FALSE, TRUE, Netlist, Output
from kc.native._core import Budget, Graph
from kc.runtime.isolation import isolated
from kc.solvers.bdd import diagrams
from kc.solvers.effort import escalate
from kc.solvers.sat import find_model
from kc.solvers.target import Point, Target, bounds, cone_of, conjuncts_of, named
from kc.verification.counts import recount_here

Gates = Sequence[Sequence[int]]


class _Summary(NamedTuple):
    """Of one edge. The sets are the bits of a number."""

    inputs: int
    models: int  # over those inputs
    literals: int  # some that all its models have, each as its edge


def verify_forms(netlist: Netlist, written: Netlist, counts: Mapping[str, int], budget: Budget) -> None:
    """Prove each output of `written`, or raise VerificationError. `counts` are the models that were reported.

    It may lack inputs of `netlist`, if the others determine them.
    """
    isolated(_verify_here, netlist, written, dict(counts), budget=budget)


def _verify_here(netlist: Netlist, written: Netlist, counts: Mapping[str, int]) -> None:
    places = {name: variable for variable, name in enumerate(netlist.variables)}
    kept = tuple(places[name] for name in written.inputs)
    for ours, theirs in zip(netlist.functions, written.functions, strict=True):
        whole = replace(netlist, functions=(ours,))
        projected = replace(whole, projection=kept)
        models = count_factored(written, theirs)
        if models != counts[ours.name]:
            raise VerificationError("the reported count is not the number of points in the form", ours.name)
        if not _implies_cnf(written, theirs.function, projected, kept):
            _require_implied(written, theirs.function, projected, kept)
        sources = [whole] if len(kept) == len(netlist.inputs) else [whole, projected]
        recounts: list[list[Fraction | int]] = [recount_here(source, None) for source in sources]
        if any(recount != [models] for recount in recounts):
            raise VerificationError("the form and the function have different counts", ours.name)


def count_factored(netlist: Netlist, output: Output) -> int:
    """The models of gates that are proved decomposable and deterministic on the way."""
    graph, origin, [root] = netlist.graph.cone([output.function])
    gates = graph.gates()
    summaries = {FALSE: _Summary(0, 0, 0), TRUE: _Summary(0, 1, 0)}
    summaries |= {edge: _Summary(1 << edge // 2, 1, 1 << edge) for edge in range(2, 2 * graph.inputs + 2)}
    even = sum(1 << edge for edge in range(2, 2 * graph.inputs + 2, 2))
    unproved = []  # the operands of each OR that no literal tells apart
    for edge, (a, b) in _normal_form(graph, gates, root):
        first, second = summaries[a], summaries[b]
        inputs = first.inputs | second.inputs
        if edge & 1:
            negations = (first.literals & even) << 1 | first.literals >> 1 & even
            if not negations & second.literals:
                unproved.append((a, b))
            models = sum(side.models << (inputs ^ side.inputs).bit_count() for side in (first, second))
            summaries[edge] = _Summary(inputs, models, first.literals & second.literals)
        elif shared := first.inputs & second.inputs:
            name = netlist.variables[origin[shared.bit_length() - 2]]
            raise VerificationError(f"two operands of an AND depend on {name}", output.name)
        else:
            summaries[edge] = _Summary(inputs, first.models * second.models, first.literals | second.literals)
    if unproved and (point := escalate(partial(_find_overlap, graph, unproved))) is not None:
        lifted = {origin[index]: value for index, value in point.items()}
        raise VerificationError("two operands of an OR are both 1", output.name, named(netlist, lifted))
    return summaries[root].models << len(netlist.inputs) - summaries[root].inputs.bit_count()


def _normal_form(graph: Graph, gates: Gates, root: int) -> list[tuple[int, tuple[int, int]]]:
    """The gates' edges that `root` reaches, each with its operands and after them. An odd edge is an OR."""
    first_edge, reached, found = 2 * graph.inputs + 2, {root}, []
    for edge in range(root, first_edge - 1, -1):
        if edge in reached:
            a, b = (operand ^ edge & 1 for operand in gates[(edge - first_edge) // 2])
            reached |= {a, b}
            found.append((edge, (a, b)))
    return found[::-1]


def _find_overlap(graph: Graph, pairs: Sequence[tuple[int, int]], effort: int) -> Point | None:
    """Each pair is asked within its own cone, which is mostly a small part of the graph."""
    for pair in pairs:
        cone, origin, operands = graph.cone(pair)
        if (point := find_model(cone, operands, effort)) is not None:
            return {origin[index]: value for index, value in point.items()}
    return None


def _implies_cnf(written: Netlist, root: int, source: Netlist, kept: Sequence[int]) -> bool:
    """Whether the source is a plain CNF, and one pass shows that the form implies each of its clauses."""
    graph, first_edge = source.graph, 2 * source.graph.inputs + 2
    must, _ = bounds(graph, source.functions[0])
    gates, columns = graph.gates(), {variable: column for column, variable in enumerate(kept)}
    clauses = [conjuncts_of(graph, conjunct ^ 1, gates) for conjunct in conjuncts_of(graph, must, gates)]
    implied = dict.fromkeys(range(2 * len(kept) + 2), 0)  # for each edge, its clauses as the bits of a number
    for number, clause in enumerate(clauses):
        for negation in clause:
            if not (TRUE < negation < first_edge and negation // 2 - 1 in columns):
                return False
            implied[2 * columns[negation // 2 - 1] + 3 - negation % 2] |= 1 << number
    implied[FALSE] = everything = (1 << len(clauses)) - 1
    for edge, (a, b) in _normal_form(written.graph, written.graph.gates(), root):
        implied[edge] = implied[a] & implied[b] if edge & 1 else implied[a] | implied[b]
    return implied[root] == everything


def _require_implied(written: Netlist, root: int, source: Netlist, kept: Sequence[int]) -> None:
    """The source must imply the form. This way round, a hidden input needs no quantifier."""
    graph, [output] = source.graph, source.functions
    [form] = graph.graft(written.graph, list(map(graph.input, kept)), [root])
    missing = graph.conjoin(bounds(graph, output)[0], form ^ 1)
    target = replace(cone_of(source, [missing]), hidden=frozenset())
    by_sat = partial(find_model, target.graph, target.roots)
    if (point := escalate(by_sat, partial(_by_bdd, target))) is not None:
        cause = "the function is 1 but the form is 0"
        raise VerificationError(cause, output.name, named(source, target.lift(point)))


def _by_bdd(target: Target, effort: int) -> Point | None:
    with diagrams(target, effort) as bdds:
        return bdds.pick(bdds.of_roots()[0])
