"""Notes the don't-cares of small covers, so that their Karnaugh maps can show them."""

from dataclasses import replace
from itertools import product

from kc.logic.netlist import FALSE, TRUE, Netlist, Output
from kc.logic.sop import MAP_INPUTS, Sop
from kc.native._core import Graph


def with_dont_cares(cover: Sop, netlist: Netlist, output: Output) -> Sop:
    """Where inputs are projected away, none are noted: a cell then stands for many points."""
    if output.dont_care == FALSE or len(cover.support) > MAP_INPUTS:
        return cover
    cone, variables, roots = netlist.graph.cone([output.function, output.dont_care])
    places = {column: place for place, column in enumerate(cover.support)}
    if not all(netlist.columns.get(variable) in places for variable in variables):
        return cover

    def is_dont_care(point: str) -> bool:
        values = [int(point[places[netlist.columns[variable]]]) for variable in variables]
        return Graph(0).graft(cone, values, roots)[1] == TRUE  # gates of constants fold away

    points = map("".join, product("01", repeat=len(places)))
    return replace(cover, dont_cares=frozenset(filter(is_dont_care, points)))
