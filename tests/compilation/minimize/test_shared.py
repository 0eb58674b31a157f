import random
from functools import reduce
from itertools import combinations, product
from operator import or_

import oracle
import pytest

import kc
from kc import effort
from kc.compilation.engines.job import Job
from kc.logic.sop import rows_of
from kc.native._core import Budget, Circuit, Cubes, Diagram, Graph, Ordering, Pla, Specification
from kc.portfolio import table


def rows_in(dsop):
    return len({row for cover in dsop.values() for row in cover})


def assert_covers(covers, must, may, width, disjoint):
    for rows, least, most in zip(covers, must, may, strict=True):
        covered = oracle.table_of_rows(rows, width)
        assert least & ~covered == 0 == covered & ~most
        assert not disjoint or oracle.are_disjoint(rows, width)


def random_table(rng, width, outputs, values):
    """The text of a PLA that lists every point, and each output's tables of must and may."""
    entries = [rng.choices(values, k=outputs) for _ in range(1 << width)]
    lines = [f"{point:0{width}b}"[::-1] + " " + "".join(entry) for point, entry in enumerate(entries)]

    def tables(allowed):
        return [sum((entry[k] in allowed) << p for p, entry in enumerate(entries)) for k in range(outputs)]

    return "\n".join([f".i {width}", f".o {outputs}", *lines, ".e"]), tables("1"), tables("1-")


def fewest_rows(must, may, width):
    """By trying ever more cubes, each of which serves every output that allows it."""
    cubes = [oracle.table_of_rows(["".join(row)], width) for row in product("01-", repeat=width)]
    useful = {
        sum((cube & on) << (k << width) for k, on in enumerate(must) if cube & ~may[k] == 0) for cube in cubes
    }
    largest = [row for row in useful if not any(row != other and row & ~other == 0 for other in useful)]
    goal = sum(on << (k << width) for k, on in enumerate(must))
    sizes = range(len(largest) + 1)
    return next(n for n in sizes if any(reduce(or_, rows, 0) == goal for rows in combinations(largest, n)))


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("level", [0, 1])
def test_shared_rows_are_right_and_never_more(level, overlap):
    rng = random.Random(level)
    for _ in range(80):
        case = oracle.random_case(rng, outputs=rng.randint(1, 6), dont_cares=rng.random() < 0.5)
        options = {"effort": level, "overlap": overlap, "jobs": 1}
        shared = kc.compile(case.netlist, share=True, **options)
        assert_covers(shared.values(), case.must, case.may, len(shared.inputs), not overlap)
        assert shared.rows == rows_in(shared) <= rows_in(kc.compile(case.netlist, **options))


def test_a_proved_minimum_is_the_true_one():
    rng = random.Random(2)
    for _ in range(40):
        width, outputs = rng.choice([(3, 2), (3, 4), (4, 2)])
        text, must, may = random_table(rng, width, outputs, rng.choice(["01", "011-", "01--"]))
        dsop = kc.compile(kc.parse(text), share=True, overlap=True, effort=2, jobs=1)
        assert_covers(dsop.values(), must, may, width, disjoint=False)
        assert (dsop.rows, dsop.minimum_rows) == (fewest_rows(must, may, width), True)


def test_minimum_is_not_claimed_without_a_proof(monkeypatch):
    monkeypatch.setattr(effort, "SEARCHING_ROWS", effort.Allowance("steps", 0, 0, 0))
    text, _, _ = random_table(random.Random(3), 5, 4, "01")
    assert not kc.compile(kc.parse(text), share=True, overlap=True, effort=2).minimum_rows


def test_seven_segments_take_ten_disjoint_rows_or_nine_that_overlap(circuits):
    disjoint = kc.compile(circuits / "seven_segment.pla", share=True, effort=2)
    assert (disjoint.rows, disjoint.minimum_rows) == (10, True)
    dsop = kc.compile(circuits / "seven_segment.pla", share=True, overlap=True)
    assert (dsop.rows, dsop.minimum_rows) == (9, False)


def test_a_row_may_test_an_input_that_its_output_ignores():
    netlist = kc.parse("f = a & b\ng = a & !b\nh = a")
    dsop = kc.compile(netlist, share=True)
    assert (dsop.rows, sorted(dsop["h"]), dsop["h"].count()) == (2, ["10", "11"], 2)
    kc.verify(netlist, dsop)


def test_no_literal_and_no_connection_is_needless():
    rng = random.Random(4)
    for _ in range(20):
        text, must, may = random_table(rng, 5, 3, "011-")
        covers = [list(cover) for cover in kc.compile(kc.parse(text), share=True, overlap=True).values()]
        for row in {row for rows in covers for row in rows}:
            served = [k for k, rows in enumerate(covers) if row in rows]
            for k in served:
                assert must[k] & ~oracle.table_of_rows(set(covers[k]) - {row}, 5)
            for wider in {row[:v] + "-" + row[v + 1 :] for v in range(5)} - {row}:
                assert any(oracle.table_of_rows([wider], 5) & ~may[k] for k in served)


@pytest.mark.parametrize("overlap", [False, True])
def test_outputs_without_a_bdd_share_rows_too(overlap, monkeypatch, circuits):
    class Unlucky(Job):
        def exact_diagram(self):
            return super().exact_diagram() if self.problem.name == "b" else None

    monkeypatch.setattr("kc.compilation.minimize.shared.Job", Unlucky)
    netlist = kc.read(circuits / "seven_segment.pla")
    dsop = kc.compile(netlist, share=True, overlap=overlap)
    assert_covers(dsop.values(), *zip(*oracle.tables_of(netlist), strict=True), 4, not overlap)
    assert dsop.rows < kc.compile(netlist, overlap=overlap).rows


@pytest.mark.parametrize(("limit", "value"), [("GROUP_OUTPUTS", 2), ("GROUP_CUBES", 6)])
def test_many_groups_give_the_same_rows_on_any_workers(limit, value, monkeypatch):
    monkeypatch.setattr(effort, limit, value)
    rng = random.Random(5)
    for _ in range(20):
        case = oracle.random_case(rng, outputs=7, dont_cares=rng.random() < 0.5)
        one, three = (kc.compile(case.netlist, share=True, jobs=jobs) for jobs in (1, 3))
        assert [*map(list, one.values())] == [*map(list, three.values())]
        assert_covers(one.values(), case.must, case.may, len(one.inputs), disjoint=True)
        assert one.rows <= kc.compile(case.netlist).rows


@pytest.mark.parametrize("overlap", [False, True])
def test_hundreds_of_inputs_and_outputs(overlap):
    triples = (f"f{k} = a{k} & b{k}\ng{k} = a{k} & !b{k}\nh{k} = a{k}" for k in range(100))
    netlist = kc.parse("\n".join(triples))
    dsop = kc.compile(netlist, share=True, overlap=overlap)
    kc.verify(netlist, dsop)
    assert dsop.rows <= 201  # two for each triple, but that one may lie in two groups


def test_a_sparse_table_takes_the_cubes_of_its_rule():
    rng = random.Random(6)
    points = [rng.choices("01", k=30) for _ in range(60)]
    lines = (f"{''.join(p)} {p[7] if p[3] == '1' else p[21]}" for p in points)
    (cover,) = kc.compile(kc.parse("\n".join([".i 30", ".o 1", ".type fr", *lines]))).values()
    assert (len(cover), cover.literals) == (2, 4)


def minterm_pla(must, may, width):
    """A row for each point, and the specification."""
    budget, columns, spec, covers = Budget(), range(width), Specification(width), []
    for on, allowed in zip(must, may, strict=True):
        graph = Graph(width)
        inputs = [graph.input(k) for k in columns]
        lists = [
            Cubes(width, [f"{p:0{width}b}"[::-1] for p in range(1 << width) if bits >> p & 1])
            for bits in (on, allowed)
        ]
        roots = [graph.sum_of(cubes, inputs) for cubes in lists]
        circuits = [Circuit(graph, root, width) for root in roots]
        spec.add_output(
            Diagram.build(*circuits, Ordering.DEEPEST_ON_TOP, budget).advance(effort.UNLIMITED),
            columns,
            budget,
        )
        covers.append(lists[0])
    return Pla.join(width, covers, [columns] * len(must), budget), spec


def covers_in(pla, outputs, width):
    return [list(rows_of(pla.cover(k, range(width))[0], range(width), width)) for k in range(outputs)]


def test_every_pass_leaves_a_cover_wherever_it_stops():
    rng, budget = random.Random(7), Budget()
    for seed in range(100):
        width, outputs = rng.randint(1, 7), rng.randint(1, 5)
        _, must, may = random_table(rng, width, outputs, rng.choice(["01", "011-", "01---"]))
        start, spec = minterm_pla(must, may, width)
        steps = 4 ** rng.randint(0, 10)
        searched, bound = start.espresso(spec, steps, budget).search(spec, steps, steps, budget)
        primes = searched.rewire(spec, steps, budget).make_sparse(spec, steps, budget)
        assert primes.cost <= searched.cost
        assert_covers(covers_in(primes, outputs, width), must, may, width, disjoint=False)
        for pla in (
            start,
            primes.make_disjoint(spec, 10_000, 1 << 30, budget),
            primes.tree(spec, 10_000, 1 << 30, budget),
        ):
            annealed = pla.anneal(spec, seed, steps, budget)
            assert_covers(covers_in(annealed, outputs, width), must, may, width, disjoint=True)
            assert bound <= len(annealed) and annealed.cost <= pla.cost


def test_rows_of_different_windows_do_not_grow_into_the_same_dont_cares():
    _, must, may = random_table(random.Random(8), 12, 2, "01-")
    start, spec = minterm_pla(must, may, 12)
    annealed = start.anneal(spec, 0, 30_000_000, Budget())
    assert_covers(covers_in(annealed, 2, 12), must, may, 12, disjoint=True)
    assert len(annealed) < 0.7 * len(start) and len(start) > 2000


def sparse_table(rng, width, count, outputs):
    points = {
        "".join(rng.choices("01", k=width)): "".join(rng.choices("01", k=outputs)) for _ in range(count)
    }
    lines = map(" ".join, points.items())
    return kc.parse("\n".join([f".i {width}", f".o {outputs}", ".type fr", *lines])), points


@pytest.mark.parametrize("overlap", [False, True])
def test_a_wide_sparse_table_takes_far_fewer_rows_than_points(overlap):
    netlist, points = sparse_table(random.Random(9), 50, 120, 2)
    dsop = kc.compile(netlist, share=True, overlap=overlap)
    for point, values in points.items():
        for cover, value in zip(dsop.values(), values, strict=True):
            holders = sum(all(a in ("-", b) for a, b in zip(row, point, strict=True)) for row in cover)
            assert (min(holders, 1) if overlap else holders) == int(value)
    assert dsop.rows <= 30


def test_dont_cares_are_used_when_the_primes_route_wins(monkeypatch):
    """That route's BDD is of one completion of the function, for which a proof would be of no worth."""
    bdd, _, primes = table.only("bdd", "reversed bdd", "primes")
    monkeypatch.setattr(table, "ROUTES", (primes._replace(for_cubes=bdd.for_cubes), bdd))
    rng = random.Random(10)
    for _ in range(15):
        text, must, may = random_table(rng, 4, 2, "01--")
        dsop = kc.compile(kc.parse(text), share=True, overlap=True, effort=2, jobs=1)
        assert dsop.rows == fewest_rows(must, may, 4)


def fewest_disjoint_rows(must, may, width):
    """By trying ever more cubes, among which each output must find a disjoint cover."""

    def can_tile(needed, cubes):
        lowest = needed & -needed
        return not needed or any(
            can_tile(needed & ~cube, [other for other in cubes if not other & cube])
            for cube in cubes
            if cube & lowest
        )

    def serves(cubes):
        return all(
            can_tile(on, [c for c in cubes if not c & ~free]) for on, free in zip(must, may, strict=True)
        )

    every = [oracle.table_of_rows(["".join(row)], width) for row in product("01-", repeat=width)]
    useful = [cube for cube in every if any(not cube & ~free for free in may)]
    return next(n for n in range(len(useful) + 1) if any(map(serves, combinations(useful, n))))


@pytest.mark.parametrize("anneals", [True, False])
def test_proved_disjoint_rows_are_the_fewest(anneals, monkeypatch):
    if not anneals:
        monkeypatch.setattr("kc.compilation.minimize.rows.annealed", lambda candidates, *_: candidates[0])
    rng = random.Random(11)
    for _ in range(12):
        text, must, may = random_table(rng, 3, 3, rng.choice(["011", "0111-"]))
        dsop = kc.compile(kc.parse(text), share=True, effort=2, jobs=1)
        assert_covers(dsop.values(), must, may, 3, disjoint=True)
        assert (dsop.rows, dsop.minimum_rows) == (fewest_disjoint_rows(must, may, 3), True)
