"""A trace as a value change dump (IEEE 1364), with a scope for the inputs and one for each side."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from kc.equivalence.buses import slices

LogicValue = int | str | None  # 0, 1, "x", "z", "pull0" or "pull1"; None for a don't-care or an unknown
Waves = Mapping[str, tuple[LogicValue, ...]]  # each signal's value in each cycle

PERIOD = 10  # nanoseconds; inputs and registers change at its multiples, just after the clocks' edges
EDGE = 9  # so that the values at an edge are plainly those of the cycle that it ends
REST = 4  # when the clocks return

_DIGITS: dict[LogicValue, str] = {0: "0", 1: "1", None: "x", "x": "x", "z": "z", "pull0": "0", "pull1": "1"}


def dump(steps: Sequence[Mapping[str, int]], clock_names: Sequence[str], sides: Sequence[Waves]) -> str:
    """`steps` has the inputs of each cycle, and `sides` the outputs and registers."""
    inputs = {name: tuple(values[name] for values in steps) for name in steps[0]}
    clocks = {name: inputs.pop(name)[0] for name in clock_names}
    codes = (f"s{number}" for number in count())
    lines = ["$timescale 1ns $end"]
    changes: dict[int, list[str]] = {0: [], PERIOD * len(steps): []}
    for scope, waves in zip(("inputs", "first", "second"), (inputs, *sides), strict=True):
        lines.append(f"$scope module {scope} $end")
        signals = [*_clocks(clocks, len(steps))] if scope == "inputs" else []
        for (reference, values), code in zip([*signals, *_buses(waves)], codes, strict=False):
            lines.append(f"$var wire {len(values[0])} {code} {reference} $end")
            previous = None
            for time, value in values.items():
                if value != previous:
                    changes.setdefault(time, []).append(f"b{value} {code}" if value[1:] else value + code)
                previous = value
        lines.append("$upscope $end")
    lines.append("$enddefinitions $end")
    for time in sorted(changes):
        lines += f"#{time}", *changes[time]
    return "".join(f"{line}\n" for line in lines)


def _clocks(clocks: dict[str, int], cycles: int) -> Iterator[tuple[str, dict[int, str]]]:
    for name, rest in clocks.items():
        values = {0: str(rest)}
        for cycle in range(cycles - 1):
            values |= {PERIOD * cycle + EDGE: str(1 - rest), PERIOD * (cycle + 1) + REST: str(rest)}
        yield _word(name), values


def _buses(waves: Waves) -> Iterator[tuple[str, dict[int, str]]]:
    """Each bus or lone signal, with its bits by the time."""
    for bus, bits, span in slices(waves):
        cycles = zip(*(waves[bit] for bit in bits), strict=True)
        values = ("".join(_DIGITS[bit] for bit in word) for word in cycles)
        yield f"{_word(bus)} {span}".rstrip(), {PERIOD * cycle: value for cycle, value in enumerate(values)}


def _word(name: str) -> str:
    """A blank would end the name, and a leading dollar would make it a keyword."""
    return re.sub(r"[^!-~]|\A\$", "_", name)
