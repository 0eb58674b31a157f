"""Covers as an oracle in OpenQASM 3, which XORs each output onto a qubit of its own.

Each cube is an X gate that its literals control, so the cubes must be XORed or disjoint.
"""

from collections.abc import Iterator

from kc.formats.common import aliases
from kc.formats.common.writing import products
from kc.formats.source import PARTIAL
from kc.logic.sop import TwoLevel


def write(dsop: TwoLevel) -> Iterator[bytes]:
    registers = {"inputs": dsop.inputs, "outputs": tuple(dsop)}
    qubits = {name: [f"{name}[{k}]" for k in range(len(ports))] for name, ports in registers.items()}
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";', *[f"// {PARTIAL}"] * (not dsop.complete)]
    lines += aliases.comments("//", qubits["inputs"] + qubits["outputs"], [*dsop.inputs, *dsop])
    lines += (f"qubit[{len(ports)}] {name};" for name, ports in registers.items() if ports)
    yield "".join(f"{line}\n" for line in lines).encode()
    for target, cover in zip(qubits["outputs"], dsop.values(), strict=True):
        if cover.is_negated:
            yield f"x {target};\n".encode()
        for literals in products(cover, qubits["inputs"]):
            ones, zeros = ([qubit for qubit, sign in literals if sign == wanted] for wanted in (True, False))
            modifiers = f"ctrl({len(ones)}) @ " * bool(ones) + f"negctrl({len(zeros)}) @ " * bool(zeros)
            yield f"{modifiers}x {', '.join([*ones, *zeros, target])};\n".encode()
