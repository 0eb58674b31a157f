import pytest

from kc.errors import InputError
from kc.logic.netlist import Netlist, Output
from kc.logic.selection import only_output, select
from kc.native._core import Graph

NAMES = ("a[0]", "a[1]", "a0", "a1", "b,c", "b", "c", "#0", "*", "1", "2", "3", "2-3")
NETLIST = Netlist("top", Graph(len(NAMES)), NAMES, tuple(Output(name, 0) for name in NAMES))


@pytest.mark.parametrize(
    ("patterns", "chosen"),
    [
        ("b", "b"),
        (["c", "b", "c"], "b c"),
        ("c, b,", "b c"),
        ("a?", "a0 a1"),
        ("a[*]", "a[0] a[1]"),
        ("a[01]", "a0 a1"),
        ("#1,#3", "a[1] a1"),
        ("1-2,3", "1 2 3"),
        (range(2, 4), "2 3"),
    ],
)
def test_patterns_choose_in_the_order_of_the_netlist(patterns, chosen):
    assert select(NETLIST, outputs=patterns).outputs == tuple(chosen.split())
    assert select(NETLIST, project=patterns).inputs == tuple(chosen.split())


@pytest.mark.parametrize("name", NAMES)
def test_an_exact_name_beats_every_other_reading(name):
    assert select(NETLIST, name).outputs == (name,)


@pytest.mark.parametrize("pattern", ["z", "b,z", "#13", "#-1", "3-1", "1-999999999", "[", "#" + "9" * 30])
def test_a_pattern_that_matches_nothing_is_refused(pattern):
    with pytest.raises(InputError, match=r"no input matches .* \(there are a\[0\], .*, \.\.\.\)"):
        select(NETLIST, project=pattern)


@pytest.mark.parametrize("nothing", ["", ",", []])
def test_all_inputs_may_be_hidden_but_some_output_must_stay(nothing):
    assert select(NETLIST, project=nothing).inputs == ()
    with pytest.raises(InputError, match="no output is chosen"):
        select(NETLIST, nothing)


def test_a_new_projection_replaces_the_old():
    assert select(select(NETLIST, project="b"), project="c").inputs == ("c",)


def test_only_output_needs_exactly_one():
    assert only_output(select(NETLIST, "b"), "this") == "b"
    with pytest.raises(InputError, match="this needs one output"):
        only_output(NETLIST, "this")
