"""Covers as BLIF, in two levels or as gates."""

from collections.abc import Iterator

from kc.formats.common.names import legal, unused_prefix
from kc.formats.common.writing import NOT_IN_A_WORD, Ports, gates, ports_of
from kc.formats.source import PARTIAL
from kc.logic.factored import Compiled
from kc.logic.sop import TwoLevel, rendered


def write(dsop: TwoLevel, style: str = "rows") -> Iterator[bytes]:
    """One `.names` for each output, with a row for each cube. Only gates can be nested or XORed."""
    if style == "nested" or any(cover.is_exclusive for cover in dsop.values()):
        yield from write_gates(dsop, style)
        return
    ports = ports_of(dsop, NOT_IN_A_WORD, wires_through=True)
    yield _header(dsop, ports)
    for output, name in ports.driven.items():
        cover = dsop[output]
        if not cover.literals or cover.packed.sizes()[0]:  # ABC takes a constant only with no inputs
            yield _line(".names", [name]) + (b"1\n" if bool(cover) != cover.is_negated else b"")
        else:
            yield _line(".names", [*(ports.columns[k] for k in cover.support), name])
            blank = b"-" * len(cover.support) + b" %d\n" % (not cover.is_negated)
            yield from rendered(cover.packed, range(len(cover.support)), blank)
    yield b".end\n"


def write_gates(dsop: Compiled, style: str = "rows") -> Iterator[bytes]:
    """One `.names` for each gate."""
    ports = ports_of(dsop, NOT_IN_A_WORD, wires_through=True)
    yield _header(dsop, ports)
    for signal, operator, operands in gates(
        dsop, ports, unused_prefix("n", ports.signals), style == "nested"
    ):
        if operator == "&":
            row = "".join(["01"[positive] for _, positive in operands]) + " 1\n"
        elif operator == "^":
            row = "01 1\n10 1\n" if operands[0][1] == operands[1][1] else "00 1\n11 1\n"
        else:
            row = "".join(["10"[positive] for _, positive in operands]) + " 0\n" if operands else ""
        yield _line(".names", [*(name for name, _ in operands), signal]) + row.lstrip().encode()
    yield b".end\n"


def _header(dsop: Compiled, ports: Ports) -> bytes:
    lines = [] if dsop.complete else [_line("#", [PARTIAL])]
    lines.append(_line(".model", legal([dsop.name], NOT_IN_A_WORD)))
    for command, names in (".inputs", ports.inputs), (".outputs", ports.outputs), (".clock", ports.clocks):
        if names:
            lines.append(_line(command, names))
    for latch in ports.latches:
        control = [latch.kind, latch.clock or "NIL"] if latch.kind else []
        initial = "2" if latch.initial is None else str(latch.initial)
        lines.append(_line(".latch", [latch.next_state, latch.state, *control, initial]))
    return b"".join(lines)


def _line(command: str, words: list[str]) -> bytes:
    return f"{command} {' '.join(words)}\n".encode()
