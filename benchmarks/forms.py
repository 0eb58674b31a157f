"""Factored forms of industrial files: written, counted again from the file, and asked many questions.

It needs NumPy. `--ask` times the questions on the files that `kc.factor` takes at most `--seconds` for.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, median

from harness import cases, heads, kc_report, parser_for, row

WRITING_SECONDS = 30
VECTORS = 1000
TIMED_CALLS = 3  # of `kc.weigh`, which takes the same time for any weights; a thousand would take hours
REPEATS = 3  # of each question, of which the quickest counts


def written(path: Path, seconds: float) -> None:
    """One row, if kc counts the file in time."""
    counted, counting = kc_report(["count", path], seconds)
    if counted is None:
        return
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "f.nnf")
        report, writing = kc_report(["compile", path, "-o", file], WRITING_SECONDS)
        if report is None:
            row(path.stem, counting, "unfinished")
            return
        again, recounting = kc_report(["count", file], WRITING_SECONDS)
        verdict = "same" if again and again["outputs"] == counted["outputs"] else "DIFFERENT"
        sizes = report["outputs"][0]["nodes"], file.stat().st_size / 1e6, len(report["determined"])
        row(path.stem, counting, writing, *sizes, recounting, verdict)


def seconds_of(question: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        question()
        return time.perf_counter() - start

    return min(once() for _ in range(REPEATS))


def asked(path: Path, seconds: float) -> tuple[float, ...] | None:
    """A batch over as many calls of `kc.weigh`, and marginals over one count: in floats, exact, and anew."""
    import numpy

    import kc

    netlist = kc.read(path)
    try:
        form = kc.factor(netlist, time_limit=seconds)
    except kc.BudgetExceeded:
        return None
    if not form.cube_count():
        return None
    batch = numpy.random.default_rng(0).integers(1, 1000, (VECTORS, len(form.inputs))) / 1000
    vectors = [dict(zip(form.inputs, vector, strict=True)) for vector in batch[:TIMED_CALLS].tolist()]
    start = time.perf_counter()
    exact = [kc.weigh(netlist, vector) for vector in vectors]
    anew = (time.perf_counter() - start) / TIMED_CALLS
    numpy.testing.assert_allclose(
        form.weigh(batch[:TIMED_CALLS]), [float(*weights.values()) for weights in exact], atol=1e-300
    )
    exactly = seconds_of(lambda: form.marginals(vectors[0]))
    return (
        seconds_of(lambda: form.weigh(batch)) / (VECTORS * anew),
        seconds_of(lambda: form.marginals(batch)) / seconds_of(lambda: form.weigh(batch)),
        exactly / seconds_of(lambda: form.weigh(vectors[0])),
        exactly / anew,
    )


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--suites", nargs="+", default=["cnf", "trees"])
    parser.add_argument("--ask", action="store_true")
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    files = cases(options.corpus, *options.suites)
    if not options.ask:
        heads("file", "count, s", "write, s", "nodes", "MB", "inputs left out", "count again, s", "")
        for path in files:
            written(path, options.seconds)
        return
    heads("file", "batch / kc.weigh", "marginals / weigh, floats", "the same, exact", "exact / kc.weigh")
    ratios = []
    for path in files:
        if found := asked(path, options.seconds):
            ratios.append(found)
            row(path.stem, *found)
    for name, summary in ("geometric mean", geometric_mean), ("median", median), ("largest", max):
        row(f"{name} of {len(ratios)}", *map(summary, zip(*ratios, strict=True)))


if __name__ == "__main__":
    main()
