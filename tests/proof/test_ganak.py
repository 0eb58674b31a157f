import random

import oracle
import pytest

from kc.proof import counting, ganak
from kc.proof.effort import Outgrown


def outgrown(*_):
    raise Outgrown


def test_ganak_as_the_only_judge_matches_truth_tables(monkeypatch):
    pytest.importorskip("pyganak", reason="needs the extra ganak")
    for route in "by_bdd", "by_sat", "by_cases":
        monkeypatch.setattr(counting, route, outgrown)
    rng = random.Random(1)
    for _ in range(40):
        case = oracle.random_case(rng, 7, projected=False)
        netlist = case.netlist
        if netlist.graph.cone([netlist.functions[0].function])[1]:  # a constant needs no judge
            assert counting.recount_here(netlist, None) == [case.must[0].bit_count()]


def test_ganak_is_not_asked_for_a_weight():
    with pytest.raises(Outgrown):
        ganak.by_ganak(None, {0: (1, 2)}, 1 << 20)
