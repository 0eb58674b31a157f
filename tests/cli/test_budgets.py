from pathlib import Path

import pytest

from kc.errors import BudgetExceeded

ADDER = "circuits/adder4.blif"


@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{ADDER} --max-cubes 5", "limit of 5 cubes"),
        ("endless.cnf --max-cubes 1e12 --time-limit 0.1", "time limit"),
        ("endless.cnf --memory-limit 1M", "memory limit"),
        ("parity60.expr", "output f needs about 5.8e+17 cubes, too many to list; write it factored with -o"),
    ],
)
def test_a_spent_budget_leaves_the_old_file(kc, old_file, line, words, effort):
    assert kc(f"compile {line} --effort {effort} -o old.pla").failed(3, words)


def test_a_limit_that_is_just_enough_is_not_spent(kc):
    assert kc("compile circuits/parity8.aag --max-cubes 128").status == 0
    assert kc("compile circuits/parity8.aag --max-cubes 127").status == 3


def test_a_hopeless_function_can_be_counted_or_begun(kc):
    assert kc("count parity60.expr --json").entry["models"] == str(2**59)
    assert kc("compile parity60.expr --effort 0 --max-cubes 9 --json").entry["cubes"] == 9


@pytest.mark.parametrize(
    "flags", ["", "--overlap", "--effort 0", "--effort 0 --engine dual", "--engine search"]
)
@pytest.mark.parametrize("limit", [0, 7, 40, 90])
def test_a_partial_cover_is_marked_and_its_bounds_are_true(kc, flags, limit):
    run = kc(f"compile {ADDER} --max-cubes {limit} --partial -o out.pla --json {flags}")
    entries, reread = run.json["outputs"], kc("count out.pla --json")
    assert (run.status, sum(entry["cubes"] for entry in entries)) == (3, limit)
    assert "partial cover" in reread.err
    for entry, written in zip(entries, reread.json["outputs"], strict=True):
        if entry["complete"]:
            assert entry["models"] == written["models"] == "256"
        else:
            assert "models" not in entry
            assert int(entry["models_at_least"]) <= int(written["models"]) <= 256
            assert int(entry["models_at_most"]) >= 256


def test_a_stream_that_is_cut_short_says_so(kc):
    run = kc(f"compile {ADDER} --effort 0 --max-cubes 3")
    assert run.status == 3
    assert "partial cover" in run.out


def test_an_unproved_cover_is_not_written_even_with_partial(kc, monkeypatch, old_file):
    def give_up(*_):
        raise BudgetExceeded("the time limit was reached")

    monkeypatch.setattr("kc.verification.covers.verify", give_up)
    run = kc("compile --expr a|b --verify --partial --json -o old.pla")
    assert run.failed(3, "time limit")
    assert "verified" not in run.entry


def test_count_gives_bounds_at_a_limit(kc):
    run = kc("count endless.cnf --time-limit 0.2 --json")
    assert run.failed(3, "time limit")
    assert run.entry.keys() == {"name", "complete", "models_at_least", "models_at_most"}
    assert int(run.entry["models_at_least"]) < int(run.entry["models_at_most"]) <= 2**400
    assert kc("count endless.cnf --time-limit 0.1 --format mcc").out == "s UNKNOWN\n"


def test_equiv_is_undecided_at_a_limit(kc):
    line = "equiv --expr a^b --expr a&!b|b&!a --time-limit 0"
    run = kc(line)
    assert (run.status, run.out) == (3, "undecided\n")
    report = kc(line, "--json").json
    assert report == {"outcome": "undecided", "equivalent": None, "undecided": True, "notes": []}


def test_info_shows_the_ports_at_a_limit(kc):
    run = kc("info endless.cnf --time-limit 0.3 --json")
    assert run.failed(3, "time limit")
    assert (len(run.json["inputs"]), run.entry["forecast"]) == (400, None)


@pytest.mark.parametrize("line", ["sample parity60.expr -n 1e15", "trace parity60.expr", "count long.blif"])
def test_plain_python_work_obeys_the_time_limit(kc, line):
    Path("long.blif").write_text(".inputs a\n.outputs a\n" + ".names a b\n1 1\n" * 500_000)
    assert kc(f"{line} --time-limit 0.05 --json").failed(3, "time limit")


def test_a_growing_run_ends_at_the_memory_limit(spawn, finish, old_file):
    run = finish(
        spawn("compile parity60.expr --max-cubes 1e8 --effort 0 --memory-limit 80M -o old.pla --to blif")
    )
    assert run.failed(3, "memory limit")
