import sys

import pytest

from kc.proof import counting, search, verification
from kc.proof.effort import Outgrown


def give_up(*_):
    raise Outgrown


def forbid(*_):
    raise AssertionError("a small function fell back to SAT")


@pytest.fixture(params=["cudd", "autoref", "sat"])
def route(request, monkeypatch):
    """Leaves the proofs one route, and runs them in this process so that they see that."""
    if request.param == "autoref":
        import dd

        monkeypatch.setitem(sys.modules, "dd.cudd", None)
        monkeypatch.delattr(dd, "cudd", raising=False)
    monkeypatch.setattr(verification, "MOST_TABLE_INPUTS", -1)
    for module in (verification, counting, search):
        monkeypatch.setattr(module, "isolated", lambda function, *args, budget: function(*args))
        monkeypatch.setattr(module, *(("by_bdd", give_up) if request.param == "sat" else ("by_sat", forbid)))
