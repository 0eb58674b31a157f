"""The one form that every reader produces."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from kc.logic.design import NO_DESIGN, Design
from kc.native._core import Cubes, Factored, Graph

if TYPE_CHECKING:
    from fractions import Fraction

FALSE, TRUE = 0, 1


class Output(NamedTuple):
    """A named edge of the graph. Where `dont_care` holds, the value of `function` does not matter."""

    name: str
    function: int
    dont_care: int = FALSE

    def bounds(self, graph: Graph) -> tuple[int, int]:
        """The edges for where it must be 1, and for where it may be."""
        return graph.conjoin(self.function, self.dont_care ^ 1), graph.disjoin(self.function, self.dont_care)

    def negated(self, is_negated: bool = True) -> "Output":
        """Its complement, with the same don't-cares."""
        return self._replace(function=self.function ^ is_negated)


class GivenCover(NamedTuple):
    """The cubes that a source lists for an output. They may overlap."""

    cubes: Cubes
    columns: Sequence[int]  # for each of their variables, the input that it is
    is_esop: bool = False  # they are XORed, and so are a cover only if they are disjoint


class Drive(NamedTuple):
    """The edges for where an output is neither 0 nor 1. Its function does not count there."""

    unknown: int = FALSE  # it is x
    floats: int = FALSE  # it is z
    pull: str = ""  # tri0 or tri1, for an inout that is pulled while it floats


class Latch(NamedTuple):
    """A latch that was cut: `state` names the input that it became, and `next_state` the output."""

    state: str
    next_state: str
    initial: int | None = None
    kind: str | None = None  # BLIF's re, fe, ah, al or as
    clock: str | None = None


class Control(NamedTuple):
    """What decides when a latch changes, as its file states it. The numbers are edges of the graph."""

    kind: str | None = None
    clock: int | None = None  # None also for a clock that is no input and comes from none
    # The asynchronous sets, resets and loads: when each acts, and the value that it forces. The last wins.
    overrides: tuple[tuple[int, int], ...] = ()


class Naming(NamedTuple):
    """What identifies the inputs, besides their names."""

    ordered: bool = True  # false for a formula, whose inputs have an order only by accident
    aliases: tuple[tuple[str, str], ...] = ()  # a variable, and the name that a DIMACS comment gives it

    def by_alias(self) -> dict[str, str]:
        return {alias: variable for variable, alias in self.aliases}

    def among(self, variables: Container[str]) -> "Naming":
        return self._replace(aliases=tuple(pair for pair in self.aliases if pair[0] in variables))


ORDERED, UNORDERED = Naming(), Naming(ordered=False)


@dataclass(frozen=True, eq=False)
class Netlist:
    """Named functions of named inputs. Only `name`, `inputs`, `outputs` and `notes` are public.

    Names are unique among the variables, and among the outputs.
    """

    name: str
    graph: Graph
    variables: tuple[str, ...]  # a name for each input of the graph
    functions: tuple[Output, ...]
    projection: tuple[int, ...] | None = None  # the variables that are not quantified away, ascending
    latches: tuple[Latch, ...] = ()
    weights: "Mapping[str, tuple[Fraction, Fraction]]" = field(default_factory=dict)  # of 0, and of 1
    notes: tuple[str, ...] = ()  # what kc guessed, ignored or assumed in making this
    controls: tuple[Control, ...] = ()  # for each latch; none where the format cannot state them
    wires: Mapping[str, int] = field(default_factory=dict)  # a machine's named signals, to match latches by
    naming: Naming = ORDERED
    multipliers: "Mapping[str, Fraction]" = field(default_factory=dict)  # of counts, by output
    count_type: str = ""  # mc, wmc, pmc or pwmc, where a DIMACS file asks for one
    design: "Design[Netlist]" = NO_DESIGN  # that it was read from
    drives: Mapping[str, Drive] = field(default_factory=dict)  # by output, if it was read for comparing
    # A factored form over all the variables, for an edge that was read as one. The key names the graph too,
    # so that a netlist which is made from this one cannot inherit a wrong form.
    forms: Mapping[tuple[Graph, int], Factored] = field(default_factory=dict)
    determined: tuple[str, ...] = ()  # the inputs that were left out when those forms were made
    covers: Mapping[tuple[Graph, Output], GivenCover] = field(default_factory=dict)  # keyed likewise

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

    def form_of(self, output: Output) -> Factored | None:
        return self.forms.get((self.graph, output.function)) if output.dont_care == FALSE else None

    def grafted(self, graph: Graph, images: Sequence[int]) -> list[Output]:
        """The outputs, copied into `graph` with an edge standing for each variable."""
        roots = [edge for output in self.functions for edge in (output.function, output.dont_care)]
        edges = graph.graft(self.graph, images, roots)
        return list(map(Output, self.outputs, edges[::2], edges[1::2]))

    def with_covers(self, covers: Iterable[GivenCover], of_complement: bool = False) -> "Netlist":
        """With a cover for each output, or for its complement."""
        outputs = (output._replace(function=output.function ^ of_complement) for output in self.functions)
        added = {(self.graph, output): cover for output, cover in zip(outputs, covers, strict=True)}
        return replace(self, covers={**self.covers, **added})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state if "design" in state else _upgraded(state))

    def __repr__(self) -> str:
        return f"<Netlist {self.name}: {len(self.inputs)} inputs, {len(self.outputs)} outputs>"


def _upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """From a pickle of kc 0.1, whose netlist held what a design does now."""
    facts = {name: state.pop(name) for name in ("tops", "parameters", "has_undefined") if name in state}
    state.pop("read_row_by_row", None)
    design = NO_DESIGN._replace(**facts)
    read_top, read_undefined = state.pop("read_top", None), state.pop("read_undefined", None)
    if reader := read_top or read_undefined:
        source, format, *_ = reader.args
        hints = source.hints._replace(dont_care_x=False) if read_undefined else source.hints
        design = design._replace(hints=hints, source=partial(reader.func, source, format))
    return vars(Netlist("", state["graph"], (), (), design=design)) | state
