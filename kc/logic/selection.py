"""What of a netlist is to be compiled: outputs and inputs by name, or the complements."""

import re
from collections.abc import Iterable, Mapping, Sequence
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
        chosen = _matches(outputs, netlist.outputs, "output", {})
        if not chosen:
            raise InputError(f"no output is chosen ({_some(netlist.outputs)})")
        netlist = replace(netlist, functions=tuple(netlist.functions[index] for index in chosen))
    if project is not None:
        kept = _matches(project, netlist.variables, "input", netlist.naming.by_alias())
        netlist = replace(netlist, projection=kept, notes=netlist.notes + _on_projecting(netlist, kept))
    return netlist


def complemented(netlist: Netlist) -> Netlist:
    """Each output negated, with the same don't-cares. By De Morgan's law its cover is a product of sums."""
    if len(netlist.inputs) < len(netlist.variables):
        raise InputError("--pos cannot take a projection; compile it to a PLA first, and give that to --pos")
    functions = tuple(output._replace(function=output.function ^ 1) for output in netlist.functions)
    return replace(netlist, functions=functions)


def _on_projecting(netlist: Netlist, kept: tuple[int, ...]) -> tuple[str, ...]:
    notes = []
    if netlist.projection not in (None, kept):
        notes.append("--project replaces the file's own projection")
    if netlist.multipliers and kept != tuple(netlist.columns):
        notes.append("the multiplier was worked out for the file's own projection, and is kept as it is")
    return tuple(notes)


def require_top(top: str | None, *netlists: Netlist) -> None:
    """A format without modules has no use for a top. That is fine only beside one that has."""
    if top is not None and not any(netlist.design.tops for netlist in netlists):
        raise InputError(
            f"there is no module {top}: only BLIF and Verilog have modules, and workbooks sheets"
        )


def require_parameters(settings: Iterable[tuple[str, str]], *netlists: Netlist) -> None:
    """Likewise, a top may lack a parameter only beside one that has it, as a netlist does beside its RTL."""
    for name, _ in settings:
        if not any(name in netlist.design.parameters for netlist in netlists):
            tops = " or ".join(dict.fromkeys(top for netlist in netlists for top in netlist.design.tops[:1]))
            raise InputError(f"there is no parameter {name} to set in {tops or 'a file that is not Verilog'}")


def only_output(netlist: Netlist, purpose: str) -> str:
    if len(netlist.outputs) != 1:
        raise InputError(f"{purpose} needs one output; choose it with --output ({_some(netlist.outputs)})")
    return netlist.outputs[0]


def _matches(patterns: Names, names: Sequence[str], kind: str, aliases: Mapping[str, str]) -> tuple[int, ...]:
    places = {name: index for index, name in enumerate(names)}
    places = {alias: places[name] for alias, name in aliases.items()} | places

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
            if found := [index for name, index in places.items() if fnmatchcase(name, glob)]:
                return found
        raise InputError(f"no {kind} matches {pattern} ({_some(names)})")

    wanted = [patterns] if isinstance(patterns, str) else map(str, patterns)
    return tuple(sorted({index for pattern in wanted if pattern for index in find(pattern)}))


def _some(names: Sequence[str]) -> str:
    return "there are " + (", ".join(names[:8]) or "none") + (", ..." if len(names) > 8 else "")
