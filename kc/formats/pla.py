"""Espresso's PLA format."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from kc.formats import limits
from kc.formats.common import aliases
from kc.formats.common.gates import XOR
from kc.formats.common.names import legal, numbered, unique, words_with_names
from kc.formats.common.network import assemble
from kc.formats.common.planes import Planes
from kc.formats.common.writing import NOT_IN_A_WORD
from kc.formats.source import PARTIAL, Source, suffix_of
from kc.logic.netlist import FALSE, Netlist, Output
from kc.logic.sop import TwoLevel, rendered
from kc.native._core import Cubes, Graph
from kc.words import plural, some

ESOP = "esop"  # the type whose rows are XORed
# Each other type says which of the on-set, the don't-cares and the off-set the rows give.
_TYPES = ("f", "r", "fd", "fr", "dr", "fdr", ESOP)
_SYNONYMS = str.maketrans("234", "-~1")
_TITLE = "the text above .i is taken for a title, and ignored"
_LABELS = (".ilb", ".ob", ".olb")
_ROW = re.compile(r"[-~0-4|\s]+")


class Rows(NamedTuple):
    """For each output of a PLA, the cubes of its on-set in file order, and the line where each starts."""

    inputs: tuple[str, ...]
    cubes: Mapping[str, Cubes]
    lines: Mapping[str, Sequence[int]]
    has_dont_cares: bool
    notes: tuple[str, ...]
    negated: frozenset[str]  # the outputs whose cubes are those of their complement
    is_esop: bool


class _Table:
    def __init__(self) -> None:
        self.sizes: dict[str, int] = {}  # by .i and .o
        self.labels: dict[str, tuple[list[str], int]] = {}  # likewise, with their line
        self.type = "fd"
        self.announced: int | None = None  # the rows, by .p
        self.phase: tuple[str, int] | None = None  # the digits of #.phase, and their line
        self.notes: list[str] = []

    @cached_property
    def planes(self) -> Planes:
        return Planes(self.sizes[".i"], self.sizes[".o"])


def read(source: Source) -> Netlist:
    table = _parse(source)
    netlist = _as_listed(source, table)
    if not (negated := _negated(source, table, netlist.outputs)):
        return netlist
    functions = tuple(
        output._replace(function=output.function ^ (output.name in negated)) for output in netlist.functions
    )
    complements = some([name for name in netlist.outputs if name in negated])
    note = f"by #.phase, the rows give the complement of {complements}; ABC ignores that line"
    return replace(netlist, functions=functions, notes=(*netlist.notes, note))


def _negated(source: Source, table: _Table, outputs: Sequence[str]) -> frozenset[str]:
    """Espresso's `#.phase` has a 0 for each output whose complement it has minimised."""
    if table.phase is None:
        return frozenset()
    digits, line = table.phase
    if len(digits) != len(outputs):
        raise source.error(f"#.phase has {plural(len(digits), 'digit')}, but .o is {len(outputs)}", line)
    return frozenset(name for name, digit in zip(outputs, digits, strict=True) if digit == "0")


def _as_listed(source: Source, table: _Table) -> Netlist:
    planes, inputs, names = table.planes, _names(source, table, ".i", "x"), _names(source, table, ".o", "y")
    if "f" in table.type and "r" in table.type and (conflict := planes.first_conflict()):
        cause = f"this cube and that on line {conflict.first} make {names[conflict.output]} both 1 and 0"
        raise source.error(cause, conflict.second)
    graph = Graph(len(inputs))
    if table.type == ESOP or source.hints.as_release_0_1:
        planes.dense_points = {}  # each row then gets its own gates
    if table.type == ESOP:
        products = [planes.union(graph, [row]) for row in range(len(planes.cubes))]
        parities = (XOR(graph, [products[row] for row in rows]) for rows in planes.marked("1"))
        outputs = list(map(Output, names, parities))
        netlist = assemble(source.name, graph, inputs, outputs, notes=table.notes)
        return netlist.with_covers(planes.covers("1", is_esop=True))

    def sums(letter: str, mark: str) -> list[int]:
        if letter not in table.type:
            return [FALSE] * len(names)
        return [planes.union(graph, rows) for rows in planes.marked(mark)]

    outputs = []
    for name, on, free, off in zip(names, sums("f", "1"), sums("d", "-"), sums("r", "0"), strict=True):
        if "f" not in table.type:
            on = off ^ 1
        elif "r" in table.type:
            free = graph.any_of([free, on ^ 1])
        outputs.append(Output(name, on, graph.all_of([free, off ^ 1])))
    netlist = assemble(source.name, graph, inputs, outputs, notes=table.notes)
    if "f" in table.type:
        netlist = netlist.with_covers(planes.covers("1"))
    if "r" in table.type:
        netlist = netlist.with_covers(planes.covers("0"), of_complement=True)
    return netlist


def read_rows(source: Source) -> Rows:
    table = _parse(source)
    if "f" not in table.type and table.type != ESOP:
        raise source.error(f"a PLA of .type {table.type} lists no cubes of the on-set")
    planes = table.planes
    rows = dict(zip(unique(_names(source, table, ".o", "y")), planes.marked("1"), strict=True))
    return Rows(
        tuple(unique(_names(source, table, ".i", "x"))),
        {name: planes.packed(own) for name, own in rows.items()},
        {name: [planes.lines[row] for row in own] for name, own in rows.items()},
        "r" in table.type or ("d" in table.type and "-" in "".join(planes.marks)),
        tuple(table.notes),
        _negated(source, table, list(rows)),
        table.type == ESOP,
    )


def _parse(source: Source) -> _Table:
    table = _Table()
    labels: list[str] | None = None  # the list that the next line may continue
    held, start = "", 0  # a cube that the next line must continue
    lines = source.lines()
    for line, text in lines:
        has_names = labels is not None or text.lstrip().startswith(_LABELS)
        words = (
            words_with_names(text)
            if has_names and not _ROW.match(text.lstrip())
            else text.partition("#")[0].split()
        )
        if not words:
            _read_phase(source, table, text, line)
            continue
        if words[0][0] == ".":
            if held or words[0] in (".e", ".end"):
                break
            labels = _command(source, table, words, line)
            continue
        part = "".join(words).replace("|", "")
        if labels is not None and _continues_labels(table, labels, words, part):
            labels += (word for word in words if word != "\\")
        elif len(table.sizes) == 2:
            labels, start = None, start if held else line
            held += _checked(source, part, table.sizes[".i"] - len(held), line)
            width = table.sizes[".i"]
            if len(held) > width + table.sizes[".o"]:
                break
            if len(held) == width + table.sizes[".o"]:
                table.planes.add(held[:width], held[width:], start)
                held = ""
        elif table.sizes or _ROW.fullmatch(part):  # anything else above .i is a title, as for Espresso
            raise source.error("a cube comes before .i and .o", line)
        elif _TITLE not in table.notes:
            table.notes.append(_TITLE)
    if len(table.sizes) < 2:
        raise source.error(f"there is no {'.o' if '.i' in table.sizes else '.i'} line", 1)
    if held:
        raise source.error(f"the cube does not have {table.sizes['.i']} + {table.sizes['.o']} columns", start)
    if table.announced not in (None, listed := len(table.planes.cubes)):
        table.notes.append(f".p announces {plural(table.announced, 'row')}, but the file has {listed:,}")
    if table.type != ESOP and suffix_of(source.file) == f".{ESOP}":
        table.notes.append("there is no line `.type esop`, so the rows are ORed in spite of the suffix")
    if table.type == ESOP and (free := next(filter(None, table.planes.marked("-")), None)):
        raise source.error("an ESOP cannot have don't-cares", table.planes.lines[free[0]])
    if after := next((line for line, text in lines if text.partition("#")[0].strip()), None):
        table.notes.append(f"the text after the end of the table, from line {after} on, is ignored")
    return table


def _read_phase(source: Source, table: _Table, comment: str, line: int) -> None:
    if found := re.fullmatch(r"\s*#\s*\.phase\s+([01][01\s]*)(?:#.*)?", comment):
        digits = "".join(found[1].split())
        if table.phase and table.phase[0] != digits:
            raise source.error(f"#.phase was {table.phase[0]} before", line)
        table.phase = digits, line


def _checked(source: Source, part: str, inputs_left: int, line: int) -> str:
    """Some columns of a cube in their plain spelling. The first `inputs_left` belong to inputs."""
    if not part.encode().translate(None, b"01-"):
        return part
    split = max(inputs_left, 0)
    for side, columns, allowed in ("input", part[:split], "01-2"), ("output", part[split:], "01-~234"):
        if wrong := columns.strip(allowed):
            raise source.error(f"the {side} part of a cube cannot hold {wrong[0]}", line)
    return part.translate(_SYNONYMS)


def _continues_labels(table: _Table, labels: list[str], words: list[str], part: str) -> bool:
    command = next(command for command, (names, _) in table.labels.items() if names is labels)
    missing = table.sizes.get(command, limits.PORTS) - len(labels)
    is_cube = _ROW.fullmatch(part) and len(part) == sum(table.sizes.values())
    return missing > 0 and not is_cube and not (_ROW.fullmatch(part) and len(words) > missing)


def _command(source: Source, table: _Table, words: list[str], line: int) -> list[str] | None:
    """Carry out a command. Returns its list of labels, if it has one."""
    match words:
        case [".i" | ".o" as command, word]:
            size = source.number(word, line)
            source.limit(size, limits.PORTS, "ports", line)
            if table.sizes.setdefault(command, size) != size:
                raise source.error(f"{command} was {table.sizes[command]} before", line)
        case [".mv", variables, binary, outputs] if (
            source.number(variables, line) == source.number(binary, line) + 1
        ):
            _command(source, table, [".i", binary], line)
            _command(source, table, [".o", outputs], line)
        case [".ilb" | ".ob" | ".olb" as command, *names]:
            labels = [name for name in names if name != "\\"]
            table.labels[command[:2]] = (labels, line)
            return labels
        case [".type", kind] if kind in _TYPES:
            table.type = kind
        case [".type", *_]:
            raise source.error(f".type is one of {', '.join(_TYPES)}", line)
        case [".i" | ".o" as command, *_]:
            raise source.error(f"{command} takes one number", line)
        case [".mv" | ".label" | ".symbolic" | ".symbolic-output" | ".kiss" as command, *_]:
            raise source.error(f"{command} needs multiple-valued variables, which are not supported", line)
        case [".phase" | ".pair" as command, *_]:
            table.notes.append(f"{command} only steers Espresso, and is ignored")
        case [".p", rows] if re.fullmatch(r"[0-9]{1,18}", rows):
            table.announced = int(rows)
        case [command, *_] if command not in (".p", ".model", ".name"):
            raise source.error(f"{command} is not supported", line)
    return None


def _names(source: Source, table: _Table, command: str, prefix: str) -> list[str]:
    size = table.sizes[command]
    labels, line = table.labels.get(command, ([], 0))
    if len(labels) > size:
        raise source.error(f"there are {len(labels)} names, but {command} is {size}", line)
    if line and len(labels) < size:
        table.notes.append(f"line {line} names only {len(labels)} of {size} ports; the others are numbered")
    real = aliases.real_names(source.text)
    return numbered(prefix, size, {k: real.get(label, label) for k, label in enumerate(labels)})


def write(dsop: TwoLevel, as_esop: bool = False) -> Iterator[bytes]:
    is_esop = as_esop or any(cover.is_exclusive for cover in dsop.values())
    yield header(dsop.inputs, list(dsop)) + b".type esop\n" * is_esop
    if any(cover.is_negated for cover in dsop.values()):
        yield f"#.phase {''.join('10'[cover.is_negated] for cover in dsop.values())}\n".encode()
    if len(dsop) == 1:
        [cover] = dsop.values()
        yield b".p %d\n" % len(cover)
        yield from rendered(cover.packed, cover.support, _blank(len(dsop.inputs), 0, 1))
    else:
        shared = shared_rows(dsop)
        yield b".p %d\n" % len(shared)
        values = {outputs: f" {outputs:0{len(dsop)}b}\n".encode() for outputs in set(shared.values())}
        yield from (plane + values[outputs] for plane, outputs in shared.items())
    yield footer(dsop.complete)


# Disjoint cubes have the same sum whether they are ORed or XORed.
write_esop = partial(write, as_esop=True)


def header(inputs: Sequence[str], outputs: Sequence[str]) -> bytes:
    """The lines above the rows, without `.p`. ABC needs ASCII names that all differ."""
    names = legal([*inputs, *outputs], rf"{NOT_IN_A_WORD}|[^!-~]|\|")
    labels = {".ilb": names[: len(inputs)], ".ob": names[len(inputs) :]}
    lines = [f".i {len(inputs)}", f".o {len(outputs)}"]
    lines += (f"{command} {' '.join(words)}" for command, words in labels.items() if words)
    lines += aliases.comments("#", names, [*inputs, *outputs])
    return "".join(f"{line}\n" for line in lines).encode()


def rows(cubes: Cubes, support: Sequence[int], n_inputs: int, output_index: int, n_outputs: int) -> bytes:
    """A row for each cube of one output."""
    return cubes.render(support, _blank(n_inputs, output_index, n_outputs))


def footer(complete: bool) -> bytes:
    return b".e\n" if complete else f"# {PARTIAL}\n.e\n".encode()


def count_rows(dsop: TwoLevel) -> int:
    """How many rows the PLA has, once equal cubes of different outputs share one."""
    return sum(map(len, dsop.values())) if len(dsop) == 1 else len(shared_rows(dsop))


def _blank(inputs: int, output: int, outputs: int) -> bytes:
    return b"-" * inputs + b" " + (b"0" * output + b"1").ljust(outputs, b"0") + b"\n"


def shared_rows(dsop: TwoLevel) -> dict[bytes, int]:
    """Each distinct cube in order of first use, with a bit for each output that has it, the first highest."""
    shared: dict[bytes, int] = {}
    blank = b"-" * len(dsop.inputs) + b"\n"
    for index, cover in enumerate(dsop.values(), 1):
        bit = 1 << len(dsop) - index
        for batch in rendered(cover.packed, cover.support, blank):
            for plane in batch.splitlines():
                shared[plane] = shared[plane] | bit if plane in shared else bit
    return shared
