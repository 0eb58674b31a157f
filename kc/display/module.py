"""The parts of the report on the file that was written: a module's ports, and its nested gates."""

from collections.abc import Sequence
from itertools import count

from kc.display.gates import MOST_GATES, NAME_LENGTH, Node, drawing, node_of
from kc.display.svg import Drawing, document
from kc.display.text import markup, shorten
from kc.formats.common.nesting import Gate, nested_gates
from kc.logic.factored import ports_in
from kc.logic.sop import TwoLevel
from kc.words import plural

_LISTED = 200  # ports; more would make the page slow to open
_SIGNS = {"&": "", "|": "+", "^": "⊕"}


def ports_table(module: TwoLevel) -> str:
    ports, rows = ports_in(module), []
    for port in ports[:_LISTED]:
        can_float = port.direction != "input" and any(bit in module.interface.enables for bit in port.bits)
        span = f"[{port.left}:{port.right}]" * port.is_vector
        remarks = ", ".join(["signed"] * port.is_signed + ["tri-state"] * can_float)
        cells = "".join(f"<td>{cell}</td>" for cell in (port.direction, span, remarks))
        rows.append(f"<tr><th>{markup(port.name, 40)}</th>{cells}</tr>\n")
    more = f"<p>The first {_LISTED} of {len(ports):,} ports.</p>" * (len(ports) > _LISTED)
    head = "<thead><tr><th>Port</th><th>Direction</th><th>Range</th><th></th></tr></thead>"
    table = f"<table>{head}<tbody>\n{''.join(rows)}</tbody></table>"
    return f'<h2>Ports</h2>\n{more}<div class="outputs">{table}</div>\n'


def nested_figure(module: TwoLevel) -> str:
    # A prefix keeps inputs, outputs and inner gates apart.
    covers = {f"o{name}": cover for name, cover in module.items()}
    gates = list(nested_gates(covers, [f"i{name}" for name in module.inputs], (f"g{k}" for k in count())))
    nested = sum(max(len(operands) - 1, 0) for _, _, operands in gates)
    flat = sum(max(cover.literals - 1, 0) for cover in module.values())
    caption = [f"{plural(nested, 'gate')} of two inputs, where the flat covers take {flat:,}."]
    if not 0 < len(gates) <= MOST_GATES + len(covers):
        svg = document(Drawing(0, 0, []), [*caption, "They are too many to draw."])
    else:
        svg = document(drawing(_nodes(gates)), [*caption, "+ is an OR, ⊕ an XOR, and the rest are products."])
    return f'<h2>Nested gates</h2>\n<figure class="planes">{svg}</figure>\n'


def _nodes(gates: Sequence[Gate]) -> dict[int, Node]:
    nodes: dict[int, Node] = {}
    numbers: dict[tuple[str, bool], int] = {}

    def number_of(gate: str, is_positive: bool) -> int:
        if (gate, is_positive) not in numbers:
            numbers[gate, is_positive] = len(nodes)
            nodes[len(nodes)] = Node("¬", False, [numbers[gate, True]])
        return numbers[gate, is_positive]

    for signal, operator, operands in gates:
        literals = [(name[1:], is_positive) for name, is_positive in operands if name[0] == "i"]
        node = node_of(_SIGNS[operator], literals, [number_of(*one) for one in operands if one[0][0] == "g"])
        if signal[0] == "o":
            node = node._replace(
                label=f"{shorten(signal[1:], NAME_LENGTH)} = {node.label * bool(literals)}".strip()
            )
        numbers[signal, True] = len(nodes)
        nodes[len(nodes)] = node
    return nodes
