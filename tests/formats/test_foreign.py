"""A file that kc does not read is called by its kind."""

import shlex

import pytest

import kc
from kc import formats


@pytest.mark.parametrize(
    ("suffix", "text", "kind"),
    [
        ("xml", '<?xml version="1.0"?>\n<a b="c"/>', "XML"),
        ("xml", '<?xml version="1.0"?>\n<opsa-mef>\n</opsa-mef>', "Open-PSA"),
        ("circ", '<?xml version="1.0"?>\n<project>This file is intended to be loaded by Logisim', "Logisim"),
        ("edf", "(edif top\n  (edifVersion 2 0 0))", "EDIF"),
        ("il", "module \\top\n  wire width 2 input 1 \\a\nend", "RTLIL"),
        ("mif", "WIDTH=1;\nDEPTH=2;\nCONTENT BEGIN\n0 : 1;\n1 : 0;\nEND;", "MIF"),
        ("coe", "; a ROM\nmemory_initialization_radix=2;\nmemory_initialization_vector=0,1,1,0;", "COE"),
        ("pld", "Name glue;\nPIN 2 = A;\nY = A;", "CUPL"),
        ("vhd", "library ieee;\nentity top is\nend;", "VHDL"),
        ("json", '{\n  "creator": "Yosys 0.23",\n  "modules": {}}', "Yosys's JSON"),
        ("xls", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old kind"),
    ],
)
def test_the_kind_is_named_whatever_the_suffix(suffix, text, kind):
    for file in f"design.{suffix}", "design.txt":
        with pytest.raises(kc.InputError, match=f"^{file}: this is .*{kind}.*, which kc does not read"):
            formats.parse(text.encode("latin-1"), file=file)


def test_a_suffix_explains_a_failure_but_causes_none():
    assert formats.parse("Y = A & B;", file="glue.pld").outputs == ("Y",)
    with pytest.raises(kc.InputError, match="MIF"):
        formats.parse("0101\n1100\n", file="rom.mif")


@pytest.mark.parametrize("writer", ["write_rtlil", "write_json"])
def test_the_advice_works(run, tmp_path, monkeypatch, writer):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.v").write_text("module m(input [1:0] a, output y); assign y = &a; endmodule")
    run("yosys", "-q", "-p", f"read_verilog m.v; {writer} m.out")
    with pytest.raises(kc.InputError) as caught:
        kc.read("m.out")
    run(*shlex.split(caught.value.cause.partition("convert it with ")[2]))
    assert kc.equivalent("m.v", "design.v")
