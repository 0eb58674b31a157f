import os
import shutil
from pathlib import Path

import pytest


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
