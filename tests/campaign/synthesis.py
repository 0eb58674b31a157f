"""Netlists of a design, from Yosys."""

import os

from campaign.programs import run

# Without `tribuf`, synthesis takes a z for a don't-care.
PREPARATION = "hierarchy -top top; proc; tribuf"
RECIPES = [
    "synth -flatten",
    "synth -flatten -nofsm",
    "synth",
    "synth -flatten -noabc",
    "synth -flatten; techmap -map +/simcells.v t:$_TBUF_",
    "synth -flatten -noabc; abc -g NAND",
    "synth -flatten -nofsm -noabc; abc -g AND,OR,XOR,MUX",
    "synth -flatten -noabc; dffunmap; aigmap",
    "synth -flatten -noabc; splitnets; opt_clean -purge; rename -hide w:*",
    "synth -flatten -lut 4",
    "synth -flatten -noabc; abc -dff",
    "flatten; opt; memory; opt",
    "opt -full; wreduce; memory -nomap; opt",
]


def netlist(source, suffix, recipe, folder):
    (folder / f"source{suffix}").write_text(source)
    script = f"{PREPARATION}; {recipe}; opt_clean; write_verilog -noattr netlist.v"
    run(os.environ.get("KC_YOSYS") or "yosys", "-q", "-p", script, f"source{suffix}", folder=folder)
    return (folder / "netlist.v").read_text()
