import bz2
import codecs
import gc
import gzip
import io
import lzma
import subprocess
import sys

import pytest

from kc import formats
from kc.errors import InputError
from kc.formats import limits

SAVINGS = {
    "utf-8 with a mark, CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16, CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "latin-1, CR, no last line end": lambda text: text.rstrip().replace("\n", "\r").encode("latin-1"),
    "gzipped utf-32": lambda text: gzip.compress(text.encode("utf-32"), 1),
    "DOS": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
}


def contents(netlist):
    return netlist.variables, netlist.graph.gates(), netlist.functions, netlist.latches, netlist.projection


def check_savings(paths):
    assert paths
    for path in paths:
        expected = contents(formats.read(path))
        for saving, save in SAVINGS.items():
            assert contents(formats.parse(save(path.read_text("latin-1")))) == expected, (path, saving)


def test_examples_are_the_same_in_any_encoding_and_without_a_suffix(circuits):
    check_savings([path for path in circuits.iterdir() if path.suffix not in (".v", ".md")])


def test_corpus_is_the_same_in_any_encoding_and_without_a_suffix(corpus):
    check_savings([path for path in corpus.rglob("*") if path.suffix in (".blif", ".pla", ".bench")])


@pytest.mark.parametrize("saving", SAVINGS)
def test_only_lf_and_cr_end_a_line(saving):
    netlist = formats.parse(SAVINGS[saving](".inputs é\n# \x85.inputs p\x0c.inputs q\n.outputs é\n"))
    assert netlist.inputs == ("é",)


def test_lines_are_counted_through_a_large_file(refused):
    refused("blif", "# filler filler\r\n" * 150_000 + ".frob", 150_001, ".frob")


def test_content_overrules_a_wrong_suffix_and_the_format_overrules_both():
    assert formats.parse("p cnf 1 0", file="wrong.blif").inputs == ("1",)
    assert formats.parse("input(p)", file="right.bench").outputs == ()
    assert formats.parse("lone", file="RIGHT.EXPR.gz").inputs == ("lone",)
    with pytest.raises(InputError, match=r"no \.i line"):
        formats.parse("p cnf 1 0", "pla")


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"p & ")))
    with pytest.raises(InputError, match="<stdin>:1: expected an operand"):
        formats.read("-")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b" \n", "nothing to read"),
        (b"plain words", "cannot tell the format"),
        (b"\x89PNG\r\n\0\0(=", "cannot tell the format"),
        (b"\xff\xfep\0q", "broken UTF-16"),
        (gzip.compress(b"p & q", mtime=0)[:-3], "broken gzip"),
        (lzma.compress(b"p & q")[:-3], "broken xz"),
        (lzma.compress(b"p & q")[:20] + bytes(40), "broken xz"),
        (bz2.compress(b"p & q")[:-3], "broken bzip2"),
    ],
)
def test_what_is_no_circuit_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        formats.parse(data)
    assert gc.isenabled()


def test_paths_that_cannot_be_read_are_named(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        formats.read(tmp_path / "absent")
    with pytest.raises(InputError, match="is a directory"):
        formats.read(tmp_path)
    with pytest.raises(InputError, match="cannot read the format edif"):
        formats.parse("p", "edif")


def test_limits_on_size(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    monkeypatch.setattr(limits, "EXPANDED_BYTES", 1000)
    (tmp_path / "large").write_bytes(b"!p".ljust(101))
    for path in tmp_path / "large", "/dev/zero":
        with pytest.raises(InputError, match="limit of 100 bytes"):
            formats.read(path)
    for library in gzip, lzma, bz2:
        assert formats.parse(library.compress(b"!p".ljust(1000))).inputs == ("p",)
        with pytest.raises(InputError, match="limit of 1,000 bytes"):
            formats.parse(library.compress(b"!p".ljust(1001)))


def test_a_message_is_short_and_cannot_steer_the_terminal():
    with pytest.raises(InputError) as caught:
        formats.parse(".\x1b[2J" + "x" * 100_000, "blif")
    assert str(caught.value).isprintable() and len(str(caught.value)) < 300
    assert caught.value.cause.endswith("is not supported")


def test_a_format_is_imported_only_when_it_is_used():
    script = "import sys, kc.formats as f; f.parse('p cnf 1 0'); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "kc.formats.dimacs" in loaded
    assert not loaded & {"kc.formats.blif", "kc.formats.verilog", "gzip", "subprocess"}
