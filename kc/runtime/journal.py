"""A folder that holds a run's finished results, and survives a kill at any moment.

docs/cluster.md describes its layout, which later releases must keep reading.
"""

import fcntl
import hashlib
import json
import os
import struct
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from kc.errors import InputError
from kc.formats import open_output
from kc.logic.netlist import Netlist, Output
from kc.native._core import Graph

VERSION = 1
_MANIFEST = "checkpoint.json"
_FRAME = struct.Struct("<QI")  # the length of a record, and its CRC-32


class Journal:
    """An append-only list of records. Each is a JSON object and some blobs."""

    def __init__(self, folder: str, name: str) -> None:
        with _as_input_error(folder):
            self._file, self.folder = Path(folder, name).open("a+b"), folder  # noqa: SIM115
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.close()
            raise InputError("another run is using this checkpoint", folder) from None

    def close(self) -> None:
        self._file.close()

    def replay(self) -> Iterator[tuple[dict[str, Any], list[bytes]]]:
        """The whole records. A torn one is cut off with all after it, and its work is done again."""
        size = self._file.seek(0, os.SEEK_END)
        end = self._file.seek(0)
        while len(frame := self._file.read(_FRAME.size)) == _FRAME.size:
            length, checksum = _FRAME.unpack(frame)
            if not 0 < length <= size - end or zlib.crc32(body := self._file.read(length)) != checksum:
                break
            end = self._file.tell()
            line, _, rest = body.partition(b"\n")
            record, blobs, start = json.loads(line), [], 0
            for blob_size in record.pop("blobs"):
                blobs.append(rest[start : start + blob_size])
                start += blob_size
            yield record, blobs
        self._file.truncate(end)

    def append(self, record: Mapping[str, Any], blobs: Sequence[bytes] = ()) -> None:
        body = b"".join([json.dumps({**record, "blobs": [*map(len, blobs)]}).encode(), b"\n", *blobs])
        with _as_input_error(self.folder):
            self._file.write(_FRAME.pack(len(body), zlib.crc32(body)) + body)
            self._file.flush()


def open_journal(folder: str | os.PathLike[str], netlist: Netlist, settings: Mapping[str, Any]) -> Journal:
    """Refuses a folder that belongs to other work, or to a run that is still going."""
    name, graph = os.fspath(folder), _graph_of(netlist)
    expected = {"version": VERSION, "input": _digest(graph), "options": _digest(settings)}
    with _as_input_error(name):
        os.makedirs(folder, exist_ok=True)
        if found := manifest_of(folder):
            may_be_yosys = netlist.design.is_verilog and "graph" not in found
            other_input = "another input" + ", or with another version of Yosys" * may_be_yosys
            for key, what in ("input", other_input), ("options", "other options"):
                if found.get(key) != expected[key]:
                    raise InputError(f"the checkpoint was made for {what}; use a new folder", name)
        elif os.listdir(folder):
            raise InputError("the folder is not a checkpoint, and not empty", name)
        else:
            with open_output(Path(folder, _MANIFEST)) as stream:
                stream.write(json.dumps(expected | {"graph": graph}, separators=(",", ":")).encode() + b"\n")
    return Journal(name, "journal")


def manifest_of(folder: str | os.PathLike[str]) -> dict[str, Any]:
    """Empty if the folder is no checkpoint yet."""
    name, path = os.fspath(folder), Path(folder, _MANIFEST)
    with _as_input_error(name):
        if not path.exists():
            return {}
        data = path.read_bytes()
    try:
        found = dict(json.loads(data))
    except (ValueError, TypeError):
        raise InputError(f"{_MANIFEST} is damaged", name) from None
    if (version := found.get("version")) != VERSION:
        raise InputError(f"the checkpoint has format version {version}, and kc reads {VERSION}", name)
    return found


def stored_netlist(folder: str | os.PathLike[str], unless: Netlist) -> Netlist | None:
    """The logic that the folder's run began on, if the folder holds it and it is not that of `unless`."""
    found = manifest_of(folder)
    if "graph" not in found or found.get("input") == digest_of(unless):
        return None
    if found.get("input") != _digest(found["graph"]):
        raise InputError(f"{_MANIFEST} is damaged", os.fspath(folder))
    variables, projection, gates, outputs = found["graph"]
    graph = Graph(len(variables))
    for operands in gates:
        graph.conjoin(*operands)
    return Netlist("stored", graph, tuple(variables), tuple(map(Output._make, outputs)), tuple(projection))


def digest_of(netlist: Netlist) -> str:
    return _digest(_graph_of(netlist))


def _graph_of(netlist: Netlist) -> list[object]:
    return [netlist.variables, list(netlist.columns), netlist.graph.gates(), netlist.functions]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@contextmanager
def _as_input_error(folder: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot keep a checkpoint: {error.strerror}", folder) from None
