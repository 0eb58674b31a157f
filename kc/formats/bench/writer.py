"""Covers as ISCAS bench: an AND for each row and an OR for each output."""

from collections.abc import Iterator

from kc.formats.common import aliases
from kc.formats.common.names import unused_prefix
from kc.formats.common.writing import NOT_IN_A_WORD, gates, ports_of
from kc.formats.source import PARTIAL
from kc.logic.sop import TwoLevel

# ABC reads a line that starts with one of these words as a port, and takes gnd and vdd for constants.
_NOT_IN_A_NAME = rf"{NOT_IN_A_WORD}|[^!-~]|[(),=]|\A(?=INPUT|OUTPUT|gnd\Z|vdd\Z)"


def write(dsop: TwoLevel) -> Iterator[bytes]:
    ports = ports_of(dsop, _NOT_IN_A_NAME, wires_through=False)
    lines = [f"# {PARTIAL}"] * (not dsop.complete)
    lines += aliases.comments("#", ports.inputs + ports.outputs, [*dsop.inputs, *dsop])
    lines += [f"INPUT({name})" for name in ports.inputs] + [f"OUTPUT({name})" for name in ports.outputs]
    yield "".join(f"{line}\n" for line in lines).encode()
    prefix, inverted = unused_prefix("n", ports.signals), set[str]()
    for signal, operator, operands in gates(dsop, ports, prefix):
        for name in (name for name, positive in operands if not (positive or name in inverted)):
            inverted.add(name)
            yield f"{prefix}not_{name} = NOT({name})\n".encode()
        names = ", ".join(name if positive else f"{prefix}not_{name}" for name, positive in operands)
        gate, constant = ("AND", "vdd") if operator == "&" else ("OR", "gnd")
        value = f"{gate if operands[1:] else 'BUFF'}({names})" if operands else constant
        yield f"{signal} = {value}\n".encode()
