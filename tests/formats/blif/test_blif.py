import pytest

from kc import formats
from kc.logic.netlist import Latch


def parse(text):
    """In these tests a semicolon stands for a line end."""
    return formats.parse(text.replace(";", "\n"), "blif")


def test_rows_list_the_on_set_or_the_off_set(computes):
    netlist = parse(".inputs p q;.outputs x y;.names p q x;10 1;01 1;.names q p y;1- 0;-0 0")
    computes(netlist, lambda p, q: p != q, lambda p, q: p and not q)


def test_constants(computes):
    netlist = parse(".outputs w x y z;.names w;.names x;1;.names y;0;.names w x z;-- 1")
    computes(netlist, lambda: 0, lambda: 1, lambda: 0, lambda: 1)


def test_comments_and_continuations(computes):
    netlist = parse(
        ".model m # one \\;.inputs p\\;q \\ # two;r;.outputs y;.area 3;.names p q r y;1\\;-0 1#x;;011\t1"
    )
    assert (netlist.name, netlist.inputs) == ("m", ("p", "q", "r"))
    computes(netlist, lambda p, q, r: (p and not r) or (not p and q and r))


def test_latch_output_becomes_input(computes):
    netlist = parse(
        ".inputs c;.latch y u;.latch u v 1;.latch c w fe c 0;.inputs p;.outputs y;.names p w y;10 1"
    )
    assert (netlist.inputs, netlist.outputs) == (
        ("c", "p", "u", "v", "w"),
        ("y", "u_next", "v_next", "w_next"),
    )
    assert netlist.latches == (
        Latch("u", "u_next"),
        Latch("v", "v_next", 1),
        Latch("w", "w_next", 0, "fe", "c"),
    )
    computes(netlist, *[lambda c, p, u, v, w: p and not w] * 2, lambda *x: x[2], lambda *x: x[0])


def test_a_clock_is_traced_to_its_input():
    netlist = parse(
        ".inputs c e;.clock free;.names c n;0 1;.names c e g;11 1;"
        ".latch e q re n;.latch e r re g;.latch e s al free;.latch e t re NIL"
    )
    clocks = [(latch.kind, latch.clock) for latch in netlist.latches]
    assert clocks == [("fe", "c"), ("re", None), ("al", "free"), (None, None)]
    assert netlist.inputs == ("c", "e", "q", "r", "s", "t")


def test_a_declared_clock_that_logic_reads_is_an_input(computes):
    computes(parse(".inputs p;.clock c;.outputs y;.names p c y;10 1"), lambda p, c: p > c)


def test_instances_have_their_own_signals_and_latches(computes):
    netlist = parse(
        ".model top;.inputs p;.outputs y;.subckt stage o=t i=p;.subckt stage i=t o=y;.end;"
        ".model stage;.inputs i spare;.outputs o;.latch i t 0;.names t o;0 1;.end"
    )
    assert netlist.inputs == ("p", "stage_1.t", "stage_2.t")
    computes(netlist, lambda p, s, t: not t, lambda p, s, t: p, lambda p, s, t: not s)


def test_an_instance_may_feed_itself_if_no_gate_does(computes):
    netlist = parse(
        ".model top;.inputs p;.outputs y;.subckt two i=p o=t j=t k=y;"
        ".model two;.inputs i j;.outputs o k;.names i o;0 1;.names j k;1 1"
    )
    computes(netlist, lambda p: not p)


def test_exdc_gives_dont_cares_in_a_space_of_its_own(computes):
    netlist = parse(
        ".inputs p q;.outputs y z;.names p t;1 1;.names t y;1 1;.names t z;0 1;"
        ".exdc;.names q t;1 1;.names t y;1 1;.end"
    )
    computes(netlist, lambda p, q: None if q else p, lambda p, q: not p)


def test_what_is_repeated_word_for_word_counts_once(computes):
    body = ".names p t;0 1;.conn t u;.latch u q 0;.subckt $_OR_ A=q B=u Y=v;.subckt copy i=v o=y;"
    netlist = parse(f".inputs p;.outputs y;{body}{body}.model copy;.inputs i;.outputs o;.latch i o")
    computes(netlist, lambda p, q, y: y, lambda p, q, y: not p, lambda p, q, y: q or not p)


def test_repeated_ports_are_reported():
    netlist = parse(".inputs p p;.outputs p p p_2;.names p_2")
    assert (netlist.inputs, netlist.outputs, len(netlist.notes)) == (("p",), ("p", "p_3", "p_2"), 2)


def test_loose_ends_that_no_output_needs_are_harmless(computes):
    computes(parse(".inputs p;.outputs p $true;.names nowhere alias;1 1"), lambda p: p, lambda p: 1)


def test_depth_of_logic_and_of_hierarchy_needs_no_recursion(computes):
    gates = "".join(f".names n{k} n{k + 1};0 1;" for k in reversed(range(20_001)))
    computes(parse(f".inputs n0;.outputs n20001;{gates}"), lambda p: not p)
    models = "".join(f".model m{k};.inputs i;.outputs o;.subckt m{k + 1} i=i o=o;" for k in range(3000))
    computes(parse(f"{models}.model m3000;.inputs i;.outputs o;.names i o;0 1"), lambda p: not p)


DOUBLING = "".join(f".model m{k};.inputs i;.subckt m{k + 1} i=i;.subckt m{k + 1} i=t;" for k in range(60))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (".inputs p \\;q;.outputs y;.names p r y;11 1", 4, "signal r is never driven"),
        (".inputs p;.outputs y", 2, "signal y is never driven"),
        (".outputs y;.names y;.names y;1", 3, "driven twice, here and on line 2"),
        (".names p;.inputs p", 2, "driven twice, here and on line 1"),
        (".inputs p;.latch p q;.names q", 3, "driven twice"),
        (".outputs y;.names t y;1 1;.names y t;1 1", 4, "depends on itself"),
        (".names p q y;11 1;1 1", 3, "1 input columns"),
        (".names p q y;111", 2, "separate 0 or 1"),
        (".names p q y;1x 1", 2, "not x"),
        (".names p y;1 1;0 0", 3, "mixes"),
        (".inputs p;1 1", 2, "expected a command"),
        (".names", 1, "wrong number"),
        (".latch p", 1, "expected .latch"),
        (".latch p q 7", 1, "initial value"),
        (".latch p q up c", 1, "type"),
        (".model m;.start_kiss;0 a b 1", 3, "before .i and .o"),
        (".model m;.end;.names y", 3, "follows .end"),
        (".model m;.model n;.model n", 3, "defined twice"),
        (".model m;.subckt n i;.model n", 2, "PIN=SIGNAL"),
        (".model m;.subckt n i=p i=q", 2, "connected twice"),
        (".model m;.subckt n i=p;.model n", 2, "no port i"),
        (".model m;.subckt n i=p;.model n;.blackbox", 2, "model n is a black box"),
        (".model m;.subckt m", 2, "contains itself"),
        (".model m;.subckt n;.model n;.subckt o;.model o;.subckt n", 6, "contains itself"),
        (DOUBLING + ".model m60;.inputs i", 149, "over the limit"),
        (".gate nand2 a=p b=q O=y", 1, "genlib file with --library"),
        (".subckt $add A=p B=q Y=y", 1, "cell $add is unknown; run `techmap`"),
        (".subckt $mem_v2", 1, "`memory; techmap`"),
        (".subckt $_AND_ A=p Y=y", 1, "pins A, B, Y"),
        ("# only this", 1, "no .model"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusal(refused, text, line, words):
    refused("blif", text.replace(";", "\n"), line, words)
