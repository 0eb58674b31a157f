"""The numbered pairs of a campaign. Nothing here says whether a pair is equal: that is for Icarus."""

from random import Random
from typing import NamedTuple

from campaign import synthesis
from campaign.design import Design
from campaign.idioms import controllers, logic, memories, nets, registers
from campaign.slips import slipped

IDIOM_COUNTS = [1, 2, 2, 3, 3, 4, 5]  # in one design
STATELESS = logic.IDIOMS + nets.IDIOMS
EVERY_IDIOM = STATELESS + registers.IDIOMS + controllers.IDIOMS + memories.IDIOMS
WITHOUT_STATE = 0.15  # the share of designs that are kept so, since kc proves those another way
# Repeats are weights. Half of the pairs have a slip.
PARTNERS = [
    *[["synthesis"]] * 3,
    ["rewrite"],
    ["rewrite", "synthesis"],
    *[["slip"]] * 2,
    ["rewrite", "slip"],
    ["slip", "synthesis"],
    ["synthesis", "slip"],
]
SWAPPED = 0.15  # the share of pairs in which the partner is the specification


class Side(NamedTuple):
    text: str
    ports: dict  # the buses of each direction


class Pair(NamedTuple):
    specification: Side
    implementation: Side
    history: tuple[str, ...] = ()
    has_another_clock: bool = False
    suffix: str = ".v"


def composed(seed, rewrite=None, is_for_yosys=False):
    design = Design(seed, rewrite, is_for_yosys)
    idioms = STATELESS if design.chance(WITHOUT_STATE) else EVERY_IDIOM
    for _ in range(design.pick(*IDIOM_COUNTS)):
        design.pick(*idioms)(design)
    design.show_the_unread()
    return design


def pair_of(seed, number, folder):
    name = f"{seed}/{number}"
    rng = Random(f"partner of {name}")
    steps = rng.choice(PARTNERS)
    original = composed(name)
    partner = composed(name, f"rewrite of {name}" if "rewrite" in steps else None, "synthesis" in steps)
    text, history, has_another_clock = partner.text, ["rewrite"] * ("rewrite" in steps), False
    suffix = ".sv" if original.is_system_verilog else ".v"
    for step in steps:
        if step == "synthesis":
            recipe = rng.choice(synthesis.RECIPES)
            if netlist := synthesis.netlist(text, suffix, recipe, folder):
                text = netlist
                history.append(recipe)
        elif step == "slip" and (slip := slipped(text, rng)):
            text, description, has_another_clock = slip
            history.append(description)
    sides = [Side(original.text, original.ports), Side(text, partner.ports)]
    # A slip may turn a port around, and kc's traces name the bits as the first side does.
    if rng.random() < SWAPPED and not any(line.startswith("direction") for line in history):
        sides.reverse()
        history.append("swapped")
    return Pair(*sides, tuple(history), has_another_clock, suffix)
