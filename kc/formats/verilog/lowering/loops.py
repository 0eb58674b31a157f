"""Loops through tri-state nets, as in a transceiver, which drives each of two buses from the other.

Such a loop is seldom closed. It is unrolled from x until it must have settled, so it is x only while it is.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from kc.formats import limits
from kc.formats.verilog.lowering import values
from kc.formats.verilog.lowering.circuit import Circuit
from kc.formats.verilog.rtlil import X

_NOTE = "a loop through tri-state nets is x while it is closed"


def unroll(circuit: Circuit, tri_states: Collection[int]) -> None:
    """Open each loop at those of these nets that lie on it. Any other loop stays."""
    for component in list(_components(circuit, sorted(tri_states))):
        cuts = [net for net in component if net in tri_states]
        if not cuts or len(component) == 1:
            continue
        if len(circuit.drivers) + len(cuts) * len(component) > limits.FLATTENED_PINS:
            continue
        settled = dict.fromkeys(cuts, X)
        for _ in cuts:  # each round settles one more of them, or none ever will
            copy_of = _copy(circuit, component, settled)
            settled = {net: copy_of[net] for net in cuts}
        for net in cuts:
            circuit.drivers[net] = values.buffer, (settled[net],)
        circuit.note(_NOTE)


def _copy(circuit: Circuit, nets: Sequence[int], given: dict[int, int]) -> dict[int, int]:
    """Of the logic that drives these nets. It reads what is `given` in the place of some."""
    copy_of = dict(zip(nets, circuit.wires(len(nets)), strict=True))
    read = copy_of | given
    for net in nets:
        operator, operands = circuit.driver_of(net)
        circuit.drivers[copy_of[net]] = operator, [read.get(operand, operand) for operand in operands]
    return copy_of


def _components(circuit: Circuit, roots: Iterable[int]) -> Iterator[list[int]]:
    """The strongly connected components of the logic below the roots, by Gabow's path-based search."""
    place: dict[int, int | None] = {}  # in `pending`, or None once the net has its component
    pending: list[int] = []
    starts: list[int] = []  # where in `pending` each component on the path begins
    path: list[tuple[int | None, Iterator[int]]] = [(None, iter(roots))]
    while path:
        net, operands = path[-1]
        operand = next(operands, None)
        if operand is None:
            path.pop()
            if net is not None and starts[-1] == place[net]:
                start = starts.pop()
                yield pending[start:]
                place |= dict.fromkeys(pending[start:])
                del pending[start:]
        elif operand not in place:
            place[operand] = len(pending)
            starts.append(len(pending))
            pending.append(operand)
            path.append((operand, iter(circuit.driver_of(operand)[1])))
        elif (earlier := place[operand]) is not None:
            while starts[-1] > earlier:
                starts.pop()
