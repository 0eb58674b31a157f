import random
import shlex
from pathlib import Path

import pytest

from kc import __version__
from kc.cli import main
from kc.cli.arguments import COMMANDS

MUX = "circuits/mux4.blif"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_ends_with_an_example_that_works(kc, capfd, command):
    kc("compile circuits/adder4.blif -o adder4.pla")
    with pytest.raises(SystemExit) as exit:
        main([*command.split(), "--help"])
    program, *example = shlex.split(capfd.readouterr().out.partition("example:")[2])
    assert (exit.value.code, program, example[0]) == (0, "kc", command or "compile")
    assert kc(*example).status == 0


def test_version(spawn, finish):
    assert finish(spawn("--version")).out == f"kc {__version__}\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "required: COMMAND"),
        ("frob", "invalid choice"),
        ("compile", "either a file or --expr"),
        (f"compile {MUX} --expr a", "either a file or --expr"),
        (f"compile {MUX} --verif", "unrecognized"),
        ("compile missing.blif", "missing.blif: no such file"),
        ("compile circuits", "circuits: is a directory"),
        ("compile ''", "the path is empty"),
        ("compile --expr 'a &'", "--expr:1:"),
        (f"compile {MUX} --from vhdl", "cannot read the format vhdl"),
        (f"compile {MUX} --to vhdl", "cannot write the format vhdl"),
        (f"compile {MUX} -o out.txt", "unknown suffix .txt"),
        (f"compile {MUX} -o ''", "the path is empty"),
        (f"compile {MUX} -o nowhere/out.pla", "nowhere/out.pla: no such file"),
        (f"compile {MUX} -o - --json", "cannot share standard output"),
        (f"compile {MUX} --report -", "cannot share standard output"),
        (f"compile {MUX} -o same.pla --report ./same.pla", "cannot share"),
        (f"compile {MUX} --engine magic", "engine must be one of"),
        (f"compile {MUX} --effort 3", "effort must be one of"),
        (f"compile {MUX} --max-cubes 1.5", "not a whole number"),
        (f"compile {MUX} --max-cubes -1", "not a whole number"),
        (f"compile {MUX} --time-limit nan", "time limit must be"),
        (f"compile {MUX} --memory-limit lots", "not a size"),
        (f"compile {MUX} -j 0", "jobs must be"),
        (f"compile {MUX} --output z", "no output matches z (there are y)"),
        (f"compile {MUX} --output ''", "no output is chosen"),
        (f"compile {MUX} --project a,z", "no input matches z"),
        (f"compile {MUX} --keep-latches", "pla cannot hold latches"),
        (f"count {MUX} --weights ''", "the path is empty"),
        (f"count {MUX} --format mcc --json", "cannot share standard output"),
        ("count circuits/adder4.blif --format mcc", "needs one output"),
        ("sample circuits/adder4.blif", "needs one output"),
        ("trace circuits/adder4.blif", "needs one output"),
        (f"trace {MUX} --order z", "z, which is not an input"),
        (f"equiv {MUX}", "give two"),
        ("equiv - -", "only one side"),
        ("equiv --expr x=a;y=a --expr x=a;z=a", "only the first has y; only the second has z"),
        (f"check {MUX}", "expected a PLA"),
    ],
)
def test_bad_usage_gets_one_line_and_status_2(kc, line, words):
    run = kc("", *shlex.split(line))
    assert run.failed(2, words)
    assert not run.out


def test_a_malformed_file_is_named_with_its_line_and_cause(kc):
    Path("bad.blif").write_text(".inputs a\n.outputs y\n.names a cc y\n11 1\n")
    assert kc("compile bad.blif").err == "kc: bad.blif:3: signal cc is never driven\n"


def test_a_name_cannot_steer_the_terminal(kc):
    assert "\x1b" not in kc("count --expr", r'"\u001b[2J" = a').out
    assert kc(f"count {MUX} --output", "a\nb\udcff").failed(2, r"a\x0ab\udcff")


def test_an_unexpected_exception_is_one_line_and_never_means_no(kc, monkeypatch):
    monkeypatch.setattr("kc.cli.info.run", lambda *_: 1 // 0)
    assert kc(f"info {MUX}").failed(4, "internal error: ZeroDivisionError")


SHARED = ["--json", "--output #0", "--output *", "--project #0,#1", "--project ,", "--time-limit 0"]
FLAGS = {
    "compile": """--verify; --overlap; --effort 0; --effort 2; --engine dual; --engine search; --engine tree;
        --engine components; --max-cubes 0; --max-cubes 3; --partial; --keep-latches; -o out.v; -o out.aig;
        -o out.blif.gz; --to json; --to expr; --report out.html; --shrink none; --entailment sat; -j 3""",
    "count": "--verify; --format mcc; -j 3; --memory-limit 1",
    "equiv": "--count; --by order",
    "info": "--memory-limit 1",
    "sample": "-n 0; -n 3; --seed 1e30",
    "trace": "--overlap; --entailment sat; --encoding pg",
}


@pytest.mark.parametrize("command", FLAGS)
def test_no_mix_of_flags_raises(kc, command):
    Path("portless.blif").write_text(".model m\n.end\n")
    Path("constants.expr").write_text("never = 0; always = 1")
    Path("false.cnf").write_text("p cnf 2 2\nc p weight 1 0 0\nc p weight -1 0 0\n1 0\n-1 0\n")
    examples = ["detector.blif", "colouring.cnf", "seven_segment.pla", "fault_tree.cnf"]
    files = ["portless.blif", "constants.expr", "false.cnf", *(f"circuits/{name}" for name in examples)]
    rng, flags = random.Random(command), SHARED + FLAGS[command].split(";")
    for _ in range(4 * len(flags)):
        sides = [rng.choice(files)] * (1 + (command == "equiv"))
        line = " ".join([command, *sides, *rng.sample(flags, rng.randint(1, 4))])
        run = kc(line)
        assert run.status in (0, 2, 3) or "has no models" in run.err, line
        assert run.status == 0 or "kc: " in run.err, line
