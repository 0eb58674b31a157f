"""The AIGER that kc writes: each output is a tree of ORs over trees of ANDs."""

from kc.formats import aiger
from kc.formats.source import Source
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Graph
from kc.verification.readback.products import Product, Written, cover_of

BATCH = 1 << 16  # gates at a time, so that Ctrl-C is prompt


def read(source: Source) -> Written:
    netlist = aiger.read(source)
    covers = [
        cover_of(_products(netlist.graph, output.function, source), source) for output in netlist.functions
    ]
    return Written(netlist.variables, netlist.outputs, covers, netlist.latches)


def _products(whole: Graph, root: int, source: Source) -> list[Product]:
    """The terms of the OR at `root`, each of which must be an AND of inputs."""
    if root in (FALSE, TRUE):
        return [()] if root == TRUE else []
    graph, origin, [root] = whole.cone([root])
    operands = [
        edge
        for start in range(0, len(graph), BATCH)
        for gate in graph.gates(start, start + BATCH)
        for edge in gate
    ]
    first_gate = 2 * graph.inputs + 2

    def factors(edge: int) -> list[int]:
        leaves, pending = [], [edge]
        while pending:
            if (edge := pending.pop()) & 1 or edge < first_gate:
                leaves.append(edge)
            else:
                pending += operands[edge - first_gate : edge - first_gate + 2]
        return leaves

    literals = {edge: 2 * origin[edge // 2 - 1] + 2 + edge % 2 for edge in range(2, first_gate)}
    try:
        return [tuple(map(literals.__getitem__, factors(term ^ 1))) for term in factors(root ^ 1)]
    except KeyError:
        raise source.error("an output is no sum of products") from None
