"""Functions from and to other libraries. A library is imported only if the user's call involves it."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from importlib import import_module
from itertools import islice
from typing import Protocol, runtime_checkable

from kc.errors import InputError
from kc.logic.formula import Formula, netlist_of
from kc.logic.netlist import UNORDERED, GivenCover, Naming, Netlist, Output
from kc.logic.sop import Covers, Sop, TwoLevel
from kc.logic.weights import own_weights_of
from kc.native._core import Graph

# A class that the user may hold an instance of, and the function here that converts it.
_FOREIGN = {
    ("pyeda.boolalg.expr", "Expression"): ("pyeda", "from_expression"),
    ("pyeda.boolalg.table", "TruthTable"): ("pyeda", "from_truth_table"),
    ("pyeda.boolalg.bdd", "BinaryDecisionDiagram"): ("pyeda", "from_bdd"),
    ("dd.cudd", "Function"): ("dd", "from_function"),
    ("dd.autoref", "Function"): ("dd", "from_function"),
    ("pysat.formula", "CNF"): ("pysat", "from_cnf"),
}


@runtime_checkable
class _Convertible(Protocol):
    """A class of kc's own that lies above this layer."""

    def _as_netlist(self) -> Netlist: ...


def to_netlist(source: object) -> Netlist:
    """Any function that kc accepts, or a mapping of output names to such. A lone function is called f."""
    if isinstance(source, Netlist):
        return source
    if isinstance(source, Formula):
        return netlist_of(source)
    if isinstance(source, Sop):
        return _from_dsop(TwoLevel("cover", source.inputs, {"f": source}))
    if isinstance(source, Covers):
        return _from_dsop(source)
    if isinstance(source, _Convertible):
        return source._as_netlist()
    if isinstance(source, Mapping):
        return _merge({name: _single(name, function) for name, function in source.items()})
    for (library, kind), (module, function) in _FOREIGN.items():
        if isinstance(source, getattr(sys.modules.get(library), kind, ())):
            netlist: Netlist = getattr(import_module(f"kc.interop.{module}"), function)(source)
            return replace(netlist, naming=netlist.naming._replace(ordered=False))
    raise TypeError(
        "expected a Netlist, Formula, Cover, Dsop or FactoredDsop, a pyeda expression, truth table or BDD, "
        "a dd function, a python-sat CNF, or a mapping of output names to these, "
        f"not {type(source).__name__}"
    )


def _from_dsop(dsop: TwoLevel) -> Netlist:
    graph, outputs, covers = Graph(len(dsop.inputs)), [], {}
    for name, cover in dsop.items():
        require_complete(cover)
        edge = cover.added_to(graph, list(map(graph.input, cover.support)))
        outputs.append(Output(name, edge ^ dsop.is_negated))
        listed = Output(name, edge ^ cover.is_negated)  # what the cubes themselves add up to
        covers[graph, listed] = GivenCover(cover.packed, cover.support, cover.is_exclusive)
    naming = next((cover.naming for cover in dsop.values()), UNORDERED)
    netlist = Netlist(dsop.name, graph, dsop.inputs, tuple(outputs), latches=dsop.latches, naming=naming)
    return replace(netlist, covers=covers)


def require_complete(cover: Sop) -> None:
    if not cover.complete:
        raise InputError("the cover is partial, so it does not stand for its function")


def _single(name: object, function: object) -> Netlist:
    if not isinstance(name, str):
        raise TypeError(f"the name of an output must be a string, not {type(name).__name__}")
    netlist = to_netlist(function)
    if netlist.design.refusal:
        raise netlist.design.refusal
    if len(netlist.functions) != 1:
        raise InputError(f"output {name} needs one function, but is given {len(netlist.functions)}")
    return netlist


def _merge(parts: Mapping[str, Netlist]) -> Netlist:
    """Inputs of one name are one input. Hidden variables are shared, as each output quantifies its own."""
    inputs = tuple(dict.fromkeys(name for part in parts.values() for name in part.inputs))
    hidden = max((len(part.variables) - len(part.inputs) for part in parts.values()), default=0)
    graph, place = Graph(len(inputs) + hidden), {name: index for index, name in enumerate(inputs)}
    outputs: list[Output] = []
    weights: dict[str, tuple[Fraction, Fraction]] = {}
    for name, part in parts.items():
        spare = iter(range(len(inputs), graph.inputs))
        places = [
            place[v] if index in part.columns else next(spare) for index, v in enumerate(part.variables)
        ]
        outputs += (
            output._replace(name=name) for output in part.grafted(graph, list(map(graph.input, places)))
        )
        for variable, pair in own_weights_of(part.inputs, part.weights).items():
            if weights.setdefault(variable, pair) != pair:
                raise InputError(f"the outputs give the input {variable} different weights")
    unused = (name for index in range(graph.inputs) if (name := f"hidden{index}") not in place)
    variables = (*inputs, *islice(unused, hidden))
    projection = tuple(range(len(inputs))) if hidden else None
    naming, notes = _merged_naming(parts)
    notes += (f"{name}: {note}" for name, part in parts.items() for note in part.notes)
    multipliers = {
        name: part.multipliers[part.outputs[0]]
        for name, part in parts.items()
        if part.outputs[0] in part.multipliers
    }
    netlist = Netlist("top", graph, variables, tuple(outputs), projection, weights=weights)
    determined = {name: None for part in parts.values() for name in part.determined if name not in place}
    return replace(
        netlist, notes=tuple(notes), naming=naming, multipliers=multipliers, determined=tuple(determined)
    )


def _merged_naming(parts: Mapping[str, Netlist]) -> tuple[Naming, list[str]]:
    """The inputs have an order if all parts have one and the same. Aliases are kept if the parts agree."""
    ordered = all(part.naming.ordered for part in parts.values())
    ordered &= len({part.inputs for part in parts.values()}) == 1
    aliases = {pair for part in parts.values() for pair in part.naming.among(set(part.inputs)).aliases}
    if len(aliases) == len(dict(aliases)) == len({alias for _, alias in aliases}):
        return Naming(ordered, tuple(sorted(aliases))), []
    return Naming(ordered), ["the outputs' comments name the variables differently, so only numbers work"]
