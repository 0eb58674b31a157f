"""Kinds of file that kc does not read, so that a refusal can name the kind and a way to convert it."""

import re
from typing import NamedTuple

from kc.errors import InputError
from kc.formats.source import Source, suffix_of


class _Kind(NamedTuple):
    name: str
    suffixes: str
    signature: str  # that no file of a kind that kc reads has
    advice: str = ""


_XML = r"\A\s*(?:<\?xml\b|<(?:project|circuit|opsa-mef|featureModel)\b)"
_AS_WORKBOOK = "save it as .xlsx or .csv"
_AS_WORDS = "put its words alone in a .mem file, and give their --base"
_AS_EQUATIONS = "put its equations alone in a .expr file"
_KINDS = [
    _Kind(
        "a Logisim circuit in XML",
        ".circ",
        rf"{_XML}(?s:.*?)loaded by Logisim",
        "export its truth table from Project > Analyze Circuit",
    ),
    _Kind(
        "a circuit of Digital in XML",
        ".dig",
        rf"{_XML}(?s:.*?)<visualElements>",
        "export it as Verilog, or its truth table as CSV",
    ),
    _Kind(
        "an Open-PSA model in XML", "", rf"(?={_XML})(?s:.*?)<opsa-mef\b", "write its gates as expressions"
    ),
    _Kind("a feature model in XML", "", rf"(?={_XML})(?s:.*?)<featureModel\b", "export it as DIMACS"),
    _Kind("XML", ".xml", _XML),
    _Kind(
        "an EDIF netlist",
        ".edif .edf .edn",
        r"\A\s*\((?i:edif)\s+[^&|^+*]",
        "have the tool that made it write Verilog, and give that with its --library",
    ),
    _Kind(
        "Yosys's RTLIL",
        ".il .rtlil",
        r"^[ \t]*wire (?:\w+ )*(?:input|output|inout) [0-9]+ (?:signed )?[\\$]",
        "convert it with yosys -p 'read_rtlil FILE; proc; write_verilog design.v'",
    ),
    _Kind(
        "Yosys's JSON netlist",
        "",
        r'\A\s*\{\s*"creator": "Yosys',
        "convert it with yosys -p 'read_json FILE; write_verilog design.v'",
    ),
    _Kind("a memory initialisation file (MIF)", ".mif", r"(?i:^[ \t]*content\s+begin\b)", _AS_WORDS),
    _Kind("a coefficient file (COE)", ".coe", r"(?i:^[ \t]*memory_initialization_radix\s*=)", _AS_WORDS),
    _Kind(
        "the source of a PLD, for CUPL or GALasm",
        ".pld",
        r"(?i:^[ \t]*(?:pin[ \t]+[\[0-9][^=\n]*=[^=\n]*;|partno[ \t]+\w+[ \t]*;))"
        r"|\A\s*GAL[0-9]{2}(?:V|RA)[0-9]",
        _AS_EQUATIONS,
    ),
    _Kind(
        "the source of a PLD, for ABEL or PALASM",
        ".abl .pds",
        r"(?i:\A(?=(?s:.*?)\b(?:pin|chip)\b)(?s:.*?)^[ \t]*equations[ \t]*$)",
        _AS_EQUATIONS,
    ),
    _Kind(
        "a JEDEC fuse map", ".jed", r"^\*?[ \t]*QF[0-9]+[ \t]*\*", "list its equations with MAME's jedutil"
    ),
    _Kind(
        "VHDL",
        ".vhd .vhdl",
        r"(?i:^[ \t]*entity[ \t]+\w+[ \t]+is\b)",
        "convert it with ghdl --synth --out=verilog",
    ),
    _Kind(
        "a Liberty library",
        ".lib",
        r"^[ \t]*library[ \t]*\([^()\n]*\)\s*\{",
        "give it to --library, beside its netlist",
    ),
    _Kind(
        "a Motorola S-record file",
        ".srec .s19",
        r"\AS[0-3][0-9A-F]{8,}\nS[0-9]",
        "convert it with objcopy -I srec -O ihex",
    ),
    _Kind("OpenQASM", ".qasm", r"\AOPENQASM [0-9]"),
    _Kind("a MaxSAT problem", "", r"^h(?: -?[0-9]+)+ 0$"),
    _Kind(
        "an OpenDocument spreadsheet",
        ".ods",
        r"\APK\x03\x04(?s:.{26})mimetype.*opendocument\.spreadsheet",
        _AS_WORKBOOK,
    ),
    _Kind("an Excel workbook of the old kind", ".xls", r"\A\xd0\xcf\x11\xe0", _AS_WORKBOOK),
    _Kind("a ZIP archive", ".zip", r"\APK\x03\x04", "unpack it"),
    _Kind("a PDF document", ".pdf", r"\A%PDF-"),
]
_HEAD = 1 << 14  # characters that are searched for a signature


def refuse_by_content(source: Source) -> None:
    head = source.text[:_HEAD]
    if kind := next((kind for kind in _KINDS if re.search(kind.signature, head, re.MULTILINE)), None):
        raise _refusal(source, kind)


def explained(source: Source, error: InputError) -> InputError:
    """Why no reader took the file, if its suffix tells. A suffix alone keeps no file from being read."""
    suffix = suffix_of(source.file)
    kind = next((kind for kind in _KINDS if suffix in kind.suffixes.split()), None)
    return _refusal(source, kind) if kind and "which kc does not read" not in error.cause else error


def _refusal(source: Source, kind: _Kind) -> InputError:
    advice = kind.advice and f"; {kind.advice.replace('FILE', source.file)}"
    return source.error(f"this is {kind.name}, which kc does not read{advice}")
