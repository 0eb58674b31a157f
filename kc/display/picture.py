"""How covers show themselves in a notebook."""

from decimal import ROUND_FLOOR, Decimal
from itertools import islice

from kc.display.karnaugh import DONT_CARE, karnaugh
from kc.display.matrix import matrix
from kc.display.svg import document
from kc.display.text import NAME_LENGTH, markup, probability, share, shorten
from kc.logic.sop import MAP_INPUTS, Sop, TwoLevel
from kc.words import plural

_MAP_CUBES = 64  # only a cover that repeats itself has more cubes than its map has cells
_MATRIX_INPUTS, _MATRIX_CUBES = 48, 32  # about as much as a notebook shows without scrolling
_OVERVIEW_OUTPUTS = 40  # likewise


def picture(cover: Sop) -> str:
    """An svg element: a Karnaugh map of a cover with up to six inputs in its support, or a cube matrix."""
    width = len(cover.support)
    is_map = width <= MAP_INPUTS and len(cover) <= _MAP_CUBES
    shown = cover.packed if is_map else cover.packed.slice(0, _MATRIX_CUBES)
    rows = shown.render(range(width), b"-" * width + b"\n").decode().splitlines()
    kept = list(range(width))
    if width > _MATRIX_INPUTS:
        kept = list(islice((k for k in kept if any(row[k] != "-" for row in rows)), _MATRIX_INPUTS))
        rows = ["".join(row[k] for k in kept) for row in rows]
    names = [shorten(cover.inputs[cover.support[k]], NAME_LENGTH) for k in kept]

    caption = [f"{plural(len(cover), 'cube')}, {plural(cover.literals, 'literal')}."]
    if cover.is_exclusive:
        caption.append("The cubes are XORed: the output is 1 in an odd number of them.")
    elif not cover.disjoint:
        caption[0] += " Cubes may overlap."
    if cover.is_negated:
        caption.append("The output is inverted: it is 0 in the cubes, and 1 elsewhere.")
    if not cover.complete:
        caption.append("Incomplete: a budget ran out.")
    if len(rows) < len(cover):
        caption.append(f"Not shown: the last {plural(len(cover) - len(rows), 'cube')}.")
    if len(kept) < width:
        cut = shown.literals - sum(len(row) - row.count("-") for row in rows)
        caption.append(
            f"Not shown: {plural(width - len(kept), 'input')}, with {plural(cut, 'literal')} here."
        )
    if not is_map:
        return document(matrix(names, rows), caption)
    if cover.dont_cares:
        caption.append(f"{DONT_CARE} is a don't-care.")
    return document(karnaugh(names, rows, cover), caption)


def overview(dsop: TwoLevel) -> str:
    """An HTML table of the outputs, with the cubes, the literals and the probability of each."""
    rows = [
        f'<tr><td style="text-align:left"><code>{markup(name)}</code>'
        f"{' (inverted)' * cover.is_negated}{' (XOR)' * cover.is_exclusive}"
        f"{'' if cover.complete else ' (incomplete)'}</td>"
        f"<td>{len(cover):,}</td><td>{cover.literals:,}</td><td>{_probability(cover)}</td></tr>"
        for name, cover in islice(dsop.items(), _OVERVIEW_OUTPUTS)
    ]
    if len(rows) < len(dsop):
        rows.append(f'<tr><td colspan="4">and {plural(len(dsop) - len(rows), "more output")}</td></tr>')
    sizes = [(len(dsop.inputs), "input"), (len(dsop), "output"), (sum(map(len, dsop.values())), "cube")]
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{markup(dsop.name)}</b>: '
        f"{', '.join(plural(*size) for size in sizes)}{'' if dsop.complete else ', incomplete'}</p>"
        '<table style="text-align:right"><thead><tr><th style="text-align:left">output</th><th>cubes</th>'
        f"<th>literals</th><th>probability</th></tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
    )


def _probability(cover: Sop) -> str:
    if not cover.disjoint:  # counting overlapping cubes can take longer than showing a value should
        return "not counted"
    models, inputs = Decimal(cover.disjoint_models), len(cover.inputs)
    if cover.complete:
        return probability(share(models, inputs))
    return f"≥ {probability(share(models, inputs, ROUND_FLOOR))}"
