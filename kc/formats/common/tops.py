"""Which module of a file is the design.

A candidate is a module that no other instantiates, testbenches apart. Where several remain kc has to
guess, so it says which it took, and keeps the names of the others for `equiv` to compare.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from kc.formats.common.names import reachable
from kc.formats.source import Source
from kc.words import some


class Module(NamedTuple):
    """As much of a BLIF model or a Verilog module as decides whether it is the top."""

    children: Collection[str]  # the modules that it instantiates
    is_testbench: bool = False


class Choice(NamedTuple):
    tops: tuple[str, ...]  # the candidates, the one to read first
    notes: tuple[str, ...] = ()


def roots(modules: Mapping[str, Module]) -> list[str]:
    """The candidates in the order of `modules`. A file of nothing but testbenches has those."""
    designs = {name: module for name, module in modules.items() if not module.is_testbench} or modules
    inner = {child for name, module in designs.items() for child in module.children if child != name}
    return [name for name in designs if name not in inner] or list(designs)[:1]


def below(modules: Mapping[str, Module], names: Iterable[str]) -> set[str]:
    """These modules, and all that they instantiate at any depth."""
    return reachable(names, lambda name: modules[name].children)


def choose(source: Source, modules: Mapping[str, Module], candidates: list[str]) -> Choice:
    """The top that the user named, or else the first candidate."""
    if source.top is not None:
        if source.top not in modules:
            raise source.error(f"there is no module {source.top} (there are {some(list(modules))})")
        return Choice((source.top,))
    top, *others = candidates
    notes = []
    if others:
        notes.append(f"took {top} as the top, but it could be {some(others)}; choose with --top")
    if unused := modules.keys() - below(modules, candidates):
        notes.append(f"the top {top} does not use {some(sorted(unused))}, which is ignored")
    return Choice(tuple(candidates), tuple(notes))
