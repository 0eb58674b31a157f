import json
import random
from fractions import Fraction

import nnf
import nnf.dsharp
import oracle
import pytest

import kc
from kc.cli import main
from kc.formats import factored
from kc.forms.factoring import factor
from kc.native._core import Budget
from kc.runtime.workers import Workers

D4 = "o 1 0\no 2 0\nt 3 0\n2 3 -2 3 0\n2 3 2 0\n1 2 -1 0\n1 3 1 0\n"
C2D = "nnf 7 6 3\nL 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3\nA 0\nA 2 4 5\n"


def rendered(netlist, format):
    with Workers(Budget(), 1) as workers:
        return factored.render(factor(netlist, (), workers, []), format, False, Budget())


def saved(netlist, format, path):
    text, legend = rendered(netlist, format)
    path.write_bytes(text)
    path.with_name(path.name + ".legend").write_bytes(legend)
    return path


def test_both_dialects_are_known_by_their_content(computes):
    computes(kc.parse(D4), lambda a, b, c: a or b or c)
    computes(kc.parse(C2D), lambda a, b, c: a or b)
    assert "--inputs" in kc.parse(D4).notes[0] and not kc.parse(C2D).notes


def test_unused_variables_can_be_added_to_the_text_of_d4():
    assert kc.count(kc.parse(D4, inputs=5)) == {"f": 28}
    for text, inputs in (D4, 2), (C2D, 4):
        with pytest.raises(kc.InputError, match="has 3 variables"):
            kc.parse(text, inputs=inputs)


@pytest.mark.parametrize(
    ("text", "line", "words", "models"),
    [
        ("nnf 3 2 2\nL 1\nL 2\nO 0 2 0 1\n", 4, "deterministic", 3),
        ("nnf 3 2 2\nL 1\nL 2\nO 1 2 0 1\n", 4, "deterministic", 3),  # the decision is a lie
        ("nnf 3 2 1\nL 1\nL -1\nA 2 0 1\n", 4, "decomposable", 0),
        ("o 1 0\nt 2 0\n1 2 1 0\n1 2 1 2 0\n", 1, "deterministic", 2),
        ("o 1 0\nt 2 0\n1 2 0\n1 2 1 0\n", 1, "deterministic", 2),
        ("a 1 0\nt 2 0\n1 2 1 0\n1 2 1 2 0\n", 1, "decomposable", 1),
    ],
)
def test_what_is_no_d_dnnf_is_counted_rightly_with_a_note(text, line, words, models):
    netlist = kc.parse(text)
    assert netlist.notes[0].startswith(f"line {line}: ") and words in netlist.notes[0]
    assert kc.count(netlist) == {"f": models} and kc.factor(netlist).count() == models


def test_random_normal_forms_are_never_miscounted():
    for seed in range(300):
        rng, width = random.Random(seed), 4
        lines = [f"L {sign * (k + 1)}" for k in range(width) for sign in (1, -1)]
        tables = [
            oracle.column(k, width) ^ sign for k in range(width) for sign in (0, oracle.everything(width))
        ]
        for _ in range(rng.randint(1, 8)):
            a, b = rng.randrange(len(lines)), rng.randrange(len(lines) - 3, len(lines))
            is_or = rng.random() < 0.5
            lines.append(f"{'O 0' if is_or else 'A'} 2 {a} {b}")
            tables.append(tables[a] | tables[b] if is_or else tables[a] & tables[b])
        netlist = kc.parse("\n".join([f"nnf {len(lines)} 0 {width}", *lines]))
        assert kc.count(netlist, jobs=1) == {"f": tables[-1].bit_count()}, seed


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("nnf 2 0 1\nL 1\n", 2, "ends after 1 of 2"),
        ("nnf 1 0 1\nL 1\nL 1\n", 3, "more nodes"),
        ("nnf 1 0 1\nL 2\n", 2, "literal"),
        ("nnf 2 1 1\nL 1\nA 1 1\n", 3, "earlier node"),
        ("nnf 1 0 99999999999\nA 0\n", 1, "limit"),
        ("o 1 0\n1 2 0\n", 2, "not declared"),
        ("o 1 0\no 1 0\n", 2, "declared twice"),
        ("o 1 0\no 2 0\n1 2 0\n2 1 0\n", 1, "depends on itself"),
        ("o 1 0\nt 2 0\n", 1, "cut short"),
        ("o 1 0\nt 2 0\n1 2 3\n", 3, "a literal or 0"),
    ],
)
def test_a_malformed_file_is_refused_at_its_line(refused, text, line, words):
    refused("nnf", text, line, words)


@pytest.mark.parametrize("format", factored.DIALECTS)
def test_names_projections_and_outputs_survive(tmp_path, format):
    for seed in range(80):
        case = oracle.random_case(random.Random(seed), outputs=seed % 4)
        again = kc.read(saved(case.netlist, format, tmp_path / "f.nnf"))
        assert (again.inputs, again.outputs, again.notes) == (case.netlist.inputs, case.netlist.outputs, ())
        assert [must for must, _ in oracle.tables_of(again)] == case.must
        assert list(kc.count(again, jobs=1).values()) == [table.bit_count() for table in case.must]


def test_the_text_of_d4_keeps_unused_variables_without_its_legend():
    for clauses, models in ("1\n2 0", 16), ("0", 32):
        assert kc.count(kc.parse(rendered(kc.parse(f"p cnf 5 {clauses}"), "nnf").text)) == {"f": models}


def test_the_nnf_package_takes_the_text_of_c2d():
    for seed in range(80):
        case = oracle.random_case(random.Random(seed))
        width, [table] = len(case.netlist.inputs), case.must
        sentence = nnf.dsharp.loads(rendered(case.netlist, "c2d").text.decode())
        points = ({k + 1: bool(point >> k & 1) for k in range(width)} for point in range(1 << width))
        assert sum(sentence.satisfied_by(point) << place for place, point in enumerate(points)) == table
        assert sentence.decomposable() and sentence.smooth() and sentence.deterministic()
        sentence.mark_deterministic()
        assert sentence.model_count() == table.bit_count()


def test_the_form_of_a_file_is_used_as_it_is(tmp_path, capfd):
    (tmp_path / "f.nnf").write_text(D4)
    assert main(["count", str(tmp_path / "f.nnf"), "--verbose"]) == 0
    assert "as read won" in capfd.readouterr().err


def test_a_legend_of_another_text_is_refused(tmp_path):
    path = saved(kc.parse("a & b"), "nnf", tmp_path / "f.nnf")
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert kc.read(path).inputs == ("a", "b")
    path.write_text(D4)
    with pytest.raises(kc.InputError, match="belongs to another text"):
        kc.read(path)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 2}, "only version 1"),
        ({"format": "kc-cover"}, "not a legend"),
        ({"inputs": ["a", "a"]}, '"inputs" is missing or malformed'),
        ({"inputs": ["a"]}, "does not hold what its legend says"),
        ({"outputs": None}, '"outputs"'),
        ({"weights": {"a": ["1/2", "1/0"]}}, '"weights"'),
        ({"weights": {"z": ["1/2", "1/2"]}}, '"weights"'),
        ({"multipliers": {"f": 2}}, '"multipliers"'),
        ({"count_type": []}, '"count_type"'),
    ],
)
def test_a_damaged_legend_is_refused(tmp_path, change, words):
    path, legend = saved(kc.parse("a & b"), "nnf", tmp_path / "f.nnf"), tmp_path / "f.nnf.legend"
    legend.write_text(json.dumps(json.loads(legend.read_text()) | change))
    with pytest.raises(kc.InputError, match=words):
        kc.read(path)


def test_a_long_multiplier_survives(tmp_path):
    source = kc.parse("c MUST MULTIPLY BY 2**20000\np cnf 1 1\n1 0\n")
    assert kc.weigh(saved(source, "nnf", tmp_path / "f.nnf")) == {"f": Fraction(2**19999)}


@pytest.mark.parametrize(("format", "suffix"), [("blif", "blif"), ("aiger", "aig"), ("verilog", "v")])
def test_abc_finds_the_netlist_equivalent(run, tmp_path, circuits, format, suffix):
    source = circuits / "adder4.blif"
    (tmp_path / f"f.{suffix}").write_bytes(rendered(kc.read(source), format).text)
    assert "Networks are equivalent" in run("abc", "-c", f"cec {source} f.{suffix}")
