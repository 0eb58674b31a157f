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
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from kc.errors import InputError
from kc.formats import open_output
from kc.logic.netlist import Netlist

VERSION = 1
READING = 2  # of designs; a manifest that names none is of kc 0.1, which had the first
_MANIFEST = "checkpoint.json"
_FRAME = struct.Struct("<QI")  # the length of a record, and its CRC-32


class Journal:
    """An append-only list of records. Each is a JSON object and some blobs."""

    def __init__(self, file: IO[bytes], folder: str) -> None:
        self._file, self.folder = file, folder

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

    @contextmanager
    def beside(self, name: str) -> Iterator["Journal"]:
        """A further journal in the same folder, which this one's lock covers."""
        with _blaming(self.folder):
            file = Path(self.folder, name).open("a+b")  # noqa: SIM115
        with file:
            yield Journal(file, self.folder)

    def append(self, record: Mapping[str, Any], blobs: Sequence[bytes] = ()) -> None:
        body = b"".join([json.dumps({**record, "blobs": [*map(len, blobs)]}).encode(), b"\n", *blobs])
        with _blaming(self.folder):
            self._file.write(_FRAME.pack(len(body), zlib.crc32(body)) + body)
            self._file.flush()


@contextmanager
def open_journal(
    folder: str | os.PathLike[str], netlist: Netlist, settings: Mapping[str, Any]
) -> Iterator[Journal]:
    """Refuses a folder that belongs to other work, or to a run that is still going."""
    name, manifest = os.fspath(folder), Path(folder, _MANIFEST)
    essence = _essence(as_checkpointed(netlist, folder))
    expected = {"version": VERSION, "input": _digest(essence), "options": _digest(settings)}
    with _blaming(name):
        os.makedirs(folder, exist_ok=True)
        if not manifest.exists():
            if os.listdir(folder):
                raise InputError("the folder is not a checkpoint, and not empty", name)
            with open_output(manifest) as stream:
                stream.write(json.dumps(expected | {"reading": READING}, indent=1).encode() + b"\n")
        _compare(manifest, expected, name, netlist.design.is_verilog)
        file = Path(folder, "journal").open("a+b")  # noqa: SIM115
    with file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another run is using this checkpoint", name) from None
        yield Journal(file, name)


def has_first_reading(folder: str | os.PathLike[str]) -> bool:
    """Whether the folder is a checkpoint that kc 0.1 began."""
    found = _peek(folder)
    return found.get("version") == VERSION and "reading" not in found


def as_checkpointed(netlist: Netlist, folder: str | os.PathLike[str]) -> Netlist:
    """The netlist, or its functions read row by row if the folder's run began on those, as kc 0.1 did."""
    if netlist.read_row_by_row is None:
        return netlist
    if _peek(folder).get("input") in (None, _digest(_essence(netlist))):
        return netlist
    whole, chosen = netlist.read_row_by_row(), set(netlist.outputs)
    functions = tuple(output for output in whole.functions if output.name in chosen)
    return replace(netlist, graph=whole.graph, functions=functions, read_row_by_row=None)


def _peek(folder: str | os.PathLike[str]) -> dict[str, object]:
    """The manifest, or nothing. `open_journal` starts a new folder, or says what is wrong with this one."""
    try:
        return dict(json.loads(Path(folder, _MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _compare(manifest: Path, expected: Mapping[str, object], name: str, is_verilog: bool) -> None:
    try:
        found = dict(json.loads(manifest.read_bytes()))
    except (ValueError, TypeError):
        raise InputError(f"{manifest.name} is damaged", name) from None
    if found.get("version") != VERSION:
        raise InputError(
            f"the checkpoint has format version {found.get('version')}, and kc reads {VERSION}", name
        )
    other_input = "another input, or with another version of Yosys" if is_verilog else "another input"
    for key, what in (("input", other_input), ("options", "other options")):
        if found.get(key) != expected[key]:
            raise InputError(f"the checkpoint was made for {what}; use a new folder", name)


def _essence(netlist: Netlist) -> list[object]:
    functions = [[output.name, output.function, output.dont_care] for output in netlist.functions]
    return [netlist.variables, list(netlist.columns), netlist.graph.gates(), functions]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@contextmanager
def _blaming(folder: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot keep a checkpoint: {error.strerror}", folder) from None
