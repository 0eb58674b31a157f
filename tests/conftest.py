import os
import shutil
import sys
from pathlib import Path

import pytest

from kc.equivalence import search
from kc.solvers.effort import EffortExceeded
from kc.verification import counts, covers


def pytest_addoption(parser):
    parser.addoption("--corpus", type=Path, help="a folder of benchmark circuits with an expected.json")
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
    return report


@pytest.fixture
def corpus(request):
    return request.config.getoption("--corpus") or pytest.skip("needs --corpus FOLDER")


@pytest.fixture(scope="session")
def circuits():
    return Path(__file__).parent.parent / "circuits"


@pytest.fixture(scope="session")
def tool():
    """Finds a program by any of its names, or skips the test."""

    def find(*names):
        if names == ("yosys",):
            names = (os.environ.get("KC_YOSYS") or "yosys",)
        return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"needs {names[0]}")

    return find


def give_up(*_):
    raise EffortExceeded


def forbid(*_):
    raise AssertionError("a small function fell back to SAT")


@pytest.fixture(params=["cudd", "autoref", "sat"])
def route(request, monkeypatch):
    """Leaves the proofs one route, and runs them in this process so that they see that."""
    if request.param == "autoref":
        import dd

        monkeypatch.setitem(sys.modules, "dd.cudd", None)
        monkeypatch.delattr(dd, "cudd", raising=False)
    monkeypatch.setattr(covers, "MOST_TABLE_INPUTS", -1)
    for module in (covers, counts, search):
        monkeypatch.setattr(module, "isolated", lambda function, *args, budget: function(*args))
        monkeypatch.setattr(module, *(("by_bdd", give_up) if request.param == "sat" else ("by_sat", forbid)))
