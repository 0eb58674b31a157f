import random

import openpyxl
import pytest

import kc

HALF_ADDER = [
    ["A", "B", None, "Sum", "Carry"],
    *([a, b, None, a != b, a * b] for a in (0, 1) for b in (0, 1)),
]


@pytest.fixture
def saved(tmp_path):
    def save(change=lambda book: None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        change(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def test_the_sheet_with_a_table_is_read(saved, computes):
    path = saved(cover=[["Lab 1", "due on Friday"]], adder=[["Half adder"], [], *HALF_ADDER])
    for netlist in kc.read(path), kc.parse(path.read_bytes()):
        assert (netlist.inputs, netlist.outputs) == (("A", "B"), ("Sum", "Carry"))
        computes(netlist, lambda a, b: a ^ b, lambda a, b: a & b)


def test_top_names_a_sheet(saved, computes):
    path = saved(adder=HALF_ADDER, inverter=[["a", "y"], [0, 1], [1, 0]])
    assert "read the sheet adder, and not inverter; see --top" in kc.read(path).notes
    computes(kc.read(path, top="inverter"), lambda a: not a)
    with pytest.raises(kc.InputError, match="no sheet other; there are adder, inverter"):
        kc.read(path, top="other")


def test_cells_are_read_as_they_are_shown(saved, computes):
    def change(book):
        book.active.merge_cells("B2:B3")
        for cell in book.active["A"]:
            cell.number_format = "00"

    path = saved(change, table=[["s", "y"], [0, 1], [1], [10, 0], [11, 0]])
    computes(kc.read(path), lambda high, low: not high)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ([1, "=NOT(A3)"], ":3: the formula in cell B3 has no stored value"),
        ([10**15, 1], ":3: .* over 15 digits"),
    ],
)
def test_a_lost_value_is_refused(saved, row, words):
    with pytest.raises(kc.InputError, match=words):
        kc.read(saved(table=[["a", "y"], [0, 1], row]))


def test_a_damaged_workbook_is_refused_in_one_line(saved):
    path, rng = saved(adder=HALF_ADDER), random.Random(1)
    whole = path.read_bytes()
    for _ in range(20):
        path.write_bytes(whole[: rng.randrange(100, len(whole) - 30)])
        with pytest.raises(kc.InputError, match=r"workbook|ZIP"):
            kc.read(path)
