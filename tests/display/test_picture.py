import json
import random
import re
from itertools import product
from xml.etree import ElementTree

import oracle
import pytest

import kc
from kc.cover import Cover, Dsop
from kc.display.picture import overview, picture
from kc.display.planes import planes
from kc.native._core import Cubes


def cover_of(rows, names=None, **flags):
    names = [f"x{k}" for k in range(len(rows[0]))] if names is None else names
    return Cover(tuple(names), tuple(range(len(names))), Cubes(len(names), rows), **flags)


def random_rows(rng, width, count):
    return ["".join(rng.choices("01-", k=width)) for _ in range(count)]


def of_class(element, name):
    return element.findall(f".//*[@class='{name}']")


def words(element):
    return " ".join(element.itertext())


def cells(svg):
    """For the middle of each cell, the point that the map's own labels give it."""
    return {
        (float(across.get("x")), float(down.get("y"))): (down.text or "") + (across.text or "")
        for down, across in product(of_class(svg, "down"), of_class(svg, "across"))
    }


def points_of(row):
    return {"".join(bits) for bits in product(*("01" if value == "-" else value for value in row))}


def box(path):
    corners = [(float(x), float(y)) for x, y in re.findall(r"[ML](\S+) (-?[\d.]+)", path.get("d"))]
    xs, ys = zip(*corners, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


@pytest.mark.parametrize("disjoint", [True, False])
@pytest.mark.parametrize("width", range(7))
def test_outlines_cover_exactly_the_cells_of_every_possible_cube(width, disjoint):
    every = ["".join(row) for row in product("01-", repeat=width)]
    for first in range(0, len(every), 27):
        rows = every[first : first + 27]
        svg = ElementTree.fromstring(picture(cover_of(rows, disjoint=disjoint)))
        places = cells(svg)
        assert sorted(places.values()) == sorted(points_of("-" * width))
        for row, cube in zip(rows, of_class(svg, "cube"), strict=True):
            outlined = [
                point
                for left, top, right, bottom in map(box, of_class(cube, "area"))
                for (x, y), point in places.items()
                if left < x < right and top < y < bottom
            ]
            assert sorted(outlined) == sorted(points_of(row))


@pytest.mark.parametrize(
    ("row", "gaps"),
    [("-1-1", [0]), ("----", [0]), ("01-0", [1, 1]), ("-0--", [1, 1]), ("-0-0", [2] * 4), ("000--1", [0, 0])],
)
def test_an_outline_is_open_where_it_wraps_around(row, gaps):
    borders = of_class(ElementTree.fromstring(picture(cover_of([row]))), "border")
    assert [border.get("d").count("M") - 1 for border in borders] == gaps


@pytest.mark.parametrize(("complete", "uncovered"), [(True, "0"), (False, "?")])
def test_cells_hold_the_function(complete, uncovered):
    rows = random_rows(random.Random(1), 5, 4)
    svg = ElementTree.fromstring(picture(cover_of(rows, complete=complete)))
    places, ones = cells(svg), set().union(*map(points_of, rows))
    values = {places[float(cell.get("x")), float(cell.get("y"))]: cell.text for cell in of_class(svg, "cell")}
    assert values == {point: "1" if point in ones else uncovered for point in points_of("-----")}
    assert ("Incomplete" in words(svg)) != complete


def test_only_the_support_is_mapped():
    svg = ElementTree.fromstring(picture(Cover(tuple("abcdefghij"), (2, 9), Cubes(2, ["10"]))))
    assert len(cells(svg)) == 4
    assert [title.text for title in svg.findall(".//{*}title")] == ["c ¬j"]


def matrix_rows(svg):
    marks = {
        (int(y), int(x)): value
        for value, name in {"1": "true", "0": "false", "-": "either"}.items()
        for x, y in re.findall(r"M(\d+) (\d+)", of_class(svg, name)[0].get("d"))
    }
    rows = {}
    for (y, _), value in sorted(marks.items()):
        rows[y] = rows.get(y, "") + value
    return list(rows.values())


def test_seven_inputs_make_a_matrix():
    rows = random_rows(random.Random(2), 7, 10)
    svg = ElementTree.fromstring(picture(cover_of(rows)))
    assert matrix_rows(svg) == rows
    assert "Not shown" not in words(svg)


def test_a_large_matrix_says_what_it_leaves_out():
    rows = ["-" * 40 + "10" * 30] * 1000
    svg = ElementTree.fromstring(picture(cover_of(rows, disjoint=False)))
    assert matrix_rows(svg) == ["10" * 24] * 32
    assert " ".join(f"x{k}" for k in range(40, 88)) in words(svg)
    assert "Not shown: the last 968 cubes. Not shown: 52 inputs, with 384 literals here." in words(svg)


def test_a_small_cover_that_repeats_itself_is_bounded_too():
    assert matrix_rows(ElementTree.fromstring(picture(cover_of(["1-"] * 999, disjoint=False)))) == ["1-"] * 32


@pytest.mark.parametrize("width", [0, 3, 7, 100])
def test_a_cover_may_be_empty(width):
    cover = cover_of([], [f"x{k}" for k in range(width)])
    assert "0 cubes, 0 literals." in words(ElementTree.fromstring(picture(cover)))


@pytest.mark.parametrize("more", [[], ["g"]])
def test_names_are_text(hostile, more):
    svg = ElementTree.fromstring(picture(cover_of(["1" * (6 + len(more))], hostile + more)))
    assert all(name in words(svg) for name in hostile)


def test_unprintable_and_long_names_are_tamed():
    names = ["a\0\n", "\udc80\u202e", "top/" + "x" * 10**5 + "[7]"]
    svg = ElementTree.fromstring(picture(cover_of(["111"], names)).encode())
    assert r"a\x00\n \udc80\u202e top/xxxxx…xxxxx[7]" in words(svg)


def test_chromium_fills_the_right_cells_and_clips_no_text(browse):
    rng = random.Random(3)
    covers = [
        cover_of(random_rows(rng, width, count), [f"{k}" + "W" * length for k in range(width)])
        for width, count, length in product([1, 2, 3, 4, 5, 6, 9, 70], [1, 40], [0, 30])
    ]
    script = """
        const all = (root, selector) => [...root.querySelectorAll(selector)];
        const middle = cell => new DOMPoint(+cell.getAttribute("x"), +cell.getAttribute("y"));
        const box = element => element.getBoundingClientRect();
        const within = (a, b) =>
            a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
        document.querySelector("pre").textContent = JSON.stringify(all(document, "svg").map(svg => ({
            clipped: all(svg, "text").filter(text => text.textContent && !within(box(text), box(svg)))
                .map(text => text.textContent),
            cubes: all(svg, ".cube").map(cube => all(svg, ".cell").map(middle)
                .filter(point => all(cube, ".area").some(area => area.isPointInFill(point)))
                .map(point => [point.x, point.y])),
        })));
    """
    pictures = list(map(picture, covers))
    dom = browse(f'<meta charset="utf-8">{"".join(pictures)}<pre></pre><script>{script}</script>')
    for cover, svg, seen in zip(covers, pictures, json.loads(dom.find(".//pre").text), strict=True):
        assert seen["clipped"] == []
        if places := cells(ElementTree.fromstring(svg)):
            assert [{places[x, y] for x, y in cube} for cube in seen["cubes"]] == list(map(points_of, cover))


def body_of(table):
    return [["".join(cell.itertext()) for cell in row] for row in table.find(".//tbody")]


def test_overview_lists_sizes_and_probabilities(parse, hostile):
    covers = {
        hostile[0]: cover_of(["11-", "101"]),
        "cut": cover_of(["111"], complete=False),
        "sop": cover_of(["1--", "-1-"], disjoint=False),
    }
    dom = parse(overview(Dsop(hostile[1], ("x0", "x1", "x2"), covers)))
    assert "".join(dom.find("p").itertext()) == f"{hostile[1]}: 3 inputs, 3 outputs, 5 cubes, incomplete"
    assert body_of(dom) == [
        [hostile[0], "2", "5", "0.375"],
        ["cut (incomplete)", "1", "3", "≥ 0.125"],
        ["sop", "2", "2", "not counted"],
    ]


def test_overview_is_bounded(parse):
    rows = body_of(parse(overview(oracle.dsop_of("a", {f"y{k}": ["1"] for k in range(500)}))))
    assert (len(rows), rows[-1]) == (41, ["and 460 more outputs"])


@pytest.mark.parametrize("share", [False, True])
def test_map_marks_the_dont_cares(circuits, share):
    for cover in kc.compile(circuits / "seven_segment.pla", share=share).values():
        svg = ElementTree.fromstring(picture(cover))
        places = cells(svg)
        marked = [cell for cell in of_class(svg, "cell") if cell.text == "X"]
        points = {int(places[float(cell.get("x")), float(cell.get("y"))], 2) for cell in marked}
        assert points == set(range(10, 16)) and "don't-care" in words(svg)
    assert "don't-care" not in picture(cover.condition({"d0": 1}))


def marked_cells(svg, meaning, left):
    """The row and column of each mark, counted from the corner of a plane."""
    top = min(float(y) for y in re.findall(r"M\S+ (\d+)H", of_class(svg, "wires")[0].get("d")))
    spots = re.findall(r"M(\d+) (\d+)", of_class(svg, meaning)[0].get("d"))
    return {((int(y) - top) // 16, (int(x) - left) // 16) for x, y in spots}


def test_planes_hold_each_row_once_with_its_outputs():
    svg = ElementTree.fromstring(planes(oracle.dsop_of("abc", {"f": ["11-", "0-1"], "g": ["0-1"]}), 2))
    lefts = {text.text: float(text.get("x")) for text in svg.findall(".//{*}text")}
    assert marked_cells(svg, "true", lefts["AND plane"]) == {(0, 0), (0, 1), (1, 2)}
    assert marked_cells(svg, "false", lefts["AND plane"]) == {(1, 0)}
    assert marked_cells(svg, "connected", lefts["OR plane"]) == {(0, 0), (1, 0), (1, 1)}
    assert "Not shown" not in words(svg)


def test_large_planes_say_what_they_leave_out():
    rows = [f"{k:08b}".ljust(40, "-") for k in range(200)]
    dsop = oracle.dsop_of([f"x{k}" for k in range(40)], {f"y{k}": [row] for k, row in enumerate(rows)})
    assert "Not shown: 172 rows, 32 inputs, 172 outputs." in planes(dsop, 200)
