"""A product of sums is a sum of products of the complement, read by De Morgan's law."""

from dataclasses import replace

from kc.errors import InputError
from kc.logic.netlist import Netlist


def complemented(netlist: Netlist) -> Netlist:
    """Each output negated, with the same don't-cares."""
    if len(netlist.inputs) < len(netlist.variables):
        raise InputError("--pos cannot take a projection; compile it to a PLA first, and give that to --pos")
    functions = tuple(output._replace(function=output.function ^ 1) for output in netlist.functions)
    return replace(netlist, functions=functions)
