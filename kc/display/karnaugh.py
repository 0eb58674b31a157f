"""A Karnaugh map with each cube outlined, beside a list of the cubes."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby, product
from math import ceil
from typing import NamedTuple

from kc.display.svg import FAINT, LINE, PALETTE, Drawing, measure, text
from kc.logic.sop import Sop

DONT_CARE = "X"

_CELL = 40
_TOP = 44  # room for the names and the codes of the columns
_OVERHANG = 5  # how far an outline runs past the edge that it wraps around
_RADIUS = 9
_LIST_ROWS, _LIST_WIDTH = 16, 640  # the legend is about as tall as the largest map, and fits beside it


class _Span(NamedTuple):
    """Adjacent cells along one axis, in pixels. An open end goes on at the opposite edge of the map."""

    start: float
    end: float
    open_start: bool
    open_end: bool


def karnaugh(names: Sequence[str], rows: Sequence[str], cover: Sop) -> Drawing:
    """The first half of `names` runs down the map, and the rest across. A cell has the output's value."""
    disjoint = cover.disjoint
    split = len(names) // 2
    down, across = _gray(split), _gray(len(names) - split)
    side, heading = " ".join(names[:split]), " ".join(names[split:])
    left, width, height = 58 if split else 8, _CELL * len(across), _CELL * len(down)
    # Long names must not run off the picture, so the map moves aside for them.
    left += max(0, measure(heading) - width) // 2
    top = _TOP + max(0, measure(side) - height) // 2 if names else 8

    parts = [
        text(left + width / 2, top - 34, heading, "middle", 'font-weight="600"'),
        f'<g transform="translate({left - 48} {top + height / 2:g}) rotate(-90)">'
        + text(0, 0, side, "middle", 'font-weight="600"')
        + "</g>",
        f'<g transform="translate({left} {top})">',
        *_grid(down, across, rows, cover),
    ]
    for index, row in enumerate(rows):
        inset = 4 if disjoint else 2 + 2 * (index % 4)  # outlines that share cells must not hide each other
        pieces = product(_spans(row[split:], across, inset), _spans(row[:split], down, inset))
        parts.append(f'<g class="cube" color="{_colour(index)}"><title>{escape(_term(names, row))}</title>')
        parts += [_outline(x, y) + _tag(index, x, y, 0 if disjoint else index % 4) for x, y in pieces]
        parts.append("</g>")
    parts.append("</g>")

    right = left + max(width, (width + measure(heading)) // 2) + _OVERHANG
    legend = _legend([_term(names, row) for row in rows], right + 24, top)
    bottom = top + max(height, (height + measure(side)) // 2) + _OVERHANG
    return Drawing(max(right, legend.width), max(bottom, legend.height), [*parts, *legend.parts])


def _gray(bits: int) -> list[str]:
    """All codes of that length, each one bit from the next, and the last one bit from the first."""
    return [f"{k ^ k >> 1 | 1 << bits:b}"[1:] for k in range(1 << bits)]


def _contains(row: str, point: str) -> bool:
    return all(value in ("-", bit) for value, bit in zip(row, point, strict=True))


def _colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def _term(names: Sequence[str], row: str) -> str:
    literals = ("¬" * (value == "0") + name for name, value in zip(names, row, strict=True) if value != "-")
    return " ".join(literals) or "1"


def _value(point: str, rows: Sequence[str], cover: Sop) -> str:
    holders = sum(_contains(row, point) for row in rows)
    if not cover.complete and (cover.is_exclusive or not holders):
        return "?"
    is_covered = bool(holders % 2 if cover.is_exclusive else holders)
    return "01"[is_covered != cover.is_negated]


def _grid(down: list[str], across: list[str], rows: Sequence[str], cover: Sop) -> Iterator[str]:
    rules = [f"M0 {_CELL * k}h{_CELL * len(across)}" for k in range(len(down) + 1)]
    rules += [f"M{_CELL * k} 0v{_CELL * len(down)}" for k in range(len(across) + 1)]
    yield f'<path d="{"".join(rules)}" stroke="currentColor" opacity=".2"/>'
    for k, code in enumerate(across):
        yield text(_CELL * (k + 0.5), -14, code, "middle", f'class="across" {FAINT}')
    for k, code in enumerate(down):
        yield text(-10, _CELL * (k + 0.5), code, "end", f'class="down" {FAINT}')
    for (y, first), (x, second) in product(enumerate(down), enumerate(across)):
        value = _value(first + second, rows, cover)
        style = 'font-weight="600"' if value == "1" else 'opacity=".35"'
        if first + second in cover.dont_cares:
            value = DONT_CARE
        yield text(
            _CELL * (x + 0.5), _CELL * (y + 0.5), value, "middle", f'class="cell" font-size="14" {style}'
        )


def _spans(row: str, codes: list[str], inset: int) -> Iterator[_Span]:
    inside = [_contains(row, code) for code in codes]
    wraps = inside[0] and inside[-1] and not all(inside)
    for is_inside, run in groupby(range(len(codes)), inside.__getitem__):
        if is_inside:
            cells = list(run)
            open_start, open_end = wraps and cells[0] == 0, wraps and cells[-1] == len(codes) - 1
            start = _CELL * cells[0] + (-_OVERHANG if open_start else inset)
            end = _CELL * (cells[-1] + 1) - (-_OVERHANG if open_end else inset)
            yield _Span(start, end, open_start, open_end)


def _outline(x: _Span, y: _Span) -> str:
    """A tinted box with rounded corners, and with no border along its open sides."""
    # Clockwise from the top: whether the side is open, the corner that it ends in, and its direction.
    sides = [
        (y.open_start, x.end, y.start, 1, 0),
        (x.open_end, x.end, y.end, 0, 1),
        (y.open_end, x.start, y.end, -1, 0),
        (x.open_start, x.start, y.start, 0, -1),
    ]
    area = border = f"M{x.start + (0 if x.open_start or y.open_start else _RADIUS)} {y.start}"
    for (is_open, corner_x, corner_y, dx, dy), (next_is_open, *_) in zip(
        sides, sides[1:] + sides, strict=False
    ):
        r = 0 if is_open or next_is_open else _RADIUS
        stop = f"{corner_x - r * dx} {corner_y - r * dy}"
        turn = f"q{r * dx} {r * dy} {r * (dx - dy)} {r * (dx + dy)}" if r else ""
        area += f"L{stop}{turn}"
        border += f"{'M' if is_open else 'L'}{stop}{turn}"
    return (
        f'<path class="area" d="{area}" fill="currentColor" opacity=".16"/>'
        f'<path class="border" d="{border}" fill="none" stroke="currentColor" stroke-width="1.8"/>'
    )


def _tag(index: int, x: _Span, y: _Span, corner: int) -> str:
    """The cube's number, in one of the four corners. Colours repeat, and a cube can lie in many pieces."""
    at_x, anchor = (x.end - 3, "end") if corner & 1 else (x.start + 3, "start")
    at_y = y.end - 8 if corner & 2 else y.start + 8
    return text(at_x, at_y, str(index + 1), anchor, 'fill="currentColor" font-size="8" font-weight="700"')


def _legend(terms: list[str], left: int, top: int) -> Drawing:
    """The cubes by number. A long list takes more columns, as far as their width allows."""
    pitch = 50 + max(map(measure, terms), default=0)
    columns = max(1, min(ceil(len(terms) / _LIST_ROWS), _LIST_WIDTH // pitch))
    rows = ceil(len(terms) / columns)
    parts = []
    for index, term in enumerate(terms):
        x, y, colour = left + pitch * (index // rows), top + LINE * (index % rows) + 10, _colour(index)
        parts += [
            f'<rect x="{x}" y="{y - 8}" width="22" height="16" rx="5" fill="{colour}" fill-opacity=".16"'
            f' stroke="{colour}" stroke-width="1.4"/>',
            text(x + 11, y, str(index + 1), "middle", 'font-size="10"'),
            text(x + 30, y, term),
        ]
    return Drawing(left + pitch * columns - 20, top + LINE * rows, parts)
