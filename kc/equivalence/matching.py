"""Port matching: which port of one netlist corresponds to which of the other.

Names decide wherever they can. Order is a guess, so it is taken only where no name agrees, with a note.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from kc.equivalence.buses import split_bits
from kc.equivalence.specification import OF_THE_SECOND, SIDES
from kc.errors import InputError
from kc.logic.netlist import TRUE, Drive, Netlist
from kc.logic.renaming import renamed
from kc.words import some

Names = Sequence[str]


@dataclass(frozen=True)
class Matching:
    inputs: tuple[str, ...]  # those of the first netlist, then those that only the second has
    places: Sequence[int]  # for each input of the second, its index among these
    outputs: Sequence[int]  # for each output of the first, the index of its partner in the second
    by: str
    inputs_by: str = "name"
    notes: tuple[str, ...] = ()

    def partners(self, b: Netlist) -> dict[str, str]:
        """For each of `inputs` that the second netlist `b` has, its name there."""
        return {self.inputs[place]: name for name, place in zip(b.inputs, self.places, strict=True)}


def connected(a: Netlist, b: Netlist) -> tuple[Netlist, Netlist, list[str]]:
    """Buses of two Verilog modules pair by position, so the second's bits take the first's names."""
    ours = {port.name: port for port in a.design.ports}
    names, shifted = dict[str, str](), []
    for port in b.design.ports:
        if (partner := ours.get(port.name)) and partner.bits != port.bits:
            spare = port.bits[len(partner.bits) :]
            names |= {bit: bit + OF_THE_SECOND for bit in spare if bit in partner.bits}
            names |= dict(zip(port.bits, partner.bits, strict=False))
            shifted.append(f"{port.name}[{partner.left}:{partner.right}] with [{port.left}:{port.right}]")
    notes = []
    if names:
        notes.append(f"buses are matched by position, from the least significant bit: {some(shifted)}")
        b = renamed(b, lambda name: names.get(name, name))
    return _without_idle_inouts(a, b), _without_idle_inouts(b, a), notes


def _without_idle_inouts(netlist: Netlist, other: Netlist) -> Netlist:
    """An inout that is never driven is a plain input, if the other side has it as one."""
    inputs = set(other.inputs).difference(other.outputs).intersection(netlist.inputs)
    idle = {name for name, drive in netlist.drives.items() if drive == Drive(floats=TRUE) and name in inputs}
    if not idle:
        return netlist
    return replace(
        netlist, functions=tuple(output for output in netlist.functions if output.name not in idle)
    )


def match(a: Netlist, b: Netlist, by: str | None) -> Matching:
    if by not in (None, "name", "order"):
        raise InputError(f"ports are matched by name or by order, not by {by!r}")
    _require_whole(a, b)
    notes: list[str] = []
    inputs, places, inputs_by = _match_inputs(a, b, by, notes)
    partners = {inputs[place]: name for name, place in zip(b.inputs, places, strict=True)}
    outputs, outputs_by = _match_outputs(a, b, partners, by, notes)
    if not outputs:
        raise InputError("neither side has an output, so there is nothing to compare")
    how = inputs_by if outputs_by in (None, inputs_by) else "name and order"
    return Matching(inputs, places, outputs, how, inputs_by, tuple(notes))


def _require_whole(a: Netlist, b: Netlist) -> None:
    """A form does not say what the inputs are that it leaves out, so it cannot be held against them."""
    for side, form, other in zip(SIDES, (a, b), (b, a), strict=True):
        names = {*other.inputs, *other.naming.among(set(other.inputs)).by_alias()}
        if lacking := [name for name in form.determined if name in names]:
            raise InputError(
                f"the {side} side is a form that leaves out {some(lacking)}; compile it with --keep '*', "
                "or name its inputs in --project to compare on those alone"
            )


def _match_inputs(
    a: Netlist, b: Netlist, by: str | None, notes: list[str]
) -> tuple[tuple[str, ...], Sequence[int], str]:
    """An input that one side lacks is free: that side does not depend on it."""
    ours, theirs = (a.inputs, b.inputs) if by == "order" else _input_names(a, b, notes)
    split = _split_bits("inputs", ours, theirs, by, notes)
    as_written, theirs = theirs, [split.get(name, name) for name in theirs]
    only_ours, only_theirs = _lacking(ours, theirs), _lacking(theirs, ours)
    has_order = a.naming.ordered or b.naming.ordered
    if by == "order" or (has_order and only_ours and only_theirs):
        place = {name: index for index, name in enumerate(ours)}
        partners = _by_order("inputs", ours, as_written, split, by, notes)
        return a.inputs, [place[partners[name]] for name in as_written], "order"
    for side, names in ("first", only_ours), ("second", only_theirs):
        if names:
            notes.append(f"only the {side} side has the input {some(names)}, which is left free")
    if len(only_ours) == len(ours) == len(theirs) > 0:
        notes.append("the sides share no input; --by order would match them by position")
    place = {name: index for index, name in enumerate([*ours, *only_theirs])}
    taken = set(a.inputs)  # a number can mean another variable there, if names matched the rest
    extras = (name + OF_THE_SECOND if name in taken else name for name in only_theirs)
    return (*a.inputs, *extras), [place[name] for name in theirs], "name"


def _input_names(a: Netlist, b: Netlist, notes: list[str]) -> tuple[Names, Names]:
    """What to call each side's inputs: by their aliases, if one of those is a name on the other side."""
    our_aliases, their_aliases = dict(a.naming.aliases), dict(b.naming.aliases)
    if not (our_aliases or their_aliases):
        return a.inputs, b.inputs
    ours, theirs = _aliased(a, our_aliases), _aliased(b, their_aliases)
    shared = set(ours) & set(theirs)
    if shared.isdisjoint([*our_aliases.values(), *their_aliases.values()]):
        if our_aliases and their_aliases:
            notes.append("the names in the comments all differ, so inputs are matched by number, in order")
        return a.inputs, b.inputs
    notes.append("inputs are matched by the names in the comments")

    def fallen_back(numbers: Names, names: list[str], others: set[str]) -> list[str]:
        """A name that the other side does not know falls back to its number, if that side has it."""
        pairs = zip(numbers, names, strict=True)
        return [number if name not in shared and number in others else name for number, name in pairs]

    return fallen_back(a.inputs, ours, set(theirs)), fallen_back(b.inputs, theirs, set(ours))


def _aliased(netlist: Netlist, aliases: Mapping[str, str]) -> list[str]:
    taken = set(netlist.inputs)
    return [name if aliases.get(name, name) in taken else aliases[name] for name in netlist.inputs]


def _match_outputs(
    a: Netlist, b: Netlist, partners: Mapping[str, str], by: str | None, notes: list[str]
) -> tuple[list[int], str | None]:
    """Next states go with their latches, whatever they are called. None is for no other output."""
    pairs = dict(_next_states(a, b, partners))
    ours, theirs = _lacking(a.outputs, list(pairs)), _lacking(b.outputs, list(pairs.values()))
    split = _split_bits("outputs", ours, theirs, by, notes)
    how, our_names = "name" if ours else None, {name: split.get(name, name) for name in theirs}
    if (ours and by == "order") or set(ours) != set(our_names.values()):
        how, our_names = "order", _by_order("outputs", ours, theirs, split, by, notes)
    pairs.update(zip(our_names.values(), our_names, strict=True))
    place = {name: index for index, name in enumerate(b.outputs)}
    return [place[pairs[name]] for name in a.outputs], how


def _next_states(a: Netlist, b: Netlist, partners: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    ours, theirs = set(a.outputs), set(b.outputs)
    drivers = {latch.state: latch.next_state for latch in b.latches if latch.next_state in theirs}
    for latch in a.latches:
        if latch.next_state in ours and partners.get(latch.state) in drivers:
            yield latch.next_state, drivers[partners[latch.state]]


def _split_bits(kind: str, ours: Names, theirs: Names, by: str | None, notes: list[str]) -> dict[str, str]:
    """Our name for each of theirs, where one side has a bus and the other its bits as `a_2_` or the like."""
    if by == "order":
        return {}
    ours, theirs = _lacking(ours, theirs), _lacking(theirs, ours)
    found = split_bits(ours, theirs) | {bit: name for name, bit in split_bits(theirs, ours).items()}
    if found:
        pairs = [f"{one} with {other}" for other, one in found.items()]
        notes.append(f"{kind} are matched as the bits of a bus: {some(pairs)}")
    return found


def _by_order(
    kind: str, ours: Names, theirs: Names, split: Mapping[str, str], by: str | None, notes: list[str]
) -> dict[str, str]:
    """Our name for each of theirs, by order but for the `split` buses. It adds a note, or raises."""
    ours, theirs = _lacking(ours, list(split.values())), _lacking(theirs, list(split))
    same_number = len(ours) == len(theirs)
    if same_number and (by == "order" or (by is None and set(ours).isdisjoint(theirs))):
        pairs = [f"{one} with {other}" for one, other in zip(ours, theirs, strict=True) if one != other]
        notes.append(f"{kind} are matched by order" + (f": {some(pairs)}" if pairs else ""))
        return {**split, **dict(zip(theirs, ours, strict=True))}
    if by == "order":
        unmatched = ours[len(theirs) :], theirs[len(ours) :]
    else:
        unmatched = _lacking(ours, theirs), _lacking(theirs, ours)
    sides = zip(SIDES, unmatched, strict=True)
    causes = [f"only the {side} has {some(names)}" for side, names in sides if names]
    hint = " (their numbers agree, so they can be matched by order)" if same_number else ""
    raise InputError(f"the {kind} do not match: {'; '.join(causes)}{hint}")


def _lacking(names: Names, others: Names) -> list[str]:
    known = set(others)
    return [name for name in names if name not in known]
