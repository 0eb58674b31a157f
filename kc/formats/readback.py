"""The cubes in a file that kc has just written, for `--verify` to prove.

The readers of any file make a graph, in which cubes cannot be told apart, and some are slow or need Yosys.
These keep each cube, and take nothing but the forms that the writers use. They share no code with those.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from kc.formats import aiger, aliases, blif, json, pla
from kc.formats.source import Source
from kc.logic.netlist import FALSE, TRUE, Latch
from kc.logic.sop import rows_of
from kc.native._core import Cubes, Graph

Product = tuple[int, ...]  # literals, as in AIGER: 2k + 2 for input k, and one more for its negation
Cover = tuple[tuple[int, ...], Cubes]  # the inputs that the cubes mention, and the cubes over those

BATCH = 1 << 16  # gates at a time, so that Ctrl-C is prompt


@dataclass(frozen=True)
class Written:
    """The states of the latches follow the inputs, and their next states the outputs."""

    inputs: Sequence[str]
    outputs: Sequence[str]
    covers: Sequence[Cover]
    latches: Sequence[Latch] = ()


def read(source: Source, format: str) -> Written:
    """`format` names a writer."""
    return _READERS[format](source)


def _pla(source: Source) -> Written:
    table = pla.read_rows(source)
    if table.has_dont_cares or table.notes:
        raise source.error(next(iter(table.notes), "the table has don't-cares"))
    return Written(table.inputs, list(table.cubes), list(map(_narrowed, table.cubes.values())))


def _json(source: Source) -> Written:
    _, inputs, covers, _ = json.read_rows(source)
    return Written(inputs, [name for name, _ in covers], [_narrowed(cubes) for _, cubes in covers])


def _narrowed(cubes: Cubes) -> Cover:
    """Without the columns that hold only dashes, which would burden a proof."""
    width = cubes.width
    text = cubes.render(range(width), b"-" * width) if width else b""
    support = tuple(column for column in range(width) if text[column::width].strip(b"-"))
    if len(support) == width:
        return support, cubes
    places = [0] * width  # an unused variable is never rendered, so any place will do for it
    for place, column in enumerate(support):
        places[column] = place
    rows = rows_of(cubes, places, len(support)) if support else [""] * len(cubes)
    return support, Cubes(len(support), list(rows))


def _cover_of(products: Sequence[Product], source: Source) -> Cover:
    literals = set(chain.from_iterable(products))
    support = tuple(sorted({literal // 2 - 1 for literal in literals}))
    places = {2 * k + 2 + sign: (place, b"10"[sign]) for place, k in enumerate(support) for sign in (0, 1)}
    blank, rows = b"-" * len(support), []
    for product in products:
        row = bytearray(blank)
        for literal in product:
            place, value = places[literal]
            row[place] = value
        if row.count(b"-") != len(support) - len(product):
            raise source.error("a product has an input twice")
        rows.append(row.decode())
    return support, Cubes(len(support), rows)


class _Signals:
    """Each signal as a sum of products of inputs. A signal is defined before it is used."""

    def __init__(self, source: Source, inputs: Sequence[str], negation: str) -> None:
        self.source = source
        self.products: dict[str, Product] = {}  # by how an operand is written
        self.sums: dict[str, list[Product]] = {}
        for k, name in enumerate(inputs):
            self.define(name, [(2 * k + 2,)])
            self.products[negation + name] = (2 * k + 3,)

    def define(self, signal: str, products: list[Product]) -> None:
        if signal in self.products or signal in self.sums:
            raise self.source.error(f"signal {signal} is driven twice")
        if len(products) == 1:
            self.products[signal] = products[0]
        else:
            self.sums[signal] = products

    def product(self, operands: Iterable[str]) -> Product:
        try:
            return tuple(chain.from_iterable(map(self.products.__getitem__, operands)))
        except KeyError as error:
            raise self.source.error(f"{error.args[0]} is no input and no product of inputs") from None

    def sum(self, operands: Iterable[str]) -> list[Product]:
        products: list[Product] = []
        for operand in operands:
            products += self.sums[operand] if operand in self.sums else [self.product([operand])]
        return products

    def covers(self, outputs: Iterable[str]) -> list[Cover]:
        return [_cover_of(self.sum([output]), self.source) for output in outputs]


def _blif(source: Source) -> Written:
    ports: dict[str, list[str]] = {".model": [], ".inputs": [], ".outputs": [], ".clock": []}
    latches: list[Latch] = []
    signals = None
    for line, (command, *words), rows in blif.commands(source):
        if command in ports and not signals:
            ports[command] += words
        elif command == ".latch" and not signals:
            latch = blif.register_of(source, words, line)
            latches.append(Latch(latch.state, latch.data, latch.initial, latch.kind, latch.clock))
        elif command in (".names", ".end") and (command == ".end") != bool(words):
            signals = signals or _Signals(source, ports[".inputs"] + [latch.state for latch in latches], " ")
            if command == ".end":
                outputs = ports[".outputs"] + [latch.next_state for latch in latches]
                inputs = ports[".inputs"] + [latch.state for latch in latches]
                return Written(inputs, outputs, signals.covers(outputs), latches)
            signals.define(words[-1], _table(signals, words[:-1], [row for _, row in rows]))
        else:
            raise source.error(f"{command} is out of place", line)
    raise source.error("there is no .end")


def _table(signals: _Signals, operands: list[str], rows: list[list[str]]) -> list[Product]:
    """The rows of a `.names`: a list of products, or the one row on which an OR is 0."""
    if operands and rows == [["0" * len(operands), "0"]]:
        return signals.sum(operands)
    spellings = [{"1": operand, "0": f" {operand}"} for operand in operands]
    products = []
    for *parts, value in rows:
        plane = "".join(parts)
        if value != "1" or len(plane) != len(operands) or plane.strip("01-"):
            raise signals.source.error(f"the row {plane} {value} is no cube")
        products.append(
            signals.product(
                [spelled[bit] for spelled, bit in zip(spellings, plane, strict=True) if bit != "-"]
            )
        )
    return products


_EXPR_NAME = r'(?:"(?:[^"\\]|\\.)*+"|[^\W\d][\w$.]*+(?:\[[0-9]+\])*+|\$[\w$.]*+(?:\[[0-9]+\])*+)'
_EXPR_LINE = re.compile(rf"(?:({_EXPR_NAME}) =|  \|) (0|1|!?{_EXPR_NAME}(?: & !?{_EXPR_NAME})*+)")


def _expr(source: Source) -> Written:
    from kc.formats import expr

    lines, operand = [text for _, text in source.lines()], re.compile(f"!?{_EXPR_NAME}")
    declaration = lines.pop(0) if lines and re.match(r"inputs [^=]", lines[0]) else ""
    inputs = operand.findall(declaration)[1:]
    signals = _Signals(source, inputs, "!")
    outputs: list[tuple[str, list[Product]]] = []
    for text in lines:
        if not (found := _EXPR_LINE.fullmatch(text)) or not (found[1] or outputs):
            raise source.error(f"{text} is no line of a sum of products")
        if found[1]:
            outputs.append((found[1], []))
        if found[2] != "0":
            outputs[-1][1].append(signals.product([] if found[2] == "1" else operand.findall(found[2])))
    names = [expr.name_of(source, word) for word in (*inputs, *(name for name, _ in outputs))]
    return Written(
        names[: len(inputs)], names[len(inputs) :], [_cover_of(sum_, source) for _, sum_ in outputs]
    )


_V_NAME = r"(?:\\\S+[ ]|[A-Za-z_][\w$]*)"
_V_STATEMENT = re.compile(
    rf"""\s*+(?: //[^\n]*
    | wire\ {_V_NAME};
    | assign\ (?P<signal>{_V_NAME})\ =\ (?P<value>[^;]+);
    | (?P<role>input|output|reg)\ (?P<port>{_V_NAME});
    | always\ (?P<event>[^\n]+)\ begin\s+(?P<state>{_V_NAME})\ <=\ (?P<next>{_V_NAME});\s+end
    | initial\ begin\s+(?P<started>{_V_NAME})\ <=\ 1'b(?P<initial>[01]);\s+end
    | module\ {_V_NAME}\((?P<ports>[^;]*)\);
    )""",
    re.VERBOSE,
)
_V_EVENTS = {
    "re": rf"@\(posedge ({_V_NAME})\)",
    "fe": rf"@\(negedge ({_V_NAME})\)",
    "ah": rf"@\* if \(({_V_NAME})\)",
    "al": rf"@\* if \(!({_V_NAME})\)",
    "as": r"@\*()",
}


def _verilog(source: Source) -> Written:
    ports: dict[str, list[str]] = {"input": [], "output": [], "reg": []}
    latches: dict[str, Latch] = {}
    listed, signals = [], None
    for found in _verilog_statements(source):
        if found["signal"]:
            signals = signals or _Signals(source, ports["input"] + ports["reg"], "~")
            signals.define(found["signal"], _verilog_value(signals, found["value"]))
        elif found["role"]:
            ports[found["role"]].append(found["port"])
        elif found["event"] and found["state"] not in latches:
            latches[found["state"]] = Latch(
                found["state"], found["next"], None, *_event(source, found["event"])
            )
        elif found["started"] in latches:
            latches[found["started"]] = latches[found["started"]]._replace(initial=int(found["initial"]))
        elif found["ports"] is not None:
            listed = re.findall(_V_NAME, found["ports"])
        elif found["event"] or found["started"]:
            raise source.error("a latch is driven twice, or not at all")
    if listed != ports["input"] + ports["output"] or list(latches) != ports["reg"]:
        raise source.error("the declarations do not agree with the ports and the latches")
    inputs = ports["input"] + ports["reg"]
    outputs = ports["output"] + [latch.next_state for latch in latches.values()]
    real = aliases.real_names(source.text)

    def name_of(identifier: str) -> str:
        label = identifier.removeprefix("\\").rstrip()
        return real.get(label, label)

    return Written(
        list(map(name_of, inputs)),
        list(map(name_of, outputs)),
        (signals or _Signals(source, inputs, "~")).covers(outputs),
        [latch._replace(clock=latch.clock and name_of(latch.clock)) for latch in latches.values()],
    )


def _verilog_statements(source: Source) -> Iterator[re.Match[str]]:
    text, at = source.text, 0
    while found := _V_STATEMENT.match(text, at):
        at = found.end()
        yield found
    if text[at:].strip() != "endmodule":
        raise source.error("expected a declaration, an assignment or endmodule", text.count("\n", 0, at) + 2)


def _verilog_value(signals: _Signals, value: str) -> list[Product]:
    if value in ("1'b0", "1'b1"):
        return [()] if value == "1'b1" else []
    return [signals.product(value.split(" & "))] if " & " in value else signals.sum(value.split(" | "))


def _event(source: Source, event: str) -> tuple[str, str | None]:
    for kind, pattern in _V_EVENTS.items():
        if found := re.fullmatch(pattern, event):
            return kind, found[1] or None
    raise source.error(f"{event} is no clock")


def _aiger(source: Source) -> Written:
    netlist = aiger.read(source)
    covers = [
        _cover_of(_products(netlist.graph, output.function, source), source) for output in netlist.functions
    ]
    return Written(netlist.variables, netlist.outputs, covers, netlist.latches)


def _products(whole: Graph, root: int, source: Source) -> list[Product]:
    """The terms of the OR at `root`, each of which must be an AND of inputs."""
    if root in (FALSE, TRUE):
        return [()] if root == TRUE else []
    graph, origin, [root] = whole.cone([root])
    operands = [
        edge
        for start in range(0, len(graph), BATCH)
        for gate in graph.gates(start, start + BATCH)
        for edge in gate
    ]
    first_gate = 2 * graph.inputs + 2

    def factors(edge: int) -> list[int]:
        leaves, pending = [], [edge]
        while pending:
            if (edge := pending.pop()) & 1 or edge < first_gate:
                leaves.append(edge)
            else:
                pending += operands[edge - first_gate : edge - first_gate + 2]
        return leaves

    literals = {edge: 2 * origin[edge // 2 - 1] + 2 + edge % 2 for edge in range(2, first_gate)}
    try:
        return [tuple(map(literals.__getitem__, factors(term ^ 1))) for term in factors(root ^ 1)]
    except KeyError:
        raise source.error("an output is no sum of products") from None


_READERS: dict[str, Callable[[Source], Written]] = {
    "pla": _pla,
    "blif": _blif,
    "blif-gates": _blif,
    "verilog": _verilog,
    "aiger": _aiger,
    "aag": _aiger,
    "json": _json,
    "expr": _expr,
}
