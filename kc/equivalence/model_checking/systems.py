"""Transition systems, on which traces and invariants are sought, and their three-valued form."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from kc.equivalence.ports import Interval
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Graph
from kc.solvers.target import reachable


class System(NamedTuple):
    """The inputs of the graph that are not states are free in every step."""

    graph: Graph
    next: Mapping[int, int]  # for each state, by its index among the inputs, an edge
    start: Mapping[int, int]  # likewise its value; a state that has none starts at either
    bad: int
    watched: tuple[int, ...] = ()  # further edges, which a simulation reports on
    causes: tuple[int, ...] = ()  # whose OR is `bad`; `q | !q` is 1 in a graph, but x in a simulator


def with_default(graph: Graph, interval: Interval, undefined: int) -> int:
    """A signal with the edge `undefined` for its value wherever it has none."""
    return (
        interval.must
        if interval.must == interval.may
        else graph.disjoin(interval.must, graph.conjoin(interval.may, undefined))
    )


def three_valued(system: System, unknown: Collection[int]) -> tuple[System, dict[int, int]]:
    """The system in dual rail, with x for these inputs and for the initial value of these states.

    A state that an x can reach gains a flag for being x; the second result gives those. `bad` and `watched`
    hold only where they are known to.
    """
    old, gates = system.graph, system.graph.gates()
    reached = _reached(system, gates, unknown)
    flags = {
        state: old.inputs + k for k, state in enumerate(state for state in system.next if state in reached)
    }
    graph = Graph(old.inputs + len(flags))
    known = [FALSE, TRUE]  # for each edge of the old graph, where it is known to be 1
    for variable in range(old.inputs):
        is_known = graph.input(flags[variable]) ^ 1 if variable in flags else int(variable not in reached)
        known += (graph.conjoin(graph.input(variable) ^ sign, is_known) for sign in (0, 1))
    for a, b in gates:
        known += graph.conjoin(known[a], known[b]), graph.disjoin(known[a ^ 1], known[b ^ 1])
    steps = {state: known[edge] for state, edge in system.next.items()}
    start = dict(system.start)
    for state, flag in flags.items():
        steps[flag] = graph.disjoin(known[system.next[state]], known[system.next[state] ^ 1]) ^ 1
        start |= {flag: 1, state: 0} if state in unknown else {flag: 0}
    bad = graph.any_of([known[edge] for edge in system.causes or (system.bad,)])
    return System(graph, steps, start, bad, tuple(known[edge] for edge in system.watched)), flags


def _reached(system: System, gates: list[list[int]], variables: Collection[int]) -> set[int]:
    """The variables, with each state in their sequential fan-out."""
    inputs = system.graph.inputs
    readers: list[list[int]] = [[] for _ in range(1 + inputs + len(gates))]
    for node, (a, b) in enumerate(gates, 1 + inputs):
        readers[a >> 1].append(node)
        readers[b >> 1].append(node)
    for state, edge in system.next.items():
        readers[edge >> 1].append(state + 1)
    found = reachable((variable + 1 for variable in variables), readers.__getitem__)
    return {node - 1 for node in found if node <= inputs}
