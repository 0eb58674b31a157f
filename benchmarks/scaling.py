"""Start-up, memory against cubes, time against size, two threads against one, and 100 workers."""

import heapq
import random
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

from harness import KC, dimacs, heads, parser_for, row, run

import kc
from kc.compilation import run as compilation
from kc.logic.options import Options
from kc.native._core import Budget
from kc.runtime.workers import Workers

ADDER = Path(__file__).parent.parent / "circuits/adder4.blif"
PAIRS = "40 binary clauses"  # on distinct variables, so 2 ** 40 cubes
STREAMS = [
    ("cones/c1355_last.aig", "auto", 2_000_000),
    (PAIRS, "search", 2_000_000),
    (PAIRS, "dual", 100_000),
]
LONG_RUNS = [
    ("cones/c1355_last.aig", "auto", 0, 50_000_000),
    (PAIRS, "search", 0, 3_000_000),
    (PAIRS, "dual", 0, 300_000),
    ("cones/c5315_last.aig", "auto", 1, None),
    ("cones/c3540_last.aig", "auto", 0, None),
]
DISPATCH_SECONDS = 0.005  # assumed: what a client spends to send a task and take its result


def stream(corpus: Path, name: str, engine: str, effort: int, cubes: int | None) -> list[object]:
    source = ["--expr", " & ".join(f"(x{k} | y{k})" for k in range(40))] if name == PAIRS else [corpus / name]
    limit = ["--max-cubes", cubes] if cubes else []
    return [KC, "compile", *source, "--engine", engine, "--effort", effort, *limit]


def piped(command: list[object]) -> list[object]:
    return ["sh", "-c", '"$@" | cat', "sh", *command]


def start_up() -> None:
    heads("command", "median seconds")
    for name, command in {
        "kc --help": ["--help"],
        "kc compile circuits/adder4.blif": ["compile", ADDER],
    }.items():
        row(name, median(run([KC, *command]).seconds for _ in range(21)))


def memory(corpus: Path) -> None:
    heads("function", "engine", "cubes", "MB", "seconds", "MB at ten times that", "seconds")
    for name, engine, cubes in STREAMS:
        few, many = (run(stream(corpus, name, engine, 0, n)) for n in (cubes, 10 * cubes))
        row(name, engine, f"{cubes:,}", few.megabytes, few.seconds, many.megabytes, many.seconds)


def copies() -> None:
    """Of one random formula, each on variables of its own."""
    width, rng = 20, random.Random(0)
    clauses = [
        [v * rng.choice((1, -1)) for v in rng.sample(range(1, width + 1), 3)] for _ in range(2 * width)
    ]
    heads("copies", "seconds to count")
    for number in 250, 1000, 4000:
        starts = range(0, number * width, width)
        shifted = [
            [v + start if v > 0 else v - start for v in clause] for start in starts for clause in clauses
        ]
        with tempfile.NamedTemporaryFile("w", suffix=".cnf") as cnf:
            print(dimacs(number * width, shifted, number * width), file=cnf, flush=True)
            row(number, median(run([KC, "count", cnf.name, "-j", 1]).seconds for _ in range(3)))


def threads(corpus: Path) -> None:
    """The rows go through a pipe, whose reader needs a part of a core too."""
    heads("function", "engine", "effort", "seconds with -j 1", "speed-up with -j 2")
    for name, *flags in LONG_RUNS:
        command = piped(stream(corpus, name, *flags))
        pairs = [[run([*command, "-j", jobs]).seconds for jobs in (1, 2)] for _ in range(3)]
        row(name, *flags[:2], median(one for one, _ in pairs), median(one / two for one, two in pairs))


def task_times(path: Path, options: Options) -> tuple[int, list[tuple[float, int]]]:
    """The number of outputs, and for each task in order its seconds and the tasks that it leaves."""
    seconds, advance = [], compilation.advance

    def timed(*arguments: object) -> object:
        start = time.perf_counter()
        batch = advance(*arguments)
        seconds.append(time.perf_counter() - start)
        return batch

    compilation.advance = timed
    try:
        job = compilation.Compilation(kc.read(path), options, Workers(Budget(), 1))
        waiting, children = defaultdict(lambda: 1), []
        for index, _ in job.batches():
            children.append(len(job.states[index].tasks) - waiting[index] + 1)
            waiting[index] = len(job.states[index].tasks)
    finally:
        compilation.advance = advance
    return len(job.states), list(zip(seconds, children, strict=True))


def makespan(outputs: int, tasks: list[tuple[float, int]], workers: int) -> float:
    """Replays the queue: a task can start once its parent's result, and all before that, have been taken."""
    free, ready, taken = [0.0] * workers, [0.0] * outputs, 0.0
    for number, (seconds, children) in enumerate(tasks):
        end = max(free[0], ready[number]) + seconds
        heapq.heapreplace(free, end)
        taken = max(taken, end) + DISPATCH_SECONDS
        ready += [taken] * children
    return taken


def cluster(corpus: Path) -> None:
    heads("file", "engine", "effort", "tasks", "seconds of work", "longest task", "10 workers", "100 workers")
    for name, engine, effort in [
        ("netlists/des.blif", "auto", 1),
        ("cones/c5315_last.aig", "auto", 1),
        ("cnf/rnd3sat-44-0.cnf", "search", 0),
    ]:
        outputs, tasks = task_times(corpus / name, Options(engine=engine, effort=effort))
        work = sum(seconds for seconds, _ in tasks)
        speed_ups = (work / makespan(outputs, tasks, workers) for workers in (10, 100))
        row(name, engine, effort, len(tasks), work, max(tasks)[0], *speed_ups)


def main() -> None:
    parts = {
        "start": lambda _: start_up(),
        "memory": memory,
        "copies": lambda _: copies(),
        "threads": threads,
        "cluster": cluster,
    }
    parser = parser_for(__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    for name in options.only:
        parts[name](options.corpus)


if __name__ == "__main__":
    main()
