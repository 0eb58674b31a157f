import random
from collections import Counter
from fractions import Fraction
from math import prod
from pathlib import Path

import pytest

from kc import effort, formats
from kc.formats import factored

GATES = "p cnf 5 7\n-4 1 0\n-4 2 0\n4 -1 -2 0\n5 -4 0\n5 -3 0\n-5 3 4 0\n1 5 3 0\n"


def test_a_refusal_names_the_way_out_and_that_works(kc):
    assert kc("compile parity60.expr").failed(3, "-o FILE.nnf")
    entry = kc("compile parity60.expr -o f.nnf --verify --json").entry
    assert entry["cubes"] == entry["models"] == str(2**59) and entry["verified"]
    assert kc("count f.nnf --json").entry["models"] == str(2**59)


@pytest.mark.parametrize("format", [*factored.DIALECTS, *factored.NETLISTS])
@pytest.mark.parametrize("circuit", ["adder4.blif", "seven_segment.pla", "colouring.cnf", "detector.blif"])
def test_every_format_is_proved(kc, circuit, format):
    latches = "--keep-latches" * (format in factored.NETLISTS)
    report = kc(f"compile circuits/{circuit} --factored --to {format} -o f.gz --verify --json {latches}").json
    counted = kc(f"count circuits/{circuit} --json").json
    assert all(entry["verified"] for entry in report["outputs"])
    assert [entry["models"] for entry in report["outputs"]] == [
        entry["models"] for entry in counted["outputs"]
    ]


@pytest.mark.parametrize("format", ["nnf", "blif", "verilog", "aag"])
def test_constants_wires_and_twins_are_written(kc, format):
    Path("odd.blif").write_text(
        ".inputs a b\n.outputs a zero one not x y\n.names zero\n.names one\n1\n.names b not\n0 1\n"
        ".names a b x\n00 0\n.names a b y\n00 0\n"
    )
    entries = kc(f"compile odd.blif --factored --to {format} -o f --verify --json").json["outputs"]
    assert [entry["models"] for entry in entries if entry["verified"]] == ["2", "0", "4", "2", "3", "3"]


@pytest.mark.parametrize(("format", "right", "wrong"), [("blif", b"00 0", b"01 0"), ("verilog", b"~", b"")])
def test_verify_reads_the_bytes(kc, monkeypatch, old_file, format, right, wrong):
    write = formats.pieces_of
    monkeypatch.setattr(formats, "pieces_of", lambda *given: [b"".join(write(*given)).replace(right, wrong)])
    done = kc(f"compile circuits/adder4.blif --factored --to {format} -o old.pla --verify")
    assert done.failed(1, "verification failed")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--factored", "cannot hold a factored form"),
        ("--to nnf --overlap", "--overlap is for lists of cubes"),
        ("--to c2d --effort 0", "--effort is for lists of cubes"),
        ("--to nnf --keep-latches", "cannot hold latches"),
        ("--to nnf --keep z", "no input matches z"),
        ("--keep x0", "--keep is for a factored form"),
    ],
)
def test_flags_that_do_not_fit_are_refused(kc, old_file, flags, words):
    assert kc(f"compile parity16.expr -o old.pla {flags}").failed(2, words)


def test_a_limit_leaves_the_old_file_and_no_legend(kc, old_file):
    done = kc("compile endless.cnf --to nnf -o old.pla --time-limit 0.2 --json")
    assert done.status == 3 and not done.entry["complete"]


def test_a_stream_says_that_it_loses_the_names(kc):
    done = kc("compile parity16.expr --factored")
    assert done.out.startswith(("o ", "a ")) and "no legend" in done.err


def test_weights_and_the_type_survive(kc):
    assert kc("compile circuits/fault_tree.cnf -o f.nnf").status == 0
    assert kc("count f.nnf --format mcc").out == kc("count circuits/fault_tree.cnf --format mcc").out


def test_a_hard_form_leaves_out_what_the_other_inputs_determine(kc, monkeypatch):
    Path("gates.cnf").write_text(GATES)
    marginals = kc("count gates.cnf --marginals --json").entry["marginals"]
    monkeypatch.setattr(effort, "WHOLE_FORM_LIMIT", 0)
    assert kc("count gates.cnf --marginals --verify --json").entry["marginals"] == marginals
    report = kc("compile gates.cnf -o f.nnf --keep 1-3,5 --verify --json").json
    assert report["determined"] == ["4"] and "leaves out" in report["notes"][0]
    assert kc("count f.nnf --json").entry["models"] == "6"
    assert "compile it with --keep 4" in kc("count f.nnf --assume 4").err
    assert not kc("compile gates.cnf --factored -o f.blif --json").json["determined"]


def test_assumptions_and_marginals_agree_with_the_truth_table(kc):
    for seed in range(40):
        rng = random.Random(seed)
        clauses = [
            [v * rng.choice([1, -1]) for v in rng.sample(range(1, 7), 3)] for _ in range(rng.randint(1, 12))
        ]
        shown = sorted(rng.sample(range(1, 8), rng.randint(3, 7)))
        assumed = [v * rng.choice([1, -1]) for v in rng.sample(shown, 2)]
        weights = {v * sign: rng.randint(1, 1 + 3 * (seed % 2)) for v in shown for sign in (1, -1)}
        lines = [f"p cnf 7 {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
        lines += [
            " ".join(map(str, ["c p show", *shown, 0])),
            *(f"c p weight {k} {w} 0" for k, w in weights.items()),
        ]
        Path("f.cnf").write_text("\n".join(lines))
        points = ({v if point >> v - 1 & 1 else -v for v in range(1, 8)} for point in range(128))
        models = {
            frozenset(point & weights.keys())
            for point in points
            if point >= set(assumed) and all(point.intersection(clause) for clause in clauses)
        }
        total = sum(prod(map(weights.get, model)) for model in models)
        parts = {v: sum(prod(map(weights.get, model)) for model in models if v in model) for v in shown}
        marginals = {str(v): str(Fraction(part, total)) for v, part in parts.items()} if total else None
        kc("compile f.cnf -o f.nnf")
        for source in "f.cnf", "f.nnf":
            entry = kc(f"count {source} --marginals --json --assume", ",".join(map(str, assumed))).entry
            assert (entry["models"], entry["weight"], entry["marginals"]) == (
                str(len(models)),
                str(total),
                marginals,
            )


def test_marginals_are_a_table_for_people(kc):
    lines = kc("count --marginals --assume !c --expr", "a | b & !c").out.splitlines()
    assert [line.split()[:3] for line in lines[-3:]] == [
        ["f", "a", "2/3"],
        ["f", "b", "2/3"],
        ["f", "c", "0"],
    ]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--assume z", "there is no input z"),
        ("--assume x0,~x0", "both x0 and its negation"),
        ("--assume x1 --project x0", "hidden by the projection"),
        ("--marginals --format mcc", "no place for --marginals"),
    ],
)
def test_a_bad_assumption_is_refused(kc, flags, words):
    assert kc(f"count parity16.expr {flags}").failed(2, words)


def test_samples_keep_the_assumptions_and_follow_the_weights(kc):
    Path("w").write_text("a 0.9\nb 0.5\nc 0.5\nd 0.2\n")
    seen = Counter(kc("sample -n 4000 --assume !c --weights w --expr", "a | b | c | d & 0").out.split())
    chances = {"10": 0.45 / 0.95, "11": 0.45 / 0.95, "01": 0.05 / 0.95}
    expected = {f"{ab}0{d}": 4000 * chance * (0.8, 0.2)[d] for ab, chance in chances.items() for d in (0, 1)}
    assert seen.keys() == expected.keys()
    assert all(abs(seen[point] - mean) < 5 * mean**0.5 for point, mean in expected.items())
    assert kc("sample --assume !a --expr a").status == 1


def test_a_file_can_be_sampled_by_its_own_weights(kc):
    seen = Counter(kc("sample circuits/fault_tree.cnf --weights circuits/fault_tree.cnf -n 200").out.split())
    assert seen.most_common(1)[0][0] == "01100"
