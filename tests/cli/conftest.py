"""Every test here runs in an empty folder, with circuits/ and a few hard files at hand."""

import json
import os
import random
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from kc.cli import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def entry(self):
        [only] = self.json["outputs"]
        return only

    def failed(self, status, words):
        """With one line that holds these words."""
        lines = self.err.splitlines()
        return self.status == status and len(lines) == 1 and lines[0].startswith("kc: ") and words in lines[0]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, circuits):
    monkeypatch.chdir(tmp_path)
    Path("circuits").symlink_to(circuits)
    for width in 16, 60:
        Path(f"parity{width}.expr").write_text(" ^ ".join(f"x{k}" for k in range(width)))
    rng = random.Random(1)
    clauses = ([v * rng.choice([1, -1]) for v in rng.sample(range(1, 401), 3)] for _ in range(1200))
    Path("endless.cnf").write_text("p cnf 400 1200\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in clauses))


@pytest.fixture
def kc(capfd):
    """Runs in this process. The first argument is split at blanks, and the others are not."""

    def run(words, *more):
        status = main([*words.split(), *more])
        return Run(status, *capfd.readouterr())

    return run


@pytest.fixture
def spawn():
    """Starts a real process, which does not outlive the test."""
    children = []

    def start(words, env=None, **options):
        environment = {key: value for key, value in os.environ.items() if key != "NO_COLOR"} | (env or {})
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": environment} | options
        children.append(subprocess.Popen([sys.executable, "-m", "kc", *words.split()], text=True, **options))
        return children[-1]

    yield start
    for child in children:
        with child:
            child.kill()


@pytest.fixture
def finish():
    def wait(child, text=None):
        out, err = child.communicate(text, timeout=120)
        return Run(child.returncode, out, err)

    return wait


@pytest.fixture
def old_file():
    """Makes old.pla, and checks afterwards that it is untouched and has no leftovers beside it."""
    Path("old.pla").write_text("precious")
    before = set(os.listdir())
    yield
    assert Path("old.pla").read_text() == "precious"
    assert set(os.listdir()) == before
