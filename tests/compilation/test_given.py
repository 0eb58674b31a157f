"""No result is larger than an input that is already a valid cover."""

import pickle
from itertools import product
from random import Random

import pytest

import kc
from kc.compilation import minimize, sharing
from kc.compilation.engines.batch import Batch
from kc.compilation.engines.job import Job
from kc.compilation.given import as_read
from kc.compilation.minimize.shared import SharedRows
from kc.logic.assumptions import assuming
from kc.logic.selection import complemented
from kc.native._core import Budget, Cubes


def random_pla(seed, inputs=6, outputs=3, marks="01", kind="fd"):
    rng = Random(seed)
    points = map("".join, product("01", repeat=inputs))
    rows = (f"{point} {''.join(rng.choices(marks, k=outputs))}\n" for point in points)
    return kc.parse(f".i {inputs}\n.o {outputs}\n.type {kind}\n{''.join(rows)}")


@pytest.fixture
def weaken(monkeypatch):
    """Once it is called, the engines offer minterms and nothing is minimised. Only the input can help."""

    def minterms(_, job):
        problem = job.problem
        cubes = job.portfolio.form().list(0, 1 << problem.width, Budget())
        rows = cubes.render(range(problem.width), b"-" * problem.width + b"\n").decode().splitlines()
        points = ["".join(p) for row in rows for p in product(*("01" if c == "-" else c for c in row))]
        return [Batch("tree", Cubes(problem.width, points))]

    def apply():
        monkeypatch.setattr(minimize, "gather", minterms)
        monkeypatch.setattr(minimize, "_minimised", lambda whole, job: whole[0])
        monkeypatch.setattr(sharing, "share_rows", lambda problems, covers, *_: SharedRows(covers, 0))

    return apply


def assert_no_larger(again, first, share):
    if share:
        assert again.rows <= first.rows
    else:
        assert all(len(again[name]) <= len(first[name]) for name in first)


@pytest.mark.parametrize("share", [False, True])
@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_compiling_a_result_again_never_gives_more(seed, overlap, share):
    source = random_pla(seed, marks="01-" if seed % 2 else "01")
    first = kc.compile(source, overlap=overlap, share=share)
    again = kc.compile(first, overlap=overlap, share=share, verify=True)
    assert_no_larger(again, first, share)
    assert again == kc.compile(first, overlap=overlap, share=share, jobs=1)


@pytest.mark.parametrize("share", [False, True])
@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("suffix", ["pla", "json", "csv", "blif", "expr"])
def test_a_written_cover_bounds_the_result(suffix, overlap, share, tmp_path, weaken):
    path = tmp_path / f"cover.{suffix}"
    first = kc.compile(random_pla(7, inputs=5), overlap=overlap, share=share, out=path)
    weaken()
    for source in path, pickle.loads(pickle.dumps(kc.read(path))):
        assert_no_larger(kc.compile(source, overlap=overlap, share=share, verify=True), first, share)


@pytest.mark.parametrize("kind", ["f", "fd", "r", "dr", "esop"])
@pytest.mark.parametrize("seed", range(8))
def test_rows_that_are_no_valid_cover_are_not_taken(seed, kind, weaken):
    rng, marks = Random(seed), "01" if kind == "esop" else "01-"
    rows = [f"{''.join(rng.choices('01--', k=4))} {''.join(rng.choices(marks, k=2))}\n" for _ in range(4)]
    source = kc.parse(f".i 4\n.o 2\n.type {kind}\n{''.join(rows)}")
    weaken()
    choices = {}, {"pos": True}, {"project": "x0,x2"}, {"outputs": "y1"}
    for choice, overlap, share in product(choices, (False, True), (False, True)):
        kc.compile(source, overlap=overlap, share=share, verify=True, jobs=1, **choice)


@pytest.mark.parametrize(
    ("text", "options", "cubes"),
    [
        ("p cnf 4 2\n1 2 0\n-3 4 0\n", {"pos": True, "overlap": True}, 2),
        ("p cnf 4 2\n1 2 0\n-1 3 4 0\n", {"pos": True}, 2),
        (".i 3\n.o 1\n.type fr\n1-- 0\n01- 0\n000 1\n", {"pos": True}, 2),
        (".i 3\n.o 1\n.type esop\n1-- 1\n01- 1\n", {}, 2),
        (".i 4\n.o 1\n1--0 1\n1--1 1\n011- 1\n", {"project": "x0,x1,x2"}, 2),
    ],
)
def test_clauses_off_sets_and_projected_rows_bound_the_result(text, options, cubes, weaken):
    weaken()
    [cover] = kc.compile(kc.parse(text), verify=True, **options).values()
    assert (len(cover), cover.engine) == (cubes, "input")


def test_rows_of_a_dense_table_may_test_inputs_that_an_output_ignores(weaken):
    rows = [f"0{point:09b} 10\n" for point in range(512)] + ["11-------- 11\n"]
    source = kc.parse(".i 10\n.o 2\n" + "".join(rows))
    assert kc.compile(source, share=True, verify=True).rows == 2
    weaken()
    assert kc.compile(source, share=True, verify=True).rows <= len(rows)


def test_rows_are_kept_where_the_gates_fold_to_a_constant(weaken):
    source = kc.parse(".i 2\n.o 3\n1- 101\n0- 011\n")
    assert kc.compile(source, share=True, verify=True).rows == 2
    weaken()
    assert kc.compile(source, share=True, verify=True).rows == 2


@pytest.mark.parametrize("engine", ["auto", "search"])
def test_a_cover_of_several_batches_is_bounded_too(engine, monkeypatch):
    first = kc.compile(random_pla(1, outputs=1))
    monkeypatch.setattr(Job, "batch_size", 4)
    assert_no_larger(kc.compile(first, engine=engine, verify=True), first, share=False)


def test_a_derived_netlist_inherits_no_rows():
    netlist = kc.parse(".i 2\n.o 1\n1- 1\n")
    assert as_read(netlist, netlist.functions[0])
    for derived in complemented(netlist), assuming(netlist, {"x1": 1}, Budget()):
        assert as_read(derived, derived.functions[0]) is None


def test_the_second_start_goes_on_from_any_byte_of_the_journal(tmp_path, weaken):
    first = kc.compile(random_pla(3, inputs=4), share=True)
    weaken()
    expected = kc.compile(first, share=True, checkpoint=tmp_path)
    journal = (tmp_path / "journal").read_bytes()
    for length in range(0, len(journal) + 40, 40):
        (tmp_path / "journal").write_bytes(journal[:length])
        assert kc.compile(first, share=True, checkpoint=tmp_path) == expected
        assert (tmp_path / "journal").read_bytes() == journal
