"""How fast kc reads large files, and how cheaply it refuses hostile ones: python benchmarks/reading.py

The inputs are generated. Each figure is for a whole process, start-up included.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

INPUTS = 64
READ = ["-c", "import sys; from kc import formats; formats.read(sys.argv[1])"]


def random_gates(count: int) -> Iterator[tuple[int, int, int]]:
    """AIGER literals. Each gate uses the one before it, so the last depends on them all."""
    rng = random.Random(count)
    for variable in range(INPUTS + 1, INPUTS + 1 + count):
        yield 2 * variable, 2 * variable - rng.randint(1, 2), rng.randrange(2, 2 * variable - 2)


def binary_aiger(gates: int) -> Iterator[bytes]:
    yield b"aig %d %d 0 1 %d\n%d\n" % (INPUTS + gates, INPUTS, gates, 2 * (INPUTS + gates))
    for own, a, b in random_gates(gates):
        for delta in own - a, a - b:
            groups = [delta >> shift & 127 | 128 for shift in range(0, delta.bit_length(), 7)]
            yield bytes([*groups[:-1], groups[-1] & 127])


def ascii_aiger(gates: int) -> Iterator[bytes]:
    yield b"aag %d %d 0 1 %d\n" % (INPUTS + gates, INPUTS, gates)
    yield from (b"%d\n" % (2 * variable) for variable in [*range(1, INPUTS + 1), INPUTS + gates])
    yield from (b"%d %d %d\n" % gate for gate in random_gates(gates))


def blif(lines: int) -> Iterator[bytes]:
    inputs = b" ".join(b"n%d" % variable for variable in range(1, INPUTS + 1))
    yield b".model large\n.inputs %b\n.outputs n%d\n" % (inputs, INPUTS + lines // 2)
    for own, a, b in random_gates(lines // 2):
        yield b".names n%d n%d n%d\n%d%d 1\n" % (a // 2, b // 2, own // 2, 1 - a % 2, 1 - b % 2)


def chain(depth: int) -> Iterator[bytes]:
    yield b".model chain\n.inputs x0 x1 x2 x3 x4 x5 n0\n.outputs n%d\n" % depth
    yield from (b".names n%d x%d n%d\n11 0\n" % (k, k % 6, k + 1) for k in range(depth))


def measure(label: str, path: Path, pieces: Iterator[bytes], arguments: list[str], status: int = 0) -> float:
    """Write the file, run Python on it, and print a row of the table. Returns the seconds."""
    with path.open("wb") as stream:
        stream.writelines(pieces)
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    child = subprocess.Popen([sys.executable, *arguments, path], stdout=quiet, stderr=quiet)
    _, ended, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(ended)
    if child.returncode != status:
        sys.exit(f"{label}: exit status {child.returncode}, not {status}")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    print(
        f"| {label} | {seconds:.2f} | {usage.ru_utime + usage.ru_stime:.2f} | {megabytes:.0f} |", flush=True
    )
    return seconds


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    large: list[tuple[str, str, str, Callable[[int], Iterator[bytes]]]] = [
        ("binary AIGER", "gates", "large.aig", binary_aiger),
        ("ASCII AIGER", "gates", "large.aag", ascii_aiger),
        ("BLIF", "lines", "large.blif", blif),
    ]
    hostile = [
        ("a header that claims two billion gates", "huge.aig", b"aig 2000000000 0 0 0 2000000000\n"),
        ("a .subckt that contains itself", "self.blif", b".model m\n.outputs y\n.subckt m y=y\n.end\n"),
    ]
    compile_file = ["-m", "kc", "compile"]
    print("| job | seconds | CPU seconds | peak MB |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        at, growth = partial(Path, folder), []
        for format, unit, name, generate in large:
            small, big = (
                measure(f"read {format}, {size:,} {unit}", at(name), generate(size), READ)
                for size in (100_000, 1_000_000)
            )
            growth.append(f"{format} {big / small:.1f}")
        for label, name, data in hostile:
            measure(f"refuse {label}", at(name), iter([data]), compile_file, status=2)
        measure("compile a chain 100,000 gates deep", at("chain.blif"), chain(100_000), compile_file)
    print(f"\nTime for ten times the input, as a multiple: {', '.join(growth)}.")


if __name__ == "__main__":
    main()
