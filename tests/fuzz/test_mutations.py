import random
import runpy
from pathlib import Path

import pytest

from kc.formats import limits

fuzzer = runpy.run_path(str(Path(__file__).with_name("fuzz_readers.py")))

SPLINTERS = [b"\n", b" ", b"\\\n", b"#", b"0", b"1", b"-", b"9" * 30, b"\xff", b"\0", b"(", b")", b"=", b'"']


def mutated(rng, data):
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.choice(SPLINTERS), rng.randbytes(1), data[other : other + 20]])
        data = data[:at] + piece + data[at + rng.choice([0, 1, 1, 10, len(data)]) :]
    return data


@pytest.mark.parametrize("reader", fuzzer["SUFFIXES"])
def test_a_damaged_file_is_read_soundly_or_refused_in_one_line(reader, monkeypatch):
    for name, value in fuzzer["SMALL_LIMITS"].items():
        monkeypatch.setattr(limits, name, value)
    rng = random.Random(reader)
    seeds = [path.read_bytes() for path in fuzzer["seeds"](reader)]
    assert all(fuzzer["check"](reader, seed) for seed in seeds)
    assert {fuzzer["check"](reader, mutated(rng, rng.choice(seeds))) for _ in range(1500)} == {False, True}
