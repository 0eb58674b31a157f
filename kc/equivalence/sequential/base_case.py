"""The base case of the induction, where the implementation may start outside the classes.

Synthesis copies a memory's address register, or moves it across a ROM, and gives the copy no initial value.
Such a class is delayed: it holds from its first clock edge on. Until then the specification's registers on
that clock are x, and the implementation may differ wherever they make the specification x.
"""

from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import chain, combinations
from random import Random

from kc.equivalence.ports import miter_of
from kc.equivalence.sequential.classes import (
    Classes,
    EqClass,
    Member,
    ReducedProduct,
    holds_initially,
    registers_of,
    wire_support,
)
from kc.equivalence.sequential.product import Product, Register
from kc.logic.netlist import FALSE, TRUE

MOST_CLOCKS = 4  # of such classes; each set of them that has yet to tick is a case of its own
RANDOM_STARTS = 14  # to show that a signal is x; enough for a short address to take most of its values

Pair = tuple[int, ...]  # the must and may of two signals, as edges of the product


def delayed_classes(product: Product, classes: Classes) -> list[EqClass]:
    """Those that need not hold at the start."""
    return [cls for cls in classes if cls.is_free_wire or not holds_initially(product, cls, product.roles)]


def base_case_holds(product: Product, classes: Classes) -> bool:
    if not (delayed := delayed_classes(product, classes)):
        return True
    parts = [part for cls in delayed for part in _split_at_start(cls)]
    if not all(holds_initially(product, part, product.roles) for part in parts):
        return False
    reduced = ReducedProduct(product, classes)
    by_clock: dict[Hashable, list[EqClass]] = {}
    for cls in delayed:
        representative = max(cls.registers, key=lambda register: register.is_specified)
        by_clock.setdefault(reduced.clock_of(representative), []).append(cls)
    if len(by_clock) > MOST_CLOCKS:
        return False
    for clocks in chain.from_iterable(combinations(by_clock, k + 1) for k in range(len(by_clock))):
        unknown = [one for one in registers_of(classes) if _is_x_until_clocked(one, reduced, clocks)]
        waiting = [cls for clock in clocks for cls in by_clock[clock]]
        if not _first_step_holds(product, classes, waiting, unknown):
            return False
    return True


def _is_x_until_clocked(register: Register, reduced: ReducedProduct, clocks: Collection[Hashable]) -> bool:
    timing = register.timing
    waits = timing.is_flip_flop and not any(timing.forced or ()) and reduced.clock_of(register) in clocks
    return waits and register.is_specified and register.initial is None


def _split_at_start(cls: EqClass) -> list[EqClass]:
    """With those of its registers on their own that may start at another value than the rest."""
    if cls.wire:
        return [cls]
    free = [member for member in cls.members if member.register.is_free]
    if cls.value is None and cls.start is None:
        free = sorted(free, key=lambda member: not member.how)[1:]
    rest = tuple(member for member in cls.members if member not in free)
    return [*[cls._replace(members=rest)] * bool(rest), *(EqClass((Member(one),)) for one, _, _ in free)]


def _first_step_holds(product: Product, classes: Classes, delayed: Classes, unknown: list[Register]) -> bool:
    """Whether all classes hold after a step from any state in which all but the `delayed` do.

    Each x of the specification takes the value that suits. A register that stands for a wire takes that
    wire's place, since the wire is x.
    """
    split = {cls: _split_at_start(cls) for cls in delayed}
    parts = [part for cls in classes for part in split.get(cls, [cls])]
    reduced = ReducedProduct(product, parts, cut={cls for cls in delayed if cls.wire})
    graph, checker = reduced.graph, product.checker
    exact, up_to_x = _obligations(reduced, classes)
    miters = [miter_of(graph, list(map(reduced.image, pair))) for pair in up_to_x]
    failing = sorted(checker.sweep(graph, miters).unproved)
    edges = [edge for index in failing for edge in up_to_x[index]]
    miters = [miters[index] for index in failing]
    for start in _starts(reduced, delayed, unknown) if failing else ():
        values = [start.get(variable, edge) for variable, edge in enumerate(reduced.values)]
        images = graph.graft(product.graph, values, edges)
        again = (miter_of(graph, images[at : at + 4]) for at in range(0, len(images), 4))
        miters = list(map(graph.conjoin, miters, again))
    return checker.difference(graph, [*exact, *((miter, miter, FALSE, FALSE) for miter in miters)]) is None


def _obligations(reduced: ReducedProduct, classes: Classes) -> tuple[list[Sequence[int]], list[Pair]]:
    """Pairs of the reduced graph that must agree, and pairs that need not where the specification is x."""
    up_to_x: list[Pair] = [(*ours, *theirs) for ours, theirs in reduced.product.outputs.values()]
    behind_wires = wire_support(reduced.product, classes)
    exact = []
    for cls in classes:
        specified = [member for member in cls.members if member.register.is_specified]
        others = tuple(member for member in cls.members if member not in specified)
        if others and behind_wires.isdisjoint(member.register.variable for member in cls.members):
            up_to_x += ((*member.next, *others[0].next) for member in specified)
            cls = cls._replace(members=others)
        exact.append(cls)
    obligations = chain(reduced.step_obligations(exact), reduced.control_obligations(classes))
    return [obligation.pair for obligation in obligations], up_to_x


def _starts(reduced: ReducedProduct, delayed: Classes, unknown: list[Register]) -> Iterator[dict[int, int]]:
    """Other values for these registers. A signal is x if any two of those make it differ."""
    variables, random = [register.variable for register in unknown], Random(0)
    yield dict.fromkeys(variables, FALSE)
    yield dict.fromkeys(variables, TRUE)
    copied: dict[int, int] = {}
    for cls in delayed:
        for copy in (member for member in cls.members if member.register.is_free and not member.how):
            value = reduced.values[copy.register.variable] ^ copy.is_inverted
            copied |= {member.register.variable: value ^ member.is_inverted for member in cls.members}
    yield {variable: copied[variable] for variable in variables if variable in copied}
    for _ in range(RANDOM_STARTS):
        yield {variable: random.getrandbits(1) for variable in variables}
