"""The `.truth` files of ABC and the IWLS contests: a line of digits for each output.

The last digit is that of the point 0, and the first input is the lowest bit of a point.
"""

import re
from itertools import pairwise
from string import ascii_lowercase

from kc.formats import limits
from kc.formats.common.network import assemble
from kc.formats.common.truth_table import AS_VALUES, function_with
from kc.formats.source import Source
from kc.logic.netlist import Netlist, Output
from kc.native._core import Graph
from kc.words import BASES

_FEW_DIGITS = 4  # so many hexadecimal ones may all be 0 or 1 by chance


def read(source: Source) -> Netlist:
    tables = [(line, word) for line, text in source.lines() for word in text.partition("#")[0].split()]
    if not tables:
        raise source.error("there is no table", 1)
    source.limit(len(tables), limits.PORTS, "outputs", tables[0][0])
    is_hexadecimal = any(word.strip("01") for _, word in tables)
    tables = [(line, word.lower().removeprefix("0x")) for line, word in tables]
    first_line, digits = tables[0][0], len(tables[0][1])
    _check_digits(source, tables)
    width = digits.bit_length() - 1
    base, notes = dict(source.hints.bases).get(""), []
    if base not in (None, 16) and (base != 2 or is_hexadecimal):
        raise source.error(f"the table is not {BASES[base]}", first_line)
    if is_hexadecimal or base == 16 or source.hints.inputs == width + 2:
        width += 2
    elif digits * len(tables) <= _FEW_DIGITS and base is source.hints.inputs is None:
        notes.append("the digits are read in binary; for hexadecimal, give --base 16")
    if shared := next((line for (line, _), (other, _) in pairwise(tables) if line == other), None):
        notes.append(f"each word on line {shared} is taken for an output of its own")
    source.limit(width, limits.TABLE_INPUTS, "inputs", first_line)
    graph, outputs = Graph(width), []
    for number, (_, word) in enumerate(tables):
        bits = word if digits == 1 << width else f"{int(word, 16):0{1 << width}b}"
        values = bits[::-1].encode().translate(AS_VALUES)
        outputs.append(Output(f"F{number}", function_with(graph, values, range(width)[::-1])))
    return assemble(source.name, graph, ascii_lowercase[:width], outputs, notes=notes)


def _check_digits(source: Source, tables: list[tuple[int, str]]) -> None:
    first_line, first = tables[0]
    for line, word in tables:
        if wrong := re.search("[^0-9a-f]", word):
            raise source.error(f"a table is binary or hexadecimal, and cannot hold {wrong[0]}", line)
        if len(word).bit_count() != 1:
            raise source.error(f"the table has {len(word):,} digits, which is no power of two", line)
        if len(word) != len(first):
            raise source.error(
                f"the table has {len(word):,} digits, and that on line {first_line} has {len(first):,}", line
            )
