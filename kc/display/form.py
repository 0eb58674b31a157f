"""A factored form as a drawing."""

from collections.abc import Sequence

from kc.display.gates import MOST_GATES, drawing, node_of
from kc.display.svg import Drawing, document
from kc.logic.form_gates import gates_of
from kc.native._core import Factored
from kc.words import plural

MOST_NODES = 10 * MOST_GATES  # beyond which the gates are not even worked out


def picture(form: Factored, inputs: Sequence[str]) -> str:
    """An svg element. Of a large form it gives only the size."""
    size = f"{plural(form.nodes, 'node')} over {plural(len(inputs), 'input')}."
    gates = gates_of([form], form.width)[0] if form.nodes <= MOST_NODES else None
    if gates is None or len(gates) > MOST_GATES:
        return document(Drawing(0, 0, []), [f"A factored form of {size}", "It is too large to draw."])
    nodes = {
        number: node_of("+" * is_or, ((inputs[lit >> 1], not lit & 1) for lit in literals), operands)
        for number, (is_or, literals, operands) in gates.items()
    }
    return document(drawing(nodes), [size, "+ is a sum of disjoint parts; the rest are products."])
