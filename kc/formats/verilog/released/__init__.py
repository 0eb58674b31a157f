"""Verilog as kc 0.1 read it, through Yosys's gates and BLIF.

Its checkpoints know their input by a hash of the graph, so they open only for this very numbering of gates.
Nothing else reads Verilog this way, and nothing here may change.
"""

import re

from kc.formats.blif import reader as blif
from kc.formats.library import Library
from kc.formats.source import Source
from kc.formats.verilog import yosys
from kc.formats.verilog.released import tristate
from kc.logic.netlist import Netlist

_SYNTHESIS = (
    "proc; flatten; delete t:$print; chformal -remove; memory -nordff; {merge} {powers} techmap; "
    "splitnets -ports; opt_clean; attrmvcp -copy -attr init; write_blif -attr -param"
)
_MERGE = "opt_merge -keepdc t:$eq t:$logic_not t:$reduce_or; opt_clean;"
# Yosys would write ? for these in an escaped identifier, and so could merge two names.
_ESCAPES = {ord("<"): "%less%", ord("="): "%equal%", ord(">"): "%greater%"}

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


def read(job: yosys.Job, library: Library, code: str) -> Netlist:
    """`code` is that of the modules which the top uses, with macros expanded."""
    source = job.source
    job = job._replace(text=re.sub(r"\\\S+", lambda escaped: escaped[0].translate(_ESCAPES), job.text))
    script = _SYNTHESIS.replace("{merge}", _MERGE if source.hints.dont_care_x else "")
    run = yosys.elaborate(job, script.replace("{powers}", ""))
    if b"\n.subckt $pow " in run.result:
        script = script.replace("{powers}", "techmap -map {power} t:$pow; opt_expr -keepdc; opt_clean;")
        run = yosys.elaborate(job, script, {"power": _POWER})
    text = run.result.decode(errors="replace")
    if tristate.has_z(code, is_warned_of="tri-state" in run.complaints):
        text = tristate.resolved(text)
    for character, escape in _ESCAPES.items():
        text = text.replace(escape, chr(character))
    return blif.read_first(Source(text.encode(), source.file, hints=source.hints), library)
