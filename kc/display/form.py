"""A factored form as a drawing: its root on top, and each gate above its operands."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from kc.display.svg import FAINT, LINE, PALETTE, Drawing, document, measure, text
from kc.display.text import shorten
from kc.logic.form_gates import Gate, gates_of
from kc.native._core import Factored
from kc.words import plural

MOST_GATES = 40  # more cannot be followed by eye
MOST_NODES = 10 * MOST_GATES  # beyond which the gates are not even worked out
MOST_LITERALS = 6  # in one label
_NAME_LENGTH = 14  # short, since a label holds several
_ROW, _GAP, _PADDING = 56, 14, 8  # in pixels


class _Box(NamedTuple):
    label: str
    x: float  # of its middle
    y: float


def picture(form: Factored, inputs: Sequence[str]) -> str:
    """An svg element. Of a large form it gives only the size."""
    size = f"{plural(form.nodes, 'node')} over {plural(len(inputs), 'input')}."
    gates = gates_of([form], form.width)[0] if form.nodes <= MOST_NODES else None
    if gates is None or len(gates) > MOST_GATES:
        return document(Drawing(0, 0, []), [f"A factored form of {size}", "It is too large to draw."])
    boxes, width = _laid_out(gates, inputs)
    height = max(box.y for box in boxes.values()) + LINE
    caption = [size, "+ is a sum of disjoint parts; the rest are products."]
    return document(Drawing(width, height, [*_wires(gates, boxes), *_frames(gates, boxes)]), caption)


def _label(gate: Gate, inputs: Sequence[str]) -> str:
    names = ["¬" * (literal & 1) + shorten(inputs[literal >> 1], _NAME_LENGTH) for literal in gate.literals]
    names[MOST_LITERALS:] = ["…"] * (len(names) > MOST_LITERALS)
    if not (names or gate.gates):
        return "0" if gate.is_or else "1"
    if gate.is_or:
        return " + ".join([*names, *[""] * bool(gate.gates)]).strip() or "+"
    return " ".join(names) or "∧"


def _laid_out(gates: Mapping[int, Gate], inputs: Sequence[str]) -> tuple[dict[int, _Box], float]:
    """A gate lies a row below its lowest user, and in the order of its users. Each row is centred."""
    depths = dict.fromkeys(gates, 0)
    users = defaultdict(list)
    for number, gate in reversed(list(gates.items())):
        for operand in gate.gates:
            depths[operand] = max(depths[operand], depths[number] + 1)
            users[operand].append(number)
    labels = {number: _label(gate, inputs) for number, gate in gates.items()}
    spans = {number: measure(label) + 2 * _PADDING + _GAP for number, label in labels.items()}
    rows = [
        [number for number in gates if depths[number] == depth] for depth in range(max(depths.values()) + 1)
    ]
    width = max(sum(map(spans.__getitem__, row)) for row in rows)
    boxes: dict[int, _Box] = {}
    for depth, row in enumerate(rows):
        row.sort(key=lambda number: sum(boxes[user].x for user in users[number]) / max(len(users[number]), 1))
        left = (width - sum(map(spans.__getitem__, row))) / 2
        for number in row:
            boxes[number] = _Box(labels[number], left + spans[number] / 2, LINE + depth * _ROW)
            left += spans[number]
    return boxes, width


def _wires(gates: Mapping[int, Gate], boxes: Mapping[int, _Box]) -> Iterator[str]:
    for number, gate in gates.items():
        for operand in gate.gates:
            top, bottom = boxes[number], boxes[operand]
            path = f"M{top.x:g} {top.y + LINE / 2:g}L{bottom.x:g} {bottom.y - LINE / 2:g}"
            yield f'<path d="{path}" stroke="currentColor" {FAINT}/>'


def _frames(gates: Mapping[int, Gate], boxes: Mapping[int, _Box]) -> Iterator[str]:
    for number, (label, x, y) in boxes.items():
        width, is_or = measure(label) + 2 * _PADDING, gates[number].is_or
        place = f'x="{x - width / 2:g}" y="{y - LINE / 2:g}" width="{width}" height="{LINE}"'
        colour, corner = PALETTE[is_or], LINE / 2 if is_or else 3
        yield f'<rect {place} rx="{corner:g}" fill="{colour}" fill-opacity=".2" stroke="{colour}"/>'
        yield text(x, y, label, "middle")
