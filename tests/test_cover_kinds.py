"""Negated and exclusive covers answer every question for the output itself."""

import random
from dataclasses import replace
from fractions import Fraction
from math import prod
from xml.etree import ElementTree

import oracle
import pytest
from pysat.solvers import Glucose4

import kc
from kc.display.picture import overview, picture
from kc.display.planes import planes
from kc.errors import InputError, VerificationError
from kc.logic.selection import select
from kc.native._core import Budget
from kc.verification import covers as verification

NAMES = "a", "b", "c", "d"
POINTS = [{name: point >> k & 1 for k, name in enumerate(NAMES)} for point in range(16)]
KINDS = {
    "negated": {"is_negated": True},
    "negated and overlapping": {"is_negated": True, "disjoint": False},
    "exclusive": {"is_exclusive": True, "disjoint": False},
}


@pytest.fixture(params=KINDS)
def cases(request):
    """Covers of one kind with their truth tables, the constants among them."""
    rng, flags = random.Random(0), KINDS[request.param]
    lists = [[], ["----"], *(sorted({"".join(rng.choices("01-", k=4)) for _ in range(3)}) for _ in range(20))]
    lists = [rows for rows in lists if "disjoint" in flags or oracle.are_disjoint(rows, 4)]
    covers = [oracle.dsop_of(NAMES, {"f": rows}, **flags)["f"] for rows in lists[:8]]
    return [(cover, oracle.table_of_cover(cover)) for cover in covers]


def models(table):
    return [point for index, point in enumerate(POINTS) if table >> index & 1]


def source_of(table):
    rows = ("".join(map(str, point.values())) + " 1" for point in models(table))
    return kc.parse("\n".join([".i 4", ".o 1", ".ilb a b c d", ".ob f", *rows, ".e"]))


def test_counts_and_values(cases):
    weights = {name: (Fraction(k + 2), Fraction(1, k + 1)) for k, name in enumerate(NAMES)}
    for cover, table in cases:
        assert cover.count() == table.bit_count()
        weight = sum(prod(weights[name][bit] for name, bit in point.items()) for point in models(table))
        assert cover.probability(weights) == weight
        assert [point for point in POINTS if cover.evaluate(point)] == models(table)
        assert oracle.table_of_cover(rest := cover.condition({"d": 1})) == table >> 8
        assert not cover.is_exclusive or len(set(rest)) == len(rest)


def test_samples_are_models(cases):
    for cover, table in cases:
        if table:
            assert all(point in models(table) for point in cover.sample(20, seed=0))
        else:
            with pytest.raises(InputError, match="no model"):
                cover.sample()


def test_conversions(cases):
    for cover, table in cases:
        assert oracle.tables_of(kc.interop.to_netlist(cover)) == [(table, table)]
        function, expression = cover.to_dd(), cover.to_pyeda()
        with Glucose4(cover.to_pysat().clauses) as solver:
            for point in POINTS:
                is_model = point in models(table)
                values = {name: bool(bit) for name, bit in point.items()}
                assert (function.bdd.let(values, function) == function.bdd.true) == is_model
                assert solver.solve([k if point[name] else -k for k, name in enumerate(NAMES, 1)]) == is_model
                for given in expression, cover.to_truth_table():
                    assert given.restrict({v: point[v.name] for v in given.inputs}).is_one() == is_model


def test_the_kind_is_part_of_a_cover(cases):
    for cover, _ in cases:
        assert cover != replace(cover, is_negated=False, is_exclusive=False)


def test_a_written_pla_holds_the_kind(cases, tmp_path):
    for cover, table in cases[:4]:
        kc.write(cover, tmp_path / "f.pla", verify=True)
        assert oracle.tables_of(kc.read(tmp_path / "f.pla")) == [(table, table)]


def test_a_proof_finds_the_one_wrong_point(cases, route):
    for index, (cover, table) in enumerate(cases):
        kc.verify(source_of(table), cover)
        with pytest.raises(VerificationError, match=f"cover is {table >> index & 1}") as failure:
            kc.verify(source_of(table ^ 1 << index), cover)
        assert failure.value.counterexample == POINTS[index]


def test_a_truth_table_finds_it_too(cases, monkeypatch):
    monkeypatch.setattr(verification, "isolated", lambda function, *args, budget: function(*args))
    monkeypatch.setattr(verification, "escalate", lambda by_bdd, by_table, by_sat: by_table(1))
    test_a_proof_finds_the_one_wrong_point(cases, None)


def test_a_proof_checks_the_count(cases, route):
    for cover, table in cases:
        dsop = kc.Dsop("top", NAMES, {"f": cover})
        verification.verify(source_of(table), dsop, Budget(), {"f": table.bit_count()})
        with pytest.raises(VerificationError, match="count"):
            verification.verify(source_of(table), dsop, Budget(), {"f": table.bit_count() + 1})


def test_a_negated_cover_is_proved_against_a_projection(route):
    source = select(kc.parse("a & h | b & !h"), project="a,b")
    kc.verify(source, oracle.dsop_of("ab", {"f": ["00"]}, is_negated=True))
    for rows, cause in (["0-"], "cover is 0"), ([], "cover is 1"):
        with pytest.raises(VerificationError, match=cause):
            kc.verify(source, oracle.dsop_of("ab", {"f": rows}, is_negated=True))


def test_a_map_shows_the_values_of_the_output(cases):
    gray = "00", "01", "11", "10"
    for cover, table in cases:
        cells = [cell.text for cell in ElementTree.fromstring(picture(cover)).findall(".//*[@class='cell']")]
        assert cells == [str(table >> int((down + across)[::-1], 2) & 1) for down in gray for across in gray]
        dsop = kc.Dsop("top", NAMES, {"f": cover})
        assert ("inverted" in picture(cover), "inverted" in overview(dsop)) == (cover.is_negated,) * 2
        assert ("¬f" in planes(dsop, len(cover))) == cover.is_negated
        assert ("XOR plane" in planes(dsop, len(cover))) == cover.is_exclusive
