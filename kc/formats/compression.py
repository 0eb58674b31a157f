"""gzip, xz and bzip2. Input is known by its first bytes, and output by its name."""

import io
import re
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from typing import IO, Any, NamedTuple, cast

from kc.errors import InputError
from kc.formats import limits

_CHUNK = 1 << 20


class _Method(NamedTuple):
    name: str
    module: str
    start: bytes  # a pattern


_METHODS = {
    ".gz": _Method("gzip", "gzip", rb"\x1f\x8b\x08"),
    ".xz": _Method("xz", "lzma", rb"\xfd7zXZ\x00"),
    ".bz2": _Method("bzip2", "bz2", rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)"),
}


def expanded(data: bytes, file: str) -> bytes:
    """The data as it is, unless it is compressed."""
    method = next((method for method in _METHODS.values() if re.match(method.start, data)), None)
    if method is None:
        return data
    import zlib

    library, most = _library(method, file), limits.EXPANDED_BYTES
    try:
        with library.open(io.BytesIO(data)) as stream:
            # Seeking keeps nothing, so a bomb is measured in constant memory.
            if stream.seek(most + 1) <= most:
                stream.seek(0)
                return b"".join(iter(lambda: stream.read(_CHUNK), b""))
    except (OSError, EOFError, zlib.error, getattr(library, "LZMAError", OSError)) as error:
        raise InputError(f"broken {method.name} data: {error}", file) from None
    raise InputError(f"{method.name} data expands past the limit of {most:,} bytes", file)


def encoded(raw: IO[bytes], file: str) -> AbstractContextManager[IO[bytes]]:
    """A stream into `raw` that compresses, if the file's name asks for that."""
    if (method := method_named(file)) is None:
        return nullcontext(raw)
    library = _library(method, file)
    if method.name == "gzip":  # which would otherwise record a name and a time
        return cast(IO[bytes], library.GzipFile("", "wb", compresslevel=6, fileobj=raw, mtime=0))
    return cast(IO[bytes], library.open(raw, "wb"))


def decoded(data: bytes, file: str) -> bytes:
    """What was written through `encoded`, at any size."""
    method = method_named(file)
    return data if method is None else bytes(_library(method, file).decompress(data))


def method_named(file: str) -> _Method | None:
    return next((method for suffix, method in _METHODS.items() if file.lower().endswith(suffix)), None)


def _library(method: _Method, file: str) -> Any:
    try:
        return import_module(method.module)
    except ImportError:
        raise InputError(f"this Python was built without {method.name}", file) from None
