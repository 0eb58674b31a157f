"""The scripts that kc runs on Yosys, and the parsing of its errors and warnings.

Yosys only parses and elaborates. Each of its later passes may choose a value for an x, or take a z for one.
"""

import os
import re
import signal
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from kc.errors import InputError
from kc.formats.source import Source
from kc.formats.verilog import launcher, outline, parameters, rtlil, versions
from kc.formats.verilog.launcher import DESIGN, Run
from kc.words import plural

MOST_WARNINGS = 5  # a generated design can draw thousands
_PRAGMA_WARNING = r"Encountered `(\w+)' comment!"  # advice on style follows
_TOO_OLD = "this version of Yosys cannot {}; use a current one"
_TRI_STATE_WARNING = "Yosys has only limited support for tri-state logic"

# A command behind {logged} tells the log what it does.
_READING = "{logged} read_verilog -noblackbox {flags} {design};"
_PREPROCESSING = "{logged} read_verilog -ppdump -defer {flags} {design}"
_LOWERING = "read_rtlil {design}; techmap; opt_clean -purge"
# Once the wrapper is gone, the module that it has set the parameters of is the only root.
_UNWRAP = (
    f"read_verilog {{wrapper}}; hierarchy -check -top {parameters.WRAPPER}; "
    f"delete {parameters.WRAPPER}; hierarchy -auto-top;"
)
_UNKNOWN_MODULE = re.compile(r"ERROR: ?Module `\\?(\S+)' referenced in module `\\?(\S+)'.* not part of")
_numbering_programs: set[tuple[str, ...]] = set()  # so that only the first run of each is repeated


class MulShape(NamedTuple):
    """Of a product: the widths of its factors and its own, and whether it is signed."""

    a: int
    b: int
    y: int
    is_signed: bool


class Project(NamedTuple):
    """How to read a design, besides its text."""

    is_system_verilog: bool = False
    include_folders: tuple[str, ...] = ()  # as seen from the folder of the source
    is_preprocessed: bool = False


class Job(NamedTuple):
    """A text to elaborate, for the module `top` or else for the only one."""

    source: Source
    project: Project
    text: str
    top: str | None = None
    settings: tuple[parameters.Setting, ...] = ()
    expanded: str = ""  # the text with its macros expanded, in which to find the place of a fault


def modules_of(job: Job) -> tuple[dict[str, rtlil.Module], list[str]]:
    """The top and the modules that it uses, with notes on what Yosys assumed."""
    modules, notes = _modules_of(job)
    if cell := versions.misconnected_array(modules.values()):
        with suppress(InputError):
            modules, notes = _modules_of(job._replace(text=versions.with_selects_in_braces(job.text)))
        if versions.misconnected_array(modules.values()):
            raise error_at(job.source, _TOO_OLD.format("connect this array of instances"), cell.attributes)
    return modules, notes


def _modules_of(job: Job) -> tuple[dict[str, rtlil.Module], list[str]]:
    def parsed(job: Job) -> Run:
        files = {"probe": versions.PROBE}
        return _as_rtlil(source, lambda writing: elaborate(job, f"read_verilog {{probe}}; {writing}", files))

    source = job.source
    run = parsed(job)
    text = run.result.decode(errors="replace")
    if not versions.keeps_z(text) and (zeroed := versions.with_0_for_z(job.text)) != job.text:
        other = parsed(job._replace(text=zeroed)).result.decode(errors="replace")
        if (restored := versions.with_z_restored(text, other)) is None:
            raise source.error(_TOO_OLD.format("tell the design's z from x"))
        text = restored
    return rtlil.modules_in(text), notes_on(source, run)


def _as_rtlil(source: Source, run_with: Callable[[str], Run]) -> Run:
    """Runs a script that ends with the given command, which writes RTLIL with its names in full.

    From 0.71 on, Yosys numbers the names unless it gets a flag that earlier ones refuse.
    """
    program = tuple(launcher.command_for(source))
    if program not in _numbering_programs:
        run = run_with("write_rtlil")
        if not versions.numbers_names(run.result):
            return run
        _numbering_programs.add(program)
    return run_with("write_rtlil -readable")


def elaborate(job: Job, commands: str, files: Mapping[str, str] | None = None) -> Run:
    """Then run the commands, in which each key of `files` in braces stands for a path."""
    # The backslash makes one plain word of any name, which holds no blank.
    hierarchy = "hierarchy -check -auto-top;" if job.top is None else f"hierarchy -check -top \\{job.top};"
    files = dict(files or {})
    if job.top and job.settings:
        hierarchy, files["wrapper"] = _UNWRAP, parameters.wrapper(job.top, job.settings)
    run = _run(job, f"{_READING} {hierarchy} {commands}", files)
    if run.status:
        raise _unknown_module(job, run) or _failure(job.source, run)
    return run


def preprocess(job: Job) -> str:
    """The design with its macros expanded. `file_push and `file_pop stand around each file's text."""
    run = _run(job, _PREPROCESSING, {})
    dump = re.search(r"^-- Verilog code after preprocessor --\n(.*)-- END OF DUMP --$", run.log, re.M | re.S)
    if not dump:  # a syntax error comes after the dump, and may lie in a module that nothing needs
        raise _failure(job.source, run)
    return dump[1]


def multipliers(source: Source, shapes: Iterable[MulShape]) -> dict[MulShape, rtlil.Module]:
    """Yosys's own gates for these products. Only shared structure makes a wide one provable."""
    names = {f"\\product{k}": shape for k, shape in enumerate(shapes)}
    lines: list[str] = []
    for name, (a, b, y, is_signed) in names.items():
        lines += f"module {name}", f"wire width {a} input 1 $a", f"wire width {b} input 2 $b"
        lines += f"wire width {y} output 3 $y", "cell $mul $product"
        lines += (f"parameter \\{pin}_SIGNED {int(is_signed)}" for pin in "AB")
        for pin, width in zip("ABY", (a, b, y), strict=True):
            lines += f"parameter \\{pin}_WIDTH {width}", f"connect \\{pin} ${pin.lower()}"
        lines += "end", "end"
    design = "\n".join(lines)
    run = _as_rtlil(source, lambda writing: launcher.run(source, f"{_LOWERING}; {writing}", design, {}))
    if run.status:
        raise _failure(source, run)
    return {names[name]: module for name, module in rtlil.modules_in(run.result.decode()).items()}


def error_at(source: Source, cause: str, place: rtlil.Attributes) -> InputError:
    if not (found := re.match(r"(.*?):(\d+)\.\d", rtlil.unquoted(place.get("src", '""')))):
        return source.error(cause)
    return replace(source, file=_path(source, found[1])).error(cause, int(found[2]) or None)


def error_in_text(job: Job, cause: str, offset: int) -> InputError:
    """At an offset of the expanded text."""
    file, line = outline.place_of(job.expanded, offset)
    return replace(job.source, file=_path(job.source, file or DESIGN)).error(cause, line)


def notes_on(source: Source, run: Run) -> list[str]:
    found = re.findall(r"^(?:(.*)(:\d+: ))?Warning: ?(.*)", run.complaints, re.MULTILINE)
    told = (
        f"Yosys warns: {file and _path(source, file)}{line}{text}"
        for file, line, text in found
        if not re.match(f"{_PRAGMA_WARNING}|{_TRI_STATE_WARNING}", text)
    )
    warnings = list(dict.fromkeys(told))
    notes = [warning.replace(DESIGN, source.file) for warning in warnings[:MOST_WARNINGS]]
    if more := warnings[MOST_WARNINGS:]:
        notes.append(f"Yosys gives {plural(len(more), 'more warning')}")
    if comments := dict.fromkeys(re.findall(_PRAGMA_WARNING, run.complaints)):
        notes.append(f"comments for synthesis are obeyed: {', '.join(comments)}")
    if "Assuming pure combinatorial block" in run.log:
        notes.append("a list of signals after `always @` is read as @*, whether or not it is complete")
    return notes


def _run(job: Job, script: str, files: dict[str, str]) -> Run:
    project = job.project
    flags = ["-sv"] * project.is_system_verilog + ["-nopp"] * project.is_preprocessed
    flags += (f"-I{folder}" for folder in project.include_folders)
    script = script.replace("{logged}", "tee -a {log}").replace("{flags}", " ".join(flags))
    return launcher.run(job.source, script, job.text, files)


def _unknown_module(job: Job, run: Run) -> InputError | None:
    if not (found := _UNKNOWN_MODULE.search(run.complaints)):
        return None
    name, user = found.groups()
    advice = "include its source, or give the --library that has it"
    cause = f"module {name}, which {user} uses, is unknown; {advice}"
    offset = outline.instance_of(job.expanded, name)
    return job.source.error(cause) if offset is None else error_in_text(job, cause, offset)


def _failure(source: Source, run: Run) -> InputError:
    if not (found := re.search(r"^(?:(.*):(\d+): )?ERROR: ?(.*)", run.complaints, re.MULTILINE)):
        if run.status < 0:
            return source.error(f"Yosys failed on this design: {signal.strsignal(-run.status)}")
        return source.error(f"Yosys ended with status {run.status}")
    file, line, cause = found.groups()
    place = replace(source, file=_path(source, file or DESIGN))
    return place.error(f"Yosys: {cause.replace(DESIGN, source.file)}", int(line or 0) or None)


def _path(source: Source, file: str) -> str:
    """The user's name for a file that Yosys names."""
    return source.file if file == DESIGN else os.path.join(os.path.dirname(source.file), file)
