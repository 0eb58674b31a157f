"""Whose x and unstated initial values match anything, and what a port shows besides 0 and 1."""

import pytest

import kc

PORTS = "input clk, rst, a, b, output y"


@pytest.fixture
def design(tool):
    tool("yosys")
    return lambda body, ports=PORTS: kc.parse(f"module m({ports}); {body} endmodule", "verilog")


def outcomes(first, second):
    return [kc.equivalent(first, second, spec=spec).outcome for spec in ("first", "second", "either")]


def register(declaration, data):
    return f"reg {declaration}; always @(posedge clk) q <= {data}; assign y = q;"


@pytest.mark.parametrize(
    ("undefined", "exact"),
    [
        ("assign y = a ? b : 1'bx;", "assign y = a & b;"),
        ("assign y = a ? b : 1'bx;", "assign y = a ? b : 1'bz;"),
        ("wire [2:0] w = {a, b, a}; assign y = w[{rst, b}];", "assign y = b & !rst | a & !b;"),
        (register("q = 0", "a ? b : 1'bx"), register("q = 0", "a ? b : q")),
        (register("q", "a"), register("q = 1", "a")),
        (register("q", "0"), "assign y = 0;"),
    ],
)
def test_only_the_specification_leaves_anything_open(design, undefined, exact):
    assert outcomes(design(undefined), design(exact)) == ["equivalent", "different", "equivalent"]
    assert outcomes(design(exact), design(undefined)) == ["different", "equivalent", "equivalent"]
    assert kc.equivalent(design(undefined), design(undefined))


def test_a_note_says_where_a_swap_changes_the_verdict(design):
    undefined, exact = design("assign y = a ? b : 1'bx;"), design("assign y = a & b;")
    assert kc.equivalent(undefined, exact).notes[-1].endswith("with --spec second the sides differ")
    assert kc.equivalent(exact, undefined).notes[-1].endswith("with --spec second the sides are equivalent")
    assert not any("--spec" in note for note in kc.equivalent(undefined, undefined).notes)


def test_the_only_verilog_is_the_specification_and_a_tables_dont_cares_match_on_either_side(design):
    ports = "input a, b, output y"
    assert kc.equivalent(kc.parse("y = a & b"), design("assign y = a ? b : 1'bx;", ports))
    table = kc.parse(".i 2\n.o 1\n.ilb a b\n.ob y\n11 1\n0- -\n", "pla")
    assert outcomes(table, design("assign y = b;", ports)) == ["equivalent"] * 3
    with pytest.raises(kc.InputError, match="first, second or either"):
        kc.equivalent(table, table, spec="both")


@pytest.mark.parametrize(
    ("first", "second", "values"),
    [
        ("assign y = a ? b : 1'bz;", "assign y = a & b;", ("z", 0)),
        ("assign y = 0;", "assign y = 1'bz;", (0, "z")),
        ("assign y = a & b;", "assign y = a ? b : 1'bx;", (0, "x")),
        ("assign y = a ? 1'b0 : 1'bz;", "assign y = a ? 1'b0 : 1'bx;", ("z", "x")),
    ],
)
def test_z_and_x_are_not_0(design, first, second, values):
    verdict = kc.equivalent(design(first), design(second))
    assert (verdict.outcome, verdict.values) == ("different", {"y": values})


def test_an_output_that_nothing_drives_floats(design, tmp_path):
    (tmp_path / "idle.v").write_text(f"module m({PORTS}); endmodule")
    assert kc.equivalent(design("assign y = 1'bz;"), tmp_path / "idle.v")
    assert kc.equivalent(design("assign y = 0;"), tmp_path / "idle.v").values == {"y": (0, "z")}


def test_an_inout_is_read_and_driven(design):
    def pad(drive, read="p"):
        return design(f"assign p = {drive}; assign y = {read};", "input a, b, inout p, output y")

    assert kc.equivalent(pad("a ? b : 1'bz"), pad("!a ? 1'bz : b", "a ? b : p"))
    assert kc.equivalent(pad("a ? b : 1'bz"), pad("a ? b : 1'bz", "a & b")).failing == ("y",)
    assert kc.equivalent(pad("a ? 1'b0 : 1'bz", "b"), pad("a ? 1'b0 : b ? 1'b1 : 1'bz", "b")).output == "p"


@pytest.mark.parametrize("span", ["[0:2]", "[5:3]", "[-1:1]"])
def test_buses_pair_by_position(design, span):
    down = design("assign y = a + 1;", "input [2:0] a, output [2:0] y")
    assert kc.equivalent(down, design("assign y = a + 1;", f"input {span} a, output {span} y"))
    first, second = (design("assign y = a[0];", f"input {one} a, output y") for one in ("[2:0]", "[0:2]"))
    assert not kc.equivalent(first, second)


def test_a_bus_pairs_with_the_bits_that_it_was_split_into(design):
    whole = design("assign y = a[1] & ~a[0];", "input [1:0] a, output y")
    assert kc.equivalent(whole, design("assign y = a_1_ & ~a_0_;", "input a_1_, a_0_, output y"))
    assert not kc.equivalent(whole, design("assign y = a_0_ & ~a_1_;", "input a_1_, a_0_, output y"))


def test_the_data_of_a_latch_matter_only_while_it_is_open(design):
    def latch(enable, data):
        return design(f"reg q; always @* if ({enable}) q = {data}; assign y = q;")

    assert kc.equivalent(latch("a", "b"), latch("a", "a & b"))
    assert kc.equivalent(latch("a", "b"), latch("a | rst", "a & b")).outcome == "different"


def test_a_register_that_is_only_given_x_stays_x(design):
    lasting = "reg p, q; always @(posedge clk) begin if (a) p <= 1'bx; q <= p; end assign y = q & b;"
    assert kc.equivalent(design(lasting), design("assign y = b ? 1'bx : 1'b0;"))
    assert kc.equivalent(design(lasting), design("assign y = 1'bx;")).outcome == "different"
    written = lasting.replace("1'bx", "1'b0")
    assert kc.equivalent(design(written), design("assign y = b ? 1'bx : 1'b0;")).outcome == "different"


def test_a_trace_needs_a_known_value_on_the_specification(design):
    """Whatever q is, y or z is 1. But a simulator shows x on both."""
    ports = "input clk, output y, z"
    first = design("reg q; always @(posedge clk) q <= ~q; assign y = q, z = ~q;", ports)
    with pytest.raises(kc.BudgetExceeded, match="no partner"):
        kc.equivalent(first, design("assign y = 0, z = 0;", ports), cycles=4)


def test_initial_values_that_no_output_shows_may_differ(design):
    def late(start):
        steps = "always @(posedge clk) {ready, q} <= {1'b1, a};"
        return design(f"reg ready = 0, q = {start}; {steps} assign y = ready & q;")

    assert kc.equivalent(late(0), late(1))


def test_another_clock_is_a_difference_and_has_a_trace(design):
    first, second = (design(register("q = 0", "a").replace("clk", clock)) for clock in ("clk", "rst"))
    verdict = kc.equivalent(first, second)
    assert (verdict.outcome, verdict.latch, verdict.trace.is_by_events) == ("different", "q", True)


def test_a_write_beyond_an_array_matters_only_if_the_counter_gets_there(tool, monkeypatch):
    tool("yosys")
    monkeypatch.setattr(
        "kc.equivalence.sequential.induction.ProofSearch._with_fewer_names", lambda _: iter(())
    )

    def design(last, address):
        return kc.parse(f"""module m(input clk, rst, input [15:0] d, input [1:0] from, output [15:0] y);
            reg [2:0] at; reg [15:0] words [0:3];
            always @(posedge clk) begin at <= rst || at == {last} ? 0 : at + 1; words[{address}] <= d; end
            assign y = words[from]; endmodule""")

    assert kc.equivalent(design(3, "at"), design(3, "at[1:0]"))
    assert kc.equivalent(design(4, "at"), design(4, "at[1:0]")).outcome == "different"
