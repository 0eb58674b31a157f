"""Every command ends at its limits in whatever phase it is. Without the limit, each case runs for years.

A run that does not end fails at the timeout of `finish`.
"""

import random
import resource
import subprocess
import sys
from pathlib import Path

import oracle
import pytest

HOPELESS = " ^ ".join(f"x{k}" for k in range(60))


@pytest.fixture(autouse=True)
def files(folder):
    pigeons = oracle.pigeonhole(14)
    Path("pigeons.expr").write_text(pigeons)
    Path("refused.expr").write_text(f"a = {HOPELESS}\nb = {pigeons}")
    Path("small.expr").write_text(f"a = x0 ^ x1 ^ x2\nb = {pigeons}")
    Path("dense.expr").write_text(oracle.random_clauses(random.Random(0), 400, 1000))
    Path("halves.weights").write_text("".join(f"{k} {k}/7 1/{k}\n" for k in range(1, 401)))


@pytest.mark.parametrize(
    "line",
    [
        "compile pigeons.expr",  # the portfolio
        "compile pigeons.expr --engine tree",
        "compile pigeons.expr --engine components",
        "compile pigeons.expr --engine dual",  # the solver
        "compile pigeons.expr --engine search",
        "compile parity60.expr --max-cubes 1e15 --json",  # listing and annealing
        "compile parity60.expr --effort 0 -o /dev/null",  # streaming
        "compile parity60.expr --overlap --effort 2",  # primes
        "count pigeons.expr",  # simplifying
        "count endless.cnf --weights halves.weights",  # cases, on weights with unlike totals
        "count endless.cnf --project 1-200",  # gate recovery, and bottom up
        "count small.expr",  # one output on a worker
        "sample endless.cnf",
        "info pigeons.expr",
        "equiv pigeons.expr --expr 0",  # the proof
        "equiv dense.expr --expr 0 --count",
        "trace pigeons.expr --json",
    ],
)
def test_the_time_limit_holds(spawn, finish, line):
    run = finish(spawn(f"{line} --time-limit 0.7"))
    assert run.status == 3 and "time limit" in run.err


@pytest.mark.parametrize(
    "line", ["compile endless.cnf --engine tree", "sample endless.cnf", "equiv pigeons.expr --expr 0"]
)
def test_the_memory_limit_holds(spawn, finish, line):
    run = finish(spawn(f"{line} --memory-limit 50M"))
    assert run.status == 3 and "memory" in run.err


@pytest.mark.parametrize("effort", [0, 1])
@pytest.mark.parametrize(
    ("line", "words"),
    [("refused.expr", "too many to list"), ("small.expr --max-cubes 2", "limit of 2 cubes")],
)
def test_a_way_out_does_not_wait_for_another_output(spawn, finish, line, words, effort):
    assert finish(spawn(f"compile {line} -j 2 --effort {effort} -o out.pla")).failed(3, words)


@pytest.mark.parametrize(
    "line", ["compile wide.expr --verify -j 64 --json", "count wide.expr --verify --json"]
)
def test_a_small_job_fits_a_small_address_space(spawn, finish, line):
    Path("wide.expr").write_text(
        "".join(f"f{n} = {' & '.join(f'x{k}' for k in range(n, 1500))}\n" for n in range(8))
    )
    limit = 500_000 << 10
    run = finish(spawn(line, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit))))
    assert run.status == 0 and all(entry["verified"] for entry in run.json["outputs"])


def test_a_long_clause_is_sampled_in_little_memory(spawn, finish):
    Path("clause.cnf").write_text(f"p cnf 60000 1\n{' '.join(map(str, range(1, 60001)))} 0\n")
    assert finish(spawn("sample clause.cnf --memory-limit 300M")).status == 0


def test_gmp_does_not_abort_when_the_memory_runs_out():
    script = """if True:
        import resource, sys
        from kc.cli import info, main
        from kc.native._core import Budget, product
        info.run = lambda *_: product([(1 << 250_000_000) - 1] * 2, Budget())
        resource.setrlimit(resource.RLIMIT_AS, (330 << 20, 330 << 20))
        sys.exit(main(["info", "-"]))
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (3, "kc: the memory ran out\n")
