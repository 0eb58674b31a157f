"""Gates as a drawing: the roots on top, and each gate above its operands."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from kc.display.svg import FAINT, LINE, PALETTE, Drawing, measure, text
from kc.display.text import shorten

MOST_GATES = 40  # more cannot be followed by eye
MOST_LITERALS = 6  # in one label
NAME_LENGTH = 14  # short, since a label holds several
_ROW, _GAP, _PADDING = 56, 14, 8  # in pixels


class Node(NamedTuple):
    label: str
    is_sum: bool
    operands: Sequence[int]  # the other nodes that it reads


class _Box(NamedTuple):
    label: str
    x: float  # of its middle
    y: float


def node_of(plus: str, literals: Iterable[tuple[str, bool]], operands: Sequence[int]) -> Node:
    """A sum, or without a `plus` a product. Its label shows the inputs that it reads, each with its sign."""
    names = ["¬" * (not is_positive) + shorten(name, NAME_LENGTH) for name, is_positive in literals]
    names[MOST_LITERALS:] = ["…"] * (len(names) > MOST_LITERALS)
    if not (names or operands):
        label = "0" if plus else "1"
    elif plus:
        label = f" {plus} ".join([*names, *[""] * bool(operands)]).strip() or plus
    else:
        label = " ".join(names) or "∧"
    return Node(label, bool(plus), operands)


def drawing(gates: Mapping[int, Node]) -> Drawing:
    """Each node must follow its operands."""
    boxes, width = _laid_out(gates)
    height = max(box.y for box in boxes.values()) + LINE
    return Drawing(width, height, [*_wires(gates, boxes), *_frames(gates, boxes)])


def _laid_out(gates: Mapping[int, Node]) -> tuple[dict[int, _Box], float]:
    """A gate lies a row below its lowest user, and in the order of its users. Each row is centred."""
    depths = dict.fromkeys(gates, 0)
    users = defaultdict(list)
    for number, gate in reversed(list(gates.items())):
        for operand in gate.operands:
            depths[operand] = max(depths[operand], depths[number] + 1)
            users[operand].append(number)
    labels = {number: gate.label for number, gate in gates.items()}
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


def _wires(gates: Mapping[int, Node], boxes: Mapping[int, _Box]) -> Iterator[str]:
    for number, gate in gates.items():
        for operand in gate.operands:
            top, bottom = boxes[number], boxes[operand]
            path = f"M{top.x:g} {top.y + LINE / 2:g}L{bottom.x:g} {bottom.y - LINE / 2:g}"
            yield f'<path d="{path}" stroke="currentColor" {FAINT}/>'


def _frames(gates: Mapping[int, Node], boxes: Mapping[int, _Box]) -> Iterator[str]:
    for number, (label, x, y) in boxes.items():
        width, is_sum = measure(label) + 2 * _PADDING, gates[number].is_sum
        place = f'x="{x - width / 2:g}" y="{y - LINE / 2:g}" width="{width}" height="{LINE}"'
        colour, corner = PALETTE[is_sum], LINE / 2 if is_sum else 3
        yield f'<rect {place} rx="{corner:g}" fill="{colour}" fill-opacity=".2" stroke="{colour}"/>'
        yield text(x, y, label, "middle")
