"""Register correspondence by van Eijk's method: registers that are constant or equal, whatever their names.

At first all registers are assumed to keep their initial values. A step from any state that satisfies the
assumption may tell some apart, which refines the partition. The fixed point is inductive.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from copy import copy
from functools import reduce
from itertools import chain, cycle
from operator import attrgetter, or_
from random import Random

from kc.equivalence.checker import Values
from kc.equivalence.ports import Interval, miter_of
from kc.equivalence.sequential.classes import Classes, EqClass, Member, ReducedProduct
from kc.equivalence.sequential.product import Product
from kc.logic.netlist import FALSE
from kc.solvers.simulation import PATTERNS, Simulation

Signature = tuple[int, int]  # the patterns at which a signal is 1, and 0. At the others it is a don't-care
Block = list[EqClass]


def classes_by_function(product: Product, classes: Classes, for_any_start: bool) -> Classes:
    """These classes, merged wherever that is inductive. None of them is split.

    With `for_any_start`, no merge assumes an initial value for a register of the implementation.
    """
    product.checker.announce("matching registers")
    wires = [cls for cls in classes if cls.wire]
    stuck_at_one = _stuck_at_one(product, classes)
    atoms = [cls.inverted_if(cls.start or cls in stuck_at_one) for cls in classes if not cls.wire]
    partition = _Partition(product, atoms, wires)
    partition.refine()
    if partition.isolate_uninitialised():
        partition.refine()
    if for_any_start and partition.isolate_free_starts():
        partition.refine()
    return partition.classes()


def _stuck_at_one(product: Product, classes: Classes) -> set[EqClass]:
    """The registers with no partner and no stated start that never fall. Synthesis makes each a 1."""
    stuck: dict[EqClass, int] = {}
    while pending := [cls for cls in classes if cls.is_unmatched and cls.start is None and cls not in stuck]:
        constants = {cls: cls.inverted_if(value)._replace(value=FALSE) for cls, value in stuck.items()}
        reduced = ReducedProduct(product, [constants.get(cls, cls) for cls in classes])
        changes: list[int] = []  # for each: where it rises, and where it falls
        for cls in pending:
            register = cls.members[0].register
            must, may = register.next.mapped(reduced.image)
            changes += map(reduced.graph.conjoin, (register.state ^ 1, register.state), (must, may ^ 1))
        possible = product.checker.sweep(reduced.graph, changes).unproved
        rises_and_falls = ((cls, 2 * k in possible, 2 * k + 1 in possible) for k, cls in enumerate(pending))
        if not (found := {cls: int(rises) for cls, rises, falls in rises_and_falls if not (rises and falls)}):
            break
        stuck |= found
    return {cls for cls, value in stuck.items() if value}


class _Partition:
    """An atom is a given class, inverted if need be so that it starts at 0. Those of a block are equal."""

    def __init__(self, product: Product, atoms: Block, wires: list[EqClass]) -> None:
        self.product, self.wires, self.checker = product, wires, product.checker
        self.constants = atoms
        self.blocks: list[Block] = []
        self.random = Random(0)
        self.wire_cone = product.graph.cone([cls.value or FALSE for cls in wires])

    def classes(self, members: Callable[[EqClass], Iterable[Member]] = attrgetter("members")) -> Classes:
        constants = (EqClass(tuple(members(atom)), FALSE) for atom in self.constants)
        merged = (EqClass(tuple(chain(*map(members, atoms)))) for atoms in self.blocks)
        return [*constants, *merged, *self.wires]

    def refine(self) -> None:
        width = self.product.graph.inputs
        while True:
            while self._split([self.random.getrandbits(PATTERNS) for _ in range(width)], PATTERNS):
                self.checker.announce("matching registers", f"{len(self.blocks):,} classes")
            if not (points := self._distinguishing_points()):
                return
            columns = [int("".join(map(str, column)), 2) for column in zip(*points, strict=True)]
            if not self._split(columns, len(points)):
                raise AssertionError("a step that tells registers apart must split a class")

    def isolate_uninitialised(self) -> bool:
        """A matched pair with no initial value must agree from every start, so it gets its own block."""

        def is_pinned(atom: EqClass) -> bool:
            return atom.start is None and not atom.is_unmatched

        freed = list(filter(is_pinned, self.constants))
        self.constants = [atom for atom in self.constants if not is_pinned(atom)]
        for atoms in self.blocks:
            if len(atoms) > 1 and not any(atom.is_unmatched for atom in atoms):
                freed += filter(is_pinned, atoms)
                atoms[:] = [atom for atom in atoms if not is_pinned(atom)]
        self.blocks = [*filter(None, self.blocks), *([atom] for atom in freed)]
        return bool(freed)

    def isolate_free_starts(self) -> bool:
        """An atom that may start anywhere stays only with those of the specification that can follow it."""
        before = len(self.blocks)
        self._free_constants()
        parts = []
        for atoms in self.blocks:
            free = [[atom] for atom in atoms if atom.is_free]
            if not free:
                parts.append(atoms)
                continue
            stated = [atom for atom in atoms if atom.start is not None]
            unstated = [atom for atom in atoms if atom.start is None and not atom.is_free]
            for part, atom in zip(cycle(free), unstated):
                part.append(atom)
            parts += *free, stated
        self.blocks = list(filter(None, parts))
        return len(self.blocks) > before

    def _free_constants(self) -> None:
        """Such an atom is no constant. Those that take that value on the same clock form a block with it."""
        unstated = [atom for atom in self.constants if atom.start is None]
        if any(atom.is_free for atom in unstated):
            trial, candidates = copy(self), set(unstated)
            trial._release(_by_domain(unstated))
            trial.refine()
            blocks = ([atom for atom in atoms if atom in candidates] for atoms in trial.blocks)
            self._release([atoms for atoms in blocks if any(atom.is_free for atom in atoms)])
        self._release([[atom] for atom in self.constants if atom.is_free])

    def _release(self, blocks: list[Block]) -> None:
        """Make these blocks of what were constants."""
        released = set(chain(*blocks))
        self.constants = [atom for atom in self.constants if atom not in released]
        self.blocks = [*self.blocks, *blocks]

    def _distinguishing_points(self) -> list[Values]:
        """States that satisfy the partition, with inputs, from which one step splits a block."""
        reduced = ReducedProduct(self.product, self.classes())
        candidates = [cls for cls in self.classes(lambda atom: [_representative(atom)]) if not cls.wire]
        obligations = chain(reduced.step_obligations(candidates), reduced.control_obligations(candidates))
        pairs = [obligation.pair for obligation in obligations]
        sweep = self.checker.sweep(reduced.graph, [miter_of(reduced.graph, pair) for pair in pairs])
        if sweep.points or not sweep.open:
            return sweep.points
        point = self.checker.difference(reduced.graph, [pairs[index] for index in sorted(sweep.open)])
        return [] if point is None else [point]

    def _split(self, inputs: list[int], patterns: int) -> bool:
        """Take one step from these patterns, constrained to the partition. Returns whether it was refined."""
        simulation = Simulation(self.product.gates, self._constrained(inputs, patterns), patterns)

        def signature(intervals: Iterable[Interval]) -> Signature:
            ones = zeros = 0
            for must, may in intervals:
                ones = ones << patterns | simulation.value(must)
                zeros = zeros << patterns | simulation.value(may ^ 1)
            return ones, zeros

        def parts(atoms: Block) -> Iterator[Block]:
            for alike in _compatible_groups(atoms, lambda atom: signature([_representative(atom).next])):
                yield from _compatible_groups(alike, lambda atom: signature(_representative(atom).controls))

        before = len(self.blocks)
        moved = [atom for atom in self.constants if simulation.value(_representative(atom).next.must)]
        self._release(_by_domain(moved))
        self.blocks = [part for atoms in self.blocks for part in parts(atoms)]
        return len(self.blocks) > before

    def _constrained(self, inputs: list[int], patterns: int) -> list[int]:
        """The patterns, with each register taking the value of the first in its class."""
        ones = (1 << patterns) - 1

        def assign(cls: EqClass, value: int) -> None:
            for register, is_inverted, _ in cls.members:
                inputs[register.variable] = value ^ ones if is_inverted else value

        for cls in self.classes():
            register, is_inverted, _ = cls.members[0]
            assign(cls, 0 if cls.value is not None else inputs[register.variable] ^ ones * is_inverted)
        cone, support, roots = self.wire_cone
        wires = Simulation(cone.gates(), [inputs[variable] for variable in support], patterns)
        for cls, root in zip(self.wires, roots, strict=True):
            assign(cls, wires.value(root))
        return inputs


def _representative(atom: EqClass) -> Member:
    """Preferably a member that states its clock, and whose next state has no don't-cares."""

    def gaps(member: Member) -> tuple[bool, bool]:
        return member.register.domain is None, member.register.next.must != member.register.next.may

    return min(atom.members, key=gaps)


def _by_domain(atoms: Classes) -> list[Block]:
    """Grouped by clock domain. Those that state none join the largest group."""
    domains: dict[Hashable, list[EqClass]] = {}
    for atom in atoms:
        domains.setdefault(_representative(atom).register.domain, []).append(atom)
    if None in domains and len(domains) > 1:
        unstated = domains.pop(None)
        max(domains.values(), key=len).extend(unstated)
    return list(domains.values())


def _compatible_groups(atoms: Block, signature_of: Callable[[EqClass], Signature]) -> list[Block]:
    """Groups in which no two atoms differ. One with don't-cares joins the first compatible group."""
    if len(atoms) == 1:
        return [atoms]
    alike: dict[Signature, list[EqClass]] = {}
    for atom in atoms:
        alike.setdefault(signature_of(atom), []).append(atom)
    anywhere = reduce(or_, chain(*alike), 0)
    groups: list[tuple[int, int, Block]] = []
    for ones, zeros in sorted(alike, key=lambda signature: -(signature[0] | signature[1]).bit_count()):
        compatible = (k for k, (high, low, _) in enumerate(groups) if not (ones & low or zeros & high))
        if ones | zeros == anywhere or (place := next(compatible, None)) is None:
            groups.append((ones, zeros, alike[ones, zeros]))
        else:
            high, low, members = groups[place]
            groups[place] = ones | high, zeros | low, members + alike[ones, zeros]
    return [members for *_, members in groups]
