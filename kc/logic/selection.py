"""Choosing outputs and inputs by name."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from kc.errors import InputError
from kc.logic.netlist import Netlist

Names = str | Iterable[str | int]


def select(netlist: Netlist, outputs: Names | None = None, project: Names | None = None) -> Netlist:
    """Keep only these outputs, and quantify all but these inputs. Both stay in the netlist's order.

    A name may be a glob, `#3` for index 3, or a range of numbered names such as `1-50`.
    """
    if outputs is not None:
        chosen = _matches(outputs, netlist.outputs, "output")
        if not chosen:
            raise InputError(f"no output is chosen ({_some(netlist.outputs)})")
        netlist = replace(netlist, functions=tuple(netlist.functions[index] for index in chosen))
    if project is not None:
        netlist = replace(netlist, projection=_matches(project, netlist.variables, "input"))
    return netlist


def only_output(netlist: Netlist, purpose: str) -> str:
    if len(netlist.outputs) != 1:
        raise InputError(f"{purpose} needs one output; choose it with --output ({_some(netlist.outputs)})")
    return netlist.outputs[0]


def _matches(patterns: Names, names: Sequence[str], kind: str) -> tuple[int, ...]:
    places = {name: index for index, name in enumerate(names)}

    def find(pattern: str) -> list[int]:
        if pattern in places:
            return [places[pattern]]
        if "," in pattern:
            return [index for piece in pattern.split(",") if piece.strip() for index in find(piece.strip())]
        if re.fullmatch(r"#\d{1,9}", pattern) and int(pattern[1:]) < len(names):
            return [int(pattern[1:])]
        if (span := re.fullmatch(r"(\d{1,9})-(\d{1,9})", pattern)) and int(span[1]) <= int(span[2]):
            return [index for number in range(int(span[1]), int(span[2]) + 1) for index in find(str(number))]
        # Brackets are far more often a bus index than a class of characters, so that reading comes first.
        for glob in (pattern.replace("[", "[[]"), pattern):
            if found := [index for index, name in enumerate(names) if fnmatchcase(name, glob)]:
                return found
        raise InputError(f"no {kind} matches {pattern} ({_some(names)})")

    wanted = [patterns] if isinstance(patterns, str) else map(str, patterns)
    return tuple(sorted({index for pattern in wanted if pattern for index in find(pattern)}))


def _some(names: Sequence[str]) -> str:
    return "there are " + (", ".join(names[:8]) or "none") + (", ..." if len(names) > 8 else "")
