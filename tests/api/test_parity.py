"""Python can do what the command line can, and gets the same bytes."""

import inspect
import json
import logging
import pickle
import random
from fractions import Fraction
from importlib import import_module
from itertools import product
from math import prod
from pathlib import Path

import oracle
import pytest

import kc
from kc import formats
from kc.api.options import flags_of
from kc.cli import main
from kc.cli.arguments import COMMANDS

FUNCTIONS = {"compile": "compile factor", "count": "weigh", "equiv": "equivalent"}
# How an answer is printed, where a source comes from, and what a factored form answers in Python.
NO_KEYWORDS = {"style", "expr", "factored", "marginals", "sensitivities", "most_probable"}
WITH_DONT_CARES = "f(a,b,c) = m(5,6) + d(7,4)"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, circuits):
    monkeypatch.chdir(tmp_path)
    Path("circuits").symlink_to(circuits)


@pytest.fixture
def report(capfd):
    def run(*words):
        main([*words, "--json"])
        out, err = capfd.readouterr()
        assert out, err
        return json.loads(out)

    return run


@pytest.mark.parametrize("command", COMMANDS)
def test_each_flag_is_a_keyword(command):
    flags = flags_of(*import_module(f"kc.cli.{command}").OPTIONS)
    functions = [getattr(kc, name) for name in FUNCTIONS.get(command, command).split()]
    keywords = {keyword for function in functions for keyword in inspect.signature(function).parameters}
    assert flags.keys() - keywords <= NO_KEYWORDS


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--share --overlap --verify", {"share": True, "overlap": True, "verify": True}),
        ("--to blif --engine dual --shrink none", {"to": "blif", "engine": "dual", "shrink": "none"}),
        ("--pos --overlap --to expr", {"pos": True, "overlap": True, "to": "expr"}),
        ("--output a,b --effort 2", {"outputs": "a,b", "effort": 2}),
    ],
)
def test_compile_writes_the_same_file(flags, keywords):
    source = "circuits/seven_segment.pla"
    assert main(["compile", source, "-o", "theirs", *flags.split()]) == 0
    dsop = kc.compile(source, out="ours", **keywords)
    assert Path("ours").read_bytes() == Path("theirs").read_bytes()
    assert kc.equivalent(source, dsop, outputs=list(dsop))
    kc.verify(source, dsop)


def test_the_page_is_the_same():
    assert main(["compile", "circuits/mux4.blif", "--verify", "--report", "theirs.html"]) == 0
    kc.compile("circuits/mux4.blif", verify=True, report="ours.html")
    assert Path("ours.html").read_text() == Path("theirs.html").read_text()
    assert "Verified" in Path("ours.html").read_text()


@pytest.mark.parametrize(
    "wrap", [lambda dsop: dsop, dict, lambda dsop: pickle.loads(pickle.dumps(dsop["f"]))]
)
def test_a_product_of_sums_uses_the_sources_dont_cares(wrap):
    kc.write(wrap(kc.compile(kc.parse(WITH_DONT_CARES), overlap=True)), "f.expr", pos=True, verify=True)
    assert main(["compile", "--expr", WITH_DONT_CARES, "--overlap", "--pos", "-o", "theirs.expr"]) == 0
    assert Path("f.expr").read_text() == Path("theirs.expr").read_text()
    assert kc.equivalent("f.expr", kc.parse("inputs a, b, c; f = a"))


def test_covers_of_complements_are_written_as_sums():
    dsop = kc.compile(kc.parse("a | b"), pos=True)
    kc.write(dsop, "f.expr", verify=True)
    assert dsop.is_negated and list(dsop["f"]) == ["00"]
    assert kc.count("f.expr") == kc.count(dsop) == {"f": 3}


@pytest.mark.parametrize("how", ["compile", "write"])
def test_a_faulty_writer_is_caught_and_the_old_file_stays(how, monkeypatch):
    source, write = kc.parse("a & b | c"), formats.write
    dsop, other = kc.compile(source), kc.compile(kc.parse("inputs a, b, c; a & c"))
    monkeypatch.setattr(formats, "write", lambda _, *rest, **named: write(other, *rest, **named))
    Path("old.pla").write_text("precious")
    with pytest.raises(kc.VerificationError):
        kc.compile(source, out="old.pla", verify=True) if how == "compile" else kc.write(
            dsop, "old.pla", verify=True
        )
    assert Path("old.pla").read_text() == "precious"


def test_a_partial_result_is_given_only_on_request_and_says_so():
    with pytest.raises(kc.BudgetExceeded) as caught:
        kc.compile("circuits/adder4.blif", max_cubes=20, out="cut.pla")
    assert not Path("cut.pla").exists()
    assert all(least <= 256 <= most for least, most in caught.value.bounds.values())
    dsop = kc.compile("circuits/adder4.blif", max_cubes=20, out="cut.pla", partial=True)
    assert not dsop.complete and "20 cubes" in dsop.stopped and sum(map(len, dsop.values())) == 20
    assert dsop["s0"].count() == 256
    for use in dsop["cout"].count, dsop["cout"].sample, lambda: kc.count(dsop):
        with pytest.raises(kc.InputError, match="partial"):
            use()
    assert any("partial" in note for note in kc.read("cut.pla").notes)


def test_a_count_that_is_cut_short_has_bounds():
    with pytest.raises(kc.BudgetExceeded) as caught:
        kc.count(kc.parse("a | b"), time_limit=0)
    least, most = caught.value.bounds["f"]
    assert least <= 3 <= most


@pytest.mark.parametrize("assume", ["a,!c", ["a", "-c"], {"a": True, "c": 0}])
def test_assumptions(assume):
    source = kc.parse("a & (b | c)")
    assert kc.count(source, assume=assume) == {"f": 1}
    assert kc.weigh(source, {"a": 0.5, "b": 0.5, "c": 0.5}, assume=assume) == {"f": Fraction(1, 8)}
    assert kc.sample(source, assume=assume) == [{"a": 1, "b": 1, "c": 0}]


def test_the_differences_are_counted():
    verdict = kc.equivalent(kc.parse("x = a | b; y = a"), kc.parse("x = a ^ b; y = a"), count=True)
    assert (verdict.differences, verdict.differences_by_output) == (1, {"x": 1, "y": 0})
    assert kc.equivalent(kc.parse("!!a"), kc.parse("!a")).differences is None


def test_check_and_info(report):
    Path("two.pla").write_text(".i 2\n.o 1\n1- 1\n-1 1\n")
    found = kc.check("two.pla")
    assert not found and (found.output, found.cubes, found.lines) == ("y0", ("1-", "-1"), (3, 4))
    kc.compile("two.pla", out="apart.pla")
    assert kc.check("apart.pla")
    about, theirs = kc.info("circuits/parity8.aag"), report("info", "circuits/parity8.aag")
    assert (about.gates, about.outputs["odd"].forecast) == (theirs["gates"], 128)


def test_samples_and_traces_are_the_same(report):
    source = "circuits/mux4.blif"
    assert (
        kc.sample(source, samples=9, seed=3) == report("sample", source, "-n", "9", "--seed", "3")["samples"]
    )
    steps = report("trace", source, "--overlap")["steps"]
    assert [step.rule for step in kc.trace(source, overlap=True)] == [step["rule"] for step in steps]


def test_a_form_of_several_outputs():
    assert main(["compile", "circuits/adder4.blif", "-o", "theirs.nnf"]) == 0
    form = kc.factor("circuits/adder4.blif", outputs="*", out="ours.nnf", verify=True)
    assert Path("ours.nnf").read_bytes() == Path("theirs.nnf").read_bytes()
    assert pickle.loads(pickle.dumps(form)).output("cout").count() == 256
    with pytest.raises(kc.InputError, match="one output"):
        form.count()


def test_options_of_reading_apply_to_a_path_and_are_refused_for_an_object():
    Path("f.txt").write_text("a,,y\n1,,1\n")
    assert kc.compile("f.txt", format="table", missing="dont-care")["y"].count() == 2
    with pytest.raises(kc.InputError, match="are for a path"):
        kc.compile(kc.parse("!!a"), missing="dont-care")


def test_notes_reach_the_log_and_the_result(caplog):
    with caplog.at_level(logging.INFO, "kc"):
        [note] = kc.compile("circuits/detector.blif").notes
    assert "latches" in note and f"note: {note}" in caplog.messages


def test_sensitivities_and_the_most_probable_model_agree_with_truth_tables(report):
    rng = random.Random(5)
    for _ in range(25):
        case = oracle.random_case(rng, 5, outputs=1)
        inputs, [table] = case.netlist.inputs, case.must
        if not inputs:
            continue
        chances = [Fraction(rng.randrange(9), 8) for _ in inputs]
        kc.factor(case.netlist, out="f.nnf")
        Path("w.json").write_text(json.dumps({name: str(p) for name, p in zip(inputs, chances, strict=True)}))
        points = [point[::-1] for point in product((0, 1), repeat=len(inputs))]
        models = [point for number, point in enumerate(points) if table >> number & 1]

        def weight(point, without=None, chances=chances):
            return prod(
                p if bit else 1 - p
                for k, (p, bit) in enumerate(zip(chances, point, strict=True))
                if k != without
            )

        asked = ["count", "f.nnf", "--weights", "w.json", "--sensitivities"]
        [entry] = report(*asked, "--most-probable")["outputs"]
        slopes = [sum((2 * point[k] - 1) * weight(point, k) for point in models) for k in range(len(inputs))]
        assert list(map(Fraction, entry["sensitivities"].values())) == slopes
        best = entry["most_probable"] and tuple(entry["most_probable"].values())
        assert (0 if best is None else weight(best) * (best in models)) == max(map(weight, models), default=0)
    assert report(*asked, "--verify")["outputs"][0]["verified"]


def test_wrong_sensitivities_fail_their_proof(monkeypatch):
    monkeypatch.setattr("kc.forms.exact.sensitivities", lambda *_: [Fraction(1, 2), Fraction(1, 4)])
    assert main(["count", "--expr", "a & b", "--sensitivities", "--verify"]) == 1
