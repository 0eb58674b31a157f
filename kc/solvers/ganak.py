"""Ganak as one more check of a count, where pyganak is installed. It never gives the count itself."""

from collections.abc import Mapping
from importlib.util import find_spec

from kc.solvers.effort import GROWTH, EffortExceeded
from kc.solvers.target import Target, conjuncts_of

# Ganak takes no budget, so it goes last. kc's own routes get two rounds before it on a circuit.
# On a CNF with no projection they get one: the second sifts a diagram, which can take minutes there.
LEAST_EFFORT = GROWTH


def by_ganak(target: Target, weights: Mapping[int, tuple[int, int]], effort: int) -> int:
    """Only for a plain count: Ganak's weighted ones are not exact."""
    is_plain = all(pair == (1, 1) for pair in weights.values())
    if not (is_plain and weights and find_spec("pyganak")):
        raise EffortExceeded
    if effort < LEAST_EFFORT and (target.hidden or not _is_cnf(target)):
        raise EffortExceeded
    import pyganak

    variables, clauses = _clauses(target)
    counter = pyganak.Counter()
    counter.new_vars(variables)
    counter.add_clauses(clauses)
    counter.set_sampling_set([index + 1 for index in weights])
    return int(counter.count())


def _is_cnf(target: Target) -> bool:
    graph, gates = target.graph, target.graph.gates()
    clauses = conjuncts_of(graph, target.roots[0], gates)
    return all(
        edge >> 1 <= graph.inputs for clause in clauses for edge in conjuncts_of(graph, clause ^ 1, gates)
    )


def _clauses(target: Target) -> tuple[int, list[list[int]]]:
    """Node k is variable k, and the constant comes last. What was a clause is one clause again."""
    graph, gates = target.graph, target.graph.gates()
    constant, first_gate = graph.inputs + len(gates) + 1, graph.inputs + 1

    def literal(edge: int) -> int:
        variable = edge >> 1 or constant
        return -variable if edge & 1 else variable

    clauses = [[-constant]]
    for conjunct in conjuncts_of(graph, target.roots[0]):
        clauses.append([-literal(edge) for edge in conjuncts_of(graph, conjunct ^ 1, gates)])
    needed = {abs(literal) for clause in clauses for literal in clause}
    for node in reversed(range(first_gate, constant)):
        if node in needed:
            a, b = map(literal, gates[node - first_gate])
            clauses += [-node, a], [-node, b], [node, -a, -b]
            needed |= {abs(a), abs(b)}
        else:
            clauses.append([node])  # any value will do for a gate that no clause mentions
    return constant, clauses
