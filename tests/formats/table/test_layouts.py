"""Random functions of buses, in many layouts, bases and spellings.

Each is read right, or refused, or read otherwise with a note that says how. Advice must work when followed.
"""

import io
import random
import re
from collections import Counter
from typing import NamedTuple

import openpyxl
import oracle
import pytest

import kc

TRUTHS = ["01", "01", "01", "FT", "LH", ("false", "true"), ("0.0", "1.0")]
NUMBERS = {
    "binary": lambda value, width: f"{value:0{width}b}",
    "binary without zeros": lambda value, width: f"{value:b}",
    "decimal": lambda value, width: str(value),
    "padded decimal": lambda value, width: f"{value:02}",
    "decimal with a point": lambda value, width: f"{value}.0",
    "signed decimal": lambda value, width: str(value - (value >> width - 1 << width)),
    "hexadecimal": lambda value, width: f"{value:X}",
    "padded hexadecimal": lambda value, width: f"{value:0{(width + 3) // 4}x}",
    "C's hexadecimal": lambda value, width: f"{value:#0{(width + 3) // 4 + 2}x}",
    "C's binary": lambda value, width: f"{value:#0{width + 2}b}",
    "Verilog's": lambda value, width: f"{width}'d{value}",
}
BASES = {"binary": 2, "decimal": 10, "hexadecimal": 16, "Verilog's": 10}
NO_EXCUSE = re.compile("no header|title|no row gives|below the table")  # these explain no other function


class Port(NamedTuple):
    name: str
    width: int
    spelling: str
    has_range: bool

    @property
    def base(self):
        return next(base for word, base in BASES.items() if word in self.spelling.split())


def random_ports(rng, names, widths):
    chosen = rng.sample(names, rng.randint(1, 3))
    return [Port(name, rng.choice(widths), rng.choice(list(NUMBERS)), rng.random() < 0.8) for name in chosen]


def random_table(rng):
    """The ports, and for some points of the inputs the outputs' values. None is a don't-care."""
    inputs = random_ports(rng, ["A", "sel", "n", "x1", "D"], [1, 1, 2, 3, 5])[: rng.randint(1, 2)]
    outputs = random_ports(rng, ["Y", "sum", "F", "q"], [1, 1, 2, 4, 6, 8])
    points = [()]
    for port in inputs:
        points = [(*point, value) for point in points for value in range(1 << port.width)]
    if len(points) > 32 or rng.random() < 0.4:
        points = sorted(rng.sample(points, min(len(points), rng.randint(2, 20))))
    if rng.random() < 0.2:
        rng.shuffle(points)
    values = {p: [None if rng.random() < 0.05 else rng.getrandbits(o.width) for o in outputs] for p in points}
    return inputs, outputs, values


def grid_of(rng, inputs, outputs, values):
    truths, free, dots = rng.choice(TRUTHS), rng.choice("xX-"), rng.choice([":", ".."])
    ports = inputs + outputs

    def cell(port, value):
        if value is None:
            return free
        return truths[value] if port.width == 1 else NUMBERS[port.spelling](value, port.width)

    header = [p.name + f"[{p.width - 1}{dots}0]" * (p.width > 1 and p.has_range) for p in ports]
    rows = [list(map(cell, ports, [*point, *row])) for point, row in values.items()]
    grid = [header, *rows]
    if rng.random() < 0.75:
        grid = [[*row[: len(inputs)], "|", *row[len(inputs) :]] for row in grid]
    if rng.random() < 0.15 and len(rows) > 2:
        grid = [[str(number) if number else "No", *row] for number, row in enumerate(grid)]
    return grid


def saved(rng, grid, folder):
    """The path of a file with this grid, in one of the ways that people save it."""
    gapped = [[cell.replace("|", "") for cell in row] for row in grid]
    title = rng.choice([[], [], ["My decoder"]])
    way = rng.choice([",", ";", "\t", "blanks", "Markdown", "workbook"])
    if way == "workbook":
        book = openpyxl.Workbook()
        for row in [title, *gapped]:  # a spreadsheet takes digits for a number, unless they are text
            book.active.append([int(c) if re.fullmatch("-?[1-9][0-9]*|0", c) else c or None for c in row])
        book.save(stream := io.BytesIO())
        (path := folder / "table.xlsx").write_bytes(stream.getvalue())
        return path
    if way == "Markdown":
        lines = [f"| {' | '.join(row)} |" for row in gapped]
        lines.insert(1, "|" + rng.choice(["---|", ":-:|", "-|"]) * len(grid[0]))
    else:
        lines = [" ".join(row) for row in grid] if way == "blanks" else [way.join(row) for row in gapped]
    path = folder / ("table.md" if way == "Markdown" else rng.choice(["table.csv", "table.tsv"]))
    path.write_text(rng.choice(["\n", "\r\n"]).join([*title, *lines, ""]))
    return path


def expected(inputs, outputs, values):
    """As oracle.tables_of gives them."""
    tables = []
    for place, port in enumerate(outputs):
        for bit in reversed(range(port.width)):
            must = may = 0
            for point, row in values.items():
                word = "".join(f"{value:0{p.width}b}" for value, p in zip(point, inputs, strict=True))
                must |= (row[place] is not None and row[place] >> bit & 1) << int(word[::-1], 2)
                may |= (row[place] is None or row[place] >> bit & 1) << int(word[::-1], 2)
            tables.append((must, may))
    return sum(port.width for port in inputs), tables


def outcome(path, right):
    try:
        netlist = kc.read(path)
    except kc.InputError as error:
        assert error.line and error.file == str(path)
        return "refused"
    if len(netlist.inputs) == right[0] and oracle.tables_of(netlist) == right[1]:
        return "right"
    return "noted" if any(not NO_EXCUSE.search(note) for note in netlist.notes) else "wrong"


def passes_for_bits(port, place, rows):
    """Whether the numbers of a bus happen to be spelled exactly as other truth values or bits would be."""
    cells = {NUMBERS[port.spelling](row[place], port.width) for row in rows if row[place] is not None}
    are_truths = {cell.lower() for cell in cells} <= {"0", "1", "0.0", "1.0", "f", "d", "dc"}
    are_words = "binary" not in port.spelling and all(re.fullmatch("[01]+", cell) for cell in cells)
    is_pattern = port.width == 2 and cells == {"-1"}
    return is_pattern or (port.width > 1 and not port.has_range and (are_truths or are_words))


@pytest.mark.parametrize("seed", range(4))
def test_no_table_is_misread_in_silence(seed, tmp_path):
    rng, outcomes = random.Random(seed), Counter()
    for _ in range(150):
        inputs, outputs, values = random_table(rng)
        ports, rows = inputs + outputs, [[*point, *row] for point, row in values.items()]
        path = saved(rng, grid := grid_of(rng, inputs, outputs, values), tmp_path)
        if any(passes_for_bits(port, place, rows) for place, port in enumerate(ports)):
            continue
        right = expected(inputs, outputs, values)
        outcomes[found := outcome(path, right)] += 1
        assert found != "wrong", grid
        if all(port.has_range or port.width == 1 for port in ports):
            bases = {port.name: port.base for port in ports if port.width > 1}
            assert oracle.tables_of(kc.read(path, base=bases, inputs=right[0])) == right[1], grid
    assert outcomes["right"] > outcomes["refused"] + outcomes["noted"]
