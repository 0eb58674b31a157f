"""Clauses back to gates: the hidden variables of a projected CNF are replaced by their definitions.

Variables are settled one at a time, the relevant ones first. A clause is *ready* for a literal once all its
other variables are settled, and a definition uses only ready clauses, so it can never be cyclic. The
literal l is defined as the AND of what its ready clauses (not l or rest) ask for. That keeps the projection

- if the ready clauses of both signs always force a value, as Tseitin's clauses for any gate do, or
- if every clause with (not l) is ready: making l true wherever it may be then falsifies no other clause.
  This undoes one-sided encodings.

A variable that meets neither condition stays quantified.
"""

from collections import defaultdict
from heapq import heappop, heappush

from kc.logic.netlist import TRUE
from kc.logic.polling import polled
from kc.native._core import Budget, Graph

Clause = list[int]

MOST_TABLE_INPUTS = 8  # of a gate that is recognised by its truth table; encoders make none wider


def recover_gates(variables: int, clauses: list[Clause], relevant: int, budget: Budget) -> tuple[Graph, int]:
    """A graph and an edge of it with the same projection onto the first `relevant` variables."""
    recovery = _Recovery(variables, clauses, budget)
    for variable in polled(range(1, relevant + 1), budget):
        recovery.leave(variable)
    units = iter(sorted((clause[0] for clause in clauses if len(clause) == 1), key=abs))
    hidden = iter(range(relevant + 1, variables + 1))
    for _ in polled(range(variables - relevant), budget):
        if literal := recovery.next_defined():
            recovery.define(literal)
        elif literal := next((unit for unit in units if unit not in recovery.edges), None):
            recovery.settle(literal, TRUE)
        else:
            recovery.leave(next(variable for variable in hidden if variable not in recovery.edges))
    constraints = [recovery.clause_edge(clause) for clause in polled(recovery.constraints(), budget)]
    return recovery.graph, recovery.graph.all_of(constraints)


class _Recovery:
    def __init__(self, variables: int, clauses: list[Clause], budget: Budget) -> None:
        self.graph = Graph(variables)
        self.clauses = clauses
        self.edges: dict[int, int] = {}  # of the settled literals
        self.unsettled = [len(clause) for clause in clauses]
        self.absorbed: set[int] = set()
        self.holders: dict[int, list[int]] = defaultdict(list)
        for index, clause in enumerate(polled(clauses, budget)):
            for literal in clause:
                self.holders[literal].append(index)
        # A unit clause is never ready: it asserts an output, and says nothing of the gate.
        self.ready: dict[int, dict[int, Clause]] = defaultdict(dict)
        self.touched: set[int] = set()
        self.one_sided: list[tuple[int, int]] = []

    def next_defined(self) -> int | None:
        while self.touched:
            variable = self.touched.pop()
            if variable not in self.edges and (literal := self._forced(variable)):
                return literal
        while self.one_sided:
            _, literal = heappop(self.one_sided)
            if literal not in self.edges:
                return literal
        return None

    def define(self, literal: int) -> None:
        conditions = self.ready.pop(-literal, {})
        self.absorbed.update(conditions)
        for index, rest in self.ready.pop(literal, {}).items():
            opposed = {-other for other in rest}
            if not any(opposed.isdisjoint(condition) for condition in conditions.values()):
                self.absorbed.add(index)
        self.settle(literal, self.graph.all_of([self.clause_edge(rest) for rest in conditions.values()]))

    def leave(self, variable: int) -> None:
        self.settle(variable, self.graph.input(variable - 1))

    def constraints(self) -> list[Clause]:
        return [clause for index, clause in enumerate(self.clauses) if index not in self.absorbed]

    def clause_edge(self, clause: Clause) -> int:
        return self.graph.any_of([self.edges[literal] for literal in clause])

    def settle(self, literal: int, edge: int) -> None:
        self.edges[literal], self.edges[-literal] = edge, edge ^ 1
        for index in self.holders[literal] + self.holders[-literal]:
            self.unsettled[index] -= 1
            if self.unsettled[index] == 1:
                clause = self.clauses[index]
                last = next(other for other in clause if other not in self.edges)
                self.ready[last][index] = [other for other in clause if other != last]
                self.touched.add(abs(last))
                if len(self.ready[last]) == len(self.holders[last]):
                    heappush(self.one_sided, (abs(last), -last))

    def _forced(self, variable: int) -> int | None:
        """The variable's literal that is an AND, if its ready clauses always force a value."""
        if not (self.ready[variable] and self.ready[-variable]):
            return None
        for literal in (variable, -variable):
            operands = {-rest[0] for rest in self.ready[-literal].values() if len(rest) == 1}
            if any(operands.issuperset(rest) for rest in self.ready[literal].values()):
                return literal
        rests = [*self.ready[variable].values(), *self.ready[-variable].values()]
        return variable if _is_contradictory(rests) else None


def _is_contradictory(clauses: list[Clause]) -> bool:
    """By truth table, which recognises XOR, if-then-else and any other small gate."""
    variables = {abs(literal) for clause in clauses for literal in clause}
    if len(variables) > MOST_TABLE_INPUTS:
        return False
    models = everything = (1 << (1 << len(variables))) - 1
    zeros = {variable: everything // ((1 << (1 << k)) + 1) for k, variable in enumerate(variables)}
    for clause in clauses:
        falsified = everything
        for literal in clause:
            falsified &= zeros[literal] if literal > 0 else ~zeros[-literal]
        models &= ~falsified
    return not models
