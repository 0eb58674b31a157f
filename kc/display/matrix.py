"""A cube matrix: a row for each cube, a column for each input, and a mark for each literal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from kc.display.svg import FAINT, PALETTE, Drawing, measure, text

CELL = 16
_LEFT = 26  # room for the rows' numbers


class Mark(NamedTuple):
    meaning: str
    shape: str  # a path from the middle of a cell
    paint: str

    def at(self, places: str, attributes: str = "") -> str:
        return f'<path {attributes} d="{places}" {self.paint} stroke-width="1.5" stroke-linejoin="round"/>'


LITERALS = {
    "1": Mark("true", "m-5-5h10v10h-10z", f'fill="{PALETTE[0]}" stroke="{PALETTE[0]}"'),
    "0": Mark("false", "m-5-5h10v10h-10z", f'fill="none" stroke="{PALETTE[1]}"'),
    "-": Mark("either", "m-1 0h2", 'stroke="currentColor" opacity=".3"'),
}


class Grid:
    """A cell for each character of the rows, with the columns' names above `top`."""

    def __init__(self, names: Sequence[str], rows: Sequence[str], top: int, left: int = _LEFT) -> None:
        self.names, self.rows = names, rows
        self.left, self.right = left, left + CELL * len(names)
        self.top, self.bottom = top, top + CELL * len(rows)
        self.xs = range(left + CELL // 2, self.right, CELL)
        self.ys = range(top + CELL // 2, self.bottom, CELL)

    def numbers(self) -> Iterator[str]:
        for number, y in enumerate(self.ys, 1):
            yield text(self.left - 6, y, str(number), "end", f'font-size="10" {FAINT}')

    def parts(self, marks: Mapping[str, Mark]) -> Iterator[str]:
        for x, name in zip(self.xs, self.names, strict=True):
            yield text(x, self.top - 6, name, style=f'transform="rotate(-90 {x} {self.top - 6})"')
        stripes = (f"M{self.left} {y - CELL // 2}H{self.right}v{CELL}H{self.left}z" for y in self.ys[::2])
        yield f'<path d="{"".join(stripes)}" opacity=".05"/>'
        for value, mark in marks.items():
            places = (
                f"M{x} {y}{mark.shape}"
                for y, row in zip(self.ys, self.rows, strict=True)
                for x, held in zip(self.xs, row, strict=True)
                if held == value
            )
            yield mark.at("".join(places), f'class="{mark.meaning}"')

    def key(self, marks: Sequence[Mark]) -> Drawing:
        """What the marks mean, in a line below the grid."""
        x, y, parts = 8, self.bottom + 18, []
        for mark in marks:
            parts += [mark.at(f"M{x} {y}{mark.shape}"), text(x + 11, y, mark.meaning, style=FAINT)]
            x += measure(mark.meaning) + 30
        return Drawing(x, y + 4, parts)


def room_for(names: Sequence[str]) -> int:
    """The height of upright names."""
    return max(map(measure, names), default=0) + 10


def matrix(names: Sequence[str], rows: Sequence[str]) -> Drawing:
    grid = Grid(names, rows, room_for(names))
    key = grid.key([*LITERALS.values()])
    return Drawing(
        max(grid.right, key.width), key.height, [*grid.parts(LITERALS), *grid.numbers(), *key.parts]
    )
