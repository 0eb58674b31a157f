"""Truth tables as Python integers, and random netlists whose tables are known without kc's help.

Bit p of a table is the value at the point where input k is bit k of p.
"""

from dataclasses import dataclass
from itertools import combinations

from kc.cover import Cover, Dsop
from kc.logic.netlist import Netlist, Output
from kc.native._core import Cubes, Graph


def everything(width):
    return (1 << (1 << width)) - 1


def column(index, width):
    half = 1 << index
    return everything(width) // ((1 << half) + 1) << half


def table_of_rows(rows, width):
    columns = [column(k, width) for k in range(width)]
    table = 0
    for row in rows:
        points = everything(width)
        for value, ones in zip(row, columns, strict=True):
            points &= {"1": ones, "0": ~ones, "-": -1}[value]
        table |= points
    return table


def table_of_cover(cover):
    """Of the output, whether the cubes are ORed or XORed, and negated or not."""
    width, table = len(cover.inputs), 0
    for row in cover:
        points = table_of_rows([row], width)
        table = table ^ points if cover.is_exclusive else table | points
    return table ^ everything(width) if cover.is_negated else table


def are_disjoint(rows, width):
    rows = list(rows)
    return sum(1 << row.count("-") for row in rows) == table_of_rows(rows, width).bit_count()


def project(table, width, kept):
    ones = (point for point in range(1 << width) if table >> point & 1)
    return sum(1 << p for p in {sum((point >> k & 1) << i for i, k in enumerate(kept)) for point in ones})


def tables_of(netlist):
    """For each output, the tables over `netlist.inputs` of where it must be 1 and where it may be."""
    width = len(netlist.variables)
    nodes = [0, *(column(k, width) for k in range(width))]

    def table(edge):
        return nodes[edge >> 1] ^ (everything(width) if edge & 1 else 0)

    for a, b in netlist.graph.gates():
        nodes.append(table(a) & table(b))
    pairs = [(table(output.function), table(output.dont_care)) for output in netlist.functions]
    kept = list(netlist.columns)
    return [(project(on & ~free, width, kept), project(on | free, width, kept)) for on, free in pairs]


def dsop_of(inputs, rows_by_output, **flags):
    inputs = tuple(inputs)
    support = tuple(range(len(inputs)))
    covers = {
        name: Cover(inputs, support, Cubes(len(inputs), rows), **flags)
        for name, rows in rows_by_output.items()
    }
    return Dsop("top", inputs, covers)


@dataclass
class Case:
    netlist: Netlist
    must: list[int]  # for each output, a table over the projection
    may: list[int]


def random_case(rng, most_inputs=7, outputs=1, projected=True, dont_cares=False):
    """A random circuit or CNF."""
    width = rng.randint(1, most_inputs)
    graph, ones = Graph(width), everything(width)
    signals = [(graph.input(k), column(k, width)) for k in range(width)]

    def pick():
        edge, table = rng.choice(signals[-6:] if rng.random() < 0.5 else signals)
        return (edge ^ 1, table ^ ones) if rng.random() < 0.5 else (edge, table)

    def circuit():
        for _ in range(rng.randint(1, 4 * width)):
            (a, s), (b, t), (c, u) = pick(), pick(), pick()
            gates = [(graph.conjoin(a, b), s & t), (graph.differ(a, b), s ^ t)]
            signals.append(rng.choice([*gates, gates[0], (graph.choose(a, b, c), s & t | ~s & u)]))
        return pick()

    def cnf():
        edge, table = 1, ones
        for _ in range(rng.randint(0, 3 * width)):
            clause = [(rng.randrange(width), rng.randrange(2)) for _ in range(rng.choice([2, 3, 3, 4]))]
            edge = graph.conjoin(edge, graph.any_of([graph.input(k) ^ sign for k, sign in clause]))
            satisfied = 0
            for k, sign in clause:
                satisfied |= column(k, width) ^ sign * ones
            table &= satisfied
        return edge, table

    hides = projected and rng.random() < 0.5
    kept = tuple(k for k in range(width) if not hides or rng.random() < 0.65)
    functions, must, may = [], [], []
    for index in range(outputs):
        edge, on = rng.choice([circuit, circuit, cnf])()
        free_edge, free = circuit() if dont_cares else (0, 0)
        functions.append(Output(f"y{index}", edge, free_edge))
        must.append(project(on & ~free, width, kept))
        may.append(project(on | free, width, kept))
    names = tuple(f"x{k}" for k in range(width))
    return Case(Netlist("random", graph, names, tuple(functions), kept if hides else None), must, may)


def pigeonhole(holes):
    """An expression with no model. From about 13 holes on, no route can tell."""
    pigeons = range(holes + 1)
    clauses = [" | ".join(f"p{i}_{h}" for h in range(holes)) for i in pigeons]
    clauses += [f"!p{i}_{h} | !p{j}_{h}" for h in range(holes) for i, j in combinations(pigeons, 2)]
    return " & ".join(f"({clause})" for clause in clauses)


def random_clauses(rng, variables, clauses):
    """Random 3-SAT, as an expression."""
    triples = (rng.sample(range(variables), 3) for _ in range(clauses))
    return " & ".join(f"({' | '.join(rng.choice(['x', '!x']) + str(k) for k in ks)})" for ks in triples)
