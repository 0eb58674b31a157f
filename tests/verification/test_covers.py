from dataclasses import replace
from random import Random

import oracle
import pytest

from kc.cover import Cover, Dsop
from kc.errors import BudgetExceeded, InputError, VerificationError
from kc.logic.netlist import Netlist, Output
from kc.native._core import Budget, Cubes, Graph
from kc.solvers.effort import EffortExceeded
from kc.verification import covers as verification
from kc.verification.covers import verify

MUX_ROWS = ["11-", "0-1"]


def mux():
    graph = Graph(3)
    return Netlist("mux", graph, ("s", "a", "b"), (Output("f", graph.choose(2, 4, 6)),))


def failure(netlist, rows, **flags):
    try:
        verify(netlist, oracle.dsop_of(netlist.inputs, {netlist.outputs[0]: rows}, **flags), Budget())
    except VerificationError as error:
        return error
    return None


def disjoint_rows(table, width):
    if table in (0, oracle.everything(width)):
        return ["-" * width] if table else []
    high, low = divmod(table, 1 << (1 << width - 1))
    halves = {"-": low} if low == high else {"0": low, "1": high}
    return [row + value for value, half in halves.items() for row in disjoint_rows(half, width - 1)]


def test_right_cover_passes(route):
    assert failure(mux(), MUX_ROWS) is None


def test_dropped_cube_is_caught(route):
    error = failure(mux(), ["11-"])
    assert (error.output, error.cause) == ("f", verification.MISSING)
    assert (error.counterexample["s"], error.counterexample["b"]) == (0, 1)


def test_flipped_literal_is_caught(route):
    assert failure(mux(), ["10-", "0-1"]).counterexample["s"] == 1


def test_overlap_is_caught_with_a_point_in_both_cubes(route):
    error = failure(mux(), ["11-", "001", "-11"])
    assert str(error) == "output f: cubes 0 and 2 overlap at s=1 a=1 b=1"


def test_overlap_is_allowed_where_none_is_denied(route):
    assert failure(mux(), [*MUX_ROWS, "-11"], disjoint=False) is None


def test_verdicts_agree_with_truth_tables(route, monkeypatch):
    monkeypatch.setattr(verification, "BLOCKED_ROWS", 2)
    check_random_covers(most_inputs=9, projected=True)


@pytest.mark.parametrize("is_quick", [True, False])
def test_few_inputs_need_no_library(is_quick, monkeypatch):
    def give_up(*_):
        raise EffortExceeded

    monkeypatch.setattr(verification, "by_sat", lambda *_: pytest.fail("SAT was asked"))
    monkeypatch.setattr(verification, "by_bdd", give_up)
    monkeypatch.setattr(verification, "_is_quick", lambda _: is_quick)
    monkeypatch.setattr(verification, "isolated", lambda function, *args, budget: function(*args))
    check_random_covers(most_inputs=11, projected=False)


def check_random_covers(**shape):
    rng, failures = Random(1), 0
    for _ in range(200):
        case = oracle.random_case(rng, dont_cares=rng.random() < 0.4, **shape)
        width, must, may = len(case.netlist.inputs), case.must[0], case.may[0]
        rows = disjoint_rows(must | may & rng.getrandbits(1 << width), width)
        if rng.random() < 0.3 and rows:
            rows.pop(rng.randrange(len(rows)))
        if rng.random() < 0.3:
            rows.append("".join(rng.choices("01-", k=width)))
        table = oracle.table_of_rows(rows, width)
        wrong = must & ~table | table & ~may
        error = failure(case.netlist, rows)
        assert (error is None) == (not wrong and oracle.are_disjoint(rows, width))
        if error:
            failures += 1
            assert tuple(error.counterexample) == case.netlist.inputs
            point = sum(value << k for k, value in enumerate(error.counterexample.values()))
            hits = sum(oracle.table_of_rows([row], width) >> point & 1 for row in rows)
            assert wrong >> point & 1 if wrong else hits > 1
            assert (error.cause == verification.MISSING) == (hits == 0)
    assert 50 < failures < 150


def test_cover_may_span_other_inputs_than_the_cone(route):
    netlist = Netlist("wire", Graph(3), ("a", "b", "c"), (Output("f", 6), Output("g", 2)))

    def check(support, rows):
        cover = Cover(netlist.inputs, support, Cubes(len(support), rows))
        verify(netlist, Dsop("wire", netlist.inputs, {"f": cover}), Budget())

    check((1, 2), ["01", "11"])
    with pytest.raises(VerificationError):
        check((1,), ["1"])


def test_wrong_count_is_caught(route, monkeypatch):
    monkeypatch.setattr(Cover, "volume", 5)
    assert "count" in failure(mux(), MUX_ROWS).cause


def test_partial_cover_fails():
    assert failure(mux(), MUX_ROWS, complete=False).cause == "the cover is partial"


def test_other_ports_are_refused():
    with pytest.raises(InputError, match="same inputs"):
        verify(replace(mux(), variables=("a", "s", "b")), oracle.dsop_of("sab", {"f": MUX_ROWS}), Budget())
    with pytest.raises(InputError, match="no output g"):
        verify(mux(), oracle.dsop_of("sab", {"g": MUX_ROWS}), Budget())


def test_spent_budget_is_no_proof():
    with pytest.raises(BudgetExceeded):
        verify(mux(), oracle.dsop_of("sab", {"f": MUX_ROWS}), Budget(seconds=0))


def test_hopeless_diagram_falls_back_to_sat():
    rng, graph = Random(2), Graph(80)
    clauses = [[graph.input(k) ^ rng.randrange(2) for k in rng.sample(range(80), 3)] for _ in range(200)]
    noise = graph.all_of([graph.any_of(clause) for clause in clauses])
    function = graph.disjoin(graph.conjoin(noise, 2), graph.conjoin(noise ^ 1, 2))
    netlist = Netlist("noisy", graph, tuple(f"x{k}" for k in range(80)), (Output("f", function),))
    assert failure(netlist, ["1" + "-" * 79]) is None
    assert failure(netlist, ["11" + "-" * 78]).counterexample["x1"] == 0


@pytest.mark.parametrize(("rows", "disjoint"), [(MUX_ROWS, True), ([*MUX_ROWS, "-11"], False)])
def test_the_reported_count_is_held_against_the_provers_own(route, rows, disjoint):
    dsop = oracle.dsop_of("sab", {"f": rows}, disjoint=disjoint)
    verify(mux(), dsop, Budget(), {"f": 4})
    with pytest.raises(VerificationError, match="reported count"):
        verify(mux(), dsop, Budget(), {"f": 6})
