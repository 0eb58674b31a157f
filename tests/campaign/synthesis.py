"""Netlists of a design, from Yosys."""

import os
import re

from campaign.programs import Unending, run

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
DRIVEN_INPUT = r"(assign |\.Y\()in\d+"


def netlist(source, suffix, recipe, folder):
    """None where Yosys writes no design.

    It may drive an input when it loses the z of a shared bus, and a slip may leave a loop without an end.
    """
    (folder / f"source{suffix}").write_text(source)
    reading = f"read_verilog -noblackbox {'-sv' * (suffix == '.sv')} source{suffix}"
    script = f"{reading}; {PREPARATION}; {recipe}; opt_clean; write_verilog -noattr netlist.v"
    try:
        run(os.environ.get("KC_YOSYS") or "yosys", "-q", "-p", script, folder=folder)
    except Unending:
        return None
    text = (folder / "netlist.v").read_text()
    return None if re.search(DRIVEN_INPUT, text) else text
