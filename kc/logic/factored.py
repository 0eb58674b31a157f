"""DSOPs in factored form as plain data. `kc.factored` puts the public class on top of these."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from kc.logic.design import Port
from kc.logic.interface import NO_INTERFACE, Interface
from kc.logic.netlist import FALSE, ORDERED, Latch, Naming, Netlist, Output
from kc.logic.sop import TwoLevel
from kc.native._core import Budget, Factored, FormBuilder, Graph, add_form
from kc.words import plural, some

if TYPE_CHECKING:
    from fractions import Fraction

    from kc.logic.weights import Weights

EMPTY, EVERYTHING = 0, 1  # the node of no cube, and that of the cube without literals


def input_edge(index: int) -> int:
    """As in any graph."""
    return 2 * index + 2


def literal_of(variable: int, value: int) -> int:
    """As in any form."""
    return 2 * variable + 1 - value


def substituted(form: Factored, images: Sequence[int], width: int, budget: Budget) -> Factored:
    """A form over `width` inputs. The image of a variable is a constant, or an input that no other has."""
    builder = FormBuilder(width)
    return builder.form(builder.graft(form, images, budget))


def narrowed(form: Factored, kept: Sequence[int], budget: Budget) -> Factored:
    """A form over the variables `kept`, where its function depends on no others."""
    images = [FALSE] * form.width
    for index, variable in enumerate(kept):
        images[variable] = input_edge(index)
    return substituted(form, images, len(kept), budget)


def on_leaving_out(determined: tuple[str, ...]) -> str:
    inputs = plural(len(determined), "input")
    return (
        f"the form leaves out {inputs} that the others determine ({some(determined)}); the count is the same"
    )


@dataclass(frozen=True, eq=False, repr=False)
class Forms(Mapping[str, Factored]):
    """Each output's form over all the inputs, by name and in order, with what its netlist said of them."""

    name: str
    inputs: tuple[str, ...]
    forms: Mapping[str, Factored]
    determined: tuple[str, ...] = ()  # inputs of the source that the others determine, and that are left out
    latches: tuple[Latch, ...] = ()
    naming: Naming = ORDERED
    weights: "Weights" = field(default_factory=dict)
    multipliers: "Mapping[str, Fraction]" = field(default_factory=dict)
    count_type: str = ""
    interface: Interface = NO_INTERFACE

    complete: ClassVar[bool] = True  # unlike a cover, a form is never cut short

    def __getitem__(self, output: str) -> Factored:
        return self.forms[output]

    def __iter__(self) -> Iterator[str]:
        return iter(self.forms)

    def __len__(self) -> int:
        return len(self.forms)

    def as_netlist(self, budget: Budget, are_trusted: bool = True) -> Netlist:
        """The same functions as gates. Trusted forms come along, and spare the search for new ones."""
        graph = Graph(len(self.inputs))
        leaves = list(map(graph.input, range(graph.inputs)))
        edges = {name: add_form(graph, form, leaves, budget) for name, form in self.items()}
        return Netlist(
            self.name,
            graph,
            self.inputs,
            tuple(map(Output, edges, edges.values())),
            weights=self.weights,
            naming=self.naming,
            multipliers=self.multipliers,
            count_type=self.count_type,
            forms={(graph, edges[name]): form for name, form in self.items() if are_trusted},
            determined=self.determined,
        )


Compiled = TwoLevel | Forms  # what a writer of netlists takes


def ports_in(logic: Compiled) -> list[Port]:
    """Those of its module. Latches and the enables of tri-states are inside."""
    states = {latch.state for latch in logic.latches}
    inner = {*(latch.next_state for latch in logic.latches), *logic.interface.enables.values()}
    inputs = [name for name in logic.inputs if name not in states]
    return logic.interface.ports(inputs, [name for name in logic if name not in inner])
