"""How each register of a comparison was matched, as data and as notes."""

from collections.abc import Iterator, Sequence

from kc.equivalence.buses import listed
from kc.equivalence.sequential.base_case import delayed_classes
from kc.equivalence.sequential.classes import Classes, EqClass, Member, registers_of, wire_support
from kc.equivalence.sequential.product import Product, Register
from kc.equivalence.specification import SIDES
from kc.equivalence.verdict import Match
from kc.logic.netlist import FALSE
from kc.words import plural, some

_PAIRED = {
    "name": "by name",
    "order": "by order",
    "alias": "by alias",
    "function": "by function",
    "wire": "by name to a wire of the other side",
}
_UNPAIRED = {
    "constant": "constant",
    "duplicate": "equal to another of that side",
    "moved": "behind a wire that is a register on the other side",
    "unobserved": "read by no output",
    "induction": "related to the other side by an invariant",
    "unmatched": "without a partner",
}


def matches(product: Product, classes: Classes, fallback: str) -> tuple[Match, ...]:
    """An entry for each register. `fallback` is the `how` of those that have no partner."""
    found: dict[Register, Match] = {}
    moved = wire_support(product, classes)
    for cls in classes:
        leaders = {member.register.side: member for member in reversed(cls.members)}
        by_name = {(member.register.side, member.register.name): member for member in cls.members}
        for member in cls.members:
            other = 1 - member.register.side
            partner = by_name.get((other, member.register.name)) or leaders.get(other)
            how = "moved" if member.register.variable in moved else fallback
            found[member.register] = _entry(cls, member, partner, leaders[1 - other], how)
    return tuple(
        found.get(register) or Match(SIDES[register.side], register.name, "unobserved")
        for register in product.registers
    )


def _entry(cls: EqClass, member: Member, partner: Member | None, leader: Member, fallback: str) -> Match:
    entry = Match(SIDES[member.register.side], member.register.name, member.how or fallback)
    if cls.value == FALSE:
        return entry._replace(how="constant", value=member.is_inverted)
    if cls.wire:
        return entry._replace(partner=cls.wire)
    if not member.how and member != leader:
        entry, partner = entry._replace(how="duplicate"), leader
    elif not member.how and partner:
        entry = entry._replace(how="function")
    if partner is None:
        return entry
    return entry._replace(partner=partner.register.name, inverted=member.is_inverted != partner.is_inverted)


def matching_notes(entries: Sequence[Match]) -> Iterator[str]:
    for how, way in _PAIRED.items():
        chosen = [match for match in entries if match.how == how]
        pairs = {(m.name, m.partner) if m.side == SIDES[0] else (m.partner, m.name): m for m in chosen}
        words = [f"{one} with {'!' * m.inverted}{other}" for (one, other), m in pairs.items() if one != other]
        if pairs:
            yield f"{_so_many(len(pairs))} matched {way}" + (f": {some(words)}" if words else "")
    for side in SIDES:
        for how, meaning in _UNPAIRED.items():
            if names := [match.name for match in entries if (match.side, match.how) == (side, how)]:
                yield f"on the {side} side, {_so_many(len(names))} {meaning}: {some(listed(names))}"


def _so_many(count: int) -> str:
    return plural(count, "register is", "registers are")


def initial_value_notes(product: Product, classes: Classes, unknown: Classes) -> Iterator[str]:
    """Where the proof lets the specification's registers with no initial value start. The `unknown` are x."""
    groups: dict[str, list[str]] = {}
    for cls in classes:
        names = [one.name for one in cls.registers if one.initial is None and one.is_specified]
        if cls.value is not None:
            how = "at the constant or the wire that they are matched to"
        elif cls in unknown:
            how = "as x, until the inputs set them, as by a reset"
        elif len(cls.members) > 1 and cls.start is None:
            how = "alike, at any value"
        else:
            continue
        groups.setdefault(how, []).extend(names)
    for how, names in groups.items():
        if names:
            yield f"registers with no initial value are taken to start {how}: {some(listed(names))}"
    if late := [one.name for one in registers_of(delayed_classes(product, classes)) if one.is_free]:
        fact = "registers that agree only from their first clock edge change no known value before it"
        yield f"{fact}: {some(listed(late))}"


def clock_notes(classes: Classes, is_by_invariant: bool) -> Iterator[str]:
    """Pairs matched by name have notes of their own on what only one side states."""
    unnamed = [cls for cls in classes if cls.value is None and (is_by_invariant or not cls.is_unmatched)]
    registers = [member.register for cls in unnamed for member in cls.members if not member.how]
    unstated = [register.name for register in registers if register.domain is None]
    if 0 < len(unstated) < len(registers):
        yield f"a register with no stated clock is taken to share its partners': {some(listed(unstated))}"
