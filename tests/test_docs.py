"""The manual's examples run, and print what it says. In a console block, a line `...` matches any lines."""

import doctest
import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

import kc
from kc.cli import main
from kc.cli.arguments import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def matches(expected, shown):
    lines = (r"(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in expected.splitlines())
    return bool(re.fullmatch("".join(lines), shown))


def run_console(block):
    before, *examples = re.split(r"^\$ ", block, flags=re.MULTILINE)
    assert not before, "a console block starts with a command"
    for example in examples:
        command, expected = re.split(r"(?<!\\)\n", example, maxsplit=1)
        done = subprocess.run(
            command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=300
        )
        assert matches(expected.rstrip("\n"), done.stdout), f"$ {command}\n{done.stdout}"


def run_pycon(block, names, page):
    test = doctest.DocTestParser().get_doctest(block, {}, page.name, str(page), 0)
    test.globs, log = names, []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    assert not runner.run(test, out=log.append, clear_globs=False).failed, "".join(log)


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch, circuits, tool):
    if page.name == "compare.md":
        tool("yosys")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")  # the two streams interleave as in a terminal
    Path("circuits").symlink_to(circuits)
    names = {"__name__": "__main__"}
    for language, block in BLOCK.findall(page.read_text()):
        if language == "console":
            run_console(block)
        elif language == "pycon":
            run_pycon(block, names, page)
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)


def test_a_wrong_example_is_caught():
    run_console("$ seq 4\n1\n...\n4\n$ true\n")
    for block in "$ seq 2\n1\n", "$ seq 2\n...\n3\n", "$ echo a >&2\n":
        with pytest.raises(AssertionError):
            run_console(block)
    with pytest.raises(AssertionError):
        run_pycon(">>> 1 + 1\n3\n", {}, PAGES[0])


def prose(page):
    return BLOCK.sub("", page.read_text())


@each_page
def test_relative_links_resolve(page):
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], (
                link
            )


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    flag = re.compile(r"(?<![\w-])--?[a-z][a-z-]*")
    options = re.findall(r"^  (-.*?)(?:  |$)", capsys.readouterr().out, re.MULTILINE)
    manual = prose(ROOT / "docs/cli.md")
    assert f"`kc {command} " in manual
    assert options
    assert not set(flag.findall(" ".join(options))) - set(flag.findall(manual))


def test_every_public_name_is_documented():
    manual = prose(ROOT / "docs/api.md")
    assert [name for name in kc.__all__ if not re.search(rf"`(kc\.)?{name}\b", manual)] == []
