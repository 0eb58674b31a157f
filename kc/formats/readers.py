"""The readers, and the suffixes that suggest each."""

from typing import NamedTuple


class Reader(NamedTuple):
    function: str  # below kc.formats, imported when it is first used
    suffixes: str = ""


READERS = {
    "aiger": Reader("aiger.read", ".aig .aag"),
    "pla": Reader("pla.read", ".pla .esop"),
    "blif": Reader("blif.reader.read", ".blif"),
    "kiss": Reader("table.kiss.read", ".kiss .kiss2"),
    "bench": Reader("bench.reader.read", ".bench"),
    "dimacs": Reader("dimacs.reader.read", ".cnf .dimacs"),
    "nnf": Reader("nnf.dialects.read", ".nnf"),
    "json": Reader("json.read", ".json"),
    "verilog": Reader("verilog.reader.read", ".v .sv"),
    "filelist": Reader("verilog.filelist.read", ".f"),
    "eqn": Reader("expr.eqn.read"),  # a `.eqn` without INORDER holds expressions
    "expr": Reader("expr.reader.read", ".expr"),
    "table": Reader("table.reader.read", ".csv .tsv .md"),
    "digital": Reader("table.reader.read_products"),
    "truth": Reader("table.truth.read", ".truth"),
    "rom": Reader("table.rom.read", ".hex .ihex .mem .rom"),
    "bin": Reader("table.rom.read_bytes", ".bin"),
}
BY_SUFFIX = {suffix: name for name, reader in READERS.items() for suffix in reader.suffixes.split()}
