"""`kc count` beside Ganak (pip install pyganak), as whole processes that take turns on each file.

Ganak gets a cone as its Tseitin CNF, projected onto the inputs. The counts must agree.
"""

import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from harness import cases, heads, kc_report, parser_for, row, run, tseitin

GANAK = """
import sys, pyganak
counter, words = pyganak.Counter(), []
for line in open(sys.argv[1]).read().split("\\n%")[0].splitlines():
    if line.startswith("p"):
        counter.new_vars(int(line.split()[2]))
    elif line.startswith("c p show"):
        counter.set_sampling_set([int(word) for word in line.split()[3:-1]])
    elif not line.startswith("c"):
        words += map(int, line.split())
start = 0
for end in (k for k, word in enumerate(words) if word == 0):
    counter.add_clause(words[start:end])
    start = end + 1
print(hex(counter.count()))
"""


def both(path: Path, cnf: Path, seconds: float) -> tuple[float | None, float | None]:
    """The time of kc and of Ganak, or None for one that did not finish."""
    report, ours = kc_report(["count", path], seconds)
    theirs = run([sys.executable, "-c", GANAK, cnf], seconds, keep_output=True)
    if (
        report
        and not theirs.status
        and Decimal(report["outputs"][0]["models"]) != int(theirs.output.split()[-1], 16)
    ):
        sys.exit(f"{path}: the counts differ")
    return ours if report else None, None if theirs.status else theirs.seconds


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--suites", nargs="+", default=["cnf", "cones"])
    options = parser.parse_args()
    heads("suite", "files", "kc counts", "Ganak counts", "kc, seconds", "Ganak, seconds")
    for suite in options.suites:
        times = []
        with tempfile.TemporaryDirectory() as folder:
            for path in cases(options.corpus, suite):
                cnf = path if path.suffix == ".cnf" else Path(folder, "cone.cnf")
                if cnf != path:
                    cnf.write_text(tseitin(path))
                times.append(both(path, cnf, options.seconds))
        counted = (sum(pair[k] is not None for pair in times) for k in (0, 1))
        totals = (float(sum(pair[k] for pair in times if None not in pair)) for k in (0, 1))
        row(suite, len(times), *counted, *totals)
    print("\nThe seconds are summed over the files that both count.")


if __name__ == "__main__":
    main()
