"""Times `kc equiv` beside ABC's provers on pairs of equal circuits.

The folder's expected.json maps the name of each pair to its `golden` circuit. The other side is the file of
that name, or what ABC makes of the golden one with the pair's `script`.
"""

import json
import shutil
import sys
import tempfile
from math import ceil
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from harness import KC, cases, heads, parser_for, row, run

ABC = shutil.which("berkeley-abc") or shutil.which("abc")
PROVERS = ("&cec -y", "&cec -x", "cec", "&cec")
SLOW_SECONDS = 1  # where ABC takes less, the times are mostly those of start-up

Time = float | None  # None for a run that ended without a verdict


def other_side(path: Path, golden: Path, case: dict[str, Any], folder: Path) -> Path:
    if "script" not in case:
        return path
    made = folder / "other.aig"
    run([ABC, "-q", f"read {golden}; {case['script']}; write_aiger -s {made}"])
    return made


def time_abc(script: str, seconds: float) -> Time:
    done = run([ABC, "-q", script], seconds, keep_output=True)
    if b"NOT EQUIVALENT" in done.output:
        sys.exit(f"ABC finds a difference: {script}")
    return done.seconds if b"Networks are equivalent" in done.output else None


def time_peers(golden: Path, other: Path, folder: Path, seconds: float) -> tuple[str, Time]:
    """The fastest prover, and its time. Each runs only for as long as the best so far has needed.

    `&cec` reads no BLIF, so it is given AIGER. The conversion is not timed.
    """
    converted = folder / "converted.aig"
    run([ABC, "-q", f"read {other}; strash; write_aiger {converted}"])
    fastest, best = "-", None
    for prover in PROVERS:
        sides = f"{golden} {converted}" if prover[0] == "&" else f"-n -T {ceil(seconds)} {golden} {other}"
        if (time := time_abc(f"{prover} {sides}", best or seconds)) and time < (best or seconds):
            fastest, best = prover, time
    return fastest, best


def time_kc(golden: Path, other: Path, threads: int, seconds: float) -> Time:
    done = run([KC, "equiv", golden, other, "--by", "order", "-j", threads], seconds)
    if done.status > 0:
        sys.exit(f"kc ends with status {done.status} on {other}")
    return None if done.status else done.seconds


def summarise(label: str, ours: list[Time], theirs: list[Time], seconds: float) -> None:
    """A run without a verdict counts as the time limit. Pairs that nobody proves have no ratio."""
    slow = [
        (own, peer)
        for own, peer in zip(ours, theirs, strict=True)
        if (own or peer) and (peer or seconds) >= SLOW_SECONDS
    ]
    by_abc = [(own or seconds) / peer for own, peer in slow if peer]
    by_either = [(own or seconds) / (peer or seconds) for own, peer in slow]
    means = [
        f"{geometric_mean(ratios):.2f} on {len(ratios)}" if ratios else "" for ratios in (by_abc, by_either)
    ]
    row(label, ours.count(None), *means)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("pairs", nargs="*", default=[""], help="the starts of their names")
    parser.add_argument("--seconds", type=float, default=30, help="for each run")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--peers", type=Path, help="a file that keeps ABC's times for the next run")
    options = parser.parse_args()
    if ABC is None:
        sys.exit("this benchmark needs ABC")
    peers = json.loads(options.peers.read_text()) if options.peers and options.peers.exists() else {}
    fastest: list[Time] = []
    ours: dict[int, list[Time]] = {threads: [] for threads in options.threads}

    heads("pair", "ABC's fastest", "seconds", *(f"kc -j {threads}" for threads in ours))
    for path, case in cases(options.corpus, *options.pairs).items():
        name, golden = str(path.relative_to(options.corpus)), options.corpus / case["golden"]
        with tempfile.TemporaryDirectory() as folder:
            other = other_side(path, golden, case, Path(folder))
            if name not in peers:
                peers[name] = time_peers(golden, other, Path(folder), options.seconds)
            for threads, times in ours.items():
                times.append(time_kc(golden, other, threads, options.seconds))
        if options.peers:
            options.peers.write_text(json.dumps(peers))
        fastest.append(peers[name][1])
        row(name, *(time or "-" for time in [*peers[name], *(times[-1] for times in ours.values())]))

    heads("prover", "unfinished", "ratio on slow pairs that ABC proves", "that either proves")
    row("ABC's fastest", fastest.count(None), "", "")
    for threads, times in ours.items():
        summarise(f"kc -j {threads}", times, fastest, options.seconds)


if __name__ == "__main__":
    main()
