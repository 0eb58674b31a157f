"""The contents of a ROM, as a function from the bits of an address to those of its word."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kc.formats import limits
from kc.formats.common.network import assemble
from kc.formats.common.truth_table import function_with
from kc.formats.source import Source
from kc.logic.netlist import FALSE, Netlist, Output
from kc.native._core import Graph
from kc.words import plural

BYTE = 8
_LOGISIM = re.compile(r"v2\.0 raw|v3\.0 hex words (?:plain|addressed)")
_WORD = re.compile(r"(?:([0-9]{1,18})\*)?(?:0x)?([0-9a-f]+)")
# The kinds of Intel's records. Two move the addresses that follow, by a number that is shifted this far.
_DATA, _END, _SHIFTS, _ENTRY_POINTS = 0, 1, {2: 4, 4: 16}, (3, 5)


class _Run(NamedTuple):
    """Words at consecutive addresses."""

    address: int
    words: Sequence[int]
    line: int | None


def read_bytes(source: Source) -> Netlist:
    if not source.data:
        raise source.error("there is nothing to read")
    return _netlist(source, [_Run(0, source.data, None)], BYTE, [])


def read(source: Source) -> Netlist:
    """Intel HEX, Logisim's and Digital's images, or the words that Verilog's $readmemh takes."""
    if source.text.lstrip().startswith(":"):
        return _netlist(source, list(_records(source)), BYTE, [])
    words = list(_words(source))
    values = [word for _, word in words if not _is_address(word)]
    if not values:
        raise source.error("there is no word", 1)
    is_image = bool(_LOGISIM.match(source.text))
    longest = max(len(word.rpartition("*")[2].removeprefix("0x")) for word in values)
    is_binary = not is_image and all(len(word) == longest and not word.strip("01") for word in values)
    runs = list(_runs(source, words, 2 if is_binary else 16))
    bits = longest if is_binary else 4 * longest
    if is_image:  # which has no leading zeros
        bits = max(run.words[0].bit_length() or 1 for run in runs)
    note = f"the file does not state its words' width, so kc takes {plural(bits, 'bit')}"
    return _netlist(source, runs, bits, [note + ", in binary" * is_binary])


def _words(source: Source) -> Iterator[tuple[int, str]]:
    uncommented = re.sub(
        r"(?://|#).*|(?s:/\*.*?(?:\*/|\Z))", lambda found: "\n" * found[0].count("\n"), source.text
    )
    for line, text in enumerate(uncommented.split("\n"), 1):
        if line > 1 or not _LOGISIM.fullmatch(text.strip()):
            yield from ((line, word.replace("_", "")) for word in text.lower().replace(",", " ").split())


def _is_address(word: str) -> bool:
    return word.startswith("@") or word.endswith(":")


def _runs(source: Source, words: list[tuple[int, str]], radix: int) -> Iterator[_Run]:
    address = listed = 0
    for line, word in words:
        if not (found := _WORD.fullmatch(word.strip("@:") if _is_address(word) else word)):
            raise source.error(f"expected a hexadecimal word, found {word}; --from bin takes raw bytes", line)
        source.limit(len(found[2]), limits.WORD_BITS, "digits", line)
        if _is_address(word):
            address = int(found[2], 16)
            continue
        count = int(found[1] or 1)
        listed += count
        source.limit(listed, 1 << limits.TABLE_INPUTS, "words", line)
        if not count:
            raise source.error(f"{word} repeats a word no times", line)
        yield _Run(address, [int(found[2], radix)] * count, line)
        address += count


def _records(source: Source) -> Iterator[_Run]:
    base = line = 0
    for line, text in source.lines():
        if not text.strip():
            continue
        if not re.fullmatch(r":(?:[0-9A-Fa-f]{2}){5,}", text.strip()):
            raise source.error("expected a record of Intel HEX, such as :00000001FF", line)
        record = bytes.fromhex(text.strip()[1:])
        size, offset, kind, data = record[0], int.from_bytes(record[1:3]), record[3], record[4:-1]
        if size != len(data):
            raise source.error(f"the record announces {plural(size, 'byte')}, but has {len(data)}", line)
        if sum(record) % 256:
            raise source.error("the record's checksum is wrong", line)
        if kind == _END:
            return
        if kind in _SHIFTS:
            base = int.from_bytes(data) << _SHIFTS[kind]
        elif kind == _DATA and data:
            yield _Run(base + offset, data, line)
        elif kind not in (_DATA, *_ENTRY_POINTS):
            raise source.error(f"there is no kind of record {kind}", line)
    raise source.error("the last record, :00000001FF, is missing; is the file cut short?", line)


def _netlist(source: Source, runs: Sequence[_Run], bits: int, notes: list[str]) -> Netlist:
    if not runs:
        raise source.error("there is no word", 1)
    last = max(runs, key=lambda run: run.address + len(run.words))
    needed = (last.address + len(last.words) - 1).bit_length()
    width = max(needed, source.hints.inputs or 0)
    source.limit(width, limits.TABLE_INPUTS, "bits of address", last.line)
    source.limit(bits, limits.WORD_BITS, "bits in a word", last.line)
    source.limit(bits << width, limits.ROM_BITS, "bits", last.line)
    words, is_missing = [0] * (1 << width), bytearray(b"\1") * (1 << width)
    for run in runs:
        span = slice(run.address, run.address + len(run.words))
        if 0 in is_missing[span]:
            address = is_missing.index(0, span.start)
            first = next(other.line for other in runs if 0 <= address - other.address < len(other.words))
            raise source.error(f"address {address:#x} is filled twice, here and on line {first}", run.line)
        words[span], is_missing[span] = run.words, bytes(len(run.words))
    graph, order, free = Graph(width), range(width), FALSE
    if source.hints.missing_is_free:
        free = function_with(graph, bytes(is_missing), order)
    elif missing := is_missing.count(1):
        notes.append(f"kc takes 0 for {plural(missing, 'word')} that the file leaves out; see --missing")
    outputs = [
        Output(f"d[{bit}]", function_with(graph, bytes([word >> bit & 1 for word in words]), order), free)
        for bit in reversed(range(bits))
    ]
    return assemble(source.name, graph, [f"a[{bit}]" for bit in reversed(order)], outputs, notes=notes)
