"""Names such as `a[3]` are the bits of a bus, which a person reads as one number."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

MOST_DECIMAL_BITS = 8  # wider buses are words and addresses, which are read in hexadecimal
MOST_SLICES = 2  # of one bus; more are harder to read than the whole of it

_BIT = re.compile(r"(.+)\[(0|-?[1-9]\d{0,8})\]")
_SPLIT_SPELLINGS = ("_{}_", "_{}", "({})", "<{}>", ".{}", "{}")  # of the index, as tools write it


class Slice(NamedTuple):
    """Neighbouring bits of a bus, the highest first, or a lone signal."""

    bus: str
    bits: list[str]
    span: str = ""  # such as [7:4]


def bus_of(name: str) -> str:
    return bit[1] if (bit := _BIT.fullmatch(name)) else name


def split_bits(bits: Iterable[str], others: Iterable[str]) -> dict[str, str]:
    """For each of `others` such as `a_2_`, its bit `a[2]`, if all the bits of that bus are spelled alike."""
    buses: dict[str, dict[str, str]] = {}
    for name in bits:
        if bit := _BIT.fullmatch(name):
            buses.setdefault(bit[1], {})[bit[2]] = name
    free, found = set(others), dict[str, str]()
    for (bus, names), spelling in product(buses.items(), _SPLIT_SPELLINGS):
        spelled = {bus + spelling.format(index): name for index, name in names.items()}
        if names and free.issuperset(spelled):
            found |= spelled
            free -= spelled.keys()
            names.clear()
    return found


def slices(names: Iterable[str]) -> Iterator[Slice]:
    """In the order in which each bus first appears."""
    buses: dict[tuple[str, bool], list[int]] = {}
    for name in names:
        bit = _BIT.fullmatch(name)
        buses.setdefault((bus_of(name), bool(bit)), []).extend([int(bit[2])] if bit else [])
    for (bus, _), indices in buses.items():
        runs: list[list[int]] = []
        for index in sorted(set(indices), reverse=True):
            if not runs or runs[-1][-1] != index + 1:
                runs.append([])
            runs[-1].append(index)
        for run in runs:
            span = f"[{run[0]}:{run[-1]}]" if len(run) > 1 else f"[{run[0]}]"
            yield Slice(bus, [f"{bus}[{index}]" for index in run], span)
        if not runs:
            yield Slice(bus, [bus])


def listed(names: Iterable[str]) -> list[str]:
    return [part.bus + part.span for part in slices(names)]


def assignment(values: Mapping[str, int], everything: Mapping[str, int] | None = None) -> str:
    """Such as `a=5 b[7:4]=0 en=1`. `everything` has the bits that `values` leaves out."""
    known = {**(everything or {}), **values}
    whole: dict[str, list[Slice]] = {}
    for part in slices(known):
        whole.setdefault(part.bus, []).append(part)
    shown: dict[str, list[Slice]] = {}
    for part in slices(values):
        shown.setdefault(part.bus, []).append(part)
    words = []
    for bus, parts in shown.items():
        for part in whole[bus] if len(parts) > MOST_SLICES else parts:
            is_whole = everything is not None and whole[bus] == [part] and part.span.endswith(":0]")
            number = _number([known[bit] for bit in part.bits])
            words.append(f"{bus if is_whole else bus + part.span}={number}")
    return " ".join(words)


def _number(bits: list[int]) -> str:
    number = int("".join(map(str, bits)), 2)
    return str(number) if len(bits) <= MOST_DECIMAL_BITS else hex(number)
