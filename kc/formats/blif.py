"""The Berkeley Logic Interchange Format, with the additions of Yosys and ABC."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from kc.formats import limits, tops
from kc.formats.gates import BUFFER, ONE, ZERO, Gate, sum_of
from kc.formats.network import Network, Register
from kc.formats.source import Source
from kc.logic.netlist import Netlist
from kc.native._core import Cubes, Graph
from kc.words import some

# Timing and layout are ignored, with a note. Labels are no more than comments.
_TIMING = (
    ".area .delay .wire_load_slope .wire .input_arrival .default_input_arrival .output_required "
    ".default_output_required .input_drive .default_input_drive .output_load .default_output_load "
    ".max_input_load .default_max_input_load .input_required .output_arrival .and_gate_delay .cycle "
    ".clock_event .latch_order .no_merge"
)
_LABELS = (".cname", ".attr", ".attrib", ".param", ".spec")
_YOSYS_CONSTANTS = {"$false": ZERO, "$true": ONE, "$undef": ZERO}
_KINDS = ("re", "fe", "ah", "al", "as")
_INITIAL = {"0": 0, "1": 1, "2": None, "3": None}

_Statement = tuple[int, list[str]]


class _Node(NamedTuple):
    signal: str
    gate: Gate
    operands: list[str]
    line: int


class _Instance(NamedTuple):
    model: str
    pins: dict[str, str]
    line: int
    initial: int | None = None


class _Model:
    def __init__(self, name: str, line: int) -> None:
        self.name, self.line = name, line
        self.inputs: list[tuple[str, int]] = []
        self.outputs: list[tuple[str, int]] = []
        self.clocks: list[tuple[str, int]] = []
        self.body: list[_Node | Register | _Instance] = []
        self.dont_cares: _Model | None = None
        self.is_black_box = False
        self.ignored: set[str] = set()  # commands


def read(source: Source) -> Netlist:
    library = _library(source)
    modules = {name: _as_module(model, library) for name, model in library.items()}
    choice = tops.choose(source, modules, tops.roots(modules))
    top = library[choice.tops[0]]
    network = _flatten(source, top, library)
    network.notes += choice.notes
    network.notes += _on_ignoring(top, [library[name] for name in sorted(tops.below(modules, [top.name]))])
    netlist = network.netlist(top.name, _flatten(source, top.dont_cares, library) if top.dont_cares else None)
    return replace(netlist, tops=choice.tops)


def read_first(source: Source) -> Netlist:
    """The first model, which is the top if Yosys knew one."""
    library = _library(source)
    top = next(iter(library.values()))
    return _flatten(source, top, library).netlist(top.name)


def _library(source: Source) -> dict[str, _Model]:
    """The models that are no black boxes, by name and in order."""
    models = _models(source)
    library: dict[str, _Model] = {}
    for model in models:
        if not model.is_black_box and library.setdefault(model.name, model) is not model:
            first = library[model.name].line
            raise source.error(f"model {model.name} is defined twice, here and on line {first}", model.line)
    for model in models:
        if model.name not in library and (model.name == source.top or not library):
            raise source.error(f"model {model.name} is a black box", model.line)
    return library


def _as_module(model: _Model, library: dict[str, _Model]) -> tops.Module:
    body = model.body + (model.dont_cares.body if model.dont_cares else [])
    children = {item.model for item in body if isinstance(item, _Instance)} & library.keys()
    has_ports = model.inputs or model.outputs or any(isinstance(item, Register) for item in body)
    return tops.Module(children, is_testbench=not has_ports)


def _on_ignoring(top: _Model, used: list[_Model]) -> Iterator[str]:
    if ignored := sorted({command for model in used for command in model.ignored}):
        yield f"timing and layout are ignored: {some(ignored)}"
    if inner := [model.name for model in used if model.dont_cares and model is not top]:
        yield f"only the top's .exdc counts, so that of {some(inner)} is ignored"


def _statements(source: Source) -> Iterator[_Statement]:
    """The words of each logical line, with the physical line where it starts."""
    start, held = 0, []
    for line, text in source.lines():
        if "#" in text:
            text = text.partition("#")[0]
        words = text.split()
        if words and words[-1][-1] == "\\":
            start = start or line
            held += text.rstrip()[:-1].split()
        elif start:
            if held or words:
                yield start, held + words
            start, held = 0, []
        elif words:
            yield line, words
    if held:
        yield start, held


def commands(source: Source) -> Iterator[tuple[int, list[str], list[_Statement]]]:
    """Each command, with the rows below it."""
    command: tuple[int, list[str], list[_Statement]] | None = None
    for statement in _statements(source):
        line, words = statement
        if words[0][0] == ".":
            if command:
                yield command
            command = (line, words, [])
        elif command and command[1][0] == ".names":
            command[2].append(statement)
        else:
            if command:
                yield command
            raise source.error(f"expected a command such as .names, found {words[0]}", line)
    if command:
        yield command


def _models(source: Source) -> list[_Model]:
    models: list[_Model] = []
    model = None
    covers: dict[tuple[object, ...], Gate] = {}
    for line, (command, *words), rows in commands(source):
        if command == ".model" or not models:
            model = _Model(words[0] if command == ".model" and words else source.name, line)
            models.append(model)
        if model is None:
            if command != ".end":
                raise source.error(f"{command} follows .end, outside any model", line)
        elif command == ".names" and words:
            signal = words.pop()
            model.body.append(_Node(signal, _cover(source, len(words), rows, covers), words, line))
        elif command == ".end":
            model = None
        elif command == ".exdc" and model is models[-1]:
            model.dont_cares = model = _Model(model.name, line)
        elif command != ".model":
            _add_command(source, model, command, words, line)
    if not models:
        raise source.error("there is no .model", 1)
    return models


def _add_command(source: Source, model: _Model, command: str, words: list[str], line: int) -> None:
    match command, words:
        case ".inputs" | ".input", _:
            model.inputs += [(word, line) for word in words]
        case ".outputs" | ".output", _:
            model.outputs += [(word, line) for word in words]
        case ".clock", _:
            model.clocks += [(word, line) for word in words]
        case ".latch", _:
            model.body.append(register_of(source, words, line))
        case ".conn" | ".barbuf", [driver, signal]:
            model.body.append(_Node(signal, BUFFER, [driver], line))
        case ".subckt" | ".gate", [name, *pins]:
            model.body.append(_Instance(name, _pins(source, pins, line), line))
        case ".attr", ["init", value] if model.body and isinstance(model.body[-1], _Instance):
            model.body[-1] = model.body[-1]._replace(initial=_INITIAL.get(value.lstrip("0") or "0"))
        case ".blackbox", _:
            model.is_black_box = True
        case ".names" | ".conn" | ".barbuf" | ".subckt" | ".gate", _:
            raise source.error(f"{command} has the wrong number of names", line)
        case _ if command in _TIMING.split():
            model.ignored.add(command)
        case _ if command not in _LABELS:
            raise source.error(f"{command} is not supported", line)


def _cover(source: Source, width: int, rows: list[_Statement], known: dict[tuple[object, ...], Gate]) -> Gate:
    """The gate for the rows of a `.names`. Equal covers get the same gate, which is checked only once."""
    key = (width, *[" ".join(words) for _, words in rows])
    if key in known:
        return known[key]
    planes = []
    for line, (*parts, value) in rows:
        plane = "".join(parts)
        if value not in ("0", "1"):
            raise source.error(f"a row must end in a separate 0 or 1, not {value}", line)
        if len(plane) != width:
            raise source.error(f"the row has {len(plane)} input columns, but .names has {width} inputs", line)
        if wrong := plane.strip("01-"):
            raise source.error(f"a row may hold only 0, 1 and -, not {wrong[0]}", line)
        if value != rows[0][1][-1]:
            raise source.error("the cover mixes rows for 1 with rows for 0", line)
        planes.append(plane)
    cubes, is_off_set = Cubes(width, planes), bool(rows) and rows[0][1][-1] == "0"
    build = sum_of if len(planes) > 1000 else Graph.sum_of
    known[key] = lambda graph, edges: build(graph, cubes, edges) ^ is_off_set
    return known[key]


def register_of(source: Source, words: list[str], line: int) -> Register:
    if not 2 <= len(words) <= 5:
        raise source.error("expected .latch INPUT OUTPUT [TYPE CLOCK] [INITIAL]", line)
    data, state, *rest = words
    initial = rest.pop() if len(rest) % 2 else "3"
    if initial not in _INITIAL:
        raise source.error(f"a latch's initial value is 0, 1, 2 or 3, not {initial}", line)
    if rest and rest[0] not in _KINDS:
        raise source.error(f"a latch's type is one of {', '.join(_KINDS)}, not {rest[0]}", line)
    kind, clock = rest or (None, None)
    return Register(state, data, line, _INITIAL[initial], kind, None if clock == "NIL" else clock)


def _pins(source: Source, words: list[str], line: int) -> dict[str, str]:
    pins: dict[str, str] = {}
    for word in words:
        pin, equals, signal = word.partition("=")
        if not pin or not equals:
            raise source.error(f"expected PIN=SIGNAL, found {word}", line)
        if signal and pins.setdefault(pin, signal) != signal:
            raise source.error(f"pin {pin} is connected twice", line)
    return pins


def _flatten(source: Source, top: _Model, library: dict[str, _Model]) -> Network:
    """One network, with a copy of a model in the place of each instance."""
    network = Network(source)
    for signal, line in top.inputs:
        network.add_input(signal, line)
    network.outputs = top.outputs
    ports = _check_hierarchy(source, top, library)
    stack: list[tuple[Iterator[_Node | Register | _Instance], Callable[[str], str]]] = [(iter(top.body), str)]
    copies = 0
    seen = set()
    while stack:
        body, signal_of = stack[-1]
        item = next(body, None)
        if isinstance(item, _Node):
            operands = item.operands if len(stack) == 1 else list(map(signal_of, item.operands))
            network.add_gate(signal_of(item.signal), item.gate, operands, item.line)
        elif isinstance(item, Register):
            clock = item.clock and signal_of(item.clock)
            network.add_register(
                item._replace(state=signal_of(item.state), data=signal_of(item.data), clock=clock)
            )
        elif item is None:
            stack.pop()
        else:
            pins = {pin: signal_of(signal) for pin, signal in item.pins.items()}
            if item.model not in library:
                from kc.formats import cells

                cells.add(network, item.model, pins, item.initial, item.line)
            elif stray := pins.keys() - ports[item.model]:
                raise source.error(f"model {item.model} has no port {min(stray)}", item.line)
            elif (key := (item.model, *pins.items())) not in seen:
                seen.add(key)
                copies += 1
                stack.append((iter(library[item.model].body), _scope(f"{item.model}#{copies}.", pins)))
    _add_implied_drivers(network, top)
    return network


def _scope(prefix: str, pins: dict[str, str]) -> Callable[[str], str]:
    return lambda signal: pins.get(signal) or (signal if signal in _YOSYS_CONSTANTS else prefix + signal)


def _add_implied_drivers(network: Network, top: _Model) -> None:
    """Yosys may leave its constants undefined, and a `.clock` that logic reads is an input."""
    for signal, gate in _YOSYS_CONSTANTS.items():
        if network.line_of(signal) is None:
            network.add_gate(signal, gate, [], top.line)
    if top.clocks:
        used = {operand for _, operands, _ in network.drivers.values() for operand in operands}
        for signal, line in top.clocks:
            if signal in used and network.line_of(signal) is None:
                network.add_input(signal, line)
    if "$undef" in network.source.text and "$undef" in network.drivers:
        network.note_undefined()
    declared = {signal for signal, _ in top.clocks}
    clocks = dict.fromkeys(register.clock for register in network.registers.values() if register.clock)
    if loose := [clock for clock in clocks if clock not in declared and network.line_of(clock) is None]:
        network.notes.append(f"the clock {some(loose)} is never driven, and is taken to come from outside")


def _check_hierarchy(source: Source, top: _Model, library: dict[str, _Model]) -> dict[str, set[str]]:
    """Refuse a hierarchy that is endless or too large before copying any. Returns each model's ports."""

    def instances(model: _Model) -> list[_Instance]:
        return [item for item in model.body if isinstance(item, _Instance) and item.model in library]

    sizes: dict[str, int] = {}
    entered = set()
    roots = instances(top)
    stack = [(instance, False) for instance in roots]
    while stack:
        instance, is_leaving = stack.pop()
        model = library[instance.model]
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
        name: {port for port, _ in library[name].inputs + library[name].outputs + library[name].clocks}
        for name in sizes
    }


def _pin_count(item: _Node | Register | _Instance) -> int:
    if isinstance(item, Register):
        return 3
    return 1 + len(item.operands if isinstance(item, _Node) else item.pins)
