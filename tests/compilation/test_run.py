import io
import json
import random

import oracle
import pytest

import kc
from kc.compilation import tasks
from kc.compilation.engines.forecast import estimate
from kc.compilation.engines.job import Job
from kc.compilation.run import Compilation
from kc.compilation.streaming import stream_pla
from kc.encode.cone import problem_for
from kc.logic.options import Options
from kc.native._core import Budget
from kc.runtime.workers import Workers

ENGINES = ["auto", "dual", "search", "components"]


def parity(width):
    return " ^ ".join(f"x{k}" for k in range(width))


@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize("engine", ENGINES)
def test_cover_does_not_depend_on_the_workers(engine, effort, monkeypatch):
    monkeypatch.setattr(Job, "batch_size", 8)
    netlist = kc.parse(f"f = {parity(11)} | x0 & x3 & x5\ng = {parity(7)}")
    one, two, five = (kc.compile(netlist, engine=engine, effort=effort, jobs=jobs) for jobs in (1, 2, 5))
    assert [*map(list, one.values())] == [*map(list, two.values())] == [*map(list, five.values())]
    assert one["f"].count() == 1024 + 128


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("engine", ENGINES)
def test_bounds_are_true_wherever_the_cube_limit_falls(engine, overlap, monkeypatch):
    monkeypatch.setattr(Job, "batch_size", 3)
    rng, stops = random.Random(engine), 0
    for _ in range(150):
        case, limit = oracle.random_case(rng, 9, outputs=2), rng.randrange(12)
        run = Compilation(
            case.netlist,
            Options(engine=engine, effort=0, overlap=overlap),
            Workers(Budget(), 1),
            max_cubes=limit,
        )
        try:
            run.collect()
        except kc.BudgetExceeded:
            stops += 1
            assert sum(map(len, run.collected().values())) == limit
            assert not run.collected().complete
        for state, table in zip(run.states, case.must, strict=True):
            least, most = state.bounds(len(case.netlist.inputs))
            assert least <= table.bit_count() <= most
    assert stops > 20


@pytest.mark.parametrize("engine", ENGINES)
def test_hopeless_output_is_refused_by_name(engine):
    netlist = kc.parse(f"easy = x0 & x1\nhard = {parity(60)}")
    with pytest.raises(kc.BudgetExceeded, match=r"output hard needs about 5.8e\+17 cubes.*count.*--project"):
        Compilation(netlist, Options(engine=engine, effort=0), Workers(Budget(), 1), ceiling=1e6).collect()


def test_outputs_that_are_too_large_together_are_refused():
    netlist = kc.parse(f"f = {parity(8)}\ng = !({parity(8)})")
    with pytest.raises(kc.BudgetExceeded, match=r"output g .* with the other outputs"):
        Compilation(netlist, Options(effort=0), Workers(Budget(), 1), ceiling=200).collect()


def test_stream_that_a_limit_ends_holds_every_tallied_row_and_says_so():
    out = io.BytesIO()
    with Workers(Budget(), 3) as workers, pytest.raises(kc.BudgetExceeded):
        run = Compilation(kc.parse(parity(30)), Options(effort=0), workers, max_cubes=150_000)
        stream_pla(run, workers, out)
    lines = out.getvalue().splitlines()
    assert len({line for line in lines if line[:1] in b"01"}) == 150_000
    assert b"partial" in lines[-2]


def test_corpus_covers_are_right_and_beat_the_peers(corpus):
    cases = json.loads((corpus / "expected.json").read_text())
    sized = {
        name: min(cubes for peer, cubes in case["cubes"].items() if ":" not in peer)
        for name, case in cases.items()
        if name.startswith(("twolevel", "netlists"))
    }
    for name in [name for name, cubes in sized.items() if cubes < 2000][::3]:
        netlist = kc.read(corpus / name)
        dsop = kc.compile(netlist)
        kc.verify(netlist, dsop)
        assert [str(cover.count()) for cover in dsop.values()] == cases[name]["models"], name
        assert sum(map(len, dsop.values())) <= sized[name], name


def test_a_few_huge_cubes_do_not_hide_a_hopeless_rest():
    easy = " | ".join(f"y{k}" for k in range(12))
    netlist = kc.parse(f"{easy} | ({parity(60)})")
    problem = problem_for(netlist, netlist.functions[0], Budget())
    assert estimate(Job(problem, Options(), Budget())) > 1e15


def test_the_ceiling_never_changes_the_cubes(monkeypatch):
    """The estimate is above the lower ceiling and the forecast below it, as can happen on a wide CNF."""
    monkeypatch.setattr(Job, "batch_size", 64)
    monkeypatch.setattr(tasks, "estimate", lambda job: 1e9)
    rng = random.Random(3)
    clauses = (
        " | ".join(f"{rng.choice(['', '!'])}x{k}" for k in rng.sample(range(18), 4)) for _ in range(30)
    )
    netlist = kc.parse(" & ".join(f"({clause})" for clause in clauses))
    low, high = (
        Compilation(netlist, Options(engine="search"), Workers(Budget(), 1), ceiling=ceiling).collect()
        for ceiling in (1e6, 1e12)
    )
    assert len(low["f"]) > 64 and list(low["f"]) == list(high["f"])
