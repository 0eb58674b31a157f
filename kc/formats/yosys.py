"""What kc asks of Yosys, and making sense of what it says."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from kc.errors import InputError
from kc.formats import launcher, parameters, tristate
from kc.formats.launcher import DESIGN, Run
from kc.formats.source import Source
from kc.words import plural

MOST_WARNINGS = 5  # a generated design can draw thousands
_HOT_COMMENT = r"Encountered `(\w+)' comment!"  # a lecture on style follows

# The commands decide how gates are numbered, and a checkpoint opens only for the same numbering.
# A command behind {logged} tells the log what it does.
_SYNTHESIS = (
    "{logged} read_verilog -noblackbox {flags} {design}; {elaborate} proc; flatten; "
    "{logged} select -count t:$assert t:$assume t:$cover t:$live t:$fair t:$check; "
    "{logged} select -count t:$print; delete t:$print; "
    "chformal -remove; memory -nordff; {merge} {powers} techmap; splitnets -ports; opt_clean; "
    # A latch with an asynchronous control stays a cell, and so must carry its initial value itself.
    "attrmvcp -copy -attr init; write_blif -attr -param"
)
# A large `case` repeats its comparisons thousands of times. Merging them renumbers the gates, so it is done
# only for the reading with don't-cares, which no older checkpoint has.
_MERGE = "opt_merge -keepdc t:$eq t:$logic_not t:$reduce_or; opt_clean;"
# Once the wrapper is gone, the module that it has set the parameters of is the only root.
_UNWRAP = (
    f"read_verilog {{wrapper}}; hierarchy -check -top {parameters.WRAPPER}; "
    f"delete {parameters.WRAPPER}; hierarchy -auto-top;"
)
_PREPROCESSING = "{logged} read_verilog -ppdump -defer {flags} {design}"

# Yosys has no gates for `**`. These square and multiply. Of a negative power only 1 and -1 leave anything,
# and 0 leaves x.
_POWER = r"""
(* techmap_celltype = "$pow" *)
module power(A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] one = 1, base = {{Y_WIDTH{A_SIGNED && A[A_WIDTH-1]}}, A};
  genvar k;
  for (k = 0; k < B_WIDTH; k = k + 1) begin : stage
    wire [Y_WIDTH-1:0] square, product;
    if (k == 0) assign square = base, product = B[0] ? base : one;
    else assign square = stage[k-1].square * stage[k-1].square,
                product = B[k] ? stage[k-1].product * square : stage[k-1].product;
  end
  wire is_unit = A_SIGNED && &A || A == 1;
  wire [Y_WIDTH-1:0] reciprocal = is_unit ? (B[0] ? base : one) : A ? 0 : {Y_WIDTH{1'bx}};
  assign Y = B_SIGNED && B[B_WIDTH-1] ? reciprocal : stage[B_WIDTH-1].product;
endmodule
"""


class Project(NamedTuple):
    """How to read a design, besides its text."""

    is_system_verilog: bool = False
    include_folders: tuple[str, ...] = ()  # as seen from the folder of the source


def synthesize(
    source: Source,
    project: Project,
    design: str,
    top: str | None,
    code: str = "",
    settings: Sequence[parameters.Setting] = (),
) -> tuple[bytes, list[str]]:
    """The module `top`, or the only one, as flat BLIF, with notes on what Yosys assumed or dropped.

    `code` is that of the modules which the top uses, with macros expanded.
    """
    # The backslash makes one plain word of any name, which holds no blank.
    elaborate = "hierarchy -check -auto-top;" if top is None else f"hierarchy -check -top \\{top};"
    files = {}
    if top and settings:
        elaborate, files["wrapper"] = _UNWRAP, parameters.wrapper(top, settings)
    script = _SYNTHESIS.replace("{merge}", _MERGE if source.hints.dont_care_x else "")
    script = script.replace("{elaborate}", elaborate)
    run = _run(source, project, design, script.replace("{powers}", ""), files)
    if b"\n.subckt $pow " in run.result:  # only now, since reading the map renumbers all gates
        script = script.replace("{powers}", "techmap -map {power} t:$pow; opt_expr -keepdc; opt_clean;")
        run = _run(source, project, design, script, files | {"power": _POWER})
    if run.status:
        raise _failure(source, run)
    result, notes = run.result, _warnings(source, run.complaints) + _assumptions(run.log)
    if tristate.has_z(code, is_warned_of="tri-state" in run.complaints):
        text, on_floating = tristate.resolved(result.decode(errors="replace"))
        return text.encode(), notes + on_floating
    return result, notes


def preprocess(source: Source, project: Project, design: str) -> str:
    """The design with its macros expanded. `file_push and `file_pop stand around each file's text."""
    run = _run(source, project, design, _PREPROCESSING, {})
    dump = re.search(r"^-- Verilog code after preprocessor --$(.*)-- END OF DUMP --$", run.log, re.M | re.S)
    if not dump:  # a syntax error comes after the dump, and may lie in a module that nothing needs
        raise _failure(source, run)
    return dump[1]


def _run(source: Source, project: Project, design: str, script: str, files: dict[str, str]) -> Run:
    flags = ["-sv"] * project.is_system_verilog + [f"-I{folder}" for folder in project.include_folders]
    script = script.replace("{logged}", "tee -a {log}").replace("{flags}", " ".join(flags))
    return launcher.run(source, script, design, files)


def _failure(source: Source, run: Run) -> InputError:
    if not (found := re.search(r"^(?:(.*):(\d+): )?ERROR: (.*)", run.complaints, re.MULTILINE)):
        return source.error(f"Yosys ended with status {run.status}")
    file, line, cause = found.groups()
    if missing := re.match(r"Module `\\?(\S+)' referenced in module `\\?(\S+)'.* not part of", cause):
        advice = "include its source, or give the --library that has it"
        return source.error(f"module {missing[1]}, which {missing[2]} uses, is unknown; {advice}")
    place = replace(source, file=_path(source, file or DESIGN))
    return place.error(f"Yosys: {cause.replace(DESIGN, source.file)}", int(line or 0) or None)


def _path(source: Source, file: str) -> str:
    """The user's name for a file that Yosys names."""
    return source.file if file == DESIGN else os.path.join(os.path.dirname(source.file), file)


def _warnings(source: Source, complaints: str) -> list[str]:
    found = re.findall(r"^(?:(.*)(:\d+: ))?Warning: (.*)", complaints, re.MULTILINE)
    told = (
        f"Yosys warns: {file and _path(source, file)}{line}{text}"
        for file, line, text in found
        if not re.match(_HOT_COMMENT, text)
    )
    warnings = list(dict.fromkeys(told))
    notes = [warning.replace(DESIGN, source.file) for warning in warnings[:MOST_WARNINGS]]
    if more := warnings[MOST_WARNINGS:]:
        notes.append(f"Yosys gives {plural(len(more), 'more warning')}")
    if comments := dict.fromkeys(re.findall(_HOT_COMMENT, complaints)):
        notes.append(f"comments for synthesis are obeyed: {', '.join(comments)}")
    return notes


def _assumptions(log: str) -> list[str]:
    """Where synthesis departs from simulation without a warning."""
    notes = []
    if "Assuming pure combinatorial block" in log:
        notes.append("a list of signals after `always @` is read as @*, whether or not it is complete")
    counts = re.findall(r"^(\d+) objects\.$", log, re.MULTILINE)[-2:]
    for things, count in zip(
        ("assertions and assumptions", "calls of $display and $write"), counts, strict=False
    ):
        if int(count):
            notes.append(f"{things} are dropped; the design has {count}")
    return notes
