import re
from decimal import Decimal

import oracle
import pytest

from kc.cover import Cover, Dsop
from kc.display.page import page
from kc.native._core import Cubes


def report_of(dsop, *extras):
    outputs = [
        {"name": name, "cubes": len(cover), "literals": cover.literals, "complete": True, "engine": "dual"}
        for name, cover in dsop.items()
    ]
    for output, extra in zip(outputs, extras, strict=False):
        output.update(extra)
    return {"inputs": list(dsop.inputs), "outputs": outputs, "rows": 7}


def texts(dom, path):
    return ["".join(element.itertext()) for element in dom.iterfind(path)]


def test_page_gives_sizes_probabilities_and_pictures(parse):
    dsop = oracle.dsop_of("abc", {"f": ["11-", "101"], "g": []})
    report = report_of(dsop, {"models": "3", "verified": True, "minimum": True}, {"models": "0"})
    dom = parse(page(dsop, report, "top.blif"))
    assert texts(dom, ".//dd") == ["3", "2", "2", "5", "7"]
    assert [texts(row, "*") for row in dom.find(".//tbody")] == [
        ["f", "2", "5", "3", "0.375", "dual", "verified, minimum"],
        ["g", "0", "0", "0", "0", "dual", ""],
    ]
    for link in dom.iter("a"):
        figure = dom.find(f".//figure[@id='{link.get('href')[1:]}']")
        assert [figure[0].text, figure[1].tag] == [link.text, "svg"]


@pytest.mark.parametrize(
    ("first", "second", "verdicts"),
    [
        ({}, {}, ["Not verified."]),
        ({"verified": True}, {"verified": True}, ["Verified."]),
        ({"verified": True}, {"verified": False}, ["Verification failed."]),
        ({"verified": True}, {"complete": False}, ["Incomplete.", "Partly verified."]),
    ],
)
def test_the_verdict_claims_no_more_than_the_report(parse, first, second, verdicts):
    dsop = oracle.dsop_of("a", {"f": ["1"], "g": ["0"]})
    assert texts(parse(page(dsop, report_of(dsop, first, second), "-")), ".//p/b") == verdicts


def test_overlapping_cubes_are_not_called_disjoint():
    dsop = oracle.dsop_of("ab", {"f": ["1-", "-1"]}, disjoint=False)
    assert "disjoint" not in page(dsop, report_of(dsop, {"verified": True}), "-").lower()


@pytest.mark.parametrize(
    ("inputs", "counts", "cells"),
    [
        (3, {}, ["not counted", ""]),
        (20, {"models": 2**20}, ["1,048,576", "1"]),
        (20, {"models": 2**20 - 1}, ["1,048,575", "0.9999"]),
        (20, {"models": 1}, ["1", "9.537 × 10⁻⁷"]),
        (20000, {"models": 2**19999}, ["1.990 × 10⁶⁰²⁰", "0.5"]),
        (20000, {"models": 1}, ["1", "2.512 × 10⁻⁶⁰²¹"]),
        (
            20,
            {"models_at_least": 2**20 - 9, "models_at_most": 2**20 - 1},
            ["1,048,567 to 1,048,575", "0.9999 to 1"],
        ),
        (
            70,
            {"models_at_least": 2**64, "models_at_most": 2**64},
            ["1.844 × 10¹⁹ to 1.845 × 10¹⁹", "0.01562 to 0.01563"],
        ),
    ],
)
def test_counts_of_any_size_are_shown_truthfully(parse, inputs, counts, cells):
    dsop = oracle.dsop_of(map(str, range(inputs)), {"f": []})
    report = report_of(dsop, {key: str(Decimal(count)) for key, count in counts.items()})
    assert texts(parse(page(dsop, report, "-")), ".//td")[2:4] == cells


def test_page_is_bounded(parse):
    names = tuple(f"x{k}" for k in range(60))
    million = Cubes.join(60, [Cubes(60, ["10-" * 20] * 1000)] * 1000)
    dsop = Dsop("big", names, {f"y{k}": Cover(names, tuple(range(60)), million) for k in range(1200)})
    output = {"cubes": 10**6, "literals": 4 * 10**7, "complete": True, "engine": "dual", "verified": True}
    outputs = [output | {"name": name, "verified": name != "y1199"} for name in dsop]
    html = page(dsop, {"inputs": names, "outputs": outputs, "rows": 10**6}, "-")
    assert len(html) < 3_000_000
    assert re.findall(r"The first \S+ of 1,200", html) == [
        "The first 1,000 of 1,200",
        "The first 48 of 1,200",
    ]
    assert texts(parse(html), ".//p/b") == ["Verification failed."]


def test_chromium_sees_hostile_names_as_text_and_nothing_to_run_or_load(browse, hostile):
    inputs = (*hostile, "g")
    narrow, wide = (Cover(inputs, tuple(range(width)), Cubes(width, ["1" * width])) for width in (6, 7))
    dsop = Dsop(hostile[3], inputs, dict(zip(hostile, [narrow, wide] * 3, strict=True)))
    html = page(dsop, report_of(dsop, {"engine": hostile[0], "models": "2"}), hostile[1])
    dom = browse(html)

    assert texts(dom, "head/title") == [f"{hostile[3]} · kc report"]
    assert texts(dom, ".//h1") == [hostile[3]]
    assert texts(dom, ".//code")[0] == hostile[1]
    assert texts(dom, ".//tbody/tr/th") == texts(dom, ".//h3") == hostile
    assert [all(name in svg for name in hostile) for svg in texts(dom, ".//svg")] == [True] * 7

    assert not {element.tag for element in dom.iter()} & {
        "script",
        "img",
        "link",
        "iframe",
        "object",
        "image",
    }
    attributes = [item for element in dom.iter() for item in element.items()]
    assert not [key for key, _ in attributes if key.startswith(("on", "src"))]
    assert all(value.startswith("#") for key, value in attributes if key == "href")
    assert not re.search(r"url\(|@import", html)
