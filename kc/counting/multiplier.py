"""The factor that a preprocessor took out of a count, put back.

It is applied last, so engines, checkpoints and the second count of `--verify` all see the file as it is.
"""

from dataclasses import replace

from kc.counting.run import Count
from kc.logic.netlist import Netlist


def multiplied(netlist: Netlist, counts: list[Count]) -> list[Count]:
    """A factor that is not whole came from weights, so it scales the weight and leaves the models alone."""

    def scaled(output: str, count: Count) -> Count:
        if (factor := netlist.multipliers.get(output)) is None:
            return count
        whole = factor.numerator if factor.denominator == 1 else 1
        weight = None if count.weight is None else count.weight * factor
        return replace(count, at_least=count.at_least * whole, at_most=count.at_most * whole, weight=weight)

    return list(map(scaled, netlist.outputs, counts))
