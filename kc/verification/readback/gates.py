"""The gates in a netlist that kc has written, however many levels they have."""

from kc.formats import aiger
from kc.formats.bench import reader as bench
from kc.formats.blif import reader as blif
from kc.formats.source import Source
from kc.logic.factored import Compiled
from kc.verification.readback import verilog
from kc.verification.readback.products import Gates, Written

_READERS = {"aiger": aiger, "aag": aiger, "blif": blif, "blif-gates": blif, "bench": bench}


def read_gates(source: Source, format: str, logic: Compiled) -> Gates:
    """`logic` is what was written. It tells only where a Verilog module has each port."""
    if format == "verilog":
        return verilog.read(source, logic)
    netlist = _READERS[format].read(source)
    ports = Written(netlist.variables, netlist.outputs, [], netlist.latches)
    return Gates(ports, netlist.graph, [output.function for output in netlist.functions])
