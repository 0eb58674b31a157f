"""What `compile --verify` proves: the bytes of the file, and not the covers in memory.

The file is made in memory and read back. What is proved is then all that reaches the disk or the pipe.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from io import BytesIO

from kc import formats
from kc.errors import InputError, VerificationError
from kc.formats.common.names import legal
from kc.formats.compression import decoded, encoded
from kc.formats.losses import CLOCKLESS, LOSES_NAMES
from kc.formats.source import Source
from kc.logic.factored import Compiled
from kc.logic.netlist import Latch
from kc.logic.sop import TwoLevel
from kc.verification import readback


def render(
    dsop: TwoLevel, path: str, format: str, keep_latches: bool, style: str = "rows"
) -> tuple[bytes, TwoLevel]:
    """The bytes for the file at `path`, and the covers that they hold."""
    held = BytesIO()
    with encoded(held, path) as stream:
        formats.write(dsop, stream, format, keep_latches, style)
    data = held.getvalue()
    return data, _read_back(dsop, decoded(data, path), format, keep_latches, style)


def _read_back(dsop: TwoLevel, data: bytes, format: str, keep_latches: bool, style: str) -> TwoLevel:
    """The covers that `data` holds, under the names of `dsop`, whose ports and latches it must have."""
    latches = dsop.latches if keep_latches else ()
    try:
        with formats.collector_paused():
            written = readback.read(
                Source(data, "the written file"), format, replace(dsop, latches=latches), style
            )
        columns = checked_columns(dsop, written, latches, format)
    except InputError as error:
        raise VerificationError(f"the written file does not read back: {error.cause}", "") from None
    place = {column: index for index, column in enumerate(columns)}
    covers = {}
    for index, ((name, cover), (support, cubes)) in enumerate(zip(dsop.items(), written.covers, strict=True)):
        if not place.keys() >= set(support):
            raise VerificationError("the written logic reads a clock", name)
        covers[name] = replace(
            cover,
            support=tuple(map(place.__getitem__, support)),
            packed=cubes,
            is_negated=index in written.negated,
            # The proof that cubes are disjoint makes their XOR an OR.
            is_exclusive=index in written.exclusive and not cover.disjoint,
        )
    return replace(dsop, covers=covers)


def checked_columns(
    dsop: Compiled, written: readback.Written, latches: Sequence[Latch], format: str
) -> list[int]:
    """For each input of `dsop`, its place in a file that must have its ports and these latches."""
    plain, clocks = len(dsop.inputs) - len(latches), len(written.inputs) - len(dsop.inputs)
    may_have_clocks = format == "verilog" and bool(latches)  # between the inputs and the states
    if clocks < 0 or (clocks and not may_have_clocks) or len(written.outputs) != len(dsop):
        raise InputError("it has other ports")
    columns = [*range(plain), *range(plain + clocks, len(written.inputs))]
    written = replace(written, inputs=[written.inputs[column] for column in columns])
    _check_ports(dsop, written, latches, format)
    _check_latches(dsop, written, latches, format)
    return columns


def _check_ports(dsop: Compiled, written: readback.Written, latches: Sequence[Latch], format: str) -> None:
    """A port is in its place, and has its name unless the format cannot hold that."""
    outputs = list(dsop)[: len(dsop) - len(latches)]  # next states are not ports
    names, labels = [*dsop.inputs, *outputs], [*written.inputs, *written.outputs]
    uses = Counter(names)
    for name, label in zip(names, labels, strict=False):
        if label in (name, readback.NAMELESS):
            continue
        is_unfit = format in LOSES_NAMES and (uses[name] > 1 or legal([name], LOSES_NAMES[format]) != [name])
        if not is_unfit or label in uses:
            raise InputError(f"port {name} is called {label}")


def _check_latches(dsop: Compiled, written: readback.Written, latches: Sequence[Latch], format: str) -> None:
    if len(written.latches) != len(latches):
        raise InputError("it has other latches")
    names: Mapping[str | None, str] = dict(zip(written.inputs, dsop.inputs, strict=True))
    known = set(dsop.inputs)
    outside: dict[str | None, str | None] = {}  # the clocks that are no input, which may be renamed
    for ours, theirs in zip(latches, written.latches, strict=True):
        if format in CLOCKLESS:
            is_same = True
        elif ours.clock in known:
            is_same = (theirs.kind, names.get(theirs.clock)) == (ours.kind, ours.clock)
        else:
            kind = ours.kind or ("re" if format == "verilog" else None)
            is_same = theirs.kind == kind and theirs.clock not in names
            is_same &= kind == "as" or outside.setdefault(ours.clock, theirs.clock) == theirs.clock
        if not is_same or theirs.initial != ours.initial:
            raise InputError(f"latch {ours.state} has another clock or initial value")
    if len(set(outside.values())) < len(outside):
        raise InputError("two clocks have become one")
