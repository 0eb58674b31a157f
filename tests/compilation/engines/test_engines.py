"""Every engine against truth tables and the calculus, on random formulas with random projections."""

import itertools
import random

import oracle
import pytest

import kc
from kc.calculus import trace
from kc.compilation.engines.job import Job
from kc.compilation.run import Compilation
from kc.cover import published
from kc.encode.cone import problem_for
from kc.logic.options import CHOICES, Options
from kc.logic.sop import rows_of
from kc.native._core import Budget, Ordering
from kc.runtime.workers import Workers

DUAL_METHODS = list(itertools.product(["none", "dual", "prime"], CHOICES["entailment"], CHOICES["encoding"]))
MULTIPLEXER = "a & e & f | b & e & !f | c & !e & f | d & !e & !f"


def compiled(netlist, **options):
    return published(Compilation(netlist, Options(**options), Workers(Budget(), 1)).collect(), netlist)


def check(case, dsop, overlap):
    width = len(case.netlist.inputs)
    for cover, must, may in zip(dsop.values(), case.must, case.may, strict=True):
        table = oracle.table_of_rows(cover, width)
        assert must & ~table == 0 and table & ~may == 0
        assert overlap or oracle.are_disjoint(cover, width)


@pytest.fixture
def tiny_batches(monkeypatch):
    """Makes small functions take the path of huge ones: many steps, and parts that split."""
    monkeypatch.setattr(Job, "batch_size", 3)


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize("engine", CHOICES["engine"])
def test_cover_matches_truth_table(engine, effort, overlap):
    rng = random.Random(f"{engine} {effort} {overlap}")
    for _ in range(120):
        case = oracle.random_case(rng, 9, outputs=2, dont_cares=rng.random() < 0.3)
        check(case, compiled(case.netlist, engine=engine, effort=effort, overlap=overlap), overlap)


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize("engine", ["dual", "search", "tree", "components"])
def test_cover_in_many_steps_matches_truth_table(engine, effort, overlap, tiny_batches):
    rng = random.Random(f"steps {engine} {effort} {overlap}")
    for _ in range(100):
        case = oracle.random_case(rng, 9, outputs=2, dont_cares=rng.random() < 0.3)
        check(case, compiled(case.netlist, engine=engine, effort=effort, overlap=overlap), overlap)


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize(("shrink", "entailment", "encoding"), DUAL_METHODS)
def test_every_dual_method_matches_truth_table(shrink, entailment, encoding, overlap):
    rng = random.Random(f"{shrink} {entailment} {encoding} {overlap}")
    method = {"shrink": shrink, "entailment": entailment, "encoding": encoding, "overlap": overlap}
    for _ in range(120):
        case = oracle.random_case(rng, 9)
        check(case, compiled(case.netlist, engine="dual", effort=0, **method), overlap)


@pytest.mark.parametrize("overlap", [False, True])
def test_native_engines_agree_with_the_calculus(overlap):
    rng = random.Random(overlap)
    for _ in range(1000):
        case = oracle.random_case(rng, 5)
        names = case.netlist.inputs
        *_, last = trace(case.netlist, "y0", overlap=overlap)
        cubes = [cube.split(" & ") for cube in last.cubes]
        rows = [
            "".join("1" if n in cube else "0" if f"!{n}" in cube else "-" for n in names) for cube in cubes
        ]
        for engine in ("dual", "search"):
            cover = compiled(case.netlist, engine=engine, effort=0, overlap=overlap)["y0"]
            assert (
                oracle.table_of_rows(cover, len(names))
                == oracle.table_of_rows(rows, len(names))
                == case.must[0]
            )


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("encoding", CHOICES["encoding"])
@pytest.mark.parametrize("entailment", CHOICES["entailment"])
def test_multiplexer_gives_four_cubes(entailment, encoding, overlap):
    method = {"shrink": "dual", "entailment": entailment, "encoding": encoding, "overlap": overlap}
    assert len(compiled(kc.parse(MULTIPLEXER), engine="dual", effort=0, **method)["f"]) == 4


def test_blocking_the_whole_cube_loses_no_model():
    assert compiled(kc.parse("(!b | c) & (a | d)"), engine="dual", effort=0, shrink="dual")["f"].count() == 9


def test_dual_splits_a_region_with_many_cubes_and_stays_disjoint():
    cover = compiled(kc.parse(" ^ ".join(f"x{k}" for k in range(14))), engine="dual", effort=0)["f"]
    rows = list(cover)
    assert len(set(rows)) == len(rows) == 1 << 13
    assert all(row.count("1") % 2 == 1 and "-" not in row for row in rows)


def pigeonhole_or_escape(holes):
    """A hard refutation that guards three models: (a or b) and no escape is impossible for the pigeons."""
    pigeons = range(holes + 1)
    clauses = [[f"p{i}_{h}" for h in range(holes)] for i in pigeons]
    clauses += [
        [f"!p{i}_{h}", f"!p{j}_{h}"] for h in range(holes) for i, j in itertools.combinations(pigeons, 2)
    ]
    return kc.parse(" & ".join(f"(escape | {' | '.join(clause)})" for clause in clauses) + " & (a | b)")


@pytest.mark.parametrize(
    ("engine", "overlap"), [("dual", False), ("dual", True), ("search", False), ("components", False)]
)
def test_engine_survives_restarts_and_clause_deletion(engine, overlap):
    netlist = pigeonhole_or_escape(8)
    cover = kc.compile(netlist, project="escape,a,b", engine=engine, effort=0, overlap=overlap)["f"]
    assert oracle.table_of_rows(cover, 3) == oracle.table_of_rows(["11-", "1-1"], 3)


@pytest.mark.parametrize("engine", ["auto", "search"])
def test_wide_formula_gets_no_needless_decisions(engine):
    pairs = " & ".join(f"(s | x{k} | y{k}) & (s | x{k} | !y{k})" for k in range(3000))
    cover = kc.compile(kc.parse(pairs), engine=engine, effort=0)["f"]
    assert (len(cover), cover.count()) == (2, 2**6000 + 2**3000)


def test_deep_chain_compiles():
    signals = kc.variables("a b c")
    chain = signals[0]
    for depth in range(100_000):
        chain = ~(chain & signals[depth % 3])
    expected = 0
    for point in range(8):
        value = point & 1
        for depth in range(100_000):
            value = 1 - (value & point >> depth % 3)
        expected |= value << point
    for engine in ("auto", "dual", "search"):
        assert oracle.table_of_rows(kc.compile(chain, engine=engine)["f"], 3) == expected


def test_reordering_keeps_the_function():
    rng = random.Random(5)
    for _ in range(200):
        case = oracle.random_case(rng, 10)
        problem, width = (
            problem_for(case.netlist, case.netlist.functions[0], Budget()),
            len(case.netlist.inputs),
        )
        diagram = kc.native._core.Diagram.build(*problem.bounds, rng.choice([*Ordering]), Budget()).advance(
            1 << 30
        )
        before = diagram.nodes
        diagram.sift(1 << 20, Budget())
        assert diagram.nodes <= before
        paths = diagram.paths(Budget()).cubes
        diagram.sift_paths(1 << 20, Budget())
        cubes = diagram.paths(Budget()).list(0, 1 << 20, Budget())
        assert len(cubes) <= paths
        assert oracle.table_of_rows(rows_of(cubes, problem.support, width), width) == case.must[0]
