import random
from itertools import count, islice, takewhile

import oracle
import pytest

from kc.calculus import Step, table, trace
from kc.errors import InputError
from kc.logic.netlist import Netlist, Output
from kc.native._core import Graph

ENTAILMENTS = ["none", "syntactic", "propagation", "sat"]


def netlist_of(names, build, projection=None):
    graph = Graph(len(names))
    root = build(graph, *map(graph.input, range(len(names))))
    return Netlist("top", graph, tuple(names), (Output("f", root),), projection)


def any_of(names, projection=None):
    return netlist_of(names, lambda graph, *inputs: graph.any_of(inputs), projection)


def row_of(cube, inputs):
    words = set(cube.split(" & ")) - {"1"}
    assert {word.lstrip("!") for word in words} <= set(inputs)
    return "".join("1" if name in words else "0" if f"!{name}" in words else "-" for name in inputs)


@pytest.mark.parametrize("encoding", ["tseitin", "pg"])
@pytest.mark.parametrize("entailment", ENTAILMENTS)
@pytest.mark.parametrize("overlap", [False, True])
def test_cubes_match_the_truth_table(overlap, entailment, encoding):
    rng = random.Random(f"{overlap} {entailment} {encoding}")
    options = {"overlap": overlap, "entailment": entailment, "encoding": encoding}
    for index in range(300):
        case = oracle.random_case(rng, dont_cares=index % 7 == 0)
        names, inputs = case.netlist.variables, case.netlist.inputs
        order = [rng.choice(["", "!"]) + name for name in rng.sample(names, rng.randint(0, len(names)))]
        *_, last = trace(case.netlist, "y0", order=order, check=index % 5 == 0, **options)
        rows = [row_of(cube, inputs) for cube in last.cubes]
        assert oracle.table_of_rows(rows, len(inputs)) == case.must[0]
        assert overlap or oracle.are_disjoint(rows, len(inputs))


@pytest.mark.parametrize("encoding", ["tseitin", "pg"])
@pytest.mark.parametrize("entailment", ENTAILMENTS)
def test_multiplexer_has_four_cubes(entailment, encoding):
    def multiplexer(graph, a, e, f, b, c, d):
        cubes = (a, e, f), (b, e, f ^ 1), (c, e ^ 1, f), (d, e ^ 1, f ^ 1)
        return graph.any_of([graph.all_of(cube) for cube in cubes])

    *_, last = trace(netlist_of("aefbcd", multiplexer), "f", entailment=entailment, encoding=encoding)
    assert sorted(row_of(cube, "abcdef") for cube in last.cubes) == ["---100", "--1-01", "-1--10", "1---11"]


def test_each_entailment_test_stops_sooner_than_the_last():
    def formula(graph, a, b, c, d, e, f):
        always = graph.any_of([graph.conjoin(d ^ i, e ^ j) for i in (0, 1) for j in (0, 1)])
        return graph.conjoin(graph.any_of([a, graph.conjoin(b, c), f]), always)

    def decisions(entailment):
        steps = trace(netlist_of("abcdef", formula), "f", order="adbce", entailment=entailment)
        *_, before = takewhile(lambda step: not step.cubes, steps)
        return sum("@" in word for word in before.trail)

    assert [decisions(entailment) for entailment in ENTAILMENTS] == [6, 5, 2, 1]


@pytest.mark.parametrize(("root", "rule", "cubes"), [(0, "End0", ()), (1, "End1", ("1",))])
def test_a_constant_takes_one_step(root, rule, cubes):
    [step] = trace(netlist_of("a", lambda *_: root), "f", check=True)
    assert (step.rule, step.trail, step.cubes) == (rule, (), cubes)


@pytest.mark.parametrize(
    ("order", "first"),
    [((), "a@1"), (["b"], "b@1"), (["!b"], "!b@1"), (["-b"], "!b@1"), (["-a"], "-a@1"), (["!-a"], "!-a@1")],
)
def test_order_gives_variable_and_sign_and_an_exact_name_wins(order, first):
    assert next(trace(any_of(["a", "b", "-a"]), "f", order=order)).trail == (first,)


def test_relevant_inputs_are_decided_first_whatever_the_order():
    steps = list(trace(any_of("abc", projection=(2,)), "f", order=["!b", "!c"]))
    assert [(step.rule, step.trail[-1]) for step in steps[:2]] == [("DecX", "!c@1"), ("DecYS", "!b@2")]


def test_inputs_outside_the_cone_stay_off_the_trail():
    [_, step] = trace(netlist_of("ab", lambda graph, a, b: b), "f", order=["a"])
    assert step.trail == step.cubes == ("b",)


def test_gates_are_named_apart_from_the_inputs():
    netlist = netlist_of(["s1", "b", "c"], lambda graph, a, b, c: graph.disjoin(graph.conjoin(a, b), c))
    assert list(trace(netlist, "f"))[2].trail == ("s1@1", "b@2", "_s1")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"output": "g"}, "no output is named g"),
        ({"order": ["!z"]}, "the order names !z, which is not an input"),
        ({"order": [""]}, "which is not an input"),
        ({"entailment": "magic"}, "choose from none, syntactic, propagation, sat"),
        ({"encoding": "magic"}, "choose from tseitin, pg"),
        ({"check": True}, "up to 16 inputs; f has 17"),
    ],
)
def test_bad_arguments_are_refused_before_the_first_step(arguments, message):
    with pytest.raises(InputError, match=message):
        trace(any_of([f"x{k}" for k in range(17)]), **{"output": "f"} | arguments)


def test_table_aligns_its_columns():
    assert list(table(trace(any_of("ab"), "f"))) == [
        "step  rule   trail    cubes so far",
        "   1  DecX   a@1",
        "   2  DecX   a@1 b@2",
        "   3  Back1  !a       a",
        "   4  Unit   !a b     a",
        "   5  End1   !a b     a | !a & b",
    ]


def test_table_streams_and_abridges_a_long_trace():
    endless = (Step(k, "Back1", ("a",), tuple(map(str, range(k))), None, None) for k in count(1))
    [line] = islice(table(endless), 500, 501)
    assert line == " 500  Back1  a      (492 earlier) | 492 | 493 | 494 | 495 | 496 | 497 | 498 | 499"
