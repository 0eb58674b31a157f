import random
from itertools import product

import oracle
import pytest

import kc
from kc import effort


def assert_right(dsop, case):
    for cover, must, may in zip(dsop.values(), case.must, case.may, strict=True):
        table = oracle.table_of_cover(cover)
        assert must & ~table == 0 == table & ~may
        assert not cover.disjoint or oracle.are_disjoint(cover, len(cover.inputs))


def random_cases(seed, count, most_outputs):
    rng = random.Random(seed)
    for _ in range(count):
        outputs = rng.randint(1, most_outputs)
        yield oracle.random_case(rng, 6, outputs, projected=False, dont_cares=rng.random() < 0.5)


@pytest.mark.parametrize("share", [False, True])
@pytest.mark.parametrize("level", [0, 1])
def test_digits_fix_each_polarity(level, share):
    rng = random.Random(0)
    for case in random_cases(level, 30, 4):
        digits = "".join(rng.choices("01", k=len(case.must)))
        overlap = rng.random() < 0.5
        dsop = kc.compile(case.netlist, phase=digits, overlap=overlap, share=share, effort=level, jobs=1)
        assert_right(dsop, case)
        assert [cover.is_negated for cover in dsop.values()] == [digit == "0" for digit in digits]


@pytest.mark.parametrize("overlap", [False, True])
def test_each_output_takes_its_smaller_polarity(overlap):
    for case in random_cases(2, 30, 3):
        phases = "auto", "1" * len(case.must), "0" * len(case.must)
        auto, *fixed = (kc.compile(case.netlist, phase=phase, overlap=overlap, jobs=1) for phase in phases)
        assert_right(auto, case)
        assert all(len(auto[name]) == min(len(dsop[name]) for dsop in fixed) for name in auto)


@pytest.mark.parametrize("overlap", [False, True])
@pytest.mark.parametrize("level", [0, 1])
def test_shared_rows_are_no_more_than_without_either_flag(level, overlap):
    for case in random_cases(3 + level, 15, 9):
        options = {"overlap": overlap, "effort": level, "jobs": 1}
        dsop = kc.compile(case.netlist, phase="auto", share=True, **options)
        assert_right(dsop, case)
        assert dsop.rows <= kc.compile(case.netlist, share=True, **options).rows
        assert dsop.rows <= kc.compile(case.netlist, phase="auto", **options).rows


def test_few_outputs_get_the_best_of_all_polarities():
    for case in random_cases(5, 10, 3):
        phases = ["auto", *map("".join, product("01", repeat=len(case.must)))]
        auto, *fixed = (
            kc.compile(case.netlist, phase=p, share=True, overlap=True, jobs=1).rows for p in phases
        )
        assert auto == min(fixed)


def test_outputs_that_share_rows_flip_together():
    """Each alone is smaller as it is. Flipped together, all have the one set of rows for the common part."""
    common = "a & b & c & d"
    lines = [f"y{k} = {common} & !e{k}" for k in range(7)] + [f"z{k} = e{k}" for k in range(7)]
    netlist = kc.parse("\n".join(lines))
    dsop = kc.compile(netlist, phase="auto", share=True, overlap=True, jobs=1)
    assert dsop.rows <= 4 + 7
    assert [(oracle.table_of_cover(cover),) * 2 for cover in dsop.values()] == oracle.tables_of(netlist)


@pytest.mark.parametrize("share", [False, True])
@pytest.mark.parametrize("is_negated", [False, True])
def test_a_huge_polarity_is_given_up(is_negated, share):
    products = " | ".join(f"a{k} & b{k} & c{k}" for k in range(30))
    netlist = kc.parse(f"{'!' * is_negated}({products})")
    cover = kc.compile(netlist, phase="auto", overlap=True, share=share)["f"]
    assert (len(cover), cover.is_negated) == (30, is_negated)


def test_a_cover_of_many_batches_keeps_its_polarity(monkeypatch):
    monkeypatch.setattr(effort, "BATCH_CUBES", 2)
    netlist = kc.parse("a | b | c | d | e | (p ^ q ^ r)")
    cover = kc.compile(netlist, phase="auto", jobs=1, effort=0)["f"]
    assert (len(cover), cover.is_negated) == (4, True)
    assert [(oracle.table_of_cover(cover),) * 2] == oracle.tables_of(netlist)
    for case in random_cases(6, 20, 2):
        assert_right(kc.compile(case.netlist, phase="auto", jobs=1), case)


def test_a_minimum_holds_for_both_polarities():
    for case in random_cases(7, 5, 1):
        auto, *fixed = (kc.compile(case.netlist, phase=phase, effort=2)["y0"] for phase in ("auto", "0", "1"))
        assert auto.minimum == all(cover.minimum for cover in fixed)


def test_given_rows_bound_the_result_in_their_own_polarities(circuits, monkeypatch):
    options = {"share": True, "overlap": True, "jobs": 1}
    given = kc.compile(circuits / "seven_segment.pla", phase="auto", **options)
    digits = "".join("10"[cover.is_negated] for cover in given.values())
    for name in "SEARCHING_POLARITIES", "SEARCHING_ROWS", "TIDYING_ROWS":
        monkeypatch.setattr(effort, name, effort.Allowance("steps", 0, 0, 0))
    assert "0" in digits
    assert all(kc.compile(given, phase=phase, **options).rows <= given.rows for phase in ("auto", digits))
