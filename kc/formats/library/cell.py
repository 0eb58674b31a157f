"""A cell as kc needs it, whichever library describes it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from kc.formats.common.gates import BUFFER, Gate
from kc.formats.common.network import Network
from kc.formats.expr import formula
from kc.formats.expr.syntax import BINARY, Bindings
from kc.formats.source import Source
from kc.native._core import Graph


class Function(NamedTuple):
    """A gate over some of a cell's input pins and states."""

    gate: Gate
    operands: tuple[str, ...]

    @property
    def wire(self) -> str | None:
        """The operand that it passes on as it is, if that is all that it does."""
        return self.operands[0] if self.gate is BUFFER else None


class Storage(NamedTuple):
    """A flip-flop or a latch in a cell. Functions call its value `state`, and the complement `inverse`."""

    state: str
    inverse: str
    data: Function | None
    clock: Function | None  # its rising edge stores the data; a latch is open while it is 1
    is_latch: bool = False
    clear: Function | None = None
    preset: Function | None = None
    # The state and its inverse while clear and preset both act: L, H, X, or for both N, which is no change.
    in_conflict: tuple[str, str] = ("L", "H")
    initial: int | None = None


@dataclass(frozen=True)
class Cell:
    name: str
    inputs: Collection[str]  # with any pins for power
    outputs: Mapping[str, Function | str]  # in place of a function, why there is none
    storages: tuple[Storage, ...] = ()
    defaults: Mapping[str, int] = field(default_factory=dict)  # of the inputs that may be left open


def function_of(source: Source, text: str, line: int, binary: Bindings = BINARY) -> Function:
    """Each instance copies the gates that are built here."""
    network, used = Network(source), dict[str, int]()
    signal = formula.add(network, formula.tokens_in(text, line), line, used, binary)
    if signal in used:
        return Function(BUFFER, (signal,))
    own = Graph(len(used))
    roots = network.build(own, {name: own.input(k) for k, name in enumerate(used)}, [(signal, line)])
    return Function(lambda graph, edges: graph.graft(own, edges, roots)[0], tuple(used))
