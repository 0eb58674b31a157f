"""What the benchmarks share: the corpus, timed processes and Markdown tables.

A corpus is a folder of suites (twolevel, netlists, cones, cnf) with an expected.json that gives, for each
file, its `models` and the `cubes` of each peer.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

KC = Path(sys.executable).with_name("kc")
MOST_CUBES = 1_000_000  # sizes are compared on the files where some peer needs no more


@dataclass(frozen=True)
class Run:
    status: int
    seconds: float
    megabytes: float  # the peak resident size
    output: bytes


def run(command: Sequence[object], seconds: float = 600, keep_output: bool = False) -> Run:
    """One whole process, killed after `seconds`. Its standard output is discarded unless it is kept."""
    with tempfile.TemporaryFile() as kept:
        out, start = kept if keep_output else subprocess.DEVNULL, time.perf_counter()
        child = subprocess.Popen([*map(str, command)], stdout=out, stderr=subprocess.DEVNULL)
        killer = threading.Timer(seconds, os.kill, [child.pid, 9])
        killer.start()
        _, status, usage = os.wait4(child.pid, 0)
        took = time.perf_counter() - start
        killer.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        kept.seek(0)
        return Run(child.returncode, took, usage.ru_maxrss / 1024, kept.read())


def kc_report(arguments: Sequence[object], seconds: float) -> tuple[dict[str, Any] | None, float]:
    """The JSON report, or None if kc did not finish, and the time."""
    done = run([KC, *arguments, "--json"], seconds, keep_output=True)
    return None if done.status else json.loads(done.output), done.seconds


def cubes_in(report: dict[str, Any]) -> int:
    return sum(output["cubes"] for output in report["outputs"])


def parser_for(description: str | None) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument("corpus", type=Path)
    return parser


def cases(corpus: Path, *suites: str) -> dict[Path, dict[str, Any]]:
    expected = json.loads((corpus / "expected.json").read_text())
    return {corpus / name: case for name, case in expected.items() if name.startswith(suites)}


def best_peers(corpus: Path, *suites: str, overlap: bool = False) -> dict[Path, int]:
    """The fewest cubes of any peer on each file that is small enough to compare."""
    best = {
        path: min((n for peer, n in case["cubes"].items() if overlap or ":" not in peer), default=None)
        for path, case in cases(corpus, *suites).items()
    }
    return {path: max(cubes, 1) for path, cubes in best.items() if cubes is not None and cubes <= MOST_CUBES}


def row(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells),
        "|",
        flush=True,
    )


def heads(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def dimacs(variables: int, clauses: Iterable[Sequence[int]], shown: int) -> str:
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    projection = " ".join(map(str, [*range(1, shown + 1), 0]))
    return "\n".join([f"p cnf {variables} {len(lines)}", f"c p show {projection}", *lines, ""])


def tseitin(path: Path) -> str:
    """The first output of a circuit with three clauses for each AND gate, projected onto the inputs."""
    import kc

    netlist = kc.read(path)
    graph = netlist.graph
    constant = graph.inputs + len(graph) + 1

    def literal(edge: int) -> int:
        return (edge >> 1 or constant) * (-1 if edge & 1 else 1)

    clauses = [[-constant], [literal(netlist.functions[0].function)]]
    for gate, (a, b) in enumerate(graph.gates(), graph.inputs + 1):
        clauses += [-gate, literal(a)], [-gate, literal(b)], [gate, -literal(a), -literal(b)]
    return dimacs(constant, clauses, graph.inputs)
