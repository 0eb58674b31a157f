"""Yosys's single-bit cells, as `write_blif` and `write_verilog` name them."""

from collections.abc import Mapping
from functools import cache
from itertools import product
from typing import NamedTuple

from kc.formats.common.gates import AND, AND_NOT, BUFFER, ITE, NAND, NOR, NOT, OR, XNOR, XOR, Gate, negated
from kc.formats.common.network import Network, Override, Register
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Graph


def _multiplexer(graph: Graph, edges: list[int]) -> int:
    """2^k data edges, then k selects, the lowest first."""
    width = 1 << len(edges).bit_length() - 1
    data = edges[:width]
    for select in edges[width:]:
        data = [graph.choose(select, high, low) for low, high in zip(data[::2], data[1::2], strict=True)]
    return data[0]


def _of_pairs(outer: Gate, inner: Gate) -> Gate:
    return lambda graph, edges: outer(graph, [inner(graph, edges[:2]), inner(graph, edges[2:])])


# Each cell's input pins, a letter each, and its function. The output pin is Y.
_GATES: dict[str, tuple[str, Gate]] = {
    "$_BUF_": ("A", BUFFER),
    "$_NOT_": ("A", NOT),
    "$_AND_": ("AB", AND),
    "$_NAND_": ("AB", NAND),
    "$_OR_": ("AB", OR),
    "$_NOR_": ("AB", NOR),
    "$_XOR_": ("AB", XOR),
    "$_XNOR_": ("AB", XNOR),
    "$_ANDNOT_": ("AB", AND_NOT),
    "$_ORNOT_": ("AB", lambda graph, edges: graph.any_of([edges[0], edges[1] ^ 1])),
    "$_MUX_": ("SBA", ITE),
    "$_NMUX_": ("SBA", negated(ITE)),
    "$_MUX4_": ("ABCDST", _multiplexer),
    "$_MUX8_": ("ABCDEFGHSTU", _multiplexer),
    "$_MUX16_": ("ABCDEFGHIJKLMNOPSTUV", _multiplexer),
    "$_AOI3_": ("ABC", _of_pairs(NOR, AND)),
    "$_OAI3_": ("ABC", _of_pairs(NAND, OR)),
    "$_AOI4_": ("ABCD", _of_pairs(NOR, AND)),
    "$_OAI4_": ("ABCD", _of_pairs(NAND, OR)),
}

# A storage cell is named for its family, then a letter for each control pin's polarity, with the reset
# value (v here) among them. By family and spelling: the clock pin, the pins that act at the clock, and
# those that act at once. A later pin overrides an earlier one.
_STORAGE = {
    ("FF", ""): ("", "", ""),
    ("DFF", "C"): ("C", "", ""),
    ("DFF", "CRv"): ("C", "", "R"),
    ("DFFE", "CE"): ("C", "E", ""),
    ("DFFE", "CRvE"): ("C", "E", "R"),
    ("SDFF", "CRv"): ("C", "R", ""),
    ("SDFFE", "CRvE"): ("C", "ER", ""),
    ("SDFFCE", "CRvE"): ("C", "RE", ""),
    ("DFFSR", "CSR"): ("C", "", "SR"),
    ("DFFSRE", "CSRE"): ("C", "E", "SR"),
    ("ALDFF", "CL"): ("C", "", "L"),
    ("ALDFFE", "CLE"): ("C", "E", "L"),
    ("DLATCH", "E"): ("E", "", ""),
    ("DLATCH", "ERv"): ("E", "", "R"),
    ("DLATCHSR", "ESR"): ("E", "", "SR"),
    ("SR", "SR"): ("", "", "SR"),
}
_KINDS = {("C", "P"): "re", ("C", "N"): "fe", ("E", "P"): "ah", ("E", "N"): "al"}

# What removes a cell that kc does not know, by the start of its name.
_REMEDIES = (
    (("$mem",), "memory; techmap"),
    (("$tribuf", "$_TBUF_"), "tribuf -formal; chformal -remove; techmap"),
    (("$assert", "$assume", "$cover", "$live", "$fair", "$check"), "chformal -remove"),
    (("$fsm",), "fsm_map; techmap"),
    (("$paramod",), "flatten"),
    (("$any", "$all", "$initstate", "$print", "$spec"), "delete t:{cell}"),
    (("$",), "techmap"),
)
_ASYNCHRONOUS = "asynchronous sets and resets act on a latch's output at once, and on its next state"


class _Storage(NamedTuple):
    clock: str
    clocked: str
    immediate: str
    letters: dict[str, str]  # that the cell's name gives to each pin


@cache
def storage_cells() -> dict[str, _Storage]:
    cells = {}
    for (family, spelling), roles in _STORAGE.items():
        for letters in product(*("01" if pin == "v" else "NP" for pin in spelling)):
            name = f"$_{family}_{''.join(letters)}_" if letters else f"$_{family}_"
            cells[name] = _Storage(*roles, dict(zip(spelling, letters, strict=True)))
    return cells


def pins_of(cell: str) -> list[str]:
    """The output comes last. A cell that kc does not know has none."""
    if cell in _GATES:
        return [*_GATES[cell][0], "Y"]
    if cell not in storage_cells():
        return []
    clock, clocked, immediate, _ = storage_cells()[cell]
    data = [] if cell.startswith("$_SR_") else ["D"]
    loaded = ["AD"] if "L" in immediate else []
    return [*clock, *clocked, *immediate, *data, *loaded, "Q"]


def add(network: Network, cell: str, pins: Mapping[str, str], initial: int | None, line: int) -> None:
    """Add an instance of `cell`, whose `pins` are joined to signals of the network."""
    if (expected := pins_of(cell)) and pins.keys() != set(expected):
        raise network.source.error(f"cell {cell} needs exactly the pins {', '.join(sorted(expected))}", line)
    if cell in _GATES:
        operands, gate = _GATES[cell]
        network.add_gate(pins["Y"], gate, [pins[pin] for pin in operands], line)
    elif cell in storage_cells():
        _add_storage(network, cell, pins, initial, line)
    elif cell != "$scopeinfo":  # which only records where a flattened module was
        remedy = next(remedy for starts, remedy in _REMEDIES if cell.startswith(starts)).format(cell=cell)
        raise network.source.error(f"cell {cell} is unknown; run `{remedy}` in Yosys before write_blif", line)


def _add_storage(
    network: Network, cell: str, pins: Mapping[str, str], initial: int | None, line: int
) -> None:
    """A plain latch, with logic around it for the enable, set, reset and load."""
    clock, clocked, immediate, letters = storage_cells()[cell]
    output = pins["Q"]
    state = f"{output}#" if immediate else output
    if immediate:
        operands = [state, pins.get("AD", state), *(pins[pin] for pin in immediate)]
        network.add_gate(output, _controlled(cell, immediate), operands, line)
        if _ASYNCHRONOUS not in network.notes:
            network.notes.append(_ASYNCHRONOUS)
    next_state = pins.get("D", state)
    if controls := clocked + immediate:
        operands = [next_state, pins.get("AD", state), *(pins[pin] for pin in controls), state]
        next_state = f"{output}#next"
        network.add_gate(next_state, _controlled(cell, controls), operands, line)
    kind = _KINDS.get((clock, letters.get(clock, "")))
    forced: dict[str, str | int] = {"S": TRUE, "R": int(letters.get("v", FALSE)), "L": pins.get("AD", state)}
    overrides = tuple(Override(pins[pin], int(letters[pin] == "P"), forced[pin]) for pin in immediate)
    network.add_register(Register(state, next_state, line, initial, kind, pins.get(clock), overrides))


@cache
def _controlled(cell: str, controls: str) -> Gate:
    """The gate over: the plain value, the value to load, each control, and last the value to hold."""
    letters = storage_cells()[cell].letters

    def gate(graph: Graph, edges: list[int]) -> int:
        value, loaded = edges[:2]
        forced = {"S": TRUE, "R": TRUE if letters.get("v") == "1" else FALSE, "L": loaded}
        for pin, edge in zip(controls, edges[2:], strict=False):
            active = edge ^ (letters[pin] == "N")
            value = (
                graph.choose(active, value, edges[-1])
                if pin == "E"
                else graph.choose(active, forced[pin], value)
            )
        return value

    return gate
