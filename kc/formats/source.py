"""The one place where input is loaded, unzipped and decoded."""

import codecs
import io
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import IO

from kc.errors import InputError, os_error
from kc.formats import compression, limits
from kc.logic.design import NO_HINTS, Hints
from kc.native._core import Budget

Path = str | os.PathLike[str]

# Every writer puts these words in a cover that was cut short, and reading looks for them.
PARTIAL = "kc: partial cover: a budget ran out, so cubes are missing"
PARTIAL_NOTE = "the file is a partial cover: cubes are missing"

_CHUNK = 1 << 20


class Line(int):
    """The number of a line in a file that another one includes. An error at it names that file."""

    file: str

    def __str__(self) -> str:
        return f"{int(self)} of {self.file}"


@dataclass(frozen=True)
class Source:
    """The contents of a file, and its name for messages."""

    data: bytes
    file: str
    budget: Budget | None = None
    top: str | None = None  # the module that the user asked for
    hints: Hints = NO_HINTS
    is_on_disk: bool = False  # whether `file` is a path, beside which other files may lie
    is_included: bool = False

    @staticmethod
    def of(data: bytes | str, file: str) -> "Source":
        if isinstance(data, str):
            data = data.encode(errors="replace")
        return Source(compression.expanded(data, file), file)

    @property
    def name(self) -> str:
        """What to call a circuit that has no name of its own."""
        stem = os.path.basename(self.file).partition(".")[0]
        return stem if stem[:1].isalnum() and stem.isprintable() else "top"

    @cached_property
    def text(self) -> str:
        """The text, with LF for every line end."""
        try:
            text = _decode(self.data)
        except UnicodeDecodeError as error:
            raise self.error(f"broken {error.encoding.upper()} text: {error.reason}") from None
        return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")  # DOS ends a file with Ctrl-Z

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each physical line, with its number."""
        numbered = enumerate(chain.from_iterable(_blocks_of_lines(self.text)), 1)
        return ((self._line(number), text) for number, text in numbered) if self.is_included else numbered

    def _line(self, number: int) -> Line:
        line = Line(number)
        line.file = self.file
        return line

    def error(self, cause: str, line: int | None = None) -> InputError:
        """An error at a line. The cause may quote the file, so it is shortened and escaped."""
        short = cause if len(cause) <= 400 else f"{cause[:100]}...{cause[-100:]}"
        shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in short)
        return InputError(shown, line.file if isinstance(line, Line) else self.file, line and int(line))

    def number(self, word: str, line: int) -> int:
        """The natural number that `word` spells."""
        if not (word.isascii() and word.isdigit()):
            raise self.error(f"expected a number, found {word}", line)
        if len(word) > limits.DIGITS:
            raise self.error(f"the number {word} is too large", line)
        return int(word)

    def limit(self, count: int, most: int, things: str, line: int | None = None) -> None:
        if count > most:
            raise self.error(f"{count:,} {things} are over the limit of {most:,}", line)


def load(path: Path) -> Source:
    """The file at `path`, or standard input for `-`."""
    name = os.fsdecode(path)
    file = "<stdin>" if name == "-" else name
    try:
        if name != "-":
            with open(name, "rb") as stream:
                data = _read_all(stream, file)
        else:
            data = _read_all(sys.stdin.buffer, file) if sys.stdin else b""
    except OSError as error:
        raise os_error(error, file) from None
    return replace(Source.of(data, file), is_on_disk=name != "-")


def decode_bytewise(data: bytes) -> str:
    """UTF-8 if it is that, and otherwise Latin-1."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def suffix_of(file: str) -> str:
    """The suffix in lower case, looking through `.gz` and its like."""
    plain = file.rpartition(".")[0] if compression.method_named(file) else file
    return os.path.splitext(plain.lower())[1]


def _read_all(stream: IO[bytes], file: str) -> bytes:
    too_large = InputError(f"the file is over the limit of {limits.FILE_BYTES:,} bytes", file)
    if stream.seekable():
        start = stream.tell()
        if stream.seek(0, os.SEEK_END) - start > limits.FILE_BYTES:
            raise too_large
        stream.seek(start)
    held = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        held.write(chunk)
        if held.tell() > limits.FILE_BYTES:
            raise too_large
    return held.getvalue()


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    if b"\0\0" in (data[0:4:2], data[1:4:2]):
        return data.decode("utf-16-le" if data[0] else "utf-16-be")
    return decode_bytewise(data.removeprefix(codecs.BOM_UTF8))


def _blocks_of_lines(text: str) -> Iterator[list[str]]:
    start = 0
    while (end := text.find("\n", start + _CHUNK)) >= 0:
        yield text[start:end].split("\n")
        start = end + 1
    if start < len(text):
        yield text[start:].removesuffix("\n").split("\n")
