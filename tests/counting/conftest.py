"""Small CNFs with the structure that simplification looks for, and their counts by truth table."""

from dataclasses import dataclass
from math import prod

import oracle
import pytest

from kc.native._core import Circuit, Graph


@dataclass
class Cnf:
    width: int  # the first variables, which are counted
    variables: int
    clauses: list[list[int]]
    weights: list[int]  # for each literal of a counted variable, the positive one first

    @property
    def table(self):
        table = oracle.everything(self.variables)
        for clause in self.clauses:
            falsified = table
            for literal in clause:
                ones = oracle.column(abs(literal) - 1, self.variables)
                falsified &= ~ones if literal > 0 else ones
            table &= ~falsified
        for variable in reversed(range(self.width, self.variables)):
            half = 1 << variable
            table = (table >> half | table) & ((1 << half) - 1)
        return table

    @property
    def total(self):
        table = self.table
        points = [point for point in range(1 << self.width) if table >> point & 1]
        weights = (prod(self.weights[2 * k + 1 - (p >> k & 1)] for k in range(self.width)) for p in points)
        return len(points), sum(weights)

    @property
    def pinned(self):
        return [one != zero for one, zero in zip(self.weights[::2], self.weights[1::2], strict=True)]

    @property
    def circuit(self):
        graph = Graph(self.variables)
        edges = ([graph.input(abs(lit) - 1) ^ (lit < 0) for lit in clause] for clause in self.clauses)
        return Circuit(graph, graph.all_of([*map(graph.any_of, edges)]), self.width)


def gate(rng, output, operands):
    a, b, c = operands[0], operands[1 % len(operands)], operands[-1]
    return rng.choice(
        [
            [[output, *(-x for x in operands)], *([-output, x] for x in operands)],
            [[output, *(-x for x in operands)], *([-output, x] for x in operands)],
            [[-output, a, b], [-output, -a, -b], [output, -a, b], [output, a, -b]],
            [[-output, -a, b], [-output, a, c], [output, -a, -b], [output, a, -c]],
            [[-output, a], [output, -a]],
            [[-output, x] for x in operands],
        ]
    )


@pytest.fixture
def random_cnf():
    def make(rng, most_variables=13):
        variables = rng.randint(2, most_variables)
        order = rng.sample(range(1, variables + 1), variables)

        def literals(among, most):
            chosen = rng.sample(among, rng.randint(min(2, len(among)), min(most, len(among))))
            return [rng.choice([variable, -variable]) for variable in chosen]

        clauses, gates = [], rng.choice([0, 0.4, 0.8])
        for place in range(1, variables):
            if rng.random() < gates:
                clauses += gate(rng, order[place] * rng.choice([1, -1]), literals(order[:place], 6))
        clauses += (literals(order, rng.choice([2, 3, 8])) for _ in range(rng.randint(0, 2 * variables)))
        clauses += (literals(order, 2)[:1] for _ in range(rng.choice([0, 0, 1])))
        width = rng.choice([variables, rng.randint(1, variables)])
        pairs = [[1, 1], [1, 1], [3, 3], [0, 0], [2, 5], [0, 4], [-2, 7], [3, -3]][: rng.choice([2, 3, 8])]
        weights = [weight for _ in range(width) for weight in rng.choice(pairs)]
        return Cnf(width, variables, clauses, weights)

    return make
