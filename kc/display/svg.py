"""What the drawings share.

Text and rules take the colour of the text around them, and the palette is of middle tones, so a drawing
suits light and dark themes alike. It has no ids and no style sheet to clash with its neighbours.
"""

from collections.abc import Iterable
from html import escape
from math import ceil
from typing import NamedTuple

from kc.display.text import columns

PALETTE = ("#3b82f6", "#e8710a", "#16a05d", "#e5489b", "#9466f0", "#0ba5b7", "#b8920a", "#ea4b4b")
FAINT = 'opacity=".65"'
LINE = 20  # from one line of text to the next
_CHARACTER = 7.3  # pixels; common monospace fonts are just over 0.6 em wide
_FONT = 'font-family="ui-monospace,Menlo,Consolas,DejaVu Sans Mono,monospace" font-size="12"'
_SCALABLE = 'text-rendering="geometricPrecision" style="max-width:100%;height:auto"'


class Drawing(NamedTuple):
    width: float
    height: float
    parts: Iterable[str]


def measure(content: str) -> int:
    """The width of a text, in pixels."""
    return ceil(_CHARACTER * columns(content))


def text(x: float, y: float, content: str, anchor: str = "start", style: str = "") -> str:
    """A text whose middle is at the height `y`."""
    return f'<text x="{x:g}" y="{y:g}" dy=".35em" text-anchor="{anchor}" {style}>{escape(content)}</text>'


def document(drawing: Drawing, caption: list[str]) -> str:
    """An svg element with the drawing, and the lines of `caption` below it."""
    width = ceil(max(drawing.width, *map(measure, caption))) + 4
    height = ceil(drawing.height) + LINE * len(caption) + 8
    lines = (text(2, drawing.height + 16 + LINE * k, line, style=FAINT) for k, line in enumerate(caption))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(" ".join(caption))}"'
        f' class="tex2jax_ignore mathjax_ignore" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" fill="currentColor" {_FONT} {_SCALABLE}>'
        f"{''.join(drawing.parts)}{''.join(lines)}</svg>"
    )
