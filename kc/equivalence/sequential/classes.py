"""What a proof assumes of the registers, and what it owes for that.

A tie says that some registers hold one value. If the ties hold at the start, and one step from any state in
which they hold keeps them, they hold for ever. So the outputs need only agree in those states.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from kc.equivalence.ports import Span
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
    def next(self) -> Span:
        return self.register.next.inverted_if(self.is_inverted)

    @property
    def controls(self) -> list[Span]:
        """When its clock acts, when it is forced to 0, and when to 1. What is not stated matches anything."""
        timing = self.register.timing
        forced = timing.forced or (None, None)
        edges = timing.trigger, forced[self.is_inverted], forced[1 - self.is_inverted]
        return [ANYTHING if edge is None else Span(edge, edge) for edge in edges]


class Tie(NamedTuple):
    """Registers that hold one value, or its inverse."""

    members: tuple[Member, ...]
    value: int | None = None  # FALSE, or a signal that other registers determine; None if it is free
    wire: str = ""  # the name of that signal

    @property
    def registers(self) -> list[Register]:
        return [member.register for member in self.members]

    @property
    def is_loose(self) -> bool:
        """Whether nothing on the other side goes with these registers."""
        return self.value is None and len({member.register.side for member in self.members}) == 1

    @property
    def is_free_wire(self) -> bool:
        """Whether it is a register that may start at another value than its wire."""
        return bool(self.wire) and self.members[0].register.is_free

    @property
    def start(self) -> int | None:
        """Its value at the start, if a file states it."""
        stated = (one.initial ^ inverted for one, inverted, _ in self.members if one.initial is not None)
        return next(stated, None)

    def inverted_if(self, is_inverted: int) -> "Tie":
        members = (member._replace(is_inverted=member.is_inverted ^ is_inverted) for member in self.members)
        return self._replace(members=tuple(members))


class Claim(NamedTuple):
    """Two signals that must not differ: an output, or the next state or a control of a register."""

    name: str
    ours: Span
    theirs: Span
    tie: Tie | None = None

    @property
    def pair(self) -> tuple[int, ...]:
        return (*self.ours, *self.theirs)


class Tied:
    """The product in the states where the ties hold. The graph reads only one register of each.

    In the ties that are `cut`, the register takes the place of its wire, and not the reverse.
    """

    def __init__(
        self, product: Product, ties: Sequence[Tie], spare_inputs: int = 0, cut: Collection[Tie] = ()
    ) -> None:
        self.product, self.ties = product, ties
        self.graph = Graph(product.graph.inputs + spare_inputs)
        self.values = list(map(self.graph.input, range(product.graph.inputs)))  # by variable of the product
        for tie in ties:
            if not tie.wire:
                leader = tie.members[0]
                value = FALSE if tie.value == FALSE else leader.register.state ^ leader.is_inverted
                _assign(self.values, tie, value)
        cuts: dict[int, int] = {}  # for a wire's node, the edge in its place
        for tie, value in self._wires_at(self.values).items():
            if tie in cut and tie.value:
                cuts[tie.value >> 1] = tie.members[0].register.state ^ tie.value & 1
            else:
                _assign(self.values, tie, value)
        self.image = self._cut(cuts) if cuts else embed(self.graph, product.graph, self.values)

    def clock_of(self, register: Register) -> Hashable:
        """Registers for which this is the same change at the same moments."""
        trigger = register.timing.trigger
        return register.domain, None if trigger is None else self.image(trigger)

    def next_value(self, tie: Tie) -> int:
        """The value that any member defines, or 0 where none does."""
        return self.graph.any_of([self.image(member.next.must) for member in tie.members])

    def output_claims(self) -> list[Claim]:
        outputs = self.product.outputs.items()
        return [Claim(name, a.mapped(self.image), b.mapped(self.image)) for name, (a, b) in outputs]

    def step_claims(self, ties: Sequence[Tie]) -> Iterator[Claim]:
        """That the members of each of these ties agree on their next value."""
        wires = self._wires_at(self._next_values()) if any(tie.wire for tie in ties) else {}
        for tie in ties:
            given = wires[tie] if tie.wire else tie.value
            agreed = ANYTHING if given is None else Span(given, given)
            yield from self._agreement(tie, [member.next for member in tie.members], agreed)

    def control_claims(self, ties: Sequence[Tie]) -> Iterator[Claim]:
        """That the members of each change at the same moments. A constant never changes."""
        for tie in ties:
            if tie.value is None:
                for spans in zip(*(member.controls for member in tie.members), strict=True):
                    yield from self._agreement(tie, spans, ANYTHING)

    def _cut(self, cuts: dict[int, int]) -> Image:
        """As `embed`, but with other edges for some gates."""
        nodes = [FALSE, *self.values]
        for node, (a, b) in enumerate(self.product.gates, len(nodes)):
            nodes.append(cuts.get(node) or self.graph.conjoin(nodes[a >> 1] ^ a & 1, nodes[b >> 1] ^ b & 1))
        return lambda edge: nodes[edge >> 1] ^ edge & 1

    def _next_values(self) -> list[int]:
        values = list(self.values)
        for tie in self.ties:
            _assign(values, tie, FALSE if tie.value == FALSE else self.next_value(tie))
        return values

    def _agreement(self, tie: Tie, spans: Sequence[Span], agreed: Span) -> Iterator[Claim]:
        """Each member is held against all that those before it define."""
        leader = tie.members[0].register
        for member, span in zip(tie.members, spans, strict=True):
            span = span.mapped(self.image)
            if ANYTHING not in (agreed, span) and agreed != span:
                is_across = tie.value is None and member.register.side != leader.side
                blamed = leader if is_across else member.register
                yield Claim(blamed.timing.latch.next_state, agreed, span, tie)
            agreed = Span(
                self.graph.disjoin(agreed.must, span.must), self.graph.conjoin(agreed.may, span.may)
            )

    def _wires_at(self, values: Sequence[int]) -> dict[Tie, int]:
        """The value of each tie to a wire, given an edge for each variable of the product."""
        wires = [tie for tie in self.ties if tie.wire]
        cone, support, roots = self.product.graph.cone([tie.value or FALSE for tie in wires])
        images = self.graph.graft(cone, [values[variable] for variable in support], roots)
        return dict(zip(wires, images, strict=True))


def holds_at_start(product: Product, tie: Tie, roles: Roles) -> bool:
    """Whether the specification can start so that the tie holds, wherever the implementation does.

    A register of the implementation may be tied to a wire that starts as x. That needs a further proof.
    """
    starts = {one.initial ^ inverted for one, inverted, _ in tie.members if one.initial is not None}
    free = sum(register.initial is None and not roles[register.side] for register, _, _ in tie.members)
    if tie.wire:
        sources = map(product.register_at, product.support([tie.value or FALSE]))
        return not free or all(register and register.initial is None for register in sources)
    if tie.value == FALSE:
        starts.add(0)
    return len(starts) + free <= 1


def observed(product: Product, ties: Sequence[Tie]) -> list[Tie]:
    """The ties that an output depends on, at once or at any later time."""
    tie_at = {register.state >> 1: tie for tie in ties for register in tie.registers}
    first_gate = product.graph.inputs + 1

    def fanins(node: int) -> list[int]:
        edges = product.gates[node - first_gate] if node >= first_gate else []
        if tie := tie_at.get(node):
            edges = [tie.value or FALSE]
            edges += (edge for one in tie.registers for edge in (*one.next, *one.controls))
        return [edge >> 1 for edge in edges]

    cone = reachable((edge >> 1 for edge in product.output_edges), fanins)
    return [tie for tie in ties if any(member.register.state >> 1 in cone for member in tie.members)]


def unpartnered(product: Product, ties: Sequence[Tie]) -> list[Register]:
    """The loose registers, less those that the other side knows through a wire."""
    read = set(product.support(tie.value or FALSE for tie in ties))
    return [one for one in registers_of(tie for tie in ties if tie.is_loose) if one.variable not in read]


def registers_of(ties: Iterable[Tie]) -> list[Register]:
    return [member.register for tie in ties for member in tie.members]


def alone(register: Register) -> Tie:
    return Tie((Member(register),))


def _assign(values: list[int], tie: Tie, value: int) -> None:
    for member in tie.members:
        values[member.register.variable] = value ^ member.is_inverted
