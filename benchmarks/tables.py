"""Tables of points beside Espresso: full ones of 16 inputs and 8 outputs, and sparse ones of many inputs."""

import math
import re
import tempfile
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

from harness import heads, kc_report, row, run

MODES = ("", "--share", "--share --overlap")


def full(function: Callable[[int], int]) -> str:
    return ".i 16\n.o 8\n" + "".join(
        f"{point:016b} {function(point) % 256:08b}\n" for point in range(1 << 16)
    )


def sparse(inputs: int, outputs: int, points: int, rng: Random) -> str:
    rows = (
        f"{rng.getrandbits(inputs):0{inputs}b} {rng.getrandbits(outputs):0{outputs}b}\n"
        for _ in range(points)
    )
    return f".i {inputs}\n.o {outputs}\n.type fr\n" + "".join(rows)


def tables() -> Iterator[tuple[str, str]]:
    rng = Random(0)
    yield "bitwise AND", full(lambda point: point >> 8 & point)
    yield "square root", full(math.isqrt)
    yield "sum", full(lambda point: (point >> 8) + point)
    yield "random", full(lambda _: rng.getrandbits(8))
    yield "200 random points, 50 inputs, 1 output", sparse(50, 1, 200, rng)
    yield "150 random points, 30 inputs, 6 outputs", sparse(30, 6, 150, rng)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--espresso", required=True, metavar="BINARY")
    parser.add_argument("--seconds", type=float, default=30, help="allowed for each run")
    options = parser.parse_args()
    unfinished = f"over {options.seconds:g} s"
    heads("table", "`kc count`", "Espresso", *(f"`{mode or 'kc compile'}`" for mode in MODES))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.pla")
        for title, text in tables():
            path.write_text(text)
            counted, seconds = kc_report(["count", path, "-j", 1], options.seconds)
            cells = [f"{seconds:.1f} s" if counted else unfinished]
            done = run([options.espresso, path], options.seconds, keep_output=True)
            rows = re.search(rb"^\.p (\d+)", done.output, re.MULTILINE)
            cells.append(f"{int(rows[1]):,} in {done.seconds:.1f} s" if rows else unfinished)
            for mode in MODES:
                command = ["compile", path, "-o", "/dev/null", "-j", 1, *mode.split()]
                report, seconds = kc_report(command, options.seconds)
                cells.append(f"{report['rows']:,} in {seconds:.1f} s" if report else unfinished)
            row(title, *cells)


if __name__ == "__main__":
    main()
