"""Output that never leaves half a file behind."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import IO

from kc.errors import os_error
from kc.formats.compression import encoded
from kc.formats.source import Path


@contextmanager
def open_output(path: Path | None) -> Iterator[IO[bytes]]:
    """A stream to standard output (None or `-`), to a device or pipe, or to a file replaced on success."""
    name = "-" if path is None else os.fsdecode(path)
    with open_raw(name) as raw, encoded(raw, name) as stream:
        yield stream


@contextmanager
def open_raw(name: str) -> Iterator[IO[bytes]]:
    """The same for bytes that are already compressed, if the name asks for that."""
    try:
        with _destination(name) as raw:
            yield raw
    except BrokenPipeError:
        raise
    except OSError as error:
        raise os_error(error, "<stdout>" if name == "-" else name) from None


def _destination(name: str) -> AbstractContextManager[IO[bytes]]:
    if name in ("-", "/dev/stdout"):
        return _standard_output()
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        if not os.path.basename(name):
            raise
        return _replacement(os.path.realpath(name), None)
    if not stat.S_ISREG(mode) or name.startswith(("/dev/fd/", "/dev/stderr")):
        return open(name, "ab")
    os.close(os.open(name, os.O_WRONLY))  # renaming alone would replace a write-protected file
    return _replacement(os.path.realpath(name), stat.S_IMODE(mode))


@contextmanager
def _standard_output() -> Iterator[IO[bytes]]:
    sys.stdout.flush()
    yield sys.stdout.buffer
    sys.stdout.buffer.flush()


@contextmanager
def _replacement(target: str, mode: int | None) -> Iterator[IO[bytes]]:
    """Write a new file beside `target`. It has no name until it is whole, if the system allows."""
    folder = os.path.dirname(target)
    temporary = os.path.join(folder, f".kc-{os.urandom(8).hex()}.tmp")
    try:
        nameless = _open_nameless(folder)
        with open(temporary, "xb") if nameless is None else open(nameless, "wb") as stream:
            if mode is not None:
                os.fchmod(stream.fileno(), mode)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if nameless is not None:
                # Only with a folder descriptor does Python follow the link; an absolute path ignores it.
                os.link(f"/proc/self/fd/{nameless}", temporary, src_dir_fd=nameless)
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _open_nameless(folder: str) -> int | None:
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None
