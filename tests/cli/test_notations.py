"""Tables in, and products of sums out."""

import bz2
import lzma
from pathlib import Path

import pytest

import kc as api

LISTED = "f(a,b,c,d) = m(1,3,7,11,15) + d(0,2,5)"


def test_a_product_of_sums_uses_the_dont_cares(kc):
    run = kc("compile --pos --overlap --effort 2 --verify --expr", LISTED)
    assert run.out.splitlines()[1] in ("f = d (a' + c)", "f = (a' + c) d")
    assert "2 sums" in run.err


@pytest.mark.parametrize("file", ["out.expr", "out.eqn", "out.cnf", "out"])
def test_a_product_of_sums_is_counted_and_proved_as_the_function(kc, file):
    entry = kc(f"compile --expr a&(b|!c) --pos --verify --json -o {file}").entry
    assert (entry["models"], entry["verified"]) == ("3", True)
    assert kc(f"equiv {file} --expr a&(b|!c)").status == 0


def test_python_writes_a_product_of_sums():
    api.write(api.compile(api.parse("a b + a c"), overlap=True), "out", pos=True)
    assert Path("out").read_text().splitlines()[1] in ("f = a (b + c)", "f = (b + c) a")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--pos --to pla", "cannot hold a product of sums"),
        ("--pos --to expr --project a0", "cannot take a projection"),
        ("--pos --to expr --partial", "not for --pos"),
        ("--to dimacs", "choose it with --output"),
        ("--to esop --overlap", "only disjoint cubes"),
        ("--library absent.lib", "absent.lib: no such file"),
    ],
)
def test_refusal(kc, old_file, flags, words):
    assert kc(f"compile circuits/adder4.blif -o old.pla {flags}").failed(2, words)


@pytest.mark.parametrize(("suffix", "library"), [("xz", lzma), ("bz2", bz2)])
def test_an_esop_is_written_and_read_compressed(kc, suffix, library):
    assert kc(f"compile circuits/adder4.blif --verify -o out.esop.{suffix}").status == 0
    assert b".type esop" in library.decompress(Path(f"out.esop.{suffix}").read_bytes())
    assert kc(f"equiv circuits/adder4.blif out.esop.{suffix}").status == 0


def test_what_a_user_says_of_a_table_holds_in_equiv_too(kc):
    Path("part.csv").write_text("a,b,f\n0,0,0\n1,1,1\n1,0,1\n")
    assert kc("equiv part.csv --expr a|b").failed(2, "--inputs")
    assert kc("equiv part.csv --expr a|b --inputs 2").status == 1
    assert kc("equiv part.csv --expr a|b --inputs 2 --missing dont-care").status == 0
