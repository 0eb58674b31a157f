"""The `kc` program."""

import gc
import io
import sys


def run() -> None:
    # Searching the fresh modules for cycles, while importing and again on exit, finds none and takes long.
    gc.set_threshold(100_000)
    from kc.cli import main

    _buffer_streams()
    status = main()
    gc.freeze()
    sys.exit(status)


def _buffer_streams() -> None:
    """Under PYTHONUNBUFFERED, a signal can cut a write to a pipe short, and Python drops the rest.

    kc's own timer sends such signals. A buffered stream writes on, and can still be flushed at each line.
    """
    for name in "stdout", "stderr":
        stream = getattr(sys, name)
        if stream and isinstance(stream.buffer, io.RawIOBase):
            buffer = io.BufferedWriter(io.FileIO(stream.fileno(), "w", closefd=False))
            setattr(sys, name, io.TextIOWrapper(buffer, stream.encoding, stream.errors, line_buffering=True))


if __name__ == "__main__":
    run()
