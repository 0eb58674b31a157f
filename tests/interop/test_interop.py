import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from importlib import import_module
from random import Random

import oracle
import pytest
from pyeda import inter as eda
from pysat.formula import CNF, CNFPlus
from pysat.solvers import Glucose4

from kc.errors import InputError
from kc.interop import to_netlist
from kc.interop.dd import to_function
from kc.interop.pyeda import to_expression, to_truth_table
from kc.interop.pysat import to_cnf
from kc.logic.formula import variables

NAMES = ("a[0]", "7", "x y", "top.b[1,2]", 'c[01]"é')
EXPORTS = [to_expression, to_truth_table, to_function, to_cnf]


def cover_of(rows, names=NAMES, **flags):
    return oracle.dsop_of(names, {"f": rows}, **flags)["f"]


def table_over(names, source):
    netlist = to_netlist(source)
    table, places = oracle.tables_of(netlist)[0][0], [names.index(name) for name in netlist.inputs]
    points = (sum((p >> k & 1) << i for i, k in enumerate(places)) for p in range(1 << len(names)))
    return sum((table >> point & 1) << p for p, point in enumerate(points))


def random_covers():
    rng = Random(1)
    return [
        [],
        ["-----"],
        *(["".join(rng.choices("01--", k=5)) for _ in range(1 + n % 4)] for n in range(40)),
    ]


@pytest.mark.parametrize("export", [*EXPORTS, lambda cover: cover])
def test_round_trip_keeps_function_and_names(export):
    for rows in random_covers():
        assert table_over(NAMES, export(cover_of(rows))) == oracle.table_of_rows(rows, 5)
    assert to_netlist(export(cover_of(["10101"]))).inputs == NAMES


@pytest.mark.parametrize("convert", [*EXPORTS, to_netlist])
def test_partial_cover_is_refused(convert):
    with pytest.raises(InputError, match="partial"):
        convert(cover_of(["1----"], complete=False))


def test_every_pyeda_operator_is_read_as_pyeda_evaluates_it():
    rng, inputs = Random(2), list(eda.exprvars("v", 4))
    gates = [
        (eda.And, 3),
        (eda.Or, 2),
        (eda.Xor, 3),
        (eda.Equal, 3),
        (eda.Not, 1),
        (eda.Implies, 2),
        (eda.ITE, 3),
    ]
    for _ in range(100):
        pool = [*inputs, ~inputs[0], eda.expr(0), eda.expr(1)]
        for gate, arity in rng.choices(gates, k=5):
            pool.append(gate(*rng.choices(pool, k=arity), simplify=False))
        f = pool[-1]
        values = [int(f.restrict(point).simplify()) for point in eda.iter_points(inputs)]
        for source in f, eda.expr2bdd(f.simplify()):
            assert table_over(list(map(str, inputs)), source) == sum(v << p for p, v in enumerate(values))


def test_indexed_name_is_pyedas_own_variable():
    assert to_expression(cover_of(["1----"])) is eda.exprvar("a", 0)


def test_pyeda_variables_that_print_alike_are_refused():
    with pytest.raises(InputError, match=r"both written q\[0\]"):
        to_netlist(eda.exprvar("q[0]") & eda.exprvar("q", 0))


def test_truth_table_keeps_its_dont_cares():
    assert oracle.tables_of(to_netlist(eda.truthtable(eda.exprvars("t", 2), "01-0"))) == [(0b0010, 0b0110)]


def test_wide_truth_table_is_refused():
    with pytest.raises(InputError, match="at most 20 inputs"):
        to_truth_table(cover_of([], list(map(str, range(21)))))


@pytest.mark.parametrize("module", ["dd", "dd.autoref"])
def test_dd_functions_go_both_ways_whatever_the_order(module):
    manager = import_module(module).BDD()
    manager.declare("c", "a", "b")
    function = manager.add_expr(r"(a /\ ~ b) \/ (~ a /\ c)")
    manager.reorder({"a": 0, "b": 1, "c": 2})
    assert to_netlist(function).inputs == ("c", "a", "b")
    assert table_over("abc", function) == oracle.table_of_rows(["10-", "0-1"], 3)
    assert to_function(cover_of(["10-", "0-1"], "abc"), manager) == function


def test_cnf_has_as_many_models_as_the_cover():
    for rows in random_covers():
        cnf = to_cnf(cover_of(rows))
        with Glucose4(bootstrap_with=[*cnf.clauses, *([v, -v] for v in range(1, 6))]) as solver:
            points = [sum(1 << v - 1 for v in model[:5] if v > 0) for model in solver.enum_models()]
        assert sum(1 << point for point in points) == oracle.table_of_rows(rows, 5)


def test_cnf_comments_project_and_weigh():
    netlist = to_netlist(CNF(from_string="c p show 1 3 0\nc p weight 1 0.25 0\np cnf 3 2\n1 2 0\n-2 3 0\n"))
    assert netlist.inputs == ("1", "3")
    assert oracle.tables_of(netlist) == [(0b1110, 0b1110)]
    assert netlist.weights == {"1": (Fraction(3, 4), Fraction(1, 4))}


def test_at_most_constraints_are_refused():
    cnf = CNFPlus()
    cnf.append([[1, 2, 3], 1], is_atmost=True)
    with pytest.raises(InputError, match="at-most"):
        to_netlist(cnf)


def test_mapping_merges_inputs_by_name():
    b, a = variables("b a")
    projected = to_cnf(cover_of(["01"], ("a", "hidden0")))
    netlist = to_netlist({"x": a & ~b, "y": eda.exprvar("a"), "z": projected})
    assert (netlist.inputs, netlist.outputs) == (("b", "a", "hidden0"), ("x", "y", "z"))
    assert len(set(netlist.variables)) == len(netlist.variables)
    expected = [oracle.table_of_rows([row], 3) for row in ("01-", "-1-", "-01")]
    assert [must for must, _ in oracle.tables_of(netlist)] == expected


def test_dsop_keeps_its_ports_and_is_no_single_output():
    dsop = replace(oracle.dsop_of("ab", {"p": ["1-"], "q": ["01"]}), name="pair")
    netlist = to_netlist(dsop)
    assert (netlist.name, netlist.inputs, netlist.outputs) == ("pair", ("a", "b"), ("p", "q"))
    assert to_netlist(netlist) is netlist
    with pytest.raises(InputError, match="output f needs one function"):
        to_netlist({"f": dsop})


def test_anything_else_is_refused_without_importing_a_library():
    script = """
import sys, kc.interop
try:
    kc.interop.to_netlist(1.5)
except TypeError as error:
    print(error, sorted({"dd", "pyeda", "pysat"} & sys.modules.keys()))
"""
    run = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert "a pyeda expression" in run.stdout
    assert run.stdout.endswith("not float []\n")
