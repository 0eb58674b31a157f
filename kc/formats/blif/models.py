"""The models of a BLIF file as they are written, with those of the files that it searches."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

from kc.formats import limits
from kc.formats.common.gates import BUFFER, Gate, sum_of
from kc.formats.common.network import Node, Register
from kc.formats.source import Source, load
from kc.formats.table import kiss
from kc.native._core import Cubes, Graph

# Timing and layout are ignored, with a note. Labels are no more than comments.
_TIMING = (
    ".area .delay .wire_load_slope .wire .input_arrival .default_input_arrival .output_required "
    ".default_output_required .input_drive .default_input_drive .output_load .default_output_load "
    ".max_input_load .default_max_input_load .input_required .output_arrival .and_gate_delay .cycle "
    ".clock_event .latch_order .no_merge"
)
_LABELS = (".cname", ".attr", ".attrib", ".param", ".spec", ".end_kiss")
_AFTER_A_STATE_TABLE = (".end_kiss", ".end", ".model")
_KINDS = ("re", "fe", "ah", "al", "as")
_INITIAL = {"0": 0, "1": 1, "2": None, "3": None}

_Statement = tuple[int, list[str]]


class Instance(NamedTuple):
    model: str
    pins: dict[str, str]
    line: int
    initial: int | None = None
    parameters: Mapping[str, str] = MappingProxyType({})
    control: str | None = None  # the clock that `.mlatch` gives it


class Model:
    def __init__(self, name: str, line: int) -> None:
        self.name, self.line = name, line
        self.inputs: list[tuple[str, int]] = []
        self.outputs: list[tuple[str, int]] = []
        self.clocks: list[tuple[str, int]] = []
        self.body: list[Node | Register | Instance] = []
        self.dont_cares: Model | None = None
        self.is_black_box = False
        self.ignored: set[str] = set()  # commands
        self.machine: kiss.StateTable | None = None
        self.codes: dict[str, str] = {}  # of its states
        self.notes: list[str] = []
        self.is_searched = False  # whether it is from another file


def models_of(source: Source) -> list[Model]:
    """Each file is read once, however often it is searched."""
    models: list[Model] = []
    pending, seen, size = [source], {os.path.realpath(source.file)} if source.is_on_disk else set(), 0
    for file in pending:
        searches: list[tuple[str, int]] = []
        models += _models(file, searches)
        for name, line in searches:
            if (real := os.path.realpath(path := _found(name, line, file, source))) not in seen:
                seen.add(real)
                pending.append(replace(load(path), is_included=True))
                size += len(pending[-1].data)
                source.limit(len(seen), limits.SEARCHED_FILES, "searched files", line)
                source.limit(size, limits.FILE_BYTES, "bytes in searched files", line)
    if not models:
        raise source.error("there is no .model", 1)
    return models


def _found(name: str, line: int, *near: Source) -> str:
    """Beside the file that names it, or beside the first file, or in the working folder as for SIS."""
    folders = [*(os.path.dirname(source.file) for source in near if source.is_on_disk), ""]
    for path in (os.path.join(folder, name) for folder in folders):
        if path != "-" and os.path.isfile(path):
            return path
    raise near[0].error(f"there is no file {name} to search", line)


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
        if command and command[1][0] == ".start_kiss" and words[0] not in _AFTER_A_STATE_TABLE:
            command[2].append(statement)
        elif words[0][0] == ".":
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


def _models(source: Source, searches: list[tuple[str, int]]) -> list[Model]:
    """Those of one file. `searches` gains the files that it names, with their lines."""
    models: list[Model] = []
    model = None
    covers: dict[tuple[object, ...], Gate] = {}
    for line, (command, *words), rows in commands(source):
        if command == ".search" and words:
            searches.append((" ".join(words).strip('"'), line))
            continue
        if command == ".model" or not models:
            model = Model(words[0] if command == ".model" and words else source.name, line)
            models.append(model)
        if model is None:
            if command != ".end":
                raise source.error(f"{command} follows .end, outside any model", line)
        elif command == ".names" and words:
            signal = words.pop()
            model.body.append(Node(signal, _cover(source, len(words), rows, covers), words, line))
        elif command == ".end":
            model = None
        elif command == ".exdc" and model is models[-1]:
            model.dont_cares = model = Model(model.name, line)
        elif command == ".start_kiss" and not model.machine:
            model.machine = kiss.StateTable(source, rows, line)
        elif command != ".model":
            _add_command(source, model, command, words, line)
    for model in models:
        model.is_searched = source.is_included
        if model.machine:
            _add_machine(model, model.machine)
    return models


def _add_machine(model: Model, machine: kiss.StateTable) -> None:
    if model.body:  # as SIS leaves it, once it has encoded the states
        model.notes.append(f"model {model.name} has logic of its own, so its state table is ignored")
        return
    if not (model.inputs or model.outputs):
        model.inputs, model.outputs = ([(name, model.line) for name in side] for side in machine.ports())
    inputs, outputs = ([name for name, _ in side] for side in (model.inputs, model.outputs))
    logic = machine.logic(inputs, outputs, model.codes)
    model.body = [*logic.registers, *logic.nodes]
    model.notes += logic.notes
    if not model.dont_cares:
        model.dont_cares = Model(model.name, model.line)
        model.dont_cares.body = list(logic.dont_cares)


def _add_command(source: Source, model: Model, command: str, words: list[str], line: int) -> None:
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
            model.body.append(Node(signal, BUFFER, [driver], line))
        case ".subckt" | ".gate", [name, *pins]:
            model.body.append(Instance(name, _pins(source, pins, line), line))
        case ".attr", ["init", value] if model.body and isinstance(model.body[-1], Instance):
            model.body[-1] = model.body[-1]._replace(initial=_INITIAL.get(value.lstrip("0") or "0"))
        case ".param", [name, *value] if model.body and isinstance(last := model.body[-1], Instance):
            model.body[-1] = last._replace(parameters={**last.parameters, name: " ".join(value)})
        case ".mlatch", [name, *rest] if rest:
            model.body.append(_mapped_latch(source, name, rest, line))
        case ".code", [state, code]:
            model.codes[state] = code
        case ".blackbox", _:
            model.is_black_box = True
        case ".names" | ".conn" | ".barbuf" | ".subckt" | ".gate" | ".mlatch" | ".code" | ".search", _:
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


def _mapped_latch(source: Source, name: str, words: list[str], line: int) -> Instance:
    count = sum("=" in word for word in words)
    pins = _pins(source, words[:count], line)
    match words[count:]:
        case [control]:
            return Instance(name, pins, line, control=control)
        case [control, initial] if initial in _INITIAL:
            return Instance(name, pins, line, _INITIAL[initial], control=control)
    raise source.error("expected .mlatch CELL PIN=SIGNAL ... CLOCK [INITIAL]", line)


def _pins(source: Source, words: list[str], line: int) -> dict[str, str]:
    pins: dict[str, str] = {}
    for word in words:
        pin, equals, signal = word.partition("=")
        if not pin or not equals:
            raise source.error(f"expected PIN=SIGNAL, found {word}", line)
        if signal and pins.setdefault(pin, signal) != signal:
            raise source.error(f"pin {pin} is connected twice", line)
    return pins
