"""Comments that keep the real names of the ports which a format made kc rename.

Names are percent-encoded, so that no other tool can find anything but a comment there.
"""

import re
from collections.abc import Iterable
from dataclasses import replace

from kc.formats.common.names import unique
from kc.logic.netlist import Netlist


def comments(marker: str, labels: Iterable[str], names: Iterable[str]) -> list[str]:
    """A line for each name that differs from its label in the file."""
    renamed = {label: name for label, name in zip(labels, names, strict=True) if label != name}
    if not renamed:
        return []
    from urllib.parse import quote

    return [
        f"{marker} kc: {label} stands for {quote(name, '[]$', errors='replace')}"
        for label, name in renamed.items()
    ]


def real_names(text: str) -> dict[str, str]:
    """By label."""
    if not (found := re.findall(r" kc: (\S+) stands for (\S+)", text)):
        return {}
    from urllib.parse import unquote

    return {label: unquote(name) for label, name in found}


def restored(netlist: Netlist, text: str) -> Netlist:
    """A netlist without latches, with the real names of its ports."""
    if netlist.latches or not (real := real_names(text)):
        return netlist
    inputs, outputs = (
        unique([real.get(label, label) for label in side]) for side in (netlist.variables, netlist.outputs)
    )
    functions = tuple(
        output._replace(name=name) for output, name in zip(netlist.functions, outputs, strict=True)
    )
    return replace(netlist, variables=tuple(inputs), functions=functions)
