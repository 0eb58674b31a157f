"""Which reader a file needs. The suffix decides, unless the content plainly belongs to another."""

import re

from kc.errors import InputError
from kc.formats.source import Source, suffix_of

# For each reader: its function below kc.formats, and the suffixes that suggest it.
READERS = {
    "aiger": ("aiger.read", ".aig .aag"),
    "pla": ("pla.read", ".pla .esop"),
    "blif": ("blif.reader.read", ".blif"),
    "kiss": ("table.kiss.read", ".kiss .kiss2"),
    "bench": ("bench.reader.read", ".bench"),
    "dimacs": ("dimacs.reader.read", ".cnf .dimacs"),
    "nnf": ("nnf.dialects.read", ".nnf"),
    "json": ("json.read", ".json"),
    "verilog": ("verilog.reader.read", ".v .sv"),
    "filelist": ("verilog.filelist.read", ".f"),
    "eqn": ("expr.eqn.read", ""),  # a `.eqn` without INORDER holds expressions
    "expr": ("expr.reader.read", ".expr"),
    "table": ("table.reader.read", ".csv .tsv .md"),
    "digital": ("table.reader.read_products", ""),
    "logisim": ("table.reader.read_logisim", ""),
    "xlsx": ("table.workbook.read", ".xlsx .xlsm"),
    "truth": ("dump.truth.read", ".truth"),
    "rom": ("dump.rom.read", ".hex .ihex .mem .rom"),
    "bin": ("dump.rom.read_bytes", ".bin"),
}
BINARY = ("bin", "xlsx")  # the others read text
BY_SUFFIX = {suffix: name for name, (_, suffixes) in READERS.items() for suffix in suffixes.split()}

# The start of a line that identifies a format. A state table has the lines of a PLA too, and so comes first.
_STATE_TABLES = {"blif": r"\.start_kiss\b", "kiss": r"\.(?:s[ \t]+\d|r[ \t]+\S)"}
_SIGNATURES = {
    "aiger": r"a[ai]g[ \t]+\d",
    "pla": r"\.(?:i|o|mv)[ \t]+\d",
    "blif": r"\.(?:model|inputs|outputs|names|search)\b",
    "bench": r"(?i:input|output)[ \t]*\(",
    "dimacs": r"p[ \t]+\w{0,2}cnf\b",
    "nnf": r"(?:nnf \d+ \d+ \d+|[oatf] \d+ 0)[ \t]*$",
    "json": r'\A\s*\{\s*"',
    "verilog": r"module\s+[\w\\]",
    "eqn": r'(?:INORDER|OUTORDER)\s*=[^=;&|*+!^()"]*;',
    "rom": r"\A(?:v2\.0 raw|v3\.0 hex|:[0-9A-Fa-f]{10,}$|0{6,8}:?(?: +[0-9a-f]{2}){8}|0{7,8}: [0-9a-f]{4} )",
    "table": r"\A\s*#\s*Logisim PLA",
}
_HEAD = 1 << 20  # characters that are searched for a signature
_OPERATOR = r"[=&|^!~+*?(¬∧∨⊕→]|->|\b(?i:not|and|x?or|implies|if)\b"
_MOST_STRAY_BYTES = 0.25  # as a share of all; nine in ten random bytes are no digit or blank
_PROSE = r"[^\W\d]{2} +[^\W\d]{2}"  # would be a product
_TEXTBOOK_OPERATOR = "['\N{RIGHT SINGLE QUOTATION MARK}/·]"


def detect(source: Source, is_formula_likely: bool = False) -> str:
    """With `is_formula_likely`, an expression needs no operator to be taken for one."""
    named = BY_SUFFIX.get(suffix_of(source.file))
    if named in ("rom", "bin") and not (_is_text(source) or _is_damaged_listing(source)):
        return "aiger" if re.match(rb"aig \d+ \d+", source.data) else "bin"
    if source.data.startswith(b"PK\3\4") and b"xl/workbook.xml" in source.data:
        return "xlsx"
    require_text(source)
    if named == "table" and _has_table(source):
        return named
    head = source.text[:_HEAD]
    if named in (None, "json") or not _shows(head, _SIGNATURES.get(named, "(?!)")):
        from kc.formats.foreign import refuse_by_content

        refuse_by_content(source)
    for format in sorted(_SIGNATURES, key=lambda format: format != named):
        if _shows(head, _SIGNATURES[format]):
            return _state_table(head) or format if format == "pla" else format
    if named == "xlsx" and _has_table(source):  # a CSV file that was only renamed
        return "table"
    if named not in (None, "table"):
        return "rom" if named == "bin" else named
    is_text = "\0" not in head
    if is_text and not named and _has_table(source):
        return "table"
    if is_text and re.search(_OPERATOR, head) and (not named or _is_expression(source)):
        return "expr"
    if named or (is_text and re.search(_TEXTBOOK_OPERATOR, head)):
        return named or "expr"
    if is_formula_likely and not re.search(_PROSE, head) and _is_expression(source):
        return "expr"
    raise source.error(f"cannot tell the format; give --from with one of {', '.join(READERS)}")


def require_text(source: Source) -> None:
    if not source.text or source.text.isspace():
        raise source.error("there is nothing to read", 1)


def _shows(head: str, signature: str) -> bool:
    return bool(re.search(rf"^[ \t]*{signature}", head, re.MULTILINE))


def _state_table(head: str) -> str | None:
    """The reader for what has the .i and .o of a PLA, but also states."""
    if reader := next((name for name, signature in _STATE_TABLES.items() if _shows(head, signature)), None):
        return reader
    sizes = [re.search(rf"^[ \t]*\.{key}[ \t]+([1-9][0-9]{{0,5}})\b", head, re.MULTILINE) for key in "io"]
    if not (sizes[0] and sizes[1]):
        return None
    row = rf"[-01]{{{sizes[0][1]}}}(?:[ \t]+[^\s#|]+){{2}}[ \t]+[-01]{{{sizes[1][1]}}}[ \t]*$"
    return "kiss" if _shows(head, row) else None


def _is_text(source: Source) -> bool:
    try:
        return "".join(source.text[:_HEAD].rstrip().split()).isprintable() and (
            source.data.isascii() or source.text.count("\n") > 1
        )
    except InputError:
        return False


def _is_damaged_listing(source: Source) -> bool:
    """A few stray bytes do not make raw bytes of a file whose suffix promises digits."""
    head = source.data[:_HEAD]
    strays = len(head.translate(None, b"0123456789abcdefABCDEF:@ \t\r\n"))
    return suffix_of(source.file) not in (".bin", ".rom") and strays < _MOST_STRAY_BYTES * len(head)


def _has_table(source: Source) -> bool:
    """`0 | 1` could be a row, but an expression takes precedence."""
    from kc.formats.table.rows import has_rows

    return has_rows(source) and not _is_expression(source)


def _is_expression(source: Source) -> bool:
    from kc.formats.expr.reader import read

    try:
        read(source)
    except InputError:
        return False
    return True
