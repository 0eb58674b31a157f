"""A PLA as it is built: an AND plane of literals and an OR plane of connections, a line for each row."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from kc.display.matrix import LITERALS, Grid, Mark, room_for
from kc.display.svg import FAINT, PALETTE, Drawing, document, measure, text
from kc.display.text import NAME_LENGTH, shorten
from kc.logic.sop import TwoLevel
from kc.words import plural

_ROWS, _INPUTS, _OUTPUTS = 128, 32, 28  # the most that are drawn; together the columns fill a page
_GAP = 24  # between the planes
_HEADING = 22
_CONNECTION = Mark("connected", "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", f'fill="{PALETTE[2]}"')


def planes(dsop: TwoLevel, total_rows: int) -> str:
    """An svg element. Its rows are the first of the PLA that kc writes, as far as its outputs have them."""
    outputs = dict(islice(dsop.items(), _OUTPUTS))
    cubes = list(islice(_distinct(chain.from_iterable(outputs.values())), _ROWS))
    columns: Sequence[int] = range(len(dsop.inputs))
    if len(columns) > _INPUTS:
        tested = sorted({k for cover in outputs.values() for k in cover.support})
        columns = list(islice((k for k in tested if any(cube[k] != "-" for cube in cubes)), _INPUTS))
    literals = ["".join(cube[k] for k in columns) for cube in cubes]
    served = [set(cubes).intersection(cover) for cover in outputs.values()]
    connections = ["".join("01"[cube in own] for own in served) for cube in cubes]

    left_out = {
        "row": total_rows - len(cubes),
        "input": len(dsop.inputs) - len(columns),
        "output": len(dsop) - len(outputs),
    }
    caption = [f"{plural(total_rows, 'row')}{'' if dsop.complete else ' so far'}."]
    if hidden := [plural(count, noun) for noun, count in left_out.items() if count]:
        caption.append(f"Not shown: {', '.join(hidden)}.")
    input_names = [shorten(dsop.inputs[k], NAME_LENGTH) for k in columns]
    output_names = ["¬" * cover.is_negated + shorten(name, NAME_LENGTH) for name, cover in outputs.items()]
    if any(cover.is_negated for cover in outputs.values()):
        caption.append("A column with ¬ gives the complement of its output.")
    plane = "XOR plane" if any(cover.is_exclusive for cover in dsop.values()) else "OR plane"
    return document(_drawing(input_names, output_names, literals, connections, plane), caption)


def _distinct(cubes: Iterator[str]) -> Iterator[str]:
    seen = set()
    for cube in cubes:
        if cube not in seen:
            seen.add(cube)
            yield cube


def _drawing(
    inputs: list[str], outputs: list[str], literals: list[str], connections: list[str], plane: str
) -> Drawing:
    top = _HEADING + room_for(inputs + outputs)
    ands = Grid(inputs, literals, top)
    ors = Grid(outputs, connections, top, max(ands.right, ands.left + measure("AND plane")) + _GAP)
    wires = [f"M{ands.right} {y}H{ors.right}" for y in ors.ys] + [f"M{x} {top}V{ors.bottom}" for x in ors.xs]
    key = ands.key([*LITERALS.values(), _CONNECTION])
    parts = [
        text(ands.left, 8, "AND plane", style=FAINT),
        text(ors.left, 8, plane, style=FAINT),
        f'<path class="wires" d="{"".join(wires)}" stroke="currentColor" opacity=".15"/>',
        *ands.numbers(),
        *ands.parts(LITERALS),
        *ors.parts({"1": _CONNECTION}),
        *key.parts,
    ]
    return Drawing(max(ors.right, ors.left + measure(plane), key.width), key.height, parts)
