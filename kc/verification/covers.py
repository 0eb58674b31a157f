"""The proof that a cover is its netlist's function, is disjoint, and is rightly counted.

A negated cover is proved against the output's complement. The cubes of an exclusive one are XORed.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce

from kc.errors import InputError, VerificationError
from kc.logic.netlist import FALSE, TRUE, Netlist, Output
from kc.logic.sop import TwoLevel
from kc.native._core import Budget, Cubes, Graph, tabulate
from kc.runtime.isolation import isolated
from kc.solvers.bdd import diagrams
from kc.solvers.effort import EffortExceeded, escalate
from kc.solvers.rows import DASH, find_overlap, point_of, rows_of, split
from kc.solvers.sat import CONFLICTS, SatSolver, literals_of
from kc.solvers.target import Point, Target, bounds, cone_of, named
from kc.verification.counts import recount_here

MISSING = "the function is 1 but the cover is 0"
EXCESS = "the cover is 1 but the function is 0"
MISCOUNTED = "the reported count is not the number of points in the cover"
SOLVED_CUBES = 30_000  # for each unit of effort; SAT takes a call for each cube
CUBE_CONFLICTS = 10  # likewise, for that call
BLOCKED_ROWS = 1000  # the solver slows down with each cube that it blocks at once
MOST_TABLE_INPUTS = 28  # the native limit
# A truth table's work is its points times its gates, of which a core does about 2^38 in a second.
QUICK_TABLE_WORK = 1 << 30  # dd takes as long over the smallest output
TABLE_WORK_OF_A_CUBE = 1 << 20  # and this long over each cube
TABLE_WORK = 1 << 36  # for each unit of effort
MOST_UNWATCHED_CUBES = 20_000  # outside the child process, where no limit ends the search for an overlap

Flaw = tuple[str, Point]


@dataclass(frozen=True)
class Claim:
    """That the cubes lie between the target's two roots, must and may."""

    target: Target
    cubes: Cubes
    inputs: Sequence[int]  # for each variable of the cubes, its input of the target
    disjoint: bool = False
    models: Fraction | None = None  # that their union is said to have, over their own variables
    is_exclusive: bool = False  # whether their XOR stands in place of their union
    is_negated: bool = False  # whether its complement is what lies between the roots

    @property
    def is_plain(self) -> bool:
        return not (self.is_exclusive or self.is_negated)

    def rows(self) -> list[bytes]:
        """The cubes over all the inputs of the target."""
        return rows_of(self.cubes, self.inputs, self.target.graph.inputs)


def verify(
    netlist: Netlist,
    dsop: TwoLevel,
    budget: Budget,
    counts: Mapping[str, int] | None = None,
    threads: int = 1,
) -> None:
    """Prove each cover of `dsop` against the output of that name, or raise VerificationError.

    `counts` are the models that were reported. The default is what each disjoint cover says of itself.
    """
    if any(inputs != netlist.inputs for inputs in {dsop.inputs, *(cover.inputs for cover in dsop.values())}):
        raise InputError("the cover and the netlist do not have the same inputs in the same order")
    known = set(netlist.outputs)
    for name, cover in dsop.items():
        if name not in known:
            raise InputError(f"the netlist has no output {name}")
        if not cover.complete:
            raise VerificationError("the cover is partial", name)
    if counts is None:
        counts = {name: cover.disjoint_models for name, cover in dsop.items() if cover.disjoint}
    left = []
    for output in netlist.functions:
        if output.name not in dsop:
            continue
        cover = dsop[output.name]
        is_small = len(cover.support) <= MOST_TABLE_INPUTS and len(cover.packed) <= MOST_UNWATCHED_CUBES
        if is_small and _is_quick(claim := _claim_about(output, netlist, dsop, counts)):
            _report(_tabulated(claim, threads, budget), claim, output, netlist, dsop)
        else:
            left.append(output)
    if left:
        isolated(verify_here, left, netlist, dsop, counts, threads, budget=budget)


def verify_here(
    outputs: Sequence[Output], netlist: Netlist, dsop: TwoLevel, counts: Mapping[str, int], threads: int
) -> None:
    for output in outputs:
        claim = _claim_about(output, netlist, dsop, counts)
        _report(_by_any_route(claim, threads), claim, output, netlist, dsop)


def find_flaw(netlist: Netlist, edges: Sequence[int], cubes: Cubes, support: Sequence[int]) -> Flaw | None:
    """Why `cubes`, over the variables `support`, are no cover between the edges for must and may."""
    claim = _claim(netlist, edges, cubes, support)
    flaw = _by_any_route(claim, threads=1)
    return flaw and (flaw[0], claim.target.lift(flaw[1]))


def _claim(netlist: Netlist, edges: Sequence[int], cubes: Cubes, support: Sequence[int]) -> Claim:
    target = cone_of(netlist, edges, support)
    place = {variable: index for index, variable in enumerate(target.origin)}
    return Claim(target, cubes, [place[variable] for variable in support])


def _claim_about(output: Output, netlist: Netlist, dsop: TwoLevel, counts: Mapping[str, int]) -> Claim:
    cover, variables = dsop[output.name], list(netlist.columns)
    support = [variables[column] for column in cover.support]
    reported = counts.get(output.name)
    if reported is not None and cover.is_negated:
        reported = (1 << len(variables)) - reported
    models = None if reported is None else Fraction(reported, 1 << len(variables) - len(support))
    # The complement of a projection is no projection. There the cover is negated, and elsewhere the output.
    negates_cover = cover.is_negated and len(variables) < len(netlist.variables)
    edges = bounds(netlist.graph, output.negated(cover.is_negated and not negates_cover))
    claim = replace(_claim(netlist, edges, cover.packed, support), disjoint=cover.disjoint, models=models)
    return replace(claim, is_exclusive=cover.is_exclusive, is_negated=negates_cover)


def _report(flaw: Flaw | None, claim: Claim, output: Output, netlist: Netlist, dsop: TwoLevel) -> None:
    if flaw is None:
        return
    cause, point = flaw
    if dsop[output.name].is_negated != claim.is_negated:  # the proof was about the output's complement
        cause = {MISSING: EXCESS, EXCESS: MISSING}.get(cause, cause)
    values = None if cause == MISCOUNTED else named(netlist, claim.target.lift(point))
    raise VerificationError(cause, output.name, values)


def _by_any_route(claim: Claim, threads: int) -> Flaw | None:
    if _is_quick(claim):
        return _tabulated(claim, threads, Budget())
    return escalate(partial(by_bdd, claim), partial(by_table, claim, threads), partial(by_sat, claim))


def _fits_table(target: Target, work: int) -> bool:
    graph = target.graph
    has_table = not target.hidden and graph.inputs <= MOST_TABLE_INPUTS
    return has_table and (graph.inputs + len(graph)) << graph.inputs <= work


def _is_quick(claim: Claim) -> bool:
    """Whether a truth table beats BDDs and SAT."""
    work = QUICK_TABLE_WORK + TABLE_WORK_OF_A_CUBE * len(claim.cubes)
    return claim.is_plain and _fits_table(claim.target, work)


def by_table(claim: Claim, threads: int, effort: int) -> Flaw | None:
    if not _fits_table(claim.target, effort * TABLE_WORK):
        raise EffortExceeded
    if claim.is_plain:
        return _tabulated(claim, threads, Budget())
    target, cover = _with_gates(claim)
    if not _fits_table(target, effort * TABLE_WORK):
        raise EffortExceeded
    graph, (must, may) = target.graph, target.roots
    for cause, wrong in (MISSING, graph.conjoin(must, cover ^ 1)), (EXCESS, graph.conjoin(cover, may ^ 1)):
        values, _, _ = tabulate(graph, wrong, TRUE, Cubes(0), (), threads, Budget())
        if values is not None:
            return cause, dict(enumerate(map(bool, values)))
    return _flaw_in_cubes(claim)


def _tabulated(claim: Claim, threads: int, budget: Budget) -> Flaw | None:
    graph, (must, may) = claim.target.graph, claim.target.roots
    missing, excess, points = tabulate(graph, must, may, claim.cubes, claim.inputs, threads, budget)
    for cause, values in (MISSING, missing), (EXCESS, excess):
        if values is not None:
            return cause, dict(enumerate(map(bool, values)))
    return _flaw_in_size(claim, points >> graph.inputs - len(claim.inputs))


def by_bdd(claim: Claim, effort: int) -> Flaw | None:
    with diagrams(claim.target, effort, cover_rows=claim.rows() if effort == 1 else ()) as bdds:
        must, may = bdds.of_roots()
        cover = bdds.of_cubes(claim.cubes, claim.inputs, claim.is_exclusive)
        value = ~cover if claim.is_negated else cover
        for cause, wrong in (MISSING, must & ~value), (EXCESS, value & ~may):
            if (point := bdds.pick(wrong)) is not None:
                return cause, point
        if not claim.disjoint and claim.models is None:
            return None
        union = bdds.count(cover, dict.fromkeys(claim.inputs, (1, 1)))
    return _flaw_in_size(claim, union)


def _flaw_in_size(claim: Claim, union: int) -> Flaw | None:
    """Cubes are disjoint exactly if their sizes add up to the size of their union."""
    if claim.disjoint and union != _volume(claim.cubes):
        return _overlap(claim) or ("the cubes' sizes do not add up to the size of their union", {})
    return None if claim.models in (None, union) else (MISCOUNTED, {})


def by_sat(claim: Claim, effort: int) -> Flaw | None:
    if len(claim.cubes) > effort * SOLVED_CUBES:
        raise EffortExceeded
    if not claim.is_plain:
        return _by_miter(claim, effort)
    target, rows = claim.target, claim.rows()
    must, may = target.roots
    sat = SatSolver(target.graph, target.hidden, effort * (CONFLICTS + CUBE_CONFLICTS * len(rows)))
    for path, part in split(rows, BLOCKED_ROWS):
        guard = next(sat.fresh)
        sat.block((literals_of(point_of(row)) for row in part), guard)
        if (point := sat.find([guard, *literals_of(path), sat.literal(must)])) is not None:
            return MISSING, point
        sat.solver.add_clause([-guard])
    for row in rows:
        if (point := sat.outside(may, literals_of(point_of(row)))) is not None:
            return EXCESS, point
    return _flaw_in_cubes(claim)


def _by_miter(claim: Claim, effort: int) -> Flaw | None:
    """No one cube need lie inside the function here, so the cover is taken as a whole."""
    target, cover = _with_gates(claim)
    must, may = target.roots
    sat = SatSolver(target.graph, target.hidden, effort * CONFLICTS)
    if (point := sat.find([sat.literal(must), -sat.literal(cover)])) is not None:
        return MISSING, point
    if (point := sat.outside(may, [sat.literal(cover)])) is not None:
        return EXCESS, point
    return _flaw_in_cubes(claim)


def _with_gates(claim: Claim) -> tuple[Target, int]:
    """A copy of the target, and in its graph the edge that is said to lie between its roots."""
    graph = Graph(claim.target.graph.inputs)
    inputs = list(map(graph.input, range(graph.inputs)))
    roots = graph.graft(claim.target.graph, inputs, claim.target.roots)
    cover = _gates_of(claim, graph, [inputs[index] for index in claim.inputs])
    return replace(claim.target, graph=graph, roots=roots), cover ^ claim.is_negated


def _gates_of(claim: Claim, graph: Graph, variables: Sequence[int]) -> int:
    if not claim.is_exclusive:
        return graph.sum_of(claim.cubes, variables)
    products = (graph.sum_of(claim.cubes.slice(k, k + 1), variables) for k in range(len(claim.cubes)))
    return reduce(graph.differ, products, FALSE)


def _flaw_in_cubes(claim: Claim) -> Flaw | None:
    """Whether they overlap or are miscounted, whatever the function."""
    if claim.disjoint and (overlap := _overlap(claim)):
        return overlap
    if claim.models is None:
        return None
    points = _volume(claim.cubes) if claim.disjoint else _size_of_union(claim)
    return None if claim.models == points else (MISCOUNTED, {})


def _overlap(claim: Claim) -> Flaw | None:
    if (pair := find_overlap(claim.cubes)) is None:
        return None
    first, second = map(claim.rows().__getitem__, pair)
    return f"cubes {pair[0]} and {pair[1]} overlap", point_of(first) | point_of(second)


def _volume(cubes: Cubes) -> int:
    """The sum of the cubes' sizes, from their text. The engines add them up from their bits."""
    dashes = Counter(row.count(DASH) for row in rows_of(cubes, range(cubes.width), cubes.width))
    return sum(number << free for free, number in dashes.items())


def _size_of_union(claim: Claim) -> int:
    graph = Graph(claim.cubes.width)
    root = _gates_of(claim, graph, [graph.input(index) for index in range(graph.inputs)])
    names = tuple(map(str, range(graph.inputs)))
    [models] = recount_here(Netlist("cover", graph, names, (Output("f", root),)), None)
    return int(models)
