"""Verilog's z, in the flat BLIF that Yosys writes. There it is `$undef`, as x is.

An x may stand for any value, but a port that floats is not one that is driven. So in a design that has a z,
whatever is undefined on the way to an output or a shared net becomes 0. A shared net is then the OR of its
drivers, which is the value of the one that is on.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from kc.formats.common.names import reachable
from kc.formats.common.undefined import UNDEFINED

_NAMES = re.compile(r"^\.names (.*)\n((?:[01-].*\n)*)", re.MULTILINE)
_BUFFER, _MULTIPLEXER = "1 1\n", "1-0 1\n-11 1\n"  # as Yosys writes them; the select comes last


class _Gate(NamedTuple):
    operands: tuple[str, ...]
    rows: str


def has_z(code: str, is_warned_of: bool) -> bool:
    """Whether the code has a z as a value. Yosys warns of those, and not of one in a label of `casez`."""
    has_literal = re.search(r"'s?[bodh]?\s*[\da-fx_]*[z?]", code, re.IGNORECASE)
    is_value = has_literal and (is_warned_of or not re.search(r"\bcase[xz]\b", code))
    return bool(is_value or re.search(r"\b(?:buf|not)if[01]\b", code))


def resolved(blif: str) -> str:
    """The BLIF with one driver for each shared net and with 0 for z."""
    drivers: dict[str, list[_Gate]] = {}
    sources: dict[str, list[str]] = {}
    for found in _NAMES.finditer(blif):
        *operands, signal = found[1].split()
        sources.setdefault(signal, []).extend(operands)
        if (gate := _Gate(tuple(operands), found[2])) not in drivers.setdefault(signal, []):
            drivers[signal].append(gate)
    shared = [
        signal
        for signal, gates in drivers.items()
        if gates[1:] and all(_floats(gate, drivers) for gate in gates)
    ]
    outputs = " ".join(re.findall(r"^\.outputs (.*)", blif, re.MULTILINE)).split()
    zeroed = reachable([*outputs, *shared], lambda signal: sources.get(signal, ()))
    branches: dict[str, list[str]] = {signal: [] for signal in shared}

    def rewritten(found: re.Match[str]) -> str:
        *operands, signal = found[1].split()
        if signal in zeroed:
            operands = ["$false" if operand == UNDEFINED else operand for operand in operands]
        if signal in branches:
            names = branches[signal]
            signal = f"$driver${len(names)}${signal}"
            names.append(signal)
        return f".names {' '.join([*operands, signal])}\n{found[2]}"

    body, end, rest = _NAMES.sub(rewritten, blif).partition("\n.end\n")
    sums = (
        f"\n.names {' '.join(names)} {signal}\n{'0' * len(names)} 0" for signal, names in branches.items()
    )
    return body + "".join(sums) + end + rest


def _floats(gate: _Gate, drivers: dict[str, list[_Gate]]) -> bool:
    """Whether a z can come through the gate, by way of wires and the data of multiplexers alone."""

    def passed(gates: Iterable[_Gate]) -> list[str]:
        return [k for operands, rows in gates if rows in (_BUFFER, _MULTIPLEXER) for k in operands[:2]]

    return UNDEFINED in reachable(passed([gate]), lambda signal: passed(drivers.get(signal, ())))
