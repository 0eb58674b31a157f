"""The one form that every reader produces."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from kc.native._core import Graph

if TYPE_CHECKING:
    from kc.logic.weights import Weights

FALSE, TRUE = 0, 1


class Output(NamedTuple):
    """A named edge of the graph. Where `dont_care` holds, the value of `function` does not matter."""

    name: str
    function: int
    dont_care: int = FALSE


class Latch(NamedTuple):
    """A latch that was cut: `state` names the input that it became, and `next_state` the output."""

    state: str
    next_state: str
    initial: int | None = None
    kind: str | None = None  # BLIF's re, fe, ah, al or as
    clock: str | None = None


@dataclass(frozen=True, eq=False)
class Netlist:
    """Named functions of named inputs. Only `name`, `inputs` and `outputs` are public.

    Names are unique among the variables, and among the outputs.
    """

    name: str
    graph: Graph
    variables: tuple[str, ...]  # a name for each input of the graph
    functions: tuple[Output, ...]
    projection: tuple[int, ...] | None = None  # the variables that are not quantified away, ascending
    latches: tuple[Latch, ...] = ()
    weights: "Weights" = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # what the reader did that its user should know

    @cached_property
    def columns(self) -> Mapping[int, int]:
        """For each variable that is not quantified away, its place among `inputs`."""
        kept = range(len(self.variables)) if self.projection is None else self.projection
        return {variable: column for column, variable in enumerate(kept)}

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The names of the inputs, less those that a projection hides."""
        return tuple(self.variables[variable] for variable in self.columns)

    @cached_property
    def outputs(self) -> tuple[str, ...]:
        """The names of the outputs."""
        return tuple(output.name for output in self.functions)

    def __repr__(self) -> str:
        return f"<Netlist {self.name}: {len(self.inputs)} inputs, {len(self.outputs)} outputs>"
