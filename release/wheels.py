"""Builds manylinux wheels of kc and of each dependency that publishes no wheel for this Python.

`make wheels` runs this with the tools of requirements.txt. docs/install.md describes the result.
"""

import argparse
import ctypes
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

from build import ProjectBuilder
from build.env import DefaultIsolatedEnv
from packaging.utils import parse_wheel_filename

HERE = Path(__file__).resolve().parent
LICENSE_NAME = re.compile(r"LICEN[CS]E|COPYING|COPYRIGHT", re.IGNORECASE)
# kc, nanobind's robin_map (also MIT), nanobind and GMP
KC_WHEEL_LICENSE = "MIT AND BSD-3-Clause AND LGPL-3.0-or-later"

Licenses = dict[str, bytes]  # by path below the wheel's .dist-info/licenses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dist", type=Path, help="the folder for the wheels")
    dist = parser.parse_args().dist
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        wheels = [kc_wheel(scratch / "kc")]
        for sdist in source_only_dependencies(wheels[0], scratch / "downloads"):
            wheels.append(dependency_wheel(sdist, scratch / sdist.name))
        for wheel in wheels:
            deliver(wheel, dist)


def kc_wheel(work: Path) -> Path:
    """Builds from the sdist, which checks that the sdist is whole and keeps stale objects out."""
    print("Building kc. This takes a few minutes.", flush=True)
    with DefaultIsolatedEnv() as env:
        sdist = build(HERE.parent, "sdist", env, work)
        wheel = build(extract(sdist, work), "wheel", env, work)
        licenses = nanobind_licenses(Path(env.path))
    tree = unpack(repair(wheel, work), work)
    add_licenses(tree, licenses | gmp_licenses(tree), KC_WHEEL_LICENSE)
    return pack(tree, work)


def source_only_dependencies(wheel: Path, downloads: Path) -> list[Path]:
    """The sdists that pip falls back on when it takes a published wheel wherever one fits."""
    run(sys.executable, "-m", "pip", "download", "--prefer-binary", "--dest", downloads, wheel)
    return sorted(path for path in downloads.iterdir() if path.suffix != ".whl")


def dependency_wheel(sdist: Path, work: Path) -> Path:
    print(f"Building {sdist.name}, which has no published wheel for this Python.", flush=True)
    source = extract(sdist, work)
    licenses = licenses_below(source)
    with DefaultIsolatedEnv() as env:
        wheel = build(source, "wheel", env, work)
    if wheel.name.endswith("-none-any.whl"):
        return wheel
    tree = unpack(repair(wheel, work), work)
    if libraries := bundled_libraries(tree):
        sys.exit(f"{wheel.name} would bundle {libraries[0].name} without its licence")
    # Some Pythons, such as pyenv's, link their own folder into every module's search path.
    for module in tree.rglob("*.so"):
        run("patchelf", "--remove-rpath", module)
    # Compiled code loses the notices of its sources, such as that of the PicoSAT in pyeda.
    add_licenses(tree, licenses)
    return pack(tree, work)


def deliver(wheel: Path, dist: Path) -> None:
    """Replaces earlier wheels of the project for this Python, and keeps those for other Pythons."""
    dist.mkdir(parents=True, exist_ok=True)
    for earlier in dist.glob("*.whl"):
        if _project_and_pythons(earlier) == _project_and_pythons(wheel):
            earlier.unlink()
    print(shutil.copy(wheel, dist))


def _project_and_pythons(wheel: Path) -> tuple[str, set[str]]:
    project, _, _, tags = parse_wheel_filename(wheel.name)
    return project, {f"{tag.interpreter}-{tag.abi}" for tag in tags}


# Licences


def licenses_below(folder: Path) -> Licenses:
    paths = (path for path in folder.rglob("*") if path.is_file() and LICENSE_NAME.match(path.name))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def nanobind_licenses(env: Path) -> Licenses:
    """nanobind and its hash map are linked statically. The texts are those of the release that was used."""
    [info] = env.glob("lib/*/site-packages/nanobind-*.dist-info")
    [text] = licenses_below(info).values()
    header = (info.parent / "nanobind/ext/robin_map/include/tsl/robin_map.h").read_bytes()
    return {"nanobind/LICENSE": text, "robin_map/LICENSE": header[: header.index(b"*/")] + b"*/\n"}


def gmp_licenses(tree: Path) -> Licenses:
    libraries = bundled_libraries(tree)
    if [path.name.partition("-")[0] for path in libraries] != ["libgmp"]:
        sys.exit(f"kc's wheel should bundle libgmp alone, but has {[path.name for path in libraries]}")
    [library] = libraries
    version = ctypes.c_char_p.in_dll(ctypes.CDLL(str(library)), "__gmp_version").value.decode()
    notice = (HERE / "gmp/NOTICE").read_text()
    notice = notice.format(version=version, library=library.relative_to(tree), origin=_gmp_origin(tree))
    texts = {f"gmp/{name}": text for name, text in licenses_below(HERE / "gmp").items()}
    return texts | {"gmp/NOTICE": notice.encode()}


def _gmp_origin(tree: Path) -> str:
    """A distribution may patch GMP, so the notice names its package, if auditwheel has found one."""
    for sbom in tree.glob("*.dist-info/sboms/auditwheel.cdx.json"):
        for component in json.loads(sbom.read_bytes())["components"]:
            if "gmp" in component["name"]:
                return (
                    f"This copy is from the system package {component['purl']}\n"
                    "whose source package has the distribution's patches and build rules.\n"
                    "On Debian and Ubuntu, `apt source gmp` fetches it.\n"
                )
    return ""


def add_licenses(tree: Path, licenses: Licenses, expression: str | None = None) -> None:
    """Stores the texts that the wheel lacks, and lists them in its metadata."""
    [info] = tree.glob("*.dist-info")
    metadata = (info / "METADATA").read_text("utf-8")
    for name, text in sorted(licenses.items()):
        path = info / "licenses" / name
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text)
            metadata = metadata.replace("\nLicense-File: ", f"\nLicense-File: {name}\nLicense-File: ", 1)
    if expression:
        metadata = re.sub(r"(?m)^(License-Expression: ).*", rf"\g<1>{expression}", metadata, count=1)
    (info / "METADATA").write_text(metadata, "utf-8")


# The tools. Each leaves its result in a folder of its own below `work`.


def extract(sdist: Path, work: Path) -> Path:
    shutil.unpack_archive(sdist, work / "source")
    return only_entry(work / "source")


def build(source: Path, kind: str, env: DefaultIsolatedEnv, work: Path) -> Path:
    def runner(command, cwd=None, extra_environ=None):
        run(*command, cwd=cwd, env={**os.environ, **(extra_environ or {})})

    builder = ProjectBuilder.from_isolated_env(env, source, runner)
    env.install(builder.build_system_requires)
    with warnings.catch_warnings(action="ignore"):  # setuptools has pages to say about old packages
        env.install(builder.get_requires_for_build(kind))
        return Path(builder.build(kind, work / kind))


def repair(wheel: Path, work: Path) -> Path:
    """Bundles the libraries that manylinux does not promise, and gives the oldest tag that fits."""
    run("auditwheel", "repair", "--plat", "auto", "--wheel-dir", work / "repaired", wheel)
    return only_entry(work / "repaired")


def unpack(wheel: Path, work: Path) -> Path:
    run("wheel", "unpack", "--dest", work / "unpacked", wheel)
    return only_entry(work / "unpacked")


def pack(tree: Path, work: Path) -> Path:
    (work / "packed").mkdir()
    run("wheel", "pack", "--dest-dir", work / "packed", tree)
    return only_entry(work / "packed")


def bundled_libraries(tree: Path) -> list[Path]:
    return sorted(tree.glob("*.libs/*"))


def only_entry(folder: Path) -> Path:
    [entry] = folder.iterdir()
    return entry


def run(*command: str | Path, **options) -> None:
    """Shows the command's output only if it fails."""
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
    if done.returncode:
        sys.exit(f"{done.stdout.decode(errors='replace')}\nThis failed: {' '.join(map(str, command))}")


if __name__ == "__main__":
    main()
