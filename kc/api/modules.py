"""Covers as a Verilog module that takes the place of its source, tri-states included."""

import re
from dataclasses import replace
from typing import NamedTuple

from kc.compilation.run import Compilation
from kc.formats.common.names import unique
from kc.logic.design import TriState
from kc.logic.interface import Interface
from kc.logic.netlist import FALSE, Netlist, Output
from kc.logic.options import Options
from kc.logic.sop import TwoLevel
from kc.native._core import Budget, Graph
from kc.runtime import limits
from kc.runtime.workers import Workers


class Module(NamedTuple):
    """What a file holds besides the covers of the outputs.

    An output's cover is 0 where it floats, and an inout's includes what the outside drives. So each needs
    a cover for its enable, and an inout another for the value that the module drives.
    """

    interface: Interface
    drivers: Netlist | None = None
    covers: TwoLevel | None = None  # of those

    def around(self, outputs: TwoLevel) -> TwoLevel:
        """What is written. The next states stay last."""
        next_states = {latch.next_state for latch in outputs.latches}
        covers = {name: cover for name, cover in outputs.items() if name not in next_states}
        covers |= self.covers or {}
        covers |= {name: cover for name, cover in outputs.items() if name in next_states}
        return replace(outputs, covers=covers, interface=self.interface)

    def prove_drivers(self, written: TwoLevel, outputs: TwoLevel, budget: Budget) -> TwoLevel:
        """Returns the other covers that were `written`, with those of `outputs` for the inouts."""
        from kc.verification.covers import verify

        if self.drivers is None:
            return written
        own = set(self.drivers.outputs)
        verify(self.drivers, replace(written, covers={name: written[name] for name in own}), budget)
        return replace(
            written, covers={name: (outputs if name in own else written)[name] for name in outputs}
        )


def module_of(
    interface: Interface, inputs: tuple[str, ...], outputs: tuple[str, ...], method: Options, workers: Workers
) -> Module:
    """Compiles the drivers as the outputs were, but in their true polarity."""
    tri_states = [one for one in interface.tri_states if one.name in outputs]
    if not tri_states:
        return Module(interface)
    firsts = {one.enable: one for one in reversed(tri_states)}  # the bits of a bus share theirs
    wanted = [re.sub(r"\[.*", "", one.name) + "_enable" for one in reversed(firsts.values())]
    names = dict(zip(reversed(firsts), unique(wanted, [*inputs, *outputs]), strict=True))
    graph = Graph(len(inputs))
    functions = [_own_value(one, inputs, graph) for one in tri_states if one.is_inout]
    edges = graph.graft(tri_states[0].graph, list(map(graph.input, range(len(inputs)))), list(names))
    functions += map(Output, names.values(), edges)
    drivers = Netlist("drivers", graph, inputs, tuple(functions))
    ceiling = limits.ceiling_in_memory(len(inputs) + len(functions), workers.budget)
    covers = Compilation(drivers, replace(method, phase=None), workers, None, ceiling).collect()
    enables = {one.name: names[one.enable] for one in tri_states}
    return Module(interface._replace(enables=enables), drivers, covers)


def _own_value(inout: TriState, inputs: tuple[str, ...], graph: Graph) -> Output:
    """It must not read the inout itself, or an x there would keep itself up in a simulator."""
    cone, support, roots = inout.graph.cone([inout.value, inout.enable, inout.dont_care])
    images = [FALSE if inputs[column] == inout.name else graph.input(column) for column in support]
    value, enable, dont_care = graph.graft(cone, images, roots)
    return Output(inout.name, value, graph.disjoin(dont_care, enable ^ 1))
