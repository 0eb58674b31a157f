"""Classes of equal registers, and their proof obligations.

If the classes hold in the initial state, and one step from any state in which they hold keeps them, they are
an inductive invariant. So the outputs need only agree in those states.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from kc.equivalence.ports import Interval
from kc.equivalence.sequential.product import ANYTHING, Product, Register
from kc.equivalence.specification import Roles
from kc.logic.netlist import FALSE
from kc.native._core import Graph
from kc.solvers.target import Image, embed, reachable


class Member(NamedTuple):
    register: Register
    is_inverted: int = 0
    how: str = ""  # name, alias, order or wire, if that gave it a partner

    @property
    def next(self) -> Interval:
        return self.register.next.inverted_if(self.is_inverted)

    @property
    def controls(self) -> list[Interval]:
        """When its clock acts, when it is forced to 0, and when to 1. What is not stated matches anything."""
        timing = self.register.timing
        forced = timing.forced or (None, None)
        edges = timing.trigger, forced[self.is_inverted], forced[1 - self.is_inverted]
        return [ANYTHING if edge is None else Interval(edge, edge) for edge in edges]


class EqClass(NamedTuple):
    """An equivalence class: registers that hold one value, or its inverse."""

    members: tuple[Member, ...]
    value: int | None = None  # FALSE, or a signal that other registers determine; None if it is free
    wire: str = ""  # the name of that signal

    @property
    def registers(self) -> list[Register]:
        return [member.register for member in self.members]

    @property
    def is_unmatched(self) -> bool:
        """Whether these registers match nothing on the other side."""
        return self.value is None and len({member.register.side for member in self.members}) == 1

    @property
    def is_free_wire(self) -> bool:
        """Whether it is a register that may start at another value than its wire."""
        return bool(self.wire) and self.is_free

    @property
    def is_free(self) -> bool:
        return any(register.is_free for register in self.registers)

    @property
    def start(self) -> int | None:
        """Its initial value, if a file states it."""
        stated = (one.initial ^ inverted for one, inverted, _ in self.members if one.initial is not None)
        return next(stated, None)

    def inverted_if(self, is_inverted: int) -> "EqClass":
        members = (member._replace(is_inverted=member.is_inverted ^ is_inverted) for member in self.members)
        return self._replace(members=tuple(members))


Classes = Sequence[EqClass]


class Obligation(NamedTuple):
    """Two signals that must not differ: an output, or the next state or a control of a register."""

    name: str
    pair: tuple[int, ...]  # the must and may of each
    cls: EqClass | None = None


class ReducedProduct:
    """The product, speculatively reduced: the graph reads only the first register of each class.

    In the classes that are `cut`, the register takes the place of its wire, and not the reverse.
    """

    def __init__(
        self, product: Product, classes: Classes, spare_inputs: int = 0, cut: Collection[EqClass] = ()
    ) -> None:
        self.product, self.classes = product, classes
        self.graph = Graph(product.graph.inputs + spare_inputs)
        self.values = list(map(self.graph.input, range(product.graph.inputs)))  # by variable of the product
        for cls in classes:
            if not cls.wire:
                leader = cls.members[0]
                value = FALSE if cls.value == FALSE else leader.register.state ^ leader.is_inverted
                _assign(self.values, cls, value)
        cuts: dict[int, int] = {}  # for a wire's node, the edge in its place
        for cls, value in self._wires_at(self.values).items():
            if cls in cut and cls.value:
                cuts[cls.value >> 1] = cls.members[0].register.state ^ cls.value & 1
            else:
                _assign(self.values, cls, value)
        self.image = self._cut(cuts) if cuts else embed(self.graph, product.graph, self.values)

    def clock_of(self, register: Register) -> Hashable:
        """Registers for which this is the same are clocked alike."""
        trigger = register.timing.trigger
        return register.domain, None if trigger is None else self.image(trigger)

    def obligations(self, has_controls: bool = True) -> list[Obligation]:
        """Those of an induction step: the outputs agree, and the classes hold again."""
        outputs = self.product.outputs.items()
        found = [Obligation(name, tuple(map(self.image, (*a, *b)))) for name, (a, b) in outputs]
        found += self.step_obligations(self.classes)
        return [*found, *self.control_obligations(self.classes if has_controls else ())]

    def step_obligations(self, classes: Classes) -> Iterator[Obligation]:
        """That the members of each of these classes agree on their next value."""
        wires = self._wires_at(self._next_values()) if any(cls.wire for cls in classes) else {}
        for cls in classes:
            given = wires[cls] if cls.wire else cls.value
            agreed = ANYTHING if given is None else Interval(given, given)
            yield from self._agreement(cls, [member.next for member in cls.members], agreed)

    def control_obligations(self, classes: Classes) -> Iterator[Obligation]:
        """That the members of each are clocked alike. A constant never changes."""
        for cls in classes:
            if cls.value is None:
                for intervals in zip(*(member.controls for member in cls.members), strict=True):
                    yield from self._agreement(cls, intervals, ANYTHING)

    def _cut(self, cuts: dict[int, int]) -> Image:
        """As `embed`, but with other edges for some gates."""
        nodes = [FALSE, *self.values]
        for node, (a, b) in enumerate(self.product.gates, len(nodes)):
            nodes.append(cuts.get(node) or self.graph.conjoin(nodes[a >> 1] ^ a & 1, nodes[b >> 1] ^ b & 1))
        return lambda edge: nodes[edge >> 1] ^ edge & 1

    def _next_values(self) -> list[int]:
        """Each class takes the value that any member defines, or 0 where none does."""
        values = list(self.values)
        for cls in self.classes:
            musts = [self.image(member.next.must) for member in cls.members]
            _assign(values, cls, FALSE if cls.value == FALSE else self.graph.any_of(musts))
        return values

    def _agreement(self, cls: EqClass, signals: Sequence[Interval], agreed: Interval) -> Iterator[Obligation]:
        """Each member is checked against all that those before it define."""
        graph, leader = self.graph, cls.members[0].register
        for member, signal in zip(cls.members, signals, strict=True):
            own = signal.mapped(self.image)
            if ANYTHING not in (agreed, own) and agreed != own:
                is_across = cls.value is None and member.register.side != leader.side
                blamed = leader if is_across else member.register
                yield Obligation(blamed.timing.latch.next_state, (*agreed, *own), cls)
            agreed = Interval(graph.disjoin(agreed.must, own.must), graph.conjoin(agreed.may, own.may))

    def _wires_at(self, values: Sequence[int]) -> dict[EqClass, int]:
        """The value of each class that follows a wire, given an edge for each variable of the product."""
        wires = [cls for cls in self.classes if cls.wire]
        cone, support, roots = self.product.graph.cone([cls.value or FALSE for cls in wires])
        images = self.graph.graft(cone, [values[variable] for variable in support], roots)
        return dict(zip(wires, images, strict=True))


def holds_initially(product: Product, cls: EqClass, roles: Roles) -> bool:
    """Whether the specification can start so that the class holds, wherever the implementation does.

    A register of the implementation may be matched to a wire that starts as x. That needs a further proof.
    """
    starts = {one.initial ^ inverted for one, inverted, _ in cls.members if one.initial is not None}
    free = sum(register.initial is None and not roles[register.side] for register, _, _ in cls.members)
    if cls.wire:
        sources = map(product.register_at, product.support([cls.value or FALSE]))
        return not free or all(register and register.initial is None for register in sources)
    if cls.value == FALSE:
        starts.add(0)
    return len(starts) + free <= 1


def cone_of_influence(product: Product, classes: Classes) -> list[EqClass]:
    """The classes in the sequential cone of influence of the outputs."""
    class_at = {register.state >> 1: cls for cls in classes for register in cls.registers}
    first_gate = product.graph.inputs + 1

    def fanins(node: int) -> list[int]:
        edges = product.gates[node - first_gate] if node >= first_gate else []
        if cls := class_at.get(node):
            edges = [cls.value or FALSE]
            edges += (edge for one in cls.registers for edge in (*one.next, *one.controls))
        return [edge >> 1 for edge in edges]

    cone = reachable((edge >> 1 for edge in product.output_edges), fanins)
    return [cls for cls in classes if any(member.register.state >> 1 in cone for member in cls.members)]


def wire_support(product: Product, classes: Classes) -> set[int]:
    """The variables that the matched wires read."""
    return set(product.support(cls.value or FALSE for cls in classes))


def registers_of(classes: Iterable[EqClass]) -> list[Register]:
    return [member.register for cls in classes for member in cls.members]


def _assign(values: list[int], cls: EqClass, value: int) -> None:
    for member in cls.members:
        values[member.register.variable] = value ^ member.is_inverted
