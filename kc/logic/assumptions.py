"""Inputs whose values are given."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import replace

from kc.errors import InputError
from kc.logic.factored import literal_of
from kc.logic.netlist import Naming, Netlist
from kc.logic.weights import dealiased
from kc.native._core import Budget, Factored, FormBuilder, Graph

NEGATIONS = "!-~¬"


def assumptions_in(given: Mapping[str, int] | str | Iterable[str], netlist: Netlist) -> Mapping[str, int]:
    """A value for each input that lists such as `a,!b` name. An exact name takes precedence."""
    if isinstance(given, Mapping):
        return checked_values(given, netlist.inputs, netlist.naming)
    variables = netlist.naming.by_alias() | {name: name for name in netlist.variables}
    visible, values = set(netlist.inputs), dict[str, int]()

    def is_literal(word: str) -> bool:
        return word in variables or (word[:1] in NEGATIONS and word[1:] in variables)

    for text in [given] if isinstance(given, str) else given:
        for word in [text] if is_literal(text) else filter(None, map(str.strip, text.split(","))):
            value = word in variables or word[0] not in NEGATIONS
            name = word if value else word[1:]
            if variables.get(name) not in visible:
                raise InputError(f"cannot assume {word}: {_why_no_input(name, variables, netlist)}")
            if values.setdefault(variables[name], int(value)) != value:
                raise InputError(f"cannot assume both {name} and its negation")
    return values


def _why_no_input(name: str, variables: Container[str], netlist: Netlist) -> str:
    if name in netlist.determined:
        return f"{name} was left out of the form; compile it with --keep {name}"
    return f"{name} is hidden by the projection" if name in variables else f"there is no input {name}"


def checked_values(values: Mapping[str, int], inputs: Iterable[str], naming: Naming) -> Mapping[str, int]:
    """What a user passed, with each alias replaced."""
    if not isinstance(values, Mapping):
        raise TypeError(f"values must map names of inputs to 0 or 1, not be a {type(values).__name__}")
    values, known = dealiased(values, naming), set(inputs)
    for name, value in values.items():
        if name not in known or value not in (0, 1):
            raise InputError(f"{name} must be 0 or 1" if name in known else f"{name} is not an input")
    return values


def assuming(netlist: Netlist, values: Mapping[str, int], budget: Budget) -> Netlist:
    """Each output with only those of its models that have these values."""
    if not values:
        return netlist
    fixed = {index: int(values[name]) for index, name in enumerate(netlist.variables) if name in values}
    graph = Graph(netlist.graph.inputs)
    images = [fixed.get(index, graph.input(index)) for index in range(graph.inputs)]
    holds = graph.all_of([graph.input(index) ^ (1 - value) for index, value in fixed.items()])
    outputs, forms = [], dict[tuple[Graph, int], Factored]()
    for output, cofactor in zip(netlist.functions, netlist.grafted(graph, images), strict=True):
        outputs.append(cofactor._replace(function=graph.conjoin(holds, cofactor.function)))
        if (form := netlist.form_of(output)) is not None:
            forms[graph, outputs[-1].function] = _guarded(form, images, fixed, budget)
    return replace(netlist, graph=graph, functions=tuple(outputs), forms=forms)


def _guarded(form: Factored, images: list[int], fixed: Mapping[int, int], budget: Budget) -> Factored:
    builder = FormBuilder(form.width)
    node = builder.graft(form, images, budget)
    for variable, value in fixed.items():
        node = builder.guard(literal_of(variable, value), node)
    return builder.form(node)
