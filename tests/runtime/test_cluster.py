"""A real scheduler and two worker processes, all on the loopback address."""

import json
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import oracle
import pytest
from distributed import Client

import kc
from kc import effort
from kc.cli import main
from kc.portfolio import table

PARITY = " ^ ".join(f"x{k}" for k in range(17))


@pytest.fixture
def cluster(tmp_path):
    def start(module, *flags):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-P", "-m", f"distributed.cli.{module}", *common, *flags]
        return subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    contact = ["--scheduler-file", tmp_path / "scheduler.json"]
    processes = [start("dask_scheduler", "--port", "0", *contact)]
    processes += [start("dask_worker", "--no-nanny", "--nthreads", "1", *contact) for _ in range(2)]
    try:
        while processes[0].poll() is None and not contact[1].exists():
            time.sleep(0.05)
        assert processes[0].poll() is None
        with Client(scheduler_file=contact[1], set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_cluster_gives_the_same_results_even_when_a_worker_dies(cluster, circuits, tmp_path, capsys):
    client, workers = cluster
    remote, adder = ["--scheduler", client.scheduler.address], str(circuits / "adder4.blif")
    assert main(["compile", adder, "-o", str(tmp_path / "far.pla"), *remote]) == 0
    assert main(["compile", adder, "-o", str(tmp_path / "near.pla")]) == 0
    assert (tmp_path / "far.pla").read_bytes() == (tmp_path / "near.pla").read_bytes()
    digits = circuits / "seven_segment.pla"
    far, near = kc.compile(digits, share=True, executor=client), kc.compile(digits, share=True, jobs=1)
    assert [*map(list, far.values())] == [*map(list, near.values())]
    assert main(["count", adder, "--json", *remote]) == 0
    assert [entry["models"] for entry in json.loads(capsys.readouterr().out)["outputs"]] == ["256"] * 5

    netlist, received = kc.parse(PARITY), []
    for pair in kc.cubes(netlist, engine="search", executor=client):
        received.append(pair)
        if len(received) == 3000:
            workers[0].kill()
    assert received == list(kc.cubes(netlist, engine="search", jobs=1))
    executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(executed) == 1 and min(executed.values()) > 5

    wide = kc.parse(PARITY + " ^ y ^ z")
    assert list(kc.compile(wide, effort=0, executor=client)["f"]) == list(kc.compile(wide, effort=0)["f"])


def test_any_executor_serves(circuits):
    with ThreadPoolExecutor(2) as pool:
        assert set(kc.count(circuits / "adder4.blif", executor=pool).values()) == {256}


def test_a_refusal_ends_the_tasks_that_have_begun(cluster):
    client, _ = cluster
    hopeless = " ^ ".join(f"x{k}" for k in range(60))
    with pytest.raises(kc.BudgetExceeded, match="too many"):
        kc.compile(kc.parse(f"a = {hopeless}; b = {oracle.pigeonhole(14)}"), executor=client)
    deadline = time.monotonic() + 120  # the second output would take years
    while any(client.run(lambda dask_worker: dask_worker.state.executing_count).values()):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_cases_of_one_count_run_on_the_cluster(cluster, monkeypatch):
    client, _ = cluster
    netlist = kc.parse(oracle.random_clauses(random.Random(0), 16, 30))
    [(truth, _)] = oracle.tables_of(netlist)
    monkeypatch.setattr(table, "ROUTES", table.only("top down"))
    monkeypatch.setattr(effort, "LEAST_CASE_STEPS", 500)
    monkeypatch.setattr(effort, "CASE_STEPS_PER_CLAUSE", 0)
    assert kc.count(netlist, executor=client) == {"f": truth.bit_count()}
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 5
