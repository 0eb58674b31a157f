import random

import oracle
import pytest

import kc
from kc.solvers import ganak
from kc.solvers.effort import EffortExceeded
from kc.solvers.target import cone_of
from kc.verification import counts as counting


def give_up(*_):
    raise EffortExceeded


def test_ganak_as_the_only_route_matches_truth_tables(monkeypatch):
    pytest.importorskip("pyganak", reason="needs the extra ganak")
    for route in "by_bdd", "by_sat", "by_cases":
        monkeypatch.setattr(counting, route, give_up)
    rng = random.Random(1)
    for _ in range(40):
        case = oracle.random_case(rng, 7, projected=False)
        netlist = case.netlist
        if netlist.graph.cone([netlist.functions[0].function])[1]:  # a constant needs no counter
            assert counting.recount_here(netlist, None) == [case.must[0].bit_count()]


def test_ganak_takes_a_cnf_in_the_first_round_and_a_circuit_later():
    pytest.importorskip("pyganak", reason="needs the extra ganak")

    def first_round(text):
        netlist = kc.parse(text, "expr")
        return ganak.by_ganak(
            cone_of(netlist, [netlist.functions[0].function]), dict.fromkeys(range(3), (1, 1)), 1
        )

    assert first_round("(a | b) & (!a | c)") == 4
    with pytest.raises(EffortExceeded):
        first_round("a & b | !a & c")


def test_ganak_is_not_asked_for_a_weight():
    with pytest.raises(EffortExceeded):
        ganak.by_ganak(None, {0: (1, 2)}, 1 << 20)
