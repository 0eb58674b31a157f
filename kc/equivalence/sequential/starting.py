"""Whether ties that one step keeps are a proof, although the implementation may start outside them.

Synthesis copies a memory's address register, or moves it across a ROM, and gives the copy no initial value.
Such a tie holds from the first edge of its clock on. Until then the specification's registers on that clock
are x, and the implementation may differ wherever they make the specification x.
"""

from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import chain, combinations
from random import Random

from kc.equivalence.ports import differing
from kc.equivalence.questions import Judge
from kc.equivalence.sequential.classes import Tie, Tied, alone, holds_at_start, registers_of
from kc.equivalence.sequential.product import Product, Register
from kc.logic.netlist import FALSE, TRUE

MOST_CLOCKS = 4  # of such ties; each set of them that has yet to tick is a case of its own
RANDOM_STARTS = 14  # to show that a signal is x; enough for a short address to take most of its values

Pair = tuple[int, ...]  # the must and may of two signals, as edges of the product


def unsettled(product: Product, ties: Sequence[Tie]) -> list[Tie]:
    """Those that need not hold at the start."""
    return [tie for tie in ties if tie.is_free_wire or not holds_at_start(product, tie, product.roles)]


def starts_well(product: Product, ties: Sequence[Tie], judge: Judge) -> bool:
    doubtful = unsettled(product, ties)
    if not doubtful:
        return True
    parts = [part for tie in doubtful for part in _parted(tie)]
    if not all(holds_at_start(product, part, product.roles) for part in parts):
        return False
    tied = Tied(product, ties)
    by_clock: dict[Hashable, list[Tie]] = {}
    for tie in doubtful:
        speaker = max(tie.registers, key=lambda register: register.is_specified)
        by_clock.setdefault(tied.clock_of(speaker), []).append(tie)
    if len(by_clock) > MOST_CLOCKS:
        return False
    for clocks in chain.from_iterable(combinations(by_clock, k + 1) for k in range(len(by_clock))):
        unknown = [one for one in registers_of(ties) if _is_x_until_clocked(one, tied, clocks)]
        waiting = [tie for clock in clocks for tie in by_clock[clock]]
        if not _first_step_holds(product, ties, waiting, unknown, judge):
            return False
    return True


def _is_x_until_clocked(register: Register, tied: Tied, clocks: Collection[Hashable]) -> bool:
    timing = register.timing
    waits = timing.is_flip_flop and not any(timing.forced or ()) and tied.clock_of(register) in clocks
    return waits and register.is_specified and register.initial is None


def _parted(tie: Tie) -> list[Tie]:
    """With those of its registers on their own that may start at another value than the rest."""
    if tie.wire:
        return [tie]
    free = [member for member in tie.members if member.register.is_free]
    if tie.value is None and tie.start is None:
        free = sorted(free, key=lambda member: not member.how)[1:]
    rest = tuple(member for member in tie.members if member not in free)
    return [*[tie._replace(members=rest)] * bool(rest), *(alone(member.register) for member in free)]


def _first_step_holds(
    product: Product, ties: Sequence[Tie], doubtful: Sequence[Tie], unknown: Sequence[Register], judge: Judge
) -> bool:
    """Whether all ties hold after a step from any state in which all but the `doubtful` do.

    Each x of the specification takes the value that suits. A register that stands for a wire takes that
    wire's place, since the wire is x.
    """
    parted = {tie: _parted(tie) for tie in doubtful}
    parts = [part for tie in ties for part in parted.get(tie, [tie])]
    tied = Tied(product, parts, cut={tie for tie in doubtful if tie.wire})
    graph = tied.graph
    strict, lenient = _claims(tied, ties)
    miters = [differing(graph, list(map(tied.image, pair))) for pair in lenient]
    failing = sorted(judge.survey(graph, miters).unproved)
    edges = [edge for index in failing for edge in lenient[index]]
    miters = [miters[index] for index in failing]
    for start in _starts(tied, doubtful, unknown) if failing else ():
        values = [start.get(variable, edge) for variable, edge in enumerate(tied.values)]
        images = graph.graft(product.graph, values, edges)
        again = (differing(graph, images[at : at + 4]) for at in range(0, len(images), 4))
        miters = list(map(graph.conjoin, miters, again))
    return judge.difference(graph, [*strict, *((miter, miter, FALSE, FALSE) for miter in miters)]) is None


def _claims(tied: Tied, ties: Sequence[Tie]) -> tuple[list[Sequence[int]], list[Pair]]:
    """Pairs of the tied graph that must agree, and pairs that need not where the specification is x."""
    lenient: list[Pair] = [(*ours, *theirs) for ours, theirs in tied.product.outputs.values()]
    behind_wires = set(tied.product.support(tie.value or FALSE for tie in ties))
    exact = []
    for tie in ties:
        specified = [member for member in tie.members if member.register.is_specified]
        others = tuple(member for member in tie.members if member not in specified)
        if others and behind_wires.isdisjoint(member.register.variable for member in tie.members):
            lenient += ((*member.next, *others[0].next) for member in specified)
            tie = tie._replace(members=others)
        exact.append(tie)
    claims = chain(tied.step_claims(exact), tied.control_claims(ties))
    return [claim.pair for claim in claims], lenient


def _starts(tied: Tied, doubtful: Sequence[Tie], unknown: Sequence[Register]) -> Iterator[dict[int, int]]:
    """Other values for these registers. A signal is x if any two of those make it differ."""
    variables, random = [register.variable for register in unknown], Random(0)
    yield dict.fromkeys(variables, FALSE)
    yield dict.fromkeys(variables, TRUE)
    copied: dict[int, int] = {}
    for tie in doubtful:
        for copy in (member for member in tie.members if member.register.is_free and not member.how):
            value = tied.values[copy.register.variable] ^ copy.is_inverted
            copied |= {member.register.variable: value ^ member.is_inverted for member in tie.members}
    yield {variable: copied[variable] for variable in variables if variable in copied}
    for _ in range(RANDOM_STARTS):
        yield {variable: random.getrandbits(1) for variable in variables}
