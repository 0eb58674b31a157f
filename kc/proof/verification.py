"""The proof that a cover is its netlist's function, is disjoint, and is rightly counted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from kc.errors import InputError, VerificationError
from kc.isolation import isolated
from kc.logic.cover import Cover, Dsop
from kc.logic.netlist import Netlist, Output
from kc.native._core import Budget, Cubes
from kc.proof.bdd import diagrams
from kc.proof.effort import escalate
from kc.proof.rows import find_overlap, point_of, rows_of, split
from kc.proof.sat import CONFLICTS, Prover, literals_of
from kc.proof.target import Point, Target, bounds, cut, named

MISSING = "the function is 1 but the cover is 0"
EXCESS = "the cover is 1 but the function is 0"
BLOCKED_ROWS = 1000  # the solver slows down with each cube that it excludes at once

Flaw = tuple[str, Point]


@dataclass(frozen=True)
class Claim:
    """That the cubes lie between the target's two roots, must and may."""

    target: Target
    cubes: Cubes
    inputs: Sequence[int]  # for each variable of the cubes, its input of the target
    disjoint: bool


def verify(netlist: Netlist, dsop: Dsop, budget: Budget) -> None:
    """Prove each cover of `dsop` against the output of that name, or raise VerificationError."""
    if any(inputs != netlist.inputs for inputs in {dsop.inputs, *(cover.inputs for cover in dsop.values())}):
        raise InputError("the cover and the netlist do not have the same inputs in the same order")
    known = set(netlist.outputs)
    for name, cover in dsop.items():
        if name not in known:
            raise InputError(f"the netlist has no output {name}")
        if not cover.complete:
            raise VerificationError("the cover is partial", name)
    isolated(verify_here, netlist, dsop, budget=budget)


def verify_here(netlist: Netlist, dsop: Dsop) -> None:
    variables = list(netlist.columns)
    for output in netlist.functions:
        if output.name in dsop:
            cover = dsop[output.name]
            _verify_cover(netlist, output, cover, [variables[column] for column in cover.support])


def _verify_cover(netlist: Netlist, output: Output, cover: Cover, support: list[int]) -> None:
    target = cut(netlist, bounds(netlist.graph, output), support)
    place = {variable: index for index, variable in enumerate(target.origin)}
    claim = Claim(target, cover.packed, [place[variable] for variable in support], cover.disjoint)
    if flaw := escalate(partial(by_bdd, claim), partial(by_sat, claim)):
        raise VerificationError(flaw[0], output.name, named(netlist, target.lift(flaw[1])))
    if cover.disjoint and cover.count() != _volume(cover.packed) << len(netlist.inputs) - len(support):
        raise VerificationError("the count is not the sum of the cubes' sizes", output.name)


def by_bdd(claim: Claim, effort: int) -> Flaw | None:
    """Cubes are disjoint exactly if their sizes add up to the size of their union."""
    with diagrams(claim.target, effort, claim.cubes.literals) as bdds:
        must, may = bdds.of_roots()
        cover = bdds.of_cubes(claim.cubes, claim.inputs)
        for cause, wrong in (MISSING, must & ~cover), (EXCESS, cover & ~may):
            if (point := bdds.pick(wrong)) is not None:
                return cause, point
        if not claim.disjoint or bdds.count(cover, dict.fromkeys(claim.inputs, (1, 1))) == _volume(
            claim.cubes
        ):
            return None
    return _overlap(claim) or ("the cubes' sizes do not add up to the size of their union", {})


def by_sat(claim: Claim, effort: int) -> Flaw | None:
    target = claim.target
    must, may = target.roots
    rows = rows_of(claim.cubes, claim.inputs, target.graph.inputs)
    prover = Prover(target.graph, target.hidden, effort * (CONFLICTS + 10 * len(rows)))
    for path, part in split(rows, BLOCKED_ROWS):
        guard = next(prover.fresh)
        prover.exclude((literals_of(point_of(row)) for row in part), guard)
        if (point := prover.find([guard, *literals_of(path), prover.literal(must)])) is not None:
            return MISSING, point
        prover.solver.add_clause([-guard])
    for row in rows:
        if (point := prover.outside(may, literals_of(point_of(row)))) is not None:
            return EXCESS, point
    return _overlap(claim) if claim.disjoint else None


def _overlap(claim: Claim) -> Flaw | None:
    if (pair := find_overlap(claim.cubes)) is None:
        return None
    width = claim.target.graph.inputs
    first, second = (rows_of(claim.cubes.slice(at, at + 1), claim.inputs, width)[0] for at in pair)
    return f"cubes {pair[0]} and {pair[1]} overlap", point_of(first) | point_of(second)


def _volume(cubes: Cubes) -> int:
    """The sum of the cubes' sizes, over their own variables."""
    return sum(number << cubes.width - size for size, number in enumerate(cubes.sizes()) if number)
