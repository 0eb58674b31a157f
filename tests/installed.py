"""Uses an installed kc. installed.sh runs this in a fresh environment: installed.py KIND CIRCUITS."""

import importlib.metadata
import importlib.resources
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import kc

PREFIX = Path(sys.prefix).resolve()
# A phrase from each text that the wheel must carry
LICENSES = {
    "LICENSE": "The kc contributors",
    "gmp/COPYING": "GNU GENERAL PUBLIC LICENSE",
    "gmp/COPYING.LESSER": "GNU LESSER GENERAL PUBLIC LICENSE",
    "gmp/NOTICE": "https://gmplib.org/",
    "nanobind/LICENSE": "Redistributions in binary form",
    "robin_map/LICENSE": "Permission is hereby granted",
}


def run(*arguments, status=0):
    done = subprocess.run([PREFIX / "bin/kc", *arguments], capture_output=True, text=True)
    assert done.returncode == status, done
    return done.stdout


def check_package():
    assert Path(kc.__file__).resolve().is_relative_to(PREFIX), kc.__file__
    assert (importlib.resources.files("kc") / "py.typed").is_file()
    assert run("--version") == f"kc {importlib.metadata.version('kc-dsop')}\n"


def check_commands(circuits):
    adder = circuits / "adder4.blif"
    for engine in "auto", "espresso":
        flags = "--engine", engine, "-o", "adder.pla", "--verify", "--report", "adder.html", "--json"
        outputs = json.loads(run("compile", adder, *flags))["outputs"]
        assert [(output["models"], output["verified"]) for output in outputs] == [("256", True)] * 5, outputs
        assert run("equiv", adder, "adder.pla") == "equivalent\n"
    # Another engine would stand in, without a word, for a pyeda that crashes.
    assert {output["engine"] for output in outputs} == {"espresso"}, outputs
    Path("and.expr").write_text("f = a & b\n")
    Path("or.expr").write_text("f = a | b\n")
    run("equiv", "and.expr", "or.expr", status=1)
    assert "1797601/400000000" in run("count", circuits / "fault_tree.cnf")


def check_wheel():
    assert not any(map(shutil.which, ["cc", "c++", "gcc", "g++", "clang", "clang++"]))

    # This count needs more than 64 bits, so it is GMP's work.
    assert kc.count(kc.parse(" | ".join(f"x{i}" for i in range(100)))) == {"f": 2**100 - 1}
    loaded = set(re.findall(r"/.*/libgmp.*", Path("/proc/self/maps").read_text()))
    assert loaded, "no GMP is loaded"
    assert all(Path(path).is_relative_to(PREFIX) for path in loaded), f"the system's GMP is loaded: {loaded}"

    for package in importlib.metadata.distributions():
        tags = re.findall(r"^Tag: (.*)", package.read_text("WHEEL") or "", re.MULTILINE)
        assert all(re.search(r"-(any|manylinux\w+)$", tag) for tag in tags), (package.name, tags)

    wheel = importlib.metadata.distribution("kc-dsop")
    assert sorted(wheel.metadata.get_all("License-File")) == sorted(LICENSES)
    for name, phrase in LICENSES.items():
        assert phrase in wheel.read_text(f"licenses/{name}"), name


if __name__ == "__main__":
    kind, circuits = sys.argv[1:]
    check_package()
    check_commands(Path(circuits))
    if kind == "wheel":
        check_wheel()
