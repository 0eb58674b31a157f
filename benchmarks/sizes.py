"""The cubes of plain `kc compile` beside the peers' recorded results. Further flags go to kc."""

from collections import defaultdict
from statistics import geometric_mean, median

from harness import best_peers, cases, cubes_in, heads, kc_report, parser_for, row

PEERS = ("cudd", "espresso", "dualiza", "hall", "tabular", "overlap:espresso", "overlap:hall")


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--suites", nargs="+", default=["twolevel", "netlists", "cones", "cnf"])
    options, flags = parser.parse_known_args()
    overlap = "--overlap" in flags
    peers = [peer for peer in PEERS if overlap or ":" not in peer]
    heads("suite", "files", "unfinished", "best peer", "larger on", *peers, "median s", "longest s")
    for suite in options.suites:
        best, recorded = best_peers(options.corpus, suite, overlap=overlap), cases(options.corpus, suite)
        ratios: dict[str, list[float]] = defaultdict(list)
        times = []
        for path, fewest in best.items():
            report, seconds = kc_report(["compile", path, "-o", "/dev/null", *flags], 60)
            if report:
                times.append(seconds)
                for peer, cubes in {"best": fewest, **recorded[path]["cubes"]}.items():
                    ratios[peer].append(max(cubes_in(report), 1) / max(cubes, 1))
        means = [geometric_mean(ratios[peer]) if ratios[peer] else "" for peer in ("best", *peers)]
        larger = sum(ratio > 1 for ratio in ratios["best"])
        row(suite, len(best), len(best) - len(times), means[0], larger, *means[1:], median(times), max(times))


if __name__ == "__main__":
    main()
