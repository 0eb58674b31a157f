"""The files of Logisim's PLA component: on each line a word of inputs, a word of outputs and any comment."""

import re

from kc.formats.source import Source
from kc.formats.table.rows import Row
from kc.formats.table.sheet import Sheet


def is_pla(source: Source) -> bool:
    return bool(re.match(r"\s*#\s*Logisim PLA program table", source.text))


def sheet_of(source: Source) -> Sheet:
    split = (Row(line, text.partition("#")[0].split()) for line, text in source.lines())
    rows = [row for row in split if row.cells]
    if not rows:
        raise source.error("the PLA has no row", 1)
    lengths = list(map(len, rows[0].cells))
    for row in rows:
        if not re.fullmatch("[01xX]+ [01]+", " ".join(row.cells)):
            raise source.error("expected a word of 0, 1 and x for the inputs, and one of 0 and 1", row.line)
        if list(map(len, row.cells)) != lengths:
            raise source.error(f"the words are not as long as those on line {rows[0].line}", row.line)
    return Sheet(None, rows, input_cells=1, usual_base=2)
