"""Comments that keep the real names of the ports which a format made kc rename.

Names are percent-encoded, so that no other tool can find anything but a comment there.
"""

import re
from collections.abc import Callable, Iterable, Mapping

from kc.formats.common.names import unique
from kc.logic.netlist import Netlist
from kc.logic.renaming import renamed


def comments(marker: str, labels: Iterable[str], names: Iterable[str]) -> list[str]:
    """A line for each name that differs from its label in the file."""
    changed = {label: name for label, name in zip(labels, names, strict=True) if label != name}
    if not changed:
        return []
    from urllib.parse import quote

    return [
        f"{marker} kc: {label} stands for {quote(name, '[]$', errors='replace')}"
        for label, name in changed.items()
    ]


def real_names(text: str) -> dict[str, str]:
    """By label."""
    if not (found := re.findall(r" kc: (\S+) stands for (\S+)", text)):
        return {}
    from urllib.parse import unquote

    return {label: unquote(name) for label, name in found}


def restored(netlist: Netlist, real: Mapping[str, str], plain: Callable[[str], str] = str) -> Netlist:
    """With the `real` names of its labels, which `plain` first rids of a format's escapes."""

    def name_of(label: str) -> str:
        return real.get(plain(label), plain(label))

    names: dict[str, str] = {}
    for side in netlist.variables, netlist.outputs:
        names.update(zip(side, unique(list(map(name_of, side))), strict=True))
    return renamed(netlist, lambda label: names.get(label) or name_of(label))
