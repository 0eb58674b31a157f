"""The ISCAS bench format, with the lookup tables and constants that ABC adds."""

import re

from kc.formats.common import aliases
from kc.formats.common.gates import AND, BUFFER, ITE, NAND, NOR, NOT, ONE, OR, XNOR, XOR, ZERO, Gate, lookup
from kc.formats.common.network import Network, Register
from kc.formats.source import Source
from kc.logic.netlist import Netlist

_NAME = r"[^\s(),=]+"
_SIGNAL = re.compile(_NAME)
_PORT = re.compile(rf"(INPUT|OUTPUT)\s*\(\s*({_NAME})\s*\)", re.IGNORECASE)
_GATE = re.compile(rf"({_NAME})\s*=\s*(\w++)(?:\s+(?:0[xX])?([0-9a-fA-F]+))?\s*(?:\(([^()]*)\))?")

# Each gate, with its number of operands if that is fixed.
_GATES: dict[str, tuple[Gate, int | None]] = {
    "AND": (AND, None),
    "NAND": (NAND, None),
    "OR": (OR, None),
    "NOR": (NOR, None),
    "XOR": (XOR, None),
    "XNOR": (XNOR, None),
    "NXOR": (XNOR, None),
    "NOT": (NOT, 1),
    "INV": (NOT, 1),
    "BUF": (BUFFER, 1),
    "BUFF": (BUFFER, 1),
    "MUX": (ITE, 3),
    "GND": (ZERO, 0),
    "VDD": (ONE, 0),
}
_INITIAL = {"DFF": None, "DFF0": 0, "DFF1": 1, "DFFRSE": None}
_WIDEST_TABLE = 16


def read(source: Source) -> Netlist:
    network = Network(source)
    for line, text in source.lines():
        text = text.partition("#")[0].strip()
        if gate := _GATE.fullmatch(text):
            signal, kind, table, listed = gate.groups("")
            operands = [operand.strip() for operand in listed.split(",")] if listed.strip() else []
            if not all(map(_SIGNAL.fullmatch, operands)):
                raise source.error(f"expected names with commas between them, found ({listed})", line)
            _add(network, signal, kind.upper(), table, operands, line)
        elif port := _PORT.fullmatch(text):
            if port[1].upper() == "OUTPUT":
                network.outputs.append((port[2], line))
            else:
                network.add_input(port[2], line)
        elif text:
            raise source.error(f"expected INPUT(a), OUTPUT(y) or y = GATE(a, b), found {text}", line)
    if not network.inputs and not network.outputs:
        raise source.error("there is no INPUT and no OUTPUT", 1)
    for signal, constant, value in ("gnd", ZERO, 0), ("vdd", ONE, 1):
        if network.line_of(signal) is None:
            network.add_gate(signal, constant, [], 1)
            network.note_reach(signal, f"signal {signal} is never driven, and is read as {value}")
    netlist, real = network.netlist(source.name), aliases.real_names(source.text)
    return aliases.restored(netlist, real) if real else netlist


def _add(network: Network, signal: str, kind: str, table: str, operands: list[str], line: int) -> None:
    error = network.source.error
    if (kind == "LUT") != bool(table):
        raise error("a LUT, and no other gate, takes a table such as 0x8 before its operands", line)
    if kind == "LUT":
        network.source.limit(len(operands), _WIDEST_TABLE, "operands of a LUT", line)
        # ABC fills a whole digit even where the table is shorter than that.
        if int(table, 16) >> max(4, 1 << len(operands)):
            raise error(f"table 0x{table} is too long for {len(operands)} operands", line)
        network.add_gate(signal, lookup(int(table, 16)), operands, line)
    elif kind in _INITIAL:
        unused = ["gnd"] * 4 if kind == "DFFRSE" else []
        if not operands or [operand.lower() for operand in operands[1:]] != unused:
            raise error(f"expected {kind}({', '.join(['DATA', *unused])})", line)
        network.add_register(Register(signal, operands[0], line, _INITIAL[kind]))
    elif kind in _GATES:
        gate, arity = _GATES[kind]
        if not operands if arity is None else len(operands) != arity:
            expected = "at least 1" if arity is None else arity
            raise error(f"{kind} has {len(operands)} operands, but takes {expected}", line)
        network.add_gate(signal, gate, operands, line)
    else:
        raise error(f"gate {kind} is unknown", line)
