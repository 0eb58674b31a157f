"""Running Yosys, and making sense of what it says.

The design arrives on standard input, and all files are nameless, so no way of ending leaves one behind.
"""

import os
import re
import shutil
import subprocess
from contextlib import suppress
from dataclasses import replace
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from kc.errors import InputError
from kc.formats import tristate
from kc.formats.source import Source, os_error, suffix_of
from kc.words import plural

POLL_SECONDS = 0.05
MOST_WARNINGS = 5  # a generated design can draw thousands

# The commands decide how gates are numbered, and a checkpoint opens only for the same numbering.
# A command behind {logged} tells the log what it does.
_SYNTHESIS = (
    "{logged} read_verilog -noblackbox {dialect} /dev/stdin; hierarchy -check {top}; proc; flatten; "
    "{logged} select -count t:$assert t:$assume t:$cover t:$live t:$fair t:$check; "
    "chformal -remove; memory -nordff; {merge} techmap; splitnets -ports; opt_clean; "
    # A latch with an asynchronous control stays a cell, and so must carry its initial value itself.
    "attrmvcp -copy -attr init; write_blif -attr -param"
)
# A large `case` repeats its comparisons thousands of times. Merging them renumbers the gates, so it is done
# only for the reading with don't-cares, which no older checkpoint has.
_MERGE = "opt_merge -keepdc t:$eq t:$logic_not t:$reduce_or; opt_clean;"
_PREPROCESSING = "{logged} read_verilog -ppdump -defer {dialect} /dev/stdin"


class _Run(NamedTuple):
    status: int
    result: bytes
    complaints: str  # errors and warnings
    log: str


def synthesize(source: Source, design: str, top: str | None, code: str = "") -> tuple[bytes, list[str]]:
    """The module `top`, or the only one, as flat BLIF, with notes on what Yosys assumed or dropped.

    `code` is that of the modules which the top uses, with macros expanded.
    """
    script = _SYNTHESIS.replace("{merge}", _MERGE if source.hints.dont_care_x else "")
    # The backslash makes one plain word of any name, which holds no blank.
    run = _run(source, design, script, top="-auto-top" if top is None else f"-top \\{top}")
    if run.status:
        raise _failure(source, run)
    result, notes = run.result, _warnings(source, run.complaints) + _assumptions(run.log)
    if tristate.has_z(code, is_warned_of="tri-state" in run.complaints):
        text, on_floating = tristate.resolved(result.decode(errors="replace"))
        return text.encode(), notes + on_floating
    return result, notes


def preprocess(source: Source, design: str) -> str:
    """The design with its macros expanded. `file_push and `file_pop stand around each file's text."""
    run = _run(source, design, _PREPROCESSING)
    dump = re.search(r"^-- Verilog code after preprocessor --$(.*)-- END OF DUMP --$", run.log, re.M | re.S)
    if not dump:  # a syntax error comes after the dump, and may lie in a module that nothing needs
        raise _failure(source, run)
    return dump[1]


def _run(source: Source, design: str, script: str, top: str = "") -> _Run:
    if not (yosys := shutil.which("yosys")):
        raise source.error("reading Verilog needs Yosys: `apt install yosys` or `brew install yosys`")
    dialect = "-sv" if suffix_of(source.file) == ".sv" else ""
    folder = os.path.dirname(source.file)  # where `include looks
    try:
        with TemporaryFile() as text, TemporaryFile() as out, TemporaryFile() as err, TemporaryFile() as log:
            text.write(design.encode() + b"\n")
            text.seek(0)
            script = script.format(logged=f"tee -q -a /dev/fd/{log.fileno()}", dialect=dialect, top=top)
            child = subprocess.Popen(
                [os.path.abspath(yosys), "-q", "-p", script],
                stdin=text,
                stdout=out,
                stderr=err,
                pass_fds=[log.fileno()],
                cwd=folder if os.path.isdir(folder) else None,
            )
            status = _wait(child, source)
            complaints, logged = (_contents(file).decode(errors="replace") for file in (err, log))
            return _Run(status, _contents(out), complaints, logged)
    except OSError as error:
        raise source.error(f"cannot run Yosys: {os_error(error, source.file).cause}") from None


def _wait(child: subprocess.Popen[bytes], source: Source) -> int:
    try:
        while True:
            with suppress(subprocess.TimeoutExpired):
                return child.wait(POLL_SECONDS)
            if source.budget:
                source.budget.check(child.pid)
    finally:
        child.kill()
        child.wait()


def _contents(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read()


def _failure(source: Source, run: _Run) -> InputError:
    if not (found := re.search(r"^(?:(.*):(\d+): )?ERROR: (.*)", run.complaints, re.MULTILINE)):
        return source.error(f"Yosys ended with status {run.status}")
    file, line, cause = found.groups()
    if missing := re.match(r"Module `\\?(\S+)' referenced in module `\\?(\S+)'.* not part of", cause):
        advice = "include its source, or give the --library that has it"
        return source.error(f"module {missing[1]}, which {missing[2]} uses, is unknown; {advice}")
    if file and file != "/dev/stdin":
        source = replace(source, file=os.path.join(os.path.dirname(source.file), file))
    return source.error(f"Yosys: {cause.replace('/dev/stdin', source.file)}", int(line or 0) or None)


def _warnings(source: Source, complaints: str) -> list[str]:
    found = re.findall(r"^(.*:\d+: |)Warning: (.*)", complaints, re.MULTILINE)
    warnings = list(dict.fromkeys(f"Yosys warns: {place}{text}" for place, text in found))
    notes = [warning.replace("/dev/stdin", source.file) for warning in warnings[:MOST_WARNINGS]]
    if more := warnings[MOST_WARNINGS:]:
        notes.append(f"Yosys gives {plural(len(more), 'more warning')}")
    return notes


def _assumptions(log: str) -> list[str]:
    """Where synthesis departs from simulation without a warning."""
    notes = []
    if "Assuming pure combinatorial block" in log:
        notes.append("a list of signals after `always @` is read as @*, whether or not it is complete")
    if properties := re.search(r"^([1-9]\d*) objects\.$", log, re.MULTILINE):
        notes.append(f"assertions and assumptions are dropped; the design has {properties[1]}")
    return notes
