import subprocess
from dataclasses import replace
from itertools import cycle
from random import Random

import oracle
import pytest

from kc import Verdict
from kc.equivalence import search
from kc.equivalence.checker import Checker
from kc.equivalence.combinational import equivalent
from kc.equivalence.miter import difference
from kc.errors import BudgetExceeded, InputError
from kc.formats import read
from kc.logic.netlist import Latch, Netlist, Output
from kc.native._core import Budget, Cubes, Graph
from kc.solvers.effort import EffortExceeded, ProofContext


def compared(a, b, by, budget):
    return equivalent(a, b, by, (True, False), Checker(ProofContext(budget)))


def wires(inputs, **outputs):
    functions = tuple(Output(name, 2 * inputs.index(source) + 2) for name, source in outputs.items())
    return Netlist("wires", Graph(len(inputs)), tuple(inputs), functions)


def of_tables(inputs, tables):
    """Sums of minterms for pairs of must and may."""
    width = len(inputs)
    graph = Graph(width)

    def edge(table):
        rows = [f"{p:0{width}b}"[::-1][:width] for p in range(1 << width) if table >> p & 1]
        return graph.sum_of(Cubes(width, rows), [graph.input(k) for k in range(width)])

    outputs = (Output(f"y{k}", edge(must), edge(may ^ must)) for k, (must, may) in enumerate(tables))
    return Netlist("minterms", graph, inputs, tuple(outputs))


def random_pair(rng, projected):
    """Two netlists that differ at few points or none, and the table of those points for each output."""
    case = oracle.random_case(rng, 6, outputs=2, projected=projected, dont_cares=rng.random() < 0.4)
    points, tables, wrong = 1 << len(case.netlist.inputs), [], []
    for must, may in zip(case.must, case.may, strict=True):
        table = (must | may & rng.getrandbits(points)) ^ (rng.random() < 0.3) << rng.randrange(points)
        free = rng.getrandbits(points) if rng.random() < 0.2 else 0
        tables.append((table & ~free, table | free))
        wrong.append((must & ~table | table & ~may) & ~free)
    return *rng.sample([case.netlist, of_tables(case.netlist.inputs, tables)], 2), wrong


def multiplier(bits, ripple):
    """Two arrays that share their partial sums but not the form of their adders."""
    graph, total = Graph(2 * bits), [0] * 2 * bits
    for i in range(bits):
        carry = 0
        for j in range(bits):
            a, b = total[i + j], graph.conjoin(graph.input(i), graph.input(bits + j))
            total[i + j], carry = ripple(graph, a, b, carry)
        total[i + bits] = carry
    outputs = tuple(Output(f"p{k}", edge) for k, edge in enumerate(total))
    return Netlist("multiplier", graph, tuple(f"x{k}" for k in range(2 * bits)), outputs)


def by_majority(graph, a, b, c):
    return graph.differ(graph.differ(a, b), c), graph.choose(a, graph.disjoin(b, c), graph.conjoin(b, c))


def by_propagation(graph, a, b, c):
    return graph.differ(a, graph.differ(b, c)), graph.choose(graph.differ(a, b), c, a)


def value_at(netlist, output, point):
    edge = netlist.functions[netlist.outputs.index(output)].function
    return Graph(0).graft(netlist.graph, [point[name] for name in netlist.variables], [edge])[0]


@pytest.mark.parametrize("first_step", ["sweeping", "cubes", "neither"])
def test_verdicts_agree_with_truth_tables(route, first_step, monkeypatch):
    if first_step != "sweeping":
        monkeypatch.setattr(search, "_sweep", lambda *_: search.STEPS_FOR_SAT)
    monkeypatch.setattr(search, "LEAST_COVER_GATES", 0 if first_step == "cubes" else 1 << 30)
    rng = Random(1)
    for _ in range(40):
        a, b, wrong = random_pair(rng, projected=True)
        verdict = compared(a, b, None, Budget())
        assert bool(verdict) == (not any(wrong))
        if not verdict:
            point = sum(verdict.counterexample[name] << k for k, name in enumerate(a.inputs))
            assert wrong[a.outputs.index(verdict.output)] >> point & 1


@pytest.mark.parametrize(
    ("needed", "is_projected", "settled"), [(1, False, 100), (2, False, 4), (8, False, 1), (8, True, 100)]
)
def test_a_run_of_hard_outputs_ends_a_routes_turn(needed, is_projected, settled):
    def route(_, effort):
        if effort < needed:
            raise EffortExceeded

    both = replace(wires("ab", f="a"), projection=(0,) if is_projected else None)
    found, left = search._settle(both, dict.fromkeys(range(100), (2, 2, 4, 4)), {route: 8})
    assert (found, sorted(left)) == (None, list(range(settled, 100)))


def test_difference_is_one_where_the_sides_differ():
    rng = Random(2)
    for _ in range(100):
        a, b, wrong = random_pair(rng, projected=False)
        assert oracle.tables_of(difference(a, b, None)) == [(table, table) for table in wrong]
    with pytest.raises(ValueError, match="hidden"):
        difference(replace(wires("ab", f="a"), projection=(0,)), wires("a", f="a"), None)


def test_multipliers_are_proved_through_their_inner_equivalences():
    assert compared(multiplier(12, by_majority), multiplier(12, by_propagation), None, Budget(120))


def test_difference_at_one_point_of_many_is_found():
    a, b = multiplier(12, by_majority), multiplier(12, by_propagation)
    needle = b.graph.all_of([b.graph.input(k) ^ k % 2 for k in range(24)])
    outputs = [Output(f.name, b.graph.differ(f.function, needle * (f.name == "p12"))) for f in b.functions]
    verdict = compared(a, replace(b, functions=tuple(outputs)), None, Budget(120))
    assert verdict == Verdict(False, "p12", {f"x{k}": 1 - k % 2 for k in range(24)}, "name")


def test_ports_match_by_name_where_they_can_and_else_by_order():
    def check(other, by=None):
        verdict = compared(wires("abc", f="a", g="b"), other, by, Budget())
        return verdict.equivalent, verdict.matched_by

    assert check(wires("bca", g="b", f="a")) == (True, "name")
    assert check(wires("bca", g="a", f="b")) == (False, "name")
    assert check(wires("bca", f="a", g="b"), "order") == (False, "order")
    assert check(wires("xyz", p="x", q="y")) == (True, "order")
    assert check(wires("bca", p="a", q="b")) == (True, "name and order")


def test_next_states_match_through_their_latches():
    a = replace(wires("aq", f="q", d="a"), latches=(Latch("q", "d"),))
    b = replace(wires("aq", n7="a", f="q"), latches=(Latch("q", "n7"),))
    assert compared(a, b, None, Budget()) == Verdict(True, None, None, "name")


@pytest.mark.parametrize(
    ("other", "by", "message"),
    [
        (wires("ax", f="a"), None, "inputs do not match: only the first has b; only the second has x"),
        (wires("xy", f="x"), "name", "only the first has a, b; only the second has x, y"),
        (wires("ab", f="a", g="b"), "order", "outputs do not match: only the second has g$"),
        (wires("acdefghi", f="a"), None, "has c, d, e, f, g and 2 more$"),
        (wires("ab", f="a"), "luck", "by name or by order"),
    ],
)
def test_mismatch_names_the_ports(other, by, message):
    with pytest.raises(InputError, match=message):
        compared(wires("ab", f="a"), other, by, Budget())


def test_spent_budget_gives_no_verdict():
    with pytest.raises(BudgetExceeded):
        compared(wires("a", f="a"), wires("a", f="a"), None, Budget(seconds=0))


def test_corpus_equals_its_rewriting_until_a_gate_is_changed(corpus, tool, tmp_path):
    abc = tool("berkeley-abc", "abc")
    paths = sorted((corpus / "netlists").iterdir())
    assert paths
    for path, form in zip(paths, cycle(["new.blif", "new.aig"])):
        (tmp_path / path.name).write_bytes(path.read_bytes())
        script = f"read {path.name}; strash; dc2; write_blif new.blif; write_aiger -s new.aig"
        subprocess.run([abc, "-c", script], cwd=tmp_path, check=True, capture_output=True)
        source, rewritten = read(path), read(tmp_path / form)
        assert compared(source, rewritten, None, Budget()), path.name
        graph, first_gate = source.graph, source.graph.inputs + 1
        output = max(source.functions, key=lambda output: output.function)
        a, b = graph.gates()[(output.function >> 1) - first_gate]
        flipped = output._replace(function=graph.conjoin(a ^ 1, b) ^ output.function & 1)
        changed = replace(source, functions=tuple(flipped if f is output else f for f in source.functions))
        verdict = compared(changed, rewritten, None, Budget())
        assert (
            len({value_at(side, verdict.output, verdict.counterexample) for side in (source, changed)}) == 2
        )
