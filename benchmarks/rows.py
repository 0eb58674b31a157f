"""The rows and the time of whole PLAs beside Espresso's.

The folder's expected.json gives each PLA's recorded `rows`: those of `espresso`, of `disjoint` for
`espresso -Ddisjoint` on that result, and of `exact` for `espresso -Dexact`, where these finished.
"""

from pathlib import Path
from statistics import geometric_mean, median

from harness import cases, heads, kc_report, parser_for, row, run

MODES = ("", "--share", "--overlap", "--share --overlap", "--share --overlap --effort 2")
SLOWEST = 6  # files that get a line of their own

Results = dict[Path, tuple[int, float]]  # rows and seconds


def summarise(title: str, results: Results, recorded: dict[Path, dict[str, int]], proved: object) -> None:
    peer = "espresso" if "--overlap" in title or title == "Espresso" else "disjoint"
    ratio = geometric_mean(rows / recorded[path]["espresso"] for path, (rows, _) in results.items())
    larger = sum(rows > recorded[path].get(peer, rows) for path, (rows, _) in results.items())
    minimal = sum(rows <= recorded[path].get("exact", 0) for path, (rows, _) in results.items())
    times = [seconds for _, seconds in results.values()]
    row(title, len(results), f"{ratio:.3f}", larger, minimal, proved, median(times), max(times), sum(times))


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--espresso", required=True, metavar="BINARY")
    parser.add_argument("--modes", nargs="+", type=int, default=range(len(MODES)), help=f"indices in {MODES}")
    options = parser.parse_args()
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
