"""`kc count` beside Ganak and TiDiDi, as whole processes that take turns on each file, on one core.

It needs `pip install pyganak tididi-cnf matplotlib`. A circuit is weighed by the `.weights` file beside it,
and the peers get it as its Tseitin CNF.
"""

import os
import sys
import tempfile
from fractions import Fraction
from math import inf
from pathlib import Path
from statistics import geometric_mean

from harness import cases, heads, kc_report, parser_for, row, run, tseitin

PEERS = ("Ganak", "TiDiDi")
TOOLS = ("kc", *PEERS)
COUNT_WITH = Path(__file__).with_name("count_with.py")
TOLERANCE = Fraction(1, 10**6)  # the peers weigh in floating point
SLOW_PEER_SECONDS = 1  # below this, a time is much of it start-up
LONG_COUNT_SECONDS = 2

Times = dict[str, float]  # by tool, and infinite for one that did not finish


def arguments_for(path: Path) -> list[object]:
    weights = path.with_suffix(".weights")
    return ["count", path, "--weights", weights] if weights.exists() else ["count", path]


def as_cnf(path: Path) -> str:
    """The inputs determine the gates, so the count needs no projection."""
    import kc

    if path.suffix == ".cnf":
        return path.read_text()
    lines = [line for line in tseitin(path).splitlines() if not line.startswith("c p show")]
    if not (weights := path.with_suffix(".weights")).exists():
        return "\n".join(["c t mc", *lines, ""])
    chances = dict(map(str.split, weights.read_text().splitlines()))
    for variable, name in enumerate(kc.read(path).inputs, 1):
        chance = float(chances[name])
        lines += f"c p weight {variable} {chance!r} 0", f"c p weight -{variable} {1 - chance!r} 0"
    return "\n".join(["c t wmc", *lines, ""])


def race(path: Path, seconds: float) -> Times:
    report, took = kc_report([*arguments_for(path), "-j", 1], seconds)
    times = {"kc": took if report else inf}
    with tempfile.NamedTemporaryFile("w", suffix=".cnf") as cnf:
        print(as_cnf(path), file=cnf, flush=True)
        for peer in PEERS:
            done = run([sys.executable, COUNT_WITH, peer, cnf.name], seconds, keep_output=True)
            times[peer] = inf if done.status else done.seconds
            if report and not done.status:
                compare(path, report["outputs"][0], peer, done.output.split()[-1].decode())
    print(path.name, *(f"{tool} {took:.2f}" for tool, took in times.items()), file=sys.stderr)
    return times


def compare(path: Path, ours: dict[str, str], peer: str, theirs: str) -> None:
    exact = Fraction(ours.get("weight", ours["models"]))
    tolerance = TOLERANCE * abs(exact) if "weight" in ours else 0
    if theirs in ("inf", "nan") or abs(Fraction(theirs) - exact) > tolerance:
        print(f"{path.name}: {peer} disagrees, with {theirs[:30]}")


def summarise(suite: str, files: list[Times], seconds: float) -> None:
    """Where a peer finishes and kc does not, kc is charged twice the limit, as in SAT competitions."""
    counted = [sum(times[tool] < inf for times in files) for tool in TOOLS]
    pairs = [(times["kc"], min(times[peer] for peer in PEERS)) for times in files]
    slow = [(ours, theirs) for ours, theirs in pairs if SLOW_PEER_SECONDS <= theirs < inf]
    ratios = [min(ours, 2 * seconds) / theirs for ours, theirs in slow]
    slower = sum(ours > theirs for ours, theirs in pairs)
    row(suite, len(files), *counted, slower, len(ratios), geometric_mean(ratios) if ratios else "")


def two_threads(files: dict[Path, Times], seconds: float) -> None:
    heads("file", "seconds with -j 1", "speed-up with -j 2")
    gains = []
    for path, times in files.items():
        if LONG_COUNT_SECONDS < times["kc"] < inf:
            one, two = (kc_report([*arguments_for(path), "-j", jobs], 2 * seconds)[1] for jobs in (1, 2))
            gains.append(one / two)
            row(path.stem, one, one / two)
    row("mean", "", geometric_mean(gains) if gains else "")


def plot(files: list[Times], seconds: float, path: Path) -> None:
    from matplotlib import pyplot

    pyplot.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "kc"}
    figure, axes = pyplot.subplots(figsize=(6.4, 3.6), layout="constrained")
    for tool, style in zip(TOOLS, ("solid", "dashed", "dotted"), strict=True):
        finished = sorted(times[tool] for times in files if times[tool] < inf)
        counted = [*range(1, len(finished) + 1), len(finished)]
        axes.step(
            [*finished, seconds], counted, where="post", linestyle=style, label=f"{tool}: {len(finished)}"
        )
    axes.set(xscale="log", xlabel="seconds for each file", ylabel=f"files counted, of {len(files)}")
    axes.set(xlim=(None, seconds), ylim=(0, len(files)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--suites", nargs="+", default=["cnf", "trees"])
    parser.add_argument("--plot", type=Path, help="an SVG file for the files counted against time")
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)

    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    files = {path: race(path, options.seconds) for path in cases(options.corpus, *options.suites)}
    os.sched_setaffinity(0, cores)

    heads("suite", "files", *TOOLS, "a peer is faster on", "slow files", "kc's time on those")
    for suite in options.suites:
        summarise(suite, [files[path] for path in cases(options.corpus, suite)], options.seconds)
    summarise("all", list(files.values()), options.seconds)
    if options.plot:
        plot(list(files.values()), options.seconds, options.plot)
    two_threads(files, options.seconds)


if __name__ == "__main__":
    main()
