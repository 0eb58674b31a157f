"""The classes that names suggest. A name proves nothing: each class has its obligations like any other."""

from collections.abc import Iterable, Iterator, Sequence

from kc.equivalence.sequential.classes import Classes, EqClass, Member
from kc.equivalence.sequential.product import Product, Register
from kc.equivalence.specification import OF_THE_SECOND
from kc.logic.netlist import TRUE
from kc.native._core import Graph


def classes_by_name(product: Product, by: str | None) -> list[EqClass]:
    """A class for every register, alone if no name gives it a partner."""
    groups = {register: [Member(register)] for register in product.registers}
    for ours, theirs, how in _pairs(product, by):
        groups[ours] = groups[theirs] = [Member(ours, how=how), Member(theirs, how=how)]
    aliases = _aliases(product)
    owners = {(register.side, name): register for register, names in aliases.items() for name in names}
    for register, names in aliases.items():
        for partner in filter(None, (owners.get((1 - register.side, name)) for name in names)):
            group = groups[partner]
            if len(groups[register]) == 1 and _can_join(register, group):
                group[:] = [
                    member._replace(how=member.how or "alias") for member in (*group, Member(register))
                ]
                groups[register] = group
    distinct = {group[0].register: group for group in groups.values()}
    ordered = (sorted(group, key=lambda member: member.register.state) for group in distinct.values())
    return list(_with_wires(product, [EqClass(tuple(group)) for group in ordered], aliases))


def matched_pairs(classes: Iterable[EqClass]) -> Iterator[tuple[Register, Register]]:
    """Pairs from the first side and the second, enough to link all members of each matched class."""
    for cls in classes:
        members = sorted(cls.members, key=lambda member: member.how == "alias")
        ours, theirs = ([one for one, _, _ in members if one.side == side] for side in (0, 1))
        if ours and theirs:
            yield from ((register, theirs[0]) for register in ours)
            yield from ((ours[0], register) for register in theirs[1:])


def variable_names(product: Product, classes: Iterable[EqClass]) -> list[str]:
    """What a counterexample calls each variable. A pair by name or by order has the first side's name."""
    names = [*product.inputs, *(register.name for register in product.registers)]
    taken = set(names[: len(product.inputs) + len(product.sides[0].latches)])
    for cls in classes:
        paired = [register for register, _, how in cls.members if how in ("name", "order")]
        for register in cls.registers:
            if register in paired:
                names[register.variable] = paired[0].name
            elif register.side and register.name in taken:
                names[register.variable] += OF_THE_SECOND
    return names


def _pairs(product: Product, by: str | None) -> Iterator[tuple[Register, Register, str]]:
    """Registers go by order if the ports do, unless they have names in common."""
    ours, theirs = ({r.name: r for r in product.registers if r.side == side} for side in (0, 1))
    is_by_order = by == "order" or (product.matching.inputs_by == "order" and ours.keys().isdisjoint(theirs))
    if not is_by_order:
        yield from ((register, theirs[name], "name") for name, register in ours.items() if name in theirs)
    elif len(ours) == len(theirs):
        yield from ((*pair, "order") for pair in zip(ours.values(), theirs.values(), strict=True))


def _aliases(product: Product) -> dict[Register, list[str]]:
    """All the names of each register: its own, and those of the wires that only pass its value on."""
    names: dict[tuple[int, int], list[str]] = {}
    for side, wires in enumerate(product.wires):
        for name, edge in wires.items():
            names.setdefault((side, edge), []).append(name)
    aliases = {}
    for register in product.registers:
        # An asynchronous control is logic behind the state, and the wires are behind that.
        shown = product.wires[register.side].get(register.name, register.state)
        aliases[register] = [register.name, *names.get((register.side, shown), ())]
    return aliases


def _can_join(register: Register, group: Iterable[Member]) -> bool:
    """Those of one side must plainly start and change alike, so that any of them represents all."""
    alike = [register, *(other for other, _, _ in group if other.side == register.side)]
    return len({(one.initial, one.timing.latch.clock, one.timing[1:]) for one in alike}) == 1


def _with_wires(product: Product, classes: Classes, aliases: dict[Register, list[str]]) -> Iterator[EqClass]:
    """Synthesis retimes registers across logic, as into a ROM, and names them for their new place."""
    moved: set[Register] = set()
    kept: set[Register] = set()  # that a wire of some class reads
    for cls in classes:
        register = cls.members[0].register
        wires = product.wires[1 - register.side]
        # An output's name says only that the outputs should agree, and a function may tell more.
        names = (name for name in aliases[register] if name == register.name or name not in product.outputs)
        name = next((name for name in names if wires.get(name, TRUE) > TRUE), None)
        if name and cls.is_unmatched and register not in kept:
            sources = list(map(product.register_at, product.support([wires[name]])))
            read = list(filter(None, sources))
            is_retimed = read == sources and moved.isdisjoint(read)
            if is_retimed and _can_follow(product, register, wires[name], read):
                moved.add(register)
                kept.update(read)
                cls = EqClass((Member(register, how="wire"),), wires[name], name)
        yield cls


def _can_follow(product: Product, register: Register, wire: int, read: Sequence[Register]) -> bool:
    """Whether the register starts as the wire does, and changes at the same clock edge as what that reads."""
    timings = [one.timing for one in (register, *read)]
    clocks = {(t.kind, t.latch.clock, t.trigger) for t in timings if t.kind}
    if len(clocks) > 1 or any(any(t.forced or ()) or not t.is_flip_flop for t in timings):
        return False
    if register.initial is None:
        return True
    cone, support, roots = product.graph.cone([wire])
    starts = {one.variable: one.initial for one in read if one.initial is not None}
    if len(starts) < len(read):
        return False
    return Graph(0).graft(cone, [starts[variable] for variable in support], roots) == [register.initial]
