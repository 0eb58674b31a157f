"""Times `kc compile --effort 0 -j 1` beside the enumerators whose binaries are given.

The tools take turns on each file, as whole processes whose standard output is discarded. Cubes are counted
in a further run that is not timed.
"""

import subprocess
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, median
from typing import IO, NamedTuple

from harness import KC, Run, cases, heads, parser_for, row, run


class Tool(NamedTuple):
    suites: tuple[str, ...]
    flags: Callable[[Path], list[object]]
    cubes: Callable[[IO[bytes]], int]  # from its standard output
    statuses: tuple[int, ...] = (0,)  # that mean it has finished


def stated(label: bytes) -> Callable[[IO[bytes]], int]:
    return lambda lines: sum(int(line.split()[-1]) for line in lines if label in line)


TOOLS = {
    "kc": Tool(
        ("cones", "cnf"),
        lambda path: ["compile", path, "--effort", "0", "-j", "1"],
        lambda lines: sum(not line.startswith(b".") for line in lines),
    ),
    "dualiza": Tool(("cones", "cnf"), lambda path: ["-e", path], lambda lines: sum(1 for _ in lines) - 1),
    "hall": Tool(
        ("cones",),
        lambda path: [path, "/mode", "mars-dis", "/general/print_enumer", "1"],
        stated(b"Number of assignments"),
    ),
    "tabular": Tool(("cnf",), lambda path: ["-c", "-e", path], stated(b"n-partial-assignments"), (0, 10, 20)),
}


def race(path: Path, binaries: dict[str, Path], seconds: float, repeats: int) -> dict[str, float]:
    """Prints a row for each tool, and returns the median time of those that finished."""
    runs: dict[str, list[Run]] = {name: [] for name in binaries if path.parent.name in TOOLS[name].suites}
    commands = {name: [binaries[name], *TOOLS[name].flags(path)] for name in runs}
    for _ in range(repeats):
        for name in list(runs):
            runs[name].append(done := run(commands[name], seconds))
            if done.status not in TOOLS[name].statuses:
                row(path.name, name, "unfinished", "", "")
                del runs[name]
    times = {name: median(done.seconds for done in runs[name]) for name in runs}
    for name, took in times.items():
        # Line by line: a child's peak memory is never reported as less than this process's.
        with subprocess.Popen(
            [*map(str, commands[name])], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as again:
            cubes = TOOLS[name].cubes(again.stdout)
        row(path.name, name, took, runs[name][0].megabytes, cubes)
    return times


def main() -> None:
    parser = parser_for(__doc__)
    for name in list(TOOLS)[1:]:
        parser.add_argument(f"--{name}", type=Path, metavar="BINARY")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--suites", nargs="+", default=["cnf", "cones"])
    options = parser.parse_args()
    binaries = {"kc": KC} | {name: path for name in TOOLS if (path := getattr(options, name, None))}

    heads("file", "tool", "seconds", "peak MB", "cubes")
    suites = {
        suite: [
            race(path, binaries, options.seconds, options.repeats) for path in cases(options.corpus, suite)
        ]
        for suite in options.suites
    }
    heads(
        "suite", "files", "kc alone", "peers alone", "fastest peer needs 1 s", "kc's share of that", "worst"
    )
    for suite, files in suites.items():
        pairs = [(times.pop("kc", None), min(times.values(), default=None)) for times in files]
        shares = [ours / theirs for ours, theirs in pairs if ours and theirs and theirs >= 1]
        ours_alone = sum(bool(ours and not theirs) for ours, theirs in pairs)
        theirs_alone = sum(bool(theirs and not ours) for ours, theirs in pairs)
        summary = (geometric_mean(shares), max(shares)) if shares else ("", "")
        row(suite, len(files), ours_alone, theirs_alone, len(shares), *summary)


if __name__ == "__main__":
    main()
