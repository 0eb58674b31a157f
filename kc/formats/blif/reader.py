"""The Berkeley Logic Interchange Format, with the additions of Yosys and ABC."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from kc.formats import limits
from kc.formats.blif.models import Instance, Model, models_of
from kc.formats.common import tops
from kc.formats.common.gates import ONE, ZERO
from kc.formats.common.network import NO_CLOCK, Network, Node, Register
from kc.formats.source import Source
from kc.logic.netlist import Netlist
from kc.words import some

if TYPE_CHECKING:
    from kc.formats.library import Library

_YOSYS_CONSTANTS = {"$false": ZERO, "$true": ONE, "$undef": ZERO}


class _Definitions:
    """All that an instance may stand for."""

    def __init__(self, source: Source, library: "Library | None" = None) -> None:
        self.source = source
        self.models: dict[str, Model] = {}  # those that are no black boxes, in order
        written = models_of(source)
        for model in written:
            if not model.is_black_box and self.models.setdefault(model.name, model) is not model:
                first = self.models[model.name].line
                raise source.error(
                    f"model {model.name} is defined twice, here and on line {first}", model.line
                )
        self.black_boxes = {model.name for model in written} - self.models.keys()
        for model in written:
            if model.name in self.black_boxes and (model.name == source.top or not self.models):
                raise source.error(f"model {model.name} is a black box", model.line)
        if library or source.hints.libraries:  # a fault in a library shows even if no cell is used
            self.library = library or self.library

    @cached_property
    def library(self) -> "Library":
        from kc.formats.library import Library

        return Library(self.source.hints)

    def add_cell(self, network: Network, instance: Instance, signal_of: Callable[[str], str]) -> None:
        """An instance of no model is one of Yosys's own cells, or of a library."""
        from kc.formats.common import cells

        name, line = instance.model, instance.line
        pins = {pin: signal_of(signal) for pin, signal in instance.pins.items()}
        if name.startswith("$"):
            cells.add(network, name, pins, instance.initial, line)
        elif name in self.library:
            if instance.control and (pin := self.library.control_of(name)):
                pins[pin] = NO_CLOCK if instance.control == "NIL" else signal_of(instance.control)
            self.library.add(network, name, pins, instance.parameters, instance.initial, line)
        elif name in self.black_boxes:
            cause = f"model {name} is a black box, with no logic; put a .model with its logic in its place"
            raise self.source.error(f"{cause}, or {self.library.advice()}", line)
        elif pins:
            raise self.source.error(
                f"cell {name} is unknown; define it with .model, or {self.library.advice()}", line
            )
        elif (note := f"cell {name} is unknown but has no connection, and is ignored") not in network.notes:
            network.notes.append(note)


def read(source: Source) -> Netlist:
    parts = _Definitions(source)
    models = parts.models
    modules = {name: _as_module(model, models) for name, model in models.items()}
    own = {name: module for name, module in modules.items() if not models[name].is_searched} or modules
    wanted = tops.below(modules, [*own, *modules.keys() & {source.top}])  # a searched file may hold many more
    modules = {name: module for name, module in modules.items() if name in wanted}
    choice = tops.choose(source, modules, tops.roots(own))
    top = models[choice.tops[0]]
    network = _flatten(parts, top)
    network.notes += choice.notes
    network.notes += _on_models(top, [models[name] for name in sorted(tops.below(modules, [top.name]))])
    netlist = network.netlist(top.name, _flatten(parts, top.dont_cares) if top.dont_cares else None)
    return replace(netlist, design=netlist.design._replace(tops=choice.tops))


def read_first(source: Source, library: "Library | None" = None) -> Netlist:
    """The first model, which is the top if Yosys knew one."""
    parts = _Definitions(source, library)
    top = next(iter(parts.models.values()))
    return _flatten(parts, top).netlist(top.name)


def _as_module(model: Model, models: dict[str, Model]) -> tops.Module:
    body = model.body + (model.dont_cares.body if model.dont_cares else [])
    children = {item.model for item in body if isinstance(item, Instance)} & models.keys()
    has_ports = model.inputs or model.outputs or any(isinstance(item, Register) for item in body)
    return tops.Module(children, is_testbench=not has_ports)


def _on_models(top: Model, used: list[Model]) -> Iterator[str]:
    for model in used:
        yield from model.notes
    if ignored := sorted({command for model in used for command in model.ignored}):
        yield f"timing and layout are ignored: {some(ignored)}"
    if inner := [model.name for model in used if model.dont_cares and model is not top]:
        yield f"only the top's .exdc counts, so the don't-cares of {some(inner)} are ignored"


def _flatten(parts: _Definitions, top: Model) -> Network:
    """One network, with a copy of a model in the place of each instance."""
    source, models = parts.source, parts.models
    network = Network(source)
    for signal, line in top.inputs:
        network.add_input(signal, line)
    network.outputs = top.outputs
    ports = _check_hierarchy(source, top, models)
    stack: list[tuple[Iterator[Node | Register | Instance], Callable[[str], str]]] = [(iter(top.body), str)]
    copies = 0
    seen = set()
    while stack:
        body, signal_of = stack[-1]
        item = next(body, None)
        if isinstance(item, Node):
            operands = item.operands if len(stack) == 1 else list(map(signal_of, item.operands))
            network.add_gate(signal_of(item.signal), item.gate, operands, item.line)
        elif isinstance(item, Register):
            clock = item.clock and signal_of(item.clock)
            network.add_register(
                item._replace(state=signal_of(item.state), data=signal_of(item.data), clock=clock)
            )
        elif item is None:
            stack.pop()
        elif item.model not in models:
            parts.add_cell(network, item, signal_of)
        else:
            pins = {pin: signal_of(signal) for pin, signal in item.pins.items()}
            if stray := pins.keys() - ports[item.model]:
                raise source.error(f"model {item.model} has no port {min(stray)}", item.line)
            if (key := (item.model, *pins.items())) not in seen:
                seen.add(key)
                copies += 1
                stack.append((iter(models[item.model].body), _scope(f"{item.model}#{copies}.", pins)))
    _add_implied_drivers(network, top)
    return network


def _scope(prefix: str, pins: dict[str, str]) -> Callable[[str], str]:
    return lambda signal: pins.get(signal) or (signal if signal in _YOSYS_CONSTANTS else prefix + signal)


def _add_implied_drivers(network: Network, top: Model) -> None:
    """Yosys may leave its constants undefined, and a `.clock` that logic reads is an input."""
    for signal, gate in _YOSYS_CONSTANTS.items():
        if network.line_of(signal) is None:
            network.add_gate(signal, gate, [], top.line)
    if top.clocks:
        used = {operand for _, operands, _ in network.drivers.values() for operand in operands}
        for signal, line in top.clocks:
            if signal in used and network.line_of(signal) is None:
                network.add_input(signal, line)
    if "$undef" in network.drivers and ("$undef" in network.source.text or network.source.hints.libraries):
        network.note_undefined()
    declared = {signal for signal, _ in top.clocks}
    clocks = dict.fromkeys(register.clock for register in network.registers.values() if register.clock)
    if undriven := [clock for clock in clocks if clock not in declared and network.line_of(clock) is None]:
        network.notes.append(f"the clock {some(undriven)} is never driven, and is taken to come from outside")


def _check_hierarchy(source: Source, top: Model, models: dict[str, Model]) -> dict[str, set[str]]:
    """Refuse a hierarchy that is endless or too large before copying any. Returns each model's ports."""

    def instances(model: Model) -> list[Instance]:
        return [item for item in model.body if isinstance(item, Instance) and item.model in models]

    sizes: dict[str, int] = {}
    entered = set()
    roots = instances(top)
    stack = [(instance, False) for instance in roots]
    while stack:
        instance, is_leaving = stack.pop()
        model = models[instance.model]
        if is_leaving:
            size = sum(map(_pin_count, model.body)) + sum(sizes[inner.model] for inner in instances(model))
            source.limit(size, limits.FLATTENED_PINS, f"pins in the flattened model {model.name}", model.line)
            sizes[model.name] = size
        elif model.name not in sizes:
            if model.name in entered:
                raise source.error(f"model {model.name} contains itself", instance.line)
            entered.add(model.name)
            stack += [(instance, True), *((inner, False) for inner in instances(model))]
    total = sum(sizes[instance.model] for instance in roots)
    source.limit(total, limits.FLATTENED_PINS, f"pins in the flattened model {top.name}", top.line)
    return {
        name: {port for port, _ in models[name].inputs + models[name].outputs + models[name].clocks}
        for name in sizes
    }


def _pin_count(item: Node | Register | Instance) -> int:
    if isinstance(item, Register):
        return 3
    return 1 + len(item.operands if isinstance(item, Node) else item.pins)
