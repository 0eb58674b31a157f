"""The contents of a ROM, as a function from the bits of an address to those of its word."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kc.formats import limits
from kc.formats.common.network import assemble
from kc.formats.common.numerals import bits_a_digit, likely_base
from kc.formats.common.truth_table import function_with
from kc.formats.dump.listing import lines_of, with_addresses
from kc.formats.source import Source
from kc.logic.netlist import FALSE, Netlist, Output
from kc.native._core import Graph
from kc.words import BASES, plural

BYTE = 8
_BYTE_DIGITS, _OCTAL_BYTE_DIGITS = 2, 3
_WORD_NAME = "d"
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
    """Intel HEX, Logisim's and Digital's images, a listing, or the words that Verilog's $readmemh takes."""
    if source.text.lstrip().startswith(":"):
        return _read_intel_hex(source)
    lines, notes = lines_of(source), list[str]()
    if is_image := bool(_LOGISIM.match(source.text)):
        lines = [line for line in lines if not _LOGISIM.fullmatch(" ".join(line.words))]
    else:
        lines, notes = with_addresses(source, lines)
    words = [(line.number, word) for line in lines for word in line.words]
    values = {word.rpartition("*")[2] for _, word in words if not _is_address(word)}
    if not values:
        raise source.error("there is no word", 1)
    base, advice = (16, "") if is_image else _base(source, values, is_listing=bool(notes))
    runs = list(_runs(source, words, base))
    if is_image or base in (8, 10):  # their digits do not show the width
        bits = max(run.words[0].bit_length() or 1 for run in runs)
    else:
        bits = bits_a_digit(base) * max(len(value.removeprefix("0x")) for value in values)
    notes.append(f"the file does not state its words' width, so kc takes {plural(bits, 'bit')}{advice}")
    return _netlist(source, runs, bits, notes)


def _base(source: Source, values: set[str], is_listing: bool) -> tuple[int, str]:
    """That of the words, and what to say of it. A dump is hexadecimal unless it plainly is not."""
    bases = dict(source.hints.bases)
    if told := bases.get(_WORD_NAME) or bases.get(""):
        return told, ""
    if not all(value.isdigit() for value in values):
        return 16, ""
    lengths = set(map(len, values))
    if (
        len(lengths) == 1
        and not "".join(values).strip("01")
        and not (is_listing and lengths == {_BYTE_DIGITS})
    ):
        return 2, ", in binary; for hexadecimal, give --base 16"
    other = likely_base(values) if len(lengths) > 1 else None
    if is_listing and lengths == {_OCTAL_BYTE_DIGITS}:
        other = 8
    if other:
        cause = f"the words could be hexadecimal or {BASES[other]}; give --base 16 or --base {other}"
        raise source.error(cause, 1)
    return 16, ", in hexadecimal; for decimal, give --base 10"


def _is_address(word: str) -> bool:
    return word.startswith("@") or word.endswith(":")


def _runs(source: Source, words: list[tuple[int, str]], base: int) -> Iterator[_Run]:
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
        if max(found[2]) > f"{base - 1:x}":
            raise source.error(f"{word} is not {BASES[base]}", line)
        yield _Run(address, [int(found[2], base)] * count, line)
        address += count


def _read_intel_hex(source: Source) -> Netlist:
    lines = source.lines()
    runs = list(_records(source, lines))
    after = next((line for line, text in lines if text.strip()), None)
    notes = [f"the text after the last record, from line {after} on, is ignored"] if after else []
    return _netlist(source, runs, BYTE, notes)


def _records(source: Source, lines: Iterator[tuple[int, str]]) -> Iterator[_Run]:
    base = line = 0
    for line, text in lines:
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
        Output(
            f"{_WORD_NAME}[{bit}]",
            function_with(graph, bytes([word >> bit & 1 for word in words]), order),
            free,
        )
        for bit in reversed(range(bits))
    ]
    return assemble(source.name, graph, [f"a[{bit}]" for bit in reversed(order)], outputs, notes=notes)
