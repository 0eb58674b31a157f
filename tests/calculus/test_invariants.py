from dataclasses import replace

import pytest

from kc.calculus.invariants import violations
from kc.calculus.state import State
from kc.calculus.trail import Assignment

a, b, t, u = 1, 2, 3, 4
A_OR_B = State(2, 2, 2, p=((a, b),), n=((t,), (-t, -a), (-t, -b)))
BLOCKED = {"p": ((a, b), (-a,)), "n": ((t, u), *A_OR_B.n[1:], (-u, a)), "m": ((a,),)}
FLIPPED = (Assignment(-a, 0, (-a,)),)


@pytest.mark.parametrize(
    ("changes", "overlap", "broken"),
    [
        ({}, False, []),
        (BLOCKED | {"trail": FLIPPED}, False, []),
        (BLOCKED | {"n": A_OR_B.n}, False, ["InvDualPN"]),
        (BLOCKED | {"p": A_OR_B.p}, False, ["InvDualPN"]),
        (BLOCKED | {"p": A_OR_B.p}, True, ["InvDualPN"]),
        ({"n": ((),)}, True, ["InvDualPN"]),
        ({"trail": (Assignment(a, 2),)}, False, ["InvDecs"]),
        ({"trail": (Assignment(a, 1), Assignment(b, 1))}, False, ["InvDecs"]),
        ({"trail": (Assignment(-a, 1), Assignment(b, 1, (a, b)))}, False, []),
        ({"trail": (Assignment(a, 1), Assignment(b, 1, (a, b)))}, False, ["InvImplIrred"]),
        ({"trail": (Assignment(b, 0, (a, b)), Assignment(-a, 1))}, False, ["InvImplIrred"]),
        ({"m": ((a,),), "trail": FLIPPED}, False, ["InvImplIrred"]),
        ({"m": ((a,),), "trail": FLIPPED}, True, []),
        ({"m": ((b,),), "trail": FLIPPED}, True, ["InvImplRed"]),
        ({"m": ((a,), (b,)), "final": True}, False, ["InvDSOP"]),
        ({"m": ((a,), (b,)), "final": True}, True, []),
        ({"m": ((a,),), "final": True}, False, ["InvCover"]),
        ({"m": ((-a,),)}, False, ["InvCover"]),
        (BLOCKED | {"m": ((a, b),)}, False, ["InvCover"]),
    ],
)
def test_each_fault_breaks_its_own_invariant(changes, overlap, broken):
    assert violations(A_OR_B, replace(A_OR_B, **changes), overlap=overlap) == broken
