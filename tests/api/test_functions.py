import inspect
import random
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import islice
from math import inf, nan
from operator import xor
from pathlib import Path

import oracle
import pytest

import kc
from kc.cli import main
from kc.native._core import Cubes

CLASSES = "BudgetExceeded Cover Dsop Error FactoredDsop Formula InputError Netlist Verdict VerificationError"
FUNCTIONS = """check compile count cubes equivalent factor info parse read sample table trace variables
    verify weigh write"""
# Any object will do for these.
SWITCHES = {"check", "count", "dont_care_x", "keep_latches", "partial", "pos", "verify"}


def parity(width):
    return reduce(xor, kc.variables([f"x{k}" for k in range(width)]))


@pytest.fixture
def adder(circuits):
    return kc.read(circuits / "adder4.blif")


def test_the_first_five_lines(circuits, tmp_path):
    adder = kc.read(circuits / "adder4.blif")
    dsop = kc.compile(adder)
    assert dsop["cout"].count() == sum(a + b + c > 15 for a in range(16) for b in range(16) for c in (0, 1))
    kc.verify(adder, dsop)
    kc.write(dsop, tmp_path / "adder4.pla")
    assert oracle.tables_of(kc.read(tmp_path / "adder4.pla")) == oracle.tables_of(adder)


def test_the_public_names_are_these_and_are_kcs_own():
    assert kc.__all__ == dir(kc) == f"{CLASSES} {FUNCTIONS}".split()
    for name in kc.__all__:
        assert getattr(kc, name).__module__.startswith("kc."), name
        assert getattr(kc, name).__doc__, name
    assert not hasattr(kc, "Options")


def test_every_function_agrees_with_truth_tables():
    rng = random.Random(1)
    for _ in range(60):
        case = oracle.random_case(rng, outputs=2)
        netlist, width = case.netlist, len(case.netlist.inputs)
        overlap = rng.random() < 0.3
        dsop, streamed = kc.compile(netlist, overlap=overlap), list(kc.cubes(netlist, overlap=overlap))
        counts, weights = kc.count(netlist), kc.weigh(netlist)
        for name, table in zip(netlist.outputs, case.must, strict=True):
            for rows in list(dsop[name]), [row for output, row in streamed if output == name]:
                assert oracle.table_of_rows(rows, width) == table
                assert overlap or oracle.are_disjoint(rows, width)
            assert counts[name] == dsop[name].count() == table.bit_count() == weights[name] * 2**width


def test_outputs_and_projections_are_chosen_as_on_the_command_line(adder):
    dsop = kc.compile(adder, outputs=["c*", "#0"], project="a3,b3")
    assert (list(dsop), dsop.inputs) == (["s0", "cout"], ("a3", "b3"))
    assert kc.count(adder, outputs="cout", project="a3,b3", verify=True) == {"cout": 3}
    kc.verify(adder, dsop, project=dsop.inputs)


def test_weigh_takes_the_given_weights_or_else_the_files(circuits):
    tree = circuits / "fault_tree.cnf"
    survival = Fraction(999, 1000) ** 2 * Fraction(399, 400)
    assert kc.weigh(tree, verify=True) == {"f": 1 - survival}
    assert kc.weigh(tree, {}) == {"f": Fraction(23, 32)}
    assert kc.weigh(tree, {"1": 0, "4": 0, "5": 0.9}, project="1-4") == {"f": Fraction(1, 4)}


def test_limits_raise_and_a_hopeless_function_is_still_counted(adder):
    for limit in {"max_cubes": 3}, {"time_limit": 0}, {"memory_limit": 1}:
        with pytest.raises(kc.BudgetExceeded, match="limit"):
            kc.compile(adder, **limit)
    with pytest.raises(kc.BudgetExceeded, match="too many to list"):
        kc.compile(parity(60), effort=0)
    assert kc.count(parity(60)) == {"f": 2**59}


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("taken", [0, 1, 100_000])
def test_cubes_are_lazy_and_leave_no_thread_when_dropped(jobs, taken):
    threads = set(threading.enumerate())
    cubes = kc.cubes(parity(60), jobs=jobs)
    rows = {row for _, row in islice(cubes, taken)}
    del cubes
    assert set(threading.enumerate()) <= threads
    assert len(rows) == taken
    assert all(row.count("1") % 2 for row in rows)


def test_a_program_can_end_with_cubes_half_read():
    program = "import kc; c = kc.cubes(kc.parse('^'.join(f'x{k}' for k in range(60))), jobs=2); next(c)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")


def test_an_executor_gives_the_same_covers(adder):
    with ThreadPoolExecutor(2) as pool:
        assert list(kc.compile(adder, executor=pool)["cout"]) == list(kc.compile(adder, jobs=1)["cout"])


def test_verify_raises_with_a_counterexample():
    a, b = kc.variables("a b")
    with pytest.raises(kc.VerificationError) as caught:
        kc.verify(a | b, kc.compile(a ^ b))
    assert (caught.value.output, caught.value.counterexample) == ("f", {"a": 1, "b": 1})


def test_covers_can_be_verified_and_written_alone_or_by_name(adder, tmp_path):
    dsop = kc.compile(adder)
    kc.verify(adder, {"cout": dsop["cout"]})
    with pytest.raises(kc.InputError, match="one output"):
        kc.verify(adder, dsop["cout"])
    for covers, name in (dsop["cout"], "f"), ({"carry": dsop["cout"]}, "carry"):
        kc.write(covers, tmp_path / "out", "blif")
        assert kc.count(tmp_path / "out") == {name: 256}
    with pytest.raises(kc.InputError, match="same inputs"):
        kc.write({"s0": dsop["s0"], "rest": dsop["s1"].condition({"cin": 0})}, tmp_path / "out.pla")


def test_equivalent_gives_a_verdict():
    a, b = kc.variables("a b")
    assert kc.equivalent(~(a & b), kc.parse("!a | !b"))
    verdict = kc.equivalent(a | b, a ^ b)
    assert (bool(verdict), verdict.output, verdict.counterexample) == (False, "f", {"a": 1, "b": 1})
    with pytest.raises(kc.BudgetExceeded):
        kc.equivalent(a | b, a ^ b, time_limit=0)


def test_foreign_functions_compile_as_they_are():
    from dd.autoref import BDD
    from pyeda.inter import expr, expr2truthtable
    from pysat.formula import CNF

    bdd = BDD()
    bdd.declare("p", "q", "r")
    formula = expr("(p | q) & (~q | r)")
    cnf = CNF(from_clauses=[[1, 2], [-2, 3]])
    for source in formula, expr2truthtable(formula), bdd.add_expr("(p | q) & (~q | r)"), cnf:
        cover = kc.compile(source)["f"]
        order = sorted(range(3), key=cover.inputs.__getitem__)
        rows = ["".join(row[k] for k in order) for row in cover]
        assert oracle.table_of_rows(rows, 3) == oracle.table_of_rows(["10-", "-11"], 3)


@pytest.mark.parametrize("method", ["to_pyeda", "to_truth_table", "to_dd", "to_pysat"])
def test_a_cover_survives_the_trip_through_another_library(adder, method):
    cover = kc.compile(adder, outputs="cout")["cout"]
    back = kc.compile(getattr(cover, method)())["f"]
    rows = ["".join(row[back.inputs.index(name)] for name in cover.inputs) for row in back]
    assert oracle.table_of_rows(rows, 9) == oracle.tables_of(adder)[4][0]


HOSTILE = [None, True, -1, 0, 1.5, 1 << 64, -(10**400), 10**5000, nan, inf, "", "\0", "\ud800", b"\xff"]
HOSTILE += [[], [None], [[]], {}, {1: 2}, {"a": nan}, {"f": None}, object(), int]


def survives(call, *arguments, **keywords):
    """It may accept them. If not, it must raise what a caller would expect."""
    try:
        result = call(*arguments, **keywords)
        if inspect.isgenerator(result):
            list(result)
    except (kc.Error, TypeError, ValueError):
        return False
    return True


@pytest.mark.parametrize("name", FUNCTIONS.split())
def test_hostile_arguments_raise_clean_exceptions(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.expr").write_text("a | b")
    source, function = kc.read("f.expr"), getattr(kc, name)
    good = {"source": source, "a": source, "b": source, "dsop": kc.compile(source), "text": "a|b"}
    good |= {"path": "f.expr", "names": "a b", "data": [0, 1, 1, 0]}
    if name == "check":
        kc.write(good["dsop"], "f.pla")
        good["source"] = "f.pla"
    parameters = inspect.signature(function).parameters
    usual = {key: good[key] for key in parameters if key in good}
    assert survives(function, **usual)
    for key in parameters.keys() - SWITCHES - {"scheduler"}:  # which is an address, and must not be tried
        assert False in [survives(function, **usual | {key: value}) for value in HOSTILE], key


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("method", ["probability", "evaluate", "condition", "sample"])
def test_hostile_arguments_to_a_cover_raise_clean_exceptions(method, overlap):
    cover = kc.compile(kc.parse("a | b"), overlap=overlap)["f"]
    assert False in [survives(getattr(cover, method), value) for value in HOSTILE]


def test_objects_built_by_hand_cannot_crash_the_interpreter(tmp_path):
    netlist = kc.parse("a | b")
    dsop = kc.compile(netlist)
    values = [*HOSTILE[:10], (), ("a",), ("a", "a"), (0, 9), (0.5, 0.75), Cubes(0), Cubes(70, ["1" * 70])]

    def use_cover(**fields):
        cover = replace(dsop["f"], **fields)
        kc.write(cover, tmp_path / "out.aig")
        return list(cover), cover.count(), cover.sample(), kc.compile(cover)

    def use_dsop(**fields):
        kc.write(replace(dsop, **fields), tmp_path / "out.pla")

    for field in "inputs", "support", "packed":
        assert False in [survives(use_cover, **{field: value}) for value in values]
    assert not any(survives(use_dsop, inputs=value) for value in values)
    for edge in -1, 1000, 1 << 64:
        broken = replace(netlist, functions=(netlist.functions[0]._replace(function=edge),))
        assert not survives(kc.compile, broken)


def test_the_weight_of_a_hidden_input_has_no_effect():
    netlist = kc.parse("a & b & h")
    for hidden in {}, {"h": 0.1}, {"h": (2, 3)}:
        assert kc.weigh(netlist, {"a": 0.5} | hidden, project="a,b") == {"f": Fraction(1, 4)}


def test_a_file_that_weighs_only_hidden_inputs_has_no_fair_coins(tmp_path, capfd):
    (path := tmp_path / "f.cnf").write_text("p cnf 3 1\nc p show 1 2 0\n1 2 0\nc p weight 3 0.1 0\n")
    assert main(["count", str(path), "--json"]) == 0
    assert '"weight": "3"' in capfd.readouterr().out
    assert kc.weigh(path) == kc.weigh({"f": kc.read(path)}) == {"f": 3}
    assert kc.factor(path).weigh() == 3
    assert kc.weigh(kc.parse("p cnf 3 1\nc p show 1 2 0\n1 2 0\n")) == {"f": Fraction(3, 4)}


def test_a_lone_name_or_constant_is_an_expression():
    assert [kc.count(kc.parse(text))["f"] for text in ("a", "ready", "a b", "1", "0")] == [1, 1, 1, 1, 0]


def test_arguments_go_by_position_as_the_manual_shows_them():
    manual = (Path(__file__).parents[2] / "docs/api.md").read_text()
    signatures = re.findall(r"^\| `(kc\.)?(\w+)\((\w[^`()]*)\)`", manual, re.MULTILINE)
    assert len(signatures) > 20
    for module, name, arguments in signatures:
        shown = [word.partition("=")[0] for word in arguments.removesuffix(", ...").split(", ")]
        for owner in [kc] if module else [kc.Cover, kc.FactoredDsop]:
            if callable(function := getattr(owner, name, None)):
                parameters = inspect.signature(function).parameters.values()
                positional = [p.name for p in parameters if p.kind != p.KEYWORD_ONLY and p.name != "self"]
                assert positional[: len(shown)] == shown or (name, owner) == ("sample", kc.Cover), name
    form = kc.factor(kc.parse("a | b"))
    assert form.sample(2, 1) == form.sample(count=2, seed=1)
    assert len(kc.compile(kc.parse("a | b"))["f"].sample(2, 1)) == 2


def test_the_multiplier_scales_counts_and_weights_but_no_cover():
    netlist = kc.parse("p cnf 2 1\nc weights 0.5 0.5 0.25 0.75\n1 2 0\nc MUST MULTIPLY BY 4 0\n")
    assert kc.count(netlist, verify=True) == {"f": 12}
    assert kc.weigh(netlist, verify=True) == {"f": Fraction(5, 2)}
    assert kc.count({"x": netlist, "y": kc.parse('"1" & "2"')}) == {"x": 12, "y": 1}
    assert kc.compile(netlist)["f"].count() == 3


def test_a_name_from_a_dimacs_comment_works_wherever_a_name_does():
    netlist = kc.parse("c 1 rain\nc 2 wet\np cnf 2 1\n-1 2 0\n")
    assert kc.compile(netlist, project="we*").inputs == ("2",)
    assert kc.weigh(netlist, {"rain": 1, "2": 0.25}) == {"f": Fraction(1, 4)}
    cover = kc.compile(netlist)["f"]
    assert cover.probability({"rain": 1, "wet": 0.25}) == Fraction(1, 4)
    assert not cover.condition({"rain": 1}).evaluate({"wet": 0})
    with pytest.raises(kc.InputError, match="given twice"):
        kc.weigh(netlist, {"rain": 1, "1": 0})
