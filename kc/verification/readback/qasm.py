"""The oracles that kc writes: two registers, and X gates whose controls are inputs."""

import re

from kc.formats.source import Source
from kc.verification.readback.products import Product, Written, cover_of, real_name_in

_HEAD = re.compile(
    r'OPENQASM 3\.0;\ninclude "stdgates\.inc";\n(?://.*\n)*+'
    r"(?:qubit\[([0-9]+)\] inputs;\n)?(?:qubit\[([0-9]+)\] outputs;\n)?"
)
_GATE = re.compile(
    r"(?:ctrl\(([0-9]+)\) @ )?(?:negctrl\(([0-9]+)\) @ )?x ((?:inputs\[[0-9]+\], )*)outputs\[([0-9]+)\];\n"
)


def read(source: Source) -> Written:
    """A gate without controls negates its output."""
    if not (head := _HEAD.match(source.text)):
        raise source.error("the header is not that of an oracle")
    inputs, outputs = (int(size or 0) for size in head.groups())
    products: list[list[Product]] = [[] for _ in range(outputs)]
    negated: set[int] = set()
    for text in source.text[head.end() :].splitlines(keepends=True):
        if not (gate := _GATE.fullmatch(text)):
            raise source.error(f"{text} is no X gate")
        ones, zeros, target = int(gate[1] or 0), int(gate[2] or 0), int(gate[4])
        controls = list(map(int, re.findall("[0-9]+", gate[3])))
        if len(controls) != ones + zeros or target >= outputs or any(k >= inputs for k in controls):
            raise source.error(f"{text} has other qubits than it needs")
        if controls:
            products[target].append(tuple(2 * k + 2 + (place >= ones) for place, k in enumerate(controls)))
        else:
            negated ^= {target}
    real_name = real_name_in(source)
    return Written(
        [real_name(f"inputs[{k}]") for k in range(inputs)],
        [real_name(f"outputs[{k}]") for k in range(outputs)],
        [cover_of(own, source) for own in products],
        negated=negated,
        exclusive=range(outputs),
    )
