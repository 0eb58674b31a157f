import re
from pathlib import Path

import pytest

from kc.compilation import sharing
from kc.errors import BudgetExceeded

DIGITS = "compile circuits/seven_segment.pla"


def test_report_agrees_with_the_file(kc):
    report = kc(f"{DIGITS} --share --verify --json -o digits.pla").json
    rows = re.findall(r"^([-01]{4}) ([01]{7})$", Path("digits.pla").read_text(), re.MULTILINE)
    assert report["rows"] == len(rows) == 10 and "minimum_rows" not in report
    for k, entry in enumerate(report["outputs"]):
        own = [cube for cube, outputs in rows if outputs[k] == "1"]
        literals, models = sum(4 - c.count("-") for c in own), sum(1 << c.count("-") for c in own)
        assert (entry["cubes"], entry["literals"], entry["models"]) == (len(own), literals, str(models))


def test_long_search_says_that_the_rows_are_the_fewest(kc):
    command = f"{DIGITS} --share --overlap --effort 2"
    assert kc(f"{command} --json").json["minimum_rows"] is True
    assert kc(command).err.endswith("in 9 rows, the minimum\n")
    assert "minimum_rows" not in kc(f"{DIGITS} --effort 2 --json").json


def test_overlapping_cover_is_counted_over_its_wider_support(kc):
    report = kc("compile --share --overlap --verify --json --expr", "f = a & b\ng = a & !b\nh = a").json
    assert [(entry["cubes"], entry["models"]) for entry in report["outputs"]] == [
        (1, "1"),
        (1, "1"),
        (2, "2"),
    ]


def test_overlapping_cover_with_dont_cares_is_counted_over_its_wider_support(kc):
    Path("wider.pla").write_text(".i 3\n.o 3\n11- 100\n10- 010\n1-- 001\n0-1 00-\n")
    report = kc("compile wider.pla --share --overlap --verify --json").json
    assert (report["rows"], [entry["models"] for entry in report["outputs"]]) == (2, ["2", "2", "4"])


def test_effort_0_shares_and_does_not_stream(kc):
    assert kc(f"{DIGITS} --share --effort 0 --json").json["rows"] < kc(f"{DIGITS} --json").json["rows"]


@pytest.mark.parametrize(
    ("command", "helps"),
    [
        (DIGITS, True),
        (f"{DIGITS} --overlap", True),
        (f"{DIGITS} --share", False),
        ("compile circuits/adder4.blif", False),
        ("compile circuits/majority5.pla", False),
    ],
)
def test_summary_points_to_sharing_only_where_it_helps(kc, command, helps):
    assert ("--share" in kc(command).err) == helps


def test_a_shared_row_is_one_gate_in_blif(kc):
    text = kc(f"{DIGITS} --share --overlap --verify --to blif-gates").out
    assert len(re.findall(r"names .*n\d+\n", text)) == 9


def test_a_shared_row_is_the_same_product_in_each_sum_of_verilog(kc):
    text = kc(f"{DIGITS} --share --overlap --verify --to verilog").out
    products = re.findall(r"^    [ |] (.*?);?$", text, re.MULTILINE)
    assert (len(products), len(set(products))) == (28, 9)


def test_a_shared_row_is_one_gate_in_aiger(kc):
    source = "f = a & b & c\ng = a & b & c | !a & d"
    header = kc("compile --share --verify --to aag --expr", source).out.split()
    assert header[5] == "4"  # two for the shared row, one for the other, and one OR


def test_limit_while_sharing_writes_the_unshared_covers_only_on_request(kc, monkeypatch):
    def run_out(*_):
        raise BudgetExceeded("the time limit was reached")

    monkeypatch.setattr(sharing, "share_rows", run_out)
    for flags in "", "--partial --verify":
        assert kc(f"{DIGITS} --share -o digits.pla {flags}").failed(3, "time limit")
        assert not Path("digits.pla").exists()
    stopped = kc(f"{DIGITS} --share --partial")
    assert (stopped.status, stopped.out) == (3, kc(DIGITS).out)


def test_cube_limit_stops_before_sharing(kc):
    stopped = kc(f"{DIGITS} --share --max-cubes 5 --partial --json")
    assert (stopped.status, stopped.json["rows"]) == (3, 5)
