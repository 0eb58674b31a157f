import itertools
import random

import oracle
import pytest

import kc
from kc.encode.cone import problem_for
from kc.native._core import Budget

GATES = {
    "and": lambda g, a, b, c: [[-g, a], [-g, b], [-g, c], [g, -a, -b, -c]],
    "or": lambda g, a, b, c: [[g, -a], [g, -b], [-g, a, b]],
    "xor": lambda g, a, b, c: [[-g, a, b], [-g, -a, -b], [g, -a, b], [g, a, -b]],
    "ite": lambda g, a, b, c: [[-g, -a, b], [-g, a, c], [g, -a, -b], [g, a, -c]],
    "equivalence": lambda g, a, b, c: [[-g, a], [g, -a]],
}


def netlist_of(clauses, variables, relevant):
    lines = [f"p cnf {variables} {len(clauses)}", f"c p show {' '.join(map(str, range(1, relevant + 1)))} 0"]
    return kc.parse("\n".join(lines + [" ".join(map(str, [*clause, 0])) for clause in clauses]), "dimacs")


def projected_table(clauses, variables, relevant):
    table = oracle.everything(variables)
    for clause in clauses:
        table &= ~oracle.table_of_rows(
            ["".join("0" if v in clause else "1" if -v in clause else "-" for v in range(1, variables + 1))]
            if not any(-literal in clause for literal in clause)
            else [],
            variables,
        )
    return oracle.project(table, variables, range(relevant))


def hidden_after_recovery(clauses, variables, relevant):
    """Also checks the projection against brute force."""
    netlist = netlist_of(clauses, variables, relevant)
    cover = kc.compile(netlist, effort=0, jobs=1)["f"]
    assert oracle.table_of_rows(cover, relevant) == projected_table(clauses, variables, relevant)
    problem = problem_for(netlist, netlist.functions[0], Budget())
    return problem.graph.inputs - problem.width


def random_circuit(rng, inputs, gates, cyclic=False):
    """The clauses of each gate, under shuffled numbers, and the last gate's number."""
    numbers = [*range(1, inputs + 1), *rng.sample(range(inputs + 1, inputs + gates + 1), gates)]
    definitions = {}
    for k in range(inputs, inputs + gates):
        pool = [number for number in (numbers if cyclic else numbers[:k]) if number != numbers[k]]
        operands = [number * rng.choice([1, -1]) for number in rng.sample(pool, 3)]
        definitions[numbers[k]] = GATES[rng.choice(list(GATES))](numbers[k], *operands)
    return definitions, numbers[-1]


def test_every_gate_of_a_tseitin_encoding_is_recovered():
    rng = random.Random(1)
    for _ in range(300):
        definitions, root = random_circuit(rng, 4, 6)
        clauses = [[root], *itertools.chain(*definitions.values())]
        rng.shuffle(clauses)
        assert hidden_after_recovery(clauses, 10, 4) == 0


def test_one_sided_encoding_is_recovered():
    rng = random.Random(2)
    for _ in range(300):
        definitions, root = random_circuit(rng, 4, 6)
        clauses, used = [[root]], {root}
        for gate, definition in reversed(definitions.items()):
            needed = [
                c for c in definition if any(-sign * gate in c and sign * gate in used for sign in (1, -1))
            ]
            clauses += needed
            used |= {literal for clause in needed for literal in clause if abs(literal) != gate}
        assert hidden_after_recovery(clauses, 10, 4) == 0


@pytest.mark.parametrize("cyclic", [False, True])
def test_damaged_and_cyclic_definitions_keep_the_projection(cyclic):
    rng = random.Random(cyclic)
    for _ in range(400):
        definitions, root = random_circuit(rng, 4, 6, cyclic)
        clauses = [
            clause for clause in [[root], *itertools.chain(*definitions.values())] if rng.random() < 0.9
        ]
        clauses += [
            [v * rng.choice([1, -1]) for v in rng.sample(range(1, 11), 3)] for _ in range(rng.randrange(4))
        ]
        hidden_after_recovery(clauses, 10, rng.randint(2, 5))


def test_variables_that_define_each_other_are_not_both_replaced():
    clauses = GATES["xor"](3, 4, 1, 0) + GATES["xor"](4, 3, 2, 0)
    assert hidden_after_recovery(clauses, 4, 2) == 1
