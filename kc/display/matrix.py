"""A cube matrix: a row for each cube, a column for each input, and a mark for each literal."""

from collections.abc import Sequence

from kc.display.svg import FAINT, PALETTE, Drawing, measure, text

_CELL = 16
_LEFT = 26  # room for the rows' numbers
# For each value: its name in the key, a path from the middle of its cell, and its paint.
_MARKS = {
    "1": ("true", "m-5-5h10v10h-10z", f'fill="{PALETTE[0]}" stroke="{PALETTE[0]}"'),
    "0": ("false", "m-5-5h10v10h-10z", f'fill="none" stroke="{PALETTE[1]}"'),
    "-": ("either", "m-1 0h2", 'stroke="currentColor" opacity=".3"'),
}


def matrix(names: Sequence[str], rows: Sequence[str]) -> Drawing:
    top, width = max(map(measure, names), default=0) + 10, _CELL * len(names)
    xs = [_LEFT + _CELL * k + _CELL // 2 for k in range(len(names))]
    ys = [top + _CELL * k + _CELL // 2 for k in range(len(rows))]

    parts = [
        text(x, top - 6, name, style=f'transform="rotate(-90 {x} {top - 6})"')
        for x, name in zip(xs, names, strict=True)
    ]
    stripes = "".join(f"M{_LEFT} {y - _CELL // 2}h{width}v{_CELL}h-{width}z" for y in ys[::2])
    parts.append(f'<path d="{stripes}" opacity=".05"/>')
    parts += [text(_LEFT - 6, y, str(k), "end", f'font-size="10" {FAINT}') for k, y in enumerate(ys, 1)]
    cells = [(v, x, y) for y, row in zip(ys, rows, strict=True) for x, v in zip(xs, row, strict=True)]
    key_x, key_y = 8, top + _CELL * len(rows) + 18
    for value, (meaning, shape, paint) in _MARKS.items():
        marks = "".join(f"M{x} {y}{shape}" for held, x, y in cells if held == value)
        pen = f'{paint} stroke-width="1.5" stroke-linejoin="round"'
        parts += [
            f'<path class="{meaning}" d="{marks}" {pen}/>',
            f'<path d="M{key_x} {key_y}{shape}" {pen}/>',
            text(key_x + 11, key_y, meaning, style=FAINT),
        ]
        key_x += measure(meaning) + 30
    return Drawing(max(_LEFT + width, key_x), key_y + 4, parts)
