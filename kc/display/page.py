"""The page that `--report` writes."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from importlib.resources import files
from typing import Any

from kc.display.picture import picture
from kc.display.planes import planes
from kc.display.text import markup, number, probability, share
from kc.logic.sop import TwoLevel
from kc.words import plural

_Output = Mapping[str, Any]  # an item of the report's "outputs"

_LISTED, _PICTURED = 1000, 48  # outputs; more would make the page slow to open
_HEADINGS = ("Output", "Cubes", "Literals", "Models", "Probability", "Engine", "Status")


def page(dsop: TwoLevel, report: Mapping[str, Any], source: str, written: str = "") -> str:
    """One HTML file that needs no other, for `dsop`, its JSON `report` and the name of its `source`.

    `written` are further sections, on the file that holds the covers.
    """
    outputs, inputs = report["outputs"], len(report["inputs"])
    sizes = {
        "Inputs": inputs,
        "Outputs": len(outputs),
        "Cubes": sum(output["cubes"] for output in outputs),
        "Literals": sum(output["literals"] for output in outputs),
        "PLA rows": report["rows"],
    }
    disjoint = all(cover.disjoint for cover in dsop.values())
    kind = "Disjoint sums of products" if disjoint else "Sums of products whose cubes may overlap"
    if "controls" in report:
        kind, sizes["Controls"] = "Exclusive sums of products", report["controls"]
    if inverted := sum(cover.is_negated for cover in dsop.values()):
        kind += f", with {plural(inverted, 'output')} inverted"
    tiles = (f"<div><dt>{label}</dt><dd>{size:,}</dd></div>" for label, size in sizes.items())
    verdicts = (
        f'<p class="verdict {tone}"><b>{word}.</b> {why}</p>'
        for tone, word, why in _verdicts(outputs, disjoint, dsop.minimum_rows)
    )
    rows = (_row(index, output, inputs) for index, output in enumerate(outputs[:_LISTED]))
    figures = (
        f'<figure id="output{index}"><h3>{markup(output["name"])}</h3>'
        f"{picture(dsop[output['name']])}</figure>\n"
        for index, output in enumerate(outputs[:_PICTURED])
    )
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{markup(dsop.name)} · kc report</title>
<style>
{files("kc.display").joinpath("page.css").read_text("utf-8")}</style>
</head>
<body>
<h1>{markup(dsop.name)}</h1>
<p>{kind}, compiled by kc from <code>{markup(source, 200)}</code></p>
<dl class="sizes">{"".join(tiles)}</dl>
{"".join(verdicts)}
<h2>Outputs</h2>
{_first(_LISTED, outputs)}<div class="outputs"><table>
<thead><tr>{"".join(f"<th>{heading}</th>" for heading in _HEADINGS)}</tr></thead>
<tbody>
{"".join(rows)}</tbody>
</table></div>
<p>Models are counted over all inputs. The probability is their share of all assignments, to four digits.</p>
<h2>PLA</h2>
<figure class="planes">{planes(dsop, report["rows"])}</figure>
{written}<h2>Covers</h2>
{_first(_PICTURED, outputs)}<div class="pictures">
{"".join(figures)}</div>
</body>
</html>
"""


def _first(most: int, outputs: Sequence[_Output]) -> str:
    return f"<p>The first {most:,} of {len(outputs):,} outputs.</p>" if len(outputs) > most else ""


def _verdicts(
    outputs: Sequence[_Output], disjoint: bool, minimum_rows: bool
) -> Iterator[tuple[str, str, str]]:
    """A tone, a headline and a sentence on all the outputs, listed or not."""
    of_all = f"of {plural(len(outputs), 'output')}"
    if cut := sum(not output["complete"] for output in outputs):
        yield "warning", "Incomplete", f"A budget ran out, so cubes are missing from {cut:,} {of_all}."
    results = [output.get("verified") for output in outputs]
    if failed := results.count(False):
        yield "bad", "Verification failed", f"The proof failed for {failed:,} {of_all}."
    elif not any(results):
        yield "", "Not verified", "<code>--verify</code> proves complete covers against their source."
    elif not all(results):
        yield "warning", "Partly verified", f"The proof covers {results.count(True):,} {of_all}."
    else:
        also = ", and to be disjoint and rightly counted" if disjoint else ""
        yield "good", "Verified", f"Every cover is proved to match its source{also}."
    if minimum_rows:
        kind = f"{'disjoint ' * disjoint}PLA{' of these polarities' * ('phase' in next(iter(outputs), {}))}"
        yield "good", "Minimum", f"It is proved that no {kind} has fewer rows."


def _row(index: int, output: _Output, inputs: int) -> str:
    name = markup(output["name"], 40)
    if index < _PICTURED:
        name = f'<a href="#output{index}">{name}</a>'
    cells = (f"{output['cubes']:,}", f"{output['literals']:,}", *_models(output, inputs))
    return (
        f"<tr><th>{name}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}"
        f"<td>{markup(output['engine'])}</td><td>{_status(output)}</td></tr>\n"
    )


def _models(output: _Output, inputs: int) -> tuple[str, str]:
    """The cells for the count and the probability. Bounds are rounded outwards, so that they stay true."""
    if "models" in output:
        models = Decimal(output["models"])
        part = share(models, inputs)
        return number(models), f'<span class="bar" style="--share:{part:.1%}"></span>{probability(part)}'
    if "models_at_least" not in output:
        return "not counted", ""
    bounds = [
        (Decimal(output["models_at_least"]), ROUND_FLOOR),
        (Decimal(output["models_at_most"]), ROUND_CEILING),
    ]
    return (
        " to ".join(number(models, rounding) for models, rounding in bounds),
        " to ".join(probability(share(models, inputs, rounding)) for models, rounding in bounds),
    )


def _status(output: _Output) -> str:
    marks = [
        (not output["complete"], "warning", "incomplete"),
        (output.get("phase") == 0, "", "inverted"),
        (output.get("verified") is False, "bad", "verification failed"),
        (output.get("verified"), "good", "verified"),
        (output.get("minimum"), "good", "minimum"),
    ]
    return ", ".join(f'<span class="status {tone}">{word}</span>' for holds, tone, word in marks if holds)
