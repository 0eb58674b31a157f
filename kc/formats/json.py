"""kc's own JSON form of a cover."""

import json
from collections.abc import Iterator
from typing import Any

from kc.formats import limits
from kc.formats.common.gates import sum_of
from kc.formats.common.network import assemble
from kc.formats.source import PARTIAL, PARTIAL_NOTE, Source
from kc.logic.netlist import GivenCover, Netlist, Output
from kc.logic.sop import TwoLevel, rendered
from kc.native._core import Cubes, Graph

_FORMAT, _VERSION = "kc-cover", 1


def load(source: Source, **hooks: Any) -> Any:
    try:
        return json.loads(source.text, **hooks)
    except json.JSONDecodeError as error:
        raise source.error(f"broken JSON: {error.msg}", error.lineno) from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply") from None


def read(source: Source) -> Netlist:
    name, inputs, covers, is_partial = read_rows(source)
    graph = Graph(len(inputs))
    leaves = [graph.input(k) for k in range(len(inputs))]
    outputs = [Output(output, sum_of(graph, cubes, leaves)) for output, cubes in covers]
    netlist = assemble(name, graph, inputs, outputs, notes=[PARTIAL_NOTE] if is_partial else [])
    return netlist.with_covers(GivenCover(cubes, range(len(inputs))) for _, cubes in covers)


def read_rows(source: Source) -> tuple[str, list[str], list[tuple[str, Cubes]], bool]:
    """The name, the inputs, each output with its cubes, and whether any is marked as not complete."""
    document = load(source, parse_int=float)  # unlike int, float takes any number of digits
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise source.error(f'this JSON is not a cover: it lacks "format": "{_FORMAT}"')
    if document.get("version") != _VERSION:
        raise source.error(f"this kc reads only version {_VERSION} of the JSON cover")
    inputs, covers = _list(source, document, "inputs", str), _list(source, document, "outputs", dict)
    source.limit(max(len(inputs), len(covers)), limits.PORTS, "ports")
    for name in document.get("name", source.name), *inputs, *(cover.get("name") for cover in covers):
        if not isinstance(name, str) or not is_name(name):
            raise source.error("every name must be a string of Unicode text, and not empty")
    outputs = []
    for cover in covers:
        rows = _list(source, cover, "cubes", str)
        for row in rows:
            if len(row) != len(inputs) or row.strip("01-"):
                raise source.error(f"cube {row} of {cover['name']} needs a 0, 1 or - for each input")
        outputs.append((cover["name"], Cubes(len(inputs), rows)))
    is_partial = any(cover.get("complete") is False for cover in covers)
    return document.get("name", source.name), inputs, outputs, is_partial


def is_name(text: str) -> bool:
    """Escapes can spell half of a surrogate pair, which no file can hold."""
    return bool(text) and text.encode(errors="replace").decode() == text


def _list(source: Source, holder: dict[str, Any], key: str, kind: type) -> list[Any]:
    items = holder.get(key)
    if not isinstance(items, list) or not all(isinstance(item, kind) for item in items):
        raise source.error(f'"{key}" must be a list of {"strings" if kind is str else "objects"}')
    return items


def write(dsop: TwoLevel) -> Iterator[bytes]:
    head = {"format": _FORMAT, "version": _VERSION, "name": dsop.name, "inputs": dsop.inputs}
    yield _opened(head if dsop.complete else head | {"warning": PARTIAL}, "outputs")
    blank = b',\n    "' + b"-" * len(dsop.inputs) + b'"'
    for index, (name, cover) in enumerate(dsop.items()):
        fields = {"name": name, "disjoint": cover.disjoint, "complete": cover.complete}
        yield (b",\n  " if index else b"\n  ") + _opened(fields, "cubes")
        columns = [blank.index(b'"') + 1 + k for k in cover.support]
        for number, batch in enumerate(rendered(cover.packed, columns, blank)):
            yield batch if number else batch.removeprefix(b",")
        yield b"]}"
    yield b"]}\n"


def _opened(fields: dict[str, Any], key: str) -> bytes:
    """An object that breaks off inside its last field, the list `key`."""
    return json.dumps(fields | {key: []}, ensure_ascii=False).removesuffix("]}").encode()
