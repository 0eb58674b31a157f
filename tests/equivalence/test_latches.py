import pytest

import kc


def machine(*lines, inputs="clk clk2 en rst d", outputs="q"):
    return kc.parse("\n".join([f".inputs {inputs}", f".outputs {outputs}", *lines]), "blif")


PLAIN = ".latch d q re clk 0"
GATED = ".latch d q re g 0\n.names clk en g\n11 1"
ASYNCHRONOUS = ".subckt $_DFF_PP0_ C=clk R=rst D=d Q=q"


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        (
            PLAIN,
            ".latch d q fe clk 0",
            "rising edge of clk on the first side, and on the falling edge of clk",
        ),
        (PLAIN, ".latch d q re clk2 0", "rising edge of clk2 on the second"),
        (PLAIN, ".latch d q re clk 1", "starts at 0 on the first side, and at 1"),
        (PLAIN, ".latch d q ah clk 0", "a level-sensitive latch on the second"),
        (PLAIN, ".latch d q as NIL 0", "an asynchronous latch on the second"),
        (PLAIN, GATED, "a signal from logic on the second"),
        (PLAIN, ".clock outside\n.latch d q re outside 0", "rising edge of outside"),
        (GATED, GATED.replace("11 1", "10 1"), "clock or enable whose logic differs"),
        (".latch d q ah en 0", ".latch d q al en 0", "a high level of en on the first side, and on a low"),
        (".latch d q re NIL 0", ".latch d q fe NIL 0", "falling edge of the global clock"),
        (".latch d q re q 0", PLAIN, "rising edge of q on the first"),
    ],
)
def test_latches_that_differ_are_named_with_the_cause(first, second, cause):
    verdict = kc.equivalent(machine(first), machine(second))
    assert (verdict.equivalent, verdict.latch, verdict.output) == (False, "q", "q_next")
    assert cause in verdict.cause
    assert not kc.equivalent(machine(second), machine(first))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (PLAIN, ".latch d q fe n 0\n.names clk n\n0 1"),
        (GATED, ".latch d q fe g 0\n.names en clk g\n0- 1\n-0 1"),
        (PLAIN, ".latch d q re g 0\n.names clk en g\n10 1\n11 1"),
        (ASYNCHRONOUS, ".subckt $_DFF_PN0_ C=clk R=n D=d Q=q\n.names rst n\n0 1"),
        (ASYNCHRONOUS, ".subckt $_ALDFF_PP_ C=clk L=rst AD=$false D=d Q=q"),
    ],
)
def test_clocks_and_resets_are_compared_as_functions(first, second):
    assert kc.equivalent(machine(first), machine(second))


def test_a_clock_that_differs_comes_with_a_point_that_shows_it():
    point = kc.equivalent(machine(GATED), machine(PLAIN)).counterexample
    assert (point["clk"], point["en"]) == (1, 0)


def test_an_asynchronous_reset_is_not_the_logic_that_it_is_cut_to():
    masked = ".latch n q re clk 2\n.names rst d n\n01 1\n.names rst q y\n01 1"
    first, second = machine(ASYNCHRONOUS, ".conn q y", outputs="y"), machine(masked, outputs="y")
    assert kc.compile(first) == kc.compile(second)
    assert kc.equivalent(first, second).cause == "has an asynchronous reset on the first side only"


def test_comparing_leaves_the_netlists_as_checkpoints_know_them():
    netlist = machine(".subckt $_DFFSR_PPP_ C=clk S=en R=rst D=d Q=q")
    gates = netlist.graph.gates()
    assert kc.equivalent(netlist, netlist)
    assert netlist.graph.gates() == gates


@pytest.mark.parametrize(
    ("second", "unstated"),
    [(".latch d q 0", "clock"), (".latch d q re NIL 0", "clock"), (".latch d q re clk 2", "initial value")],
)
def test_what_one_side_leaves_unstated_matches_with_a_note(second, unstated):
    verdict = kc.equivalent(machine(PLAIN), machine(second), spec="second")
    assert verdict
    assert any(f"only one side states the {unstated}" in note for note in verdict.notes)


@pytest.mark.parametrize("design", [PLAIN, GATED, ASYNCHRONOUS])
def test_a_design_equals_its_covers_and_their_pla(design, tmp_path):
    netlist = machine(design)
    kc.write(kc.compile(netlist), tmp_path / "cut.pla")
    assert kc.equivalent(netlist, kc.compile(netlist))
    verdict = kc.equivalent(netlist, tmp_path / "cut.pla")
    assert verdict
    assert "only the first side states a latch" in verdict.notes[-1]


def test_aiger_states_an_initial_value_and_no_clock():
    def aiger(initial):
        return kc.parse(f"aag 2 1 1 1 0\n2\n4 2 {initial}\n4\ni0 d\nl0 q\no0 q\n")

    assert kc.equivalent(machine(GATED), aiger(0))
    assert "starts at 0" in kc.equivalent(machine(GATED), aiger(1)).cause


def test_latches_that_are_matched_by_order_are_compared_too():
    def other(latch):
        return machine(latch, inputs="c c2 e r x", outputs="s")

    assert kc.equivalent(machine(PLAIN), other(".latch x s re c 0")).matched_by == "order"
    assert kc.equivalent(machine(PLAIN), other(".latch x s re c 0"))
    assert not kc.equivalent(machine(PLAIN), other(".latch x s re c2 0"))
    assert not kc.equivalent(machine(PLAIN), other(".latch x s re c 1"))


def test_clocks_that_are_no_inputs_are_matched_one_to_one_by_order():
    first = machine(".clock c", ".latch d p re c 0", ".latch p q re c 0", inputs="d")

    def other(clock):
        return machine(
            ".clock k k2", ".latch x r re k 0", f".latch r s re {clock} 0", inputs="x", outputs="s"
        )

    assert kc.equivalent(first, other("k"))
    assert not kc.equivalent(first, other("k2"))


def test_a_latch_does_not_match_a_plain_input_of_another_machine():
    first = machine(".latch d p re clk 0", ".latch p q re clk 0", inputs="clk d")
    second = machine(".latch p q re clk 0", ".conn d p_next", inputs="clk d p", outputs="q p_next")
    assert "a plain input" in kc.equivalent(first, second).cause
    assert "a plain input" in kc.equivalent(second, first).cause
