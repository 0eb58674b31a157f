"""The rows and the time of whole PLAs beside Espresso's.

The folder's expected.json gives each PLA's recorded `rows`: those of `espresso`, of `disjoint` for
`espresso -Ddisjoint` on that result, and of `exact` for `espresso -Dexact`, where these finished.
Beside `rows`, a PLA may have `opo` for `espresso -Dopo`, and `exorcism` for ABC's `&exorcism`.
"""

from pathlib import Path
from statistics import geometric_mean, median

from harness import cases, heads, kc_report, parser_for, row, run

MODES = ("", "--share", "--overlap", "--share --overlap", "--share --overlap --effort 2")
OTHER_PEERS = {"opo": "--share --overlap --phase auto", "exorcism": "--share --esop"}
SLOWEST = 6  # files that get a line of their own

Results = dict[Path, tuple[int, float]]  # rows and seconds


def summarise(title: str, results: Results, recorded: dict[Path, dict[str, int]], proved: object) -> None:
    peer = "espresso" if "--overlap" in title or title == "Espresso" else "disjoint"
    ratio = geometric_mean(rows / recorded[path]["espresso"] for path, (rows, _) in results.items())
    larger = sum(rows > recorded[path].get(peer, rows) for path, (rows, _) in results.items())
    minimal = sum(rows <= recorded[path].get("exact", 0) for path, (rows, _) in results.items())
    times = [seconds for _, seconds in results.values()]
    row(title, len(results), f"{ratio:.3f}", larger, minimal, proved, median(times), max(times), sum(times))


def compare(corpus: Path) -> None:
    """The kinds of cover that have another peer than plain Espresso."""
    heads("flags", "peer", "files", "rows", "larger on", "median s", "longest s")
    for peer, mode in OTHER_PEERS.items():
        ratios, times = [], []
        for path, case in cases(corpus, "").items():
            if case.get(peer):
                report, seconds = kc_report(["compile", path, "-o", "/dev/null", "-j", 1, *mode.split()], 600)
                assert report, f"kc did not finish {path}"
                ratios.append(report["rows"] / case[peer])
                times.append(seconds)
        sizes = f"{geometric_mean(ratios):.3f}", sum(ratio > 1 for ratio in ratios)
        row(f"`{mode}`", peer, len(ratios), *sizes, median(times), max(times))


def main() -> None:
    parser = parser_for(__doc__)
    peers = parser.add_mutually_exclusive_group(required=True)
    peers.add_argument("--espresso", metavar="BINARY")
    peers.add_argument("--phase-and-esop", action="store_true", help="against the recorded opo and exorcism")
    parser.add_argument("--modes", nargs="+", type=int, default=range(len(MODES)), help=f"indices in {MODES}")
    options = parser.parse_args()
    if options.phase_and_esop:
        compare(options.corpus)
        return
    recorded = {path: case["rows"] for path, case in cases(options.corpus, "").items()}

    heads("run", "files", "rows", "larger on", "at the minimum", "proved", "median s", "longest s", "total s")
    espresso = {
        path: (rows["espresso"], run([options.espresso, path]).seconds) for path, rows in recorded.items()
    }
    summarise("Espresso", espresso, recorded, "")
    runs = {"Espresso": espresso}
    for mode in (MODES[index] for index in options.modes):
        title = f"`{mode or 'kc compile'}`"
        results, proofs = runs.setdefault(title, {}), []
        for path in recorded:
            report, seconds = kc_report(["compile", path, "-o", "/dev/null", "-j", 1, *mode.split()], 600)
            if report:
                results[path] = report["rows"], seconds
                proofs += [report["minimum_rows"]] if "minimum_rows" in report else []
        summarise(title, results, recorded, sum(proofs) if proofs else "")

    heads("file", *runs)
    slowest = sorted(
        recorded, key=lambda path: -max(results.get(path, (0, 0))[1] for results in runs.values())
    )
    for path in slowest[:SLOWEST]:
        cells = (
            "{} in {:.1f} s".format(*results[path]) if path in results else "" for results in runs.values()
        )
        row(path.stem, *cells)


if __name__ == "__main__":
    main()
