"""A short campaign, and the proof that it can fail. `make campaign` runs a long one."""

from types import SimpleNamespace

import pytest
from campaign.design import Bus
from campaign.pairs import Pair, Side
from campaign.score import meets_target, table
from campaign.trial import REFUSED, RIGHT, UNDECIDED, UNJUDGED, WRONG, Result, graded, tried

QUICK_PAIRS = 60  # about 25 seconds
PORTS = {"input": [Bus("clk", 1), Bus("a", 1), Bus("b", 1)], "inout": [Bus("p", 1)], "output": [Bus("y", 1)]}
TOGGLE = "always @(posedge clk) q <= q ^ a; assign y = q;"
STORED_IF = "reg s, q = 0; always @(posedge clk) if (s) q <= {}; else q <= b; assign y = q;"
# A specification, an implementation, and the truth.
KNOWN_PAIRS = {
    "operator": ("assign y = a & b;", "assign y = a | b;", "different"),
    "de Morgan": ("assign y = a & b;", "assign y = ~(~a | ~b);", "equivalent"),
    "0 for z": ("assign y = a ? b : 1'bz;", "assign y = a ? b : 1'b0;", "different"),
    "0 for x": ("assign y = a ? b : 1'bx;", "assign y = a ? b : 1'b0;", "equivalent"),
    "x for 0": ("assign y = a ? b : 1'b0;", "assign y = a ? b : 1'bx;", "different"),
    "driven inout": ("assign p = a ? b : 1'bz;", "assign p = b;", "different"),
    "other start": (f"reg q = 0; {TOGGLE}", f"reg q = 1; {TOGGLE}", "different"),
    "start dropped": (f"reg q = 0; {TOGGLE}", f"reg q; {TOGGLE}", "different"),
    "start added": (f"reg q; {TOGGLE}", f"reg q = 1; {TOGGLE}", "equivalent"),
    "x as a condition": (STORED_IF.format("a"), STORED_IF.format("a").replace("s,", "s = 1,"), "equivalent"),
    "latch": ("reg q; always @* if (a) q = b; assign y = q;", "assign y = a & b;", "different"),
}


@pytest.fixture(autouse=True)
def programs(tool):
    for name in "yosys", "iverilog", "vvp":
        tool(name)


def test_a_short_campaign_meets_the_target():
    results = [tried(0, number) for number in range(QUICK_PAIRS)]
    failures = [str(result) for result in results if result.grade != RIGHT]
    assert meets_target(results), "\n".join([*failures, table(results)])
    for answer in "equivalent", "different":
        assert sum(result.answer == answer for result in results) >= QUICK_PAIRS // 4


@pytest.mark.parametrize("claim", ["equivalent", "different"])
@pytest.mark.parametrize("name", KNOWN_PAIRS)
def test_the_judge_flags_a_false_verdict_and_passes_a_true_one(name, claim, tmp_path):
    *bodies, truth = KNOWN_PAIRS[name]
    head = "module top(input clk, a, b, inout p, output y);"
    pair = Pair(*(Side(f"{head} {body} endmodule\n", PORTS) for body in bodies))
    verdict = SimpleNamespace(outcome=claim, trace=None, counterexample={}, explain=lambda: claim)
    grade, _, _ = graded(pair, tmp_path, lambda *_, **__: verdict)
    assert grade == (RIGHT if claim == truth else WRONG)


@pytest.mark.parametrize(
    ("grade", "count", "is_met"),
    [
        (WRONG, 1, False),
        (REFUSED, 1, False),
        (UNJUDGED, 1, False),
        (UNDECIDED, 2, True),
        (UNDECIDED, 3, False),
    ],
)
def test_the_target_for_a_hundred_pairs(grade, count, is_met):
    grades = [grade] * count + [RIGHT] * (100 - count)
    assert meets_target([Result(0, grade, "none", "", ()) for grade in grades]) == is_met
