"""A proof for machines that agree only in the states which they can reach.

It looks for an invariant over some registers, under which all obligations hold. The others count as free
inputs, which keeps a small controller apart from a large data path.
"""

from collections.abc import Collection, Hashable, Mapping, Sequence

from kc.equivalence.checker import Checker
from kc.equivalence.model_checking.pdr import Cube, find_invariant
from kc.equivalence.model_checking.systems import System, three_valued, with_default
from kc.equivalence.ports import miter_of
from kc.equivalence.sequential.classes import Classes, EqClass, ReducedProduct, registers_of
from kc.equivalence.sequential.product import Product
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Sweeper, SweepMode
from kc.runtime.isolation import isolated
from kc.solvers.simulation import QUERY_STEPS

# For all the searches of one comparison. Each may take half of what is left, and so the first some tens of
# seconds. Most end long before that, with an invariant or with a run to a bad state.
ALLOWANCE = 400_000_000
BRIEF_ALLOWANCE = ALLOWANCE // 50  # under a second


class InvariantSearch:
    def __init__(self, product: Product) -> None:
        self.product, self.checker = product, product.checker
        self.allowance = BRIEF_ALLOWANCE if self.checker.is_brief else ALLOWANCE

    def over_classes(self, classes: Classes, states: Classes, unknown: Classes) -> bool:
        """Whether it finds an invariant over `states`, some of the classes. The `unknown` start as x."""
        reduced = ReducedProduct(self.product, classes, spare_inputs=len(states) + 1)
        graph = reduced.graph
        miters = [miter_of(graph, obligation.pair) for obligation in reduced.obligations()]
        bad = graph.any_of([miters[k] for k in sorted(self.checker.sweep(graph, miters).unproved)])
        steps, start = {}, {}
        for cls, edge in _steps(reduced, states).items():
            register, is_inverted, _ = cls.members[0]
            steps[register.variable] = edge ^ is_inverted
            if cls.start is not None or not cls.is_free:
                start[register.variable] = (cls.start or 0) ^ is_inverted
        variables = {cls.members[0].register.variable for cls in unknown}
        return self.over(System(graph, steps, start, bad), {_x_input(reduced), *variables})

    def over(self, system: System, unknown: Collection[int]) -> bool:
        """Whether it proves that no bad state is reached, with x for these inputs and starts."""
        self.checker.announce("looking for an invariant")
        system = _swept(three_valued(system, unknown)[0], self.checker)
        budget = self.checker.context.budget
        cubes, spent = isolated(find_invariant, system, self.allowance // 2, budget=budget)
        self.allowance -= spent
        if cubes is not None and not _proves(cubes, system, self.checker):
            raise AssertionError("the invariant is not inductive")
        return cubes is not None


def _x_input(reduced: ReducedProduct) -> int:
    return reduced.graph.inputs - 1


def _steps(reduced: ReducedProduct, states: Classes) -> dict[EqClass, int]:
    """The next value of each. A free input for each clock says whether it acts in this step."""
    graph, registers = reduced.graph, registers_of(reduced.classes)
    clocks = {reduced.clock_of(register) for register in registers if register.domain is not None}
    forced = [register.timing.forced for register in registers]
    has_pulses = None not in forced and any(any(edges or ()) for edges in forced)  # between the clock's edges
    ticks: dict[Hashable, int] = {}
    steps = {}
    for cls in states:
        register, is_inverted, _ = max(cls.members, key=lambda member: member.register.domain is not None)
        timing, acts = register.timing, TRUE
        if not timing.is_flip_flop and timing.trigger is not None:
            acts = reduced.image(timing.trigger)
        elif len(clocks) > 1 or has_pulses:
            spare = graph.input(reduced.product.graph.inputs + len(ticks))
            acts = ticks.setdefault(reduced.clock_of(register), spare)
        acts = graph.any_of([acts, *map(reduced.image, timing.forced or ())])
        # The implementation's value takes precedence, so that an x of the specification cannot hide it.
        value = graph.input(_x_input(reduced))
        for member in sorted(cls.members, key=lambda member: not member.register.is_specified):
            value = with_default(graph, member.next.mapped(reduced.image), value)
        steps[cls] = graph.choose(acts, value, reduced.values[register.variable] ^ is_inverted)
    return steps


def _swept(system: System, checker: Checker) -> System:
    """With equal gates merged, and only the states in the cone of influence of `bad`."""
    states: list[int] = []
    while True:
        graph, support, roots = system.graph.cone([system.bad, *(system.next[state] for state in states)])
        if not (fresh := sorted(system.next.keys() & set(support) - set(states))):
            break
        states += fresh
    sweeper = Sweeper(graph, roots, SweepMode.MERGING)
    sweeper.advance(QUERY_STEPS, checker.context.threads, checker.context.budget)
    bad, *steps = sweeper.roots
    place = {variable: index for index, variable in enumerate(support)}
    start = {place[state]: system.start[state] for state in states if state in system.start}
    return System(sweeper.graph, dict(zip(map(place.__getitem__, states), steps, strict=True)), start, bad)


def _proves(cubes: Sequence[Cube], system: System, checker: Checker) -> bool:
    """Check the invariant by another solver than the one that found it."""
    graph = system.graph

    def is_excluded(values: Mapping[int, int]) -> int:
        products = ([values[abs(literal) - 1] ^ (literal < 0) for literal in cube] for cube in cubes)
        return graph.any_of(list(map(graph.all_of, products)))

    states = {state: graph.input(state) for state in system.next}
    fails = graph.conjoin(is_excluded(states) ^ 1, graph.disjoin(system.bad, is_excluded(system.next)))
    return is_excluded({**states, **system.start}) == FALSE and checker.witness(graph, fails) is None
