"""One slip of the pen, in a source or a netlist. What comes of it is still sound Verilog.

No slip turns `<=` into `=`: that makes a race, and Icarus shows only one of its outcomes.
"""

import re
from typing import NamedTuple

OPERATORS = [
    ["+", "-"],
    ["&", "|", "^"],
    ["&&", "||"],
    ["==", "!="],
    ["===", "!=="],
    ["<", "<=", ">", ">="],
    ["<<", ">>"],
    [">>>", ">>"],
    ["/", "%"],
]
KEYWORDS = [
    ["wand", "wor"],
    ["tri0", "tri1"],
    ["pullup", "pulldown"],
    ["bufif0", "bufif1", "notif0", "notif1"],
    ["and", "nand", "nor", "xor", "xnor"],
]
NUMBER = r"(\d+)'([bdh])([\da-f]+)\b"
# What is read, and not what is written: a slip there would give a net two drivers.
READ = r"(?:(?<![=!<>])<?= |\bif \()([^;\n]*)"
# A slip in a loop's head might never end, and one in the test of an asynchronous reset is no hardware.
KEPT = r"for \([^)]*\)|@\([^)]* (?:or )?(?:pos|neg)edge[^)]*\)\s*(?:begin\s*)?if \([^)]*\)[^;]*?(?==)"


class Slip(NamedTuple):
    text: str
    description: str
    is_in_a_clock: bool


def slipped(text, rng):
    """Each kind of slip is as likely as any other that the text allows. None if it allows none."""
    for kind in rng.sample(KINDS, len(KINDS)):
        if edits := list(kind(text, rng)):
            start, end, new = rng.choice(edits)
            line = text[text.rfind("\n", 0, start) + 1 : text.find("\n", start)].strip()
            description = f"{kind.__name__}: `{new}` for `{text[start:end]}` in `{line}`"
            is_in_a_clock = kind is edge or ("clk" in line and not line.startswith("always @("))
            return Slip(text[:start] + new + text[end:], description, is_in_a_clock)
    return None


def operator(text, rng):
    for family in OPERATORS:
        for found in _read(text, f"(?<= )({'|'.join(map(re.escape, family))})(?= )"):
            if found[0] != "<=" or _is_in_brackets(text, found.start()):
                yield *found.span(), _other(rng, family, found[0])


def constant(text, rng):
    """Also a reset value or an initial value."""
    for found in _read(text, NUMBER):
        width, value = int(found[1]), int(found[3], {"b": 2, "d": 10, "h": 16}[found[2]])
        yield *found.span(), f"{width}'d{value ^ 1 << rng.randrange(width)}"


def index(text, rng):
    """It may come to be out of range. Only of an input, since another bit of a result can make a loop."""
    for found in _read(text, r"\bin\d+\[(\d+)\]"):
        yield *found.span(1), str(abs(int(found[1]) + rng.choice([-1, 1])))


def polarity(text, rng):
    for found in _read(text, r"[~!](?=[\w(\\])"):
        yield *found.span(), ""
    for found in _read(text, r"(?<![~!&|^-])\bin\d+\b"):
        yield *found.span(), f"(~{found[0]})" if text[found.end()] != "[" else f"~{found[0]}"


def operand(text, rng):
    inputs = re.findall(r"input (?:signed )?(?:\[.*?\] )?(in\d+)", text)
    for found in _read(text, r"\bin\d+\b(?!\[)") if len(inputs) > 1 else ():
        yield *found.span(), _other(rng, inputs, found[0])


def edge(text, rng):
    for found in re.finditer(r"(?<=@\()(posedge|negedge)", text):
        yield *found.span(), _other(rng, ["posedge", "negedge"], found[0])


def synchronous_reset(text, rng):
    for found in re.finditer(r"@\(\w+ \w+((?: or|,) \w+ \w+)\)", text):
        yield *found.span(1), ""


def no_initial_value(text, rng):
    for found in re.finditer(r"\b(?:reg|logic) [^=;,\n]*( = [\w']+)|(initial \w+ = [\w']+;)", text):
        yield *found.span(found.lastindex), ""


def value_for_z(text, rng):
    """Not in the `y` of a submodule: its instances share a bus, which would get two ordinary drivers."""
    for found in re.finditer(r"(?m)^(?!  assign y =).*?'[bh]?(z)+\b(?!:)", text):
        yield *found.span(1), rng.choice("01x")


def value_for_x(text, rng):
    for found in _read(text, r"(?<='[bh])x+\b"):
        yield *found.span(), rng.choice("01")


def x_for_value(text, rng):
    for found in _read(text, NUMBER):
        yield *found.span(), f"{found[1]}'b{rng.choice('xxxz')}"


def missing_branch(text, rng):
    for found in re.finditer(r"(?:else|default:) (?!if|begin)\w+ <?= [^;\n]*;", text):
        yield *found.span(), "else ;" if found[0].startswith("else") else ""


def keyword(text, rng):
    for family in KEYWORDS:
        for found in re.finditer(rf"\b({'|'.join(family)})\b", text):
            yield *found.span(), _other(rng, family, found[0])


def sign(text, rng):
    for found in re.finditer(r"(?<=\$)signed|(?<= )signed ", text):
        yield *found.span(), "unsigned" if found[0] == "signed" else ""


def direction(text, rng):
    """Of a vector of which only single bits are selected, since a part must run the same way."""
    for found in re.finditer(r"(?:input|wire|reg|logic) (?:signed )?\[((\d+):(\d+))\] (\w+)", text):
        is_declared_once = len(re.findall(rf"\] {found[4]}\b[,;\n ]", text)) == 1
        selects = re.findall(rf"\b{found[4]}\[(-?\d+:)?", text)
        if is_declared_once and selects and not any(selects):
            yield *found.span(1), f"{found[3]}:{found[2]}"


def reset_polarity(text, rng):
    for found in re.finditer(r"(posedge rst\)|negedge rst_n\))([\s\w]*if \()!?", text):
        is_low = "rst_n" in found[1]
        yield *found.span(), f"posedge rst_n){found[2]}" if is_low else f"negedge rst){found[2]}!"


def missing_statement(text, rng):
    """So a net may float, or a register go without its reset or its initial value."""
    for found in re.finditer(r"(?m)^  assign .*;$|(?<=begin\n) +\w+(?:\[\d+\])? <= [\w']+;$", text):
        yield *found.span(), ""


def label(text, rng):
    for found in re.finditer(rf"(?m)^ +({NUMBER})(?=[:,])", text):
        yield *found.span(1), f"{found[2]}'d{rng.getrandbits(int(found[2]))}"


def order(text, rng):
    """Of two statements of which the later one wins, or of two items of a case."""
    statement = r" +(?:if \(.*\) \w+(?:\[.*\])? <=|\d'b[01?xz]+: \w+ =) [^;\n]*;\n"
    for found in re.finditer(rf"(?m)^({statement})({statement})(?! *else)", text):
        yield *found.span(), found[2] + found[1]


def _read(text, pattern):
    """The matches in right-hand sides and conditions."""
    masked = re.sub(KEPT, lambda found: " " * len(found[0]), text)
    for side in re.finditer(READ, masked):
        yield from re.compile(pattern).finditer(masked, *side.span(1))


def _is_in_brackets(text, place):
    before = text[text.rfind("\n", 0, place) : place]
    return before.count("(") > before.count(")")


def _other(rng, family, member):
    return rng.choice([other for other in family if other != member])


# Repeats are weights.
KINDS = [
    *[operator, constant] * 3,
    *[polarity] * 2,
    index,
    operand,
    edge,
    synchronous_reset,
    no_initial_value,
    value_for_z,
    value_for_x,
    x_for_value,
    missing_branch,
    keyword,
    sign,
    direction,
    reset_polarity,
    missing_statement,
    label,
    order,
]
