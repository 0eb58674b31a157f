"""A proof for machines that agree only in the states which they can reach.

It looks for an invariant over some registers, under which all claims hold. The other registers count as free
inputs, which keeps a small controller apart from a large data path.
"""

from collections.abc import Collection, Hashable, Mapping, Sequence

from kc.isolation import isolated
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Sweeper, SweepMode
from kc.proof.pdr import Cube, find_invariant
from kc.proof.ports import differing
from kc.proof.product import Product
from kc.proof.questions import Judge
from kc.proof.sweep import QUESTION_STEPS
from kc.proof.systems import System, filled, three_valued
from kc.proof.ties import Tie, Tied, registers_of

# For all the searches of one comparison. Each may take half of what is left, and so the first some tens of
# seconds. Most end long before that, with an invariant or with a run to a bad state.
ALLOWANCE = 400_000_000
BRIEF_ALLOWANCE = ALLOWANCE // 50  # under a second


class InvariantSearch:
    def __init__(self, product: Product, judge: Judge) -> None:
        self.product, self.judge = product, judge
        self.allowance = BRIEF_ALLOWANCE if judge.is_brief else ALLOWANCE

    def over_ties(self, ties: Sequence[Tie], states: Sequence[Tie], unknown: Collection[Tie]) -> bool:
        """Whether it finds an invariant over `states`, which are among the ties. The `unknown` start as x."""
        tied = Tied(self.product, ties, spare_inputs=len(states) + 1)
        claims = [*tied.output_claims(), *tied.step_claims(ties), *tied.control_claims(ties)]
        miters = [differing(tied.graph, claim.pair) for claim in claims]
        survey = self.judge.survey(tied.graph, miters)
        bad = tied.graph.any_of([miters[index] for index in sorted(survey.witnessed | survey.open)])
        steps, start = {}, {}
        for tie, edge in _steps(tied, states).items():
            register, is_inverted, _ = tie.members[0]
            steps[register.variable] = edge ^ is_inverted
            if tie.start is not None or not any(one.is_free for one in registers_of([tie])):
                start[register.variable] = (tie.start or 0) ^ is_inverted
        variables = {tie.members[0].register.variable for tie in unknown}
        return self.over(System(tied.graph, steps, start, bad), {_x_input(tied), *variables})

    def over(self, system: System, unknown: Collection[int]) -> bool:
        """Whether it proves that no bad state is reached, with x for these inputs and starts."""
        self.judge.announce("looking for an invariant")
        system = _reduced(three_valued(system, unknown)[0], self.judge)
        cubes, spent = isolated(find_invariant, system, self.allowance // 2, budget=self.judge.budget)
        self.allowance -= spent
        if cubes is not None and not _proves(cubes, system, self.judge):
            raise AssertionError("the invariant is not inductive")
        return cubes is not None


def _x_input(tied: Tied) -> int:
    return tied.graph.inputs - 1


def _steps(tied: Tied, states: Sequence[Tie]) -> dict[Tie, int]:
    """The next value of each. A free input for each clock says whether it acts in this step."""
    graph, registers = tied.graph, registers_of(tied.ties)
    clocks = {tied.clock_of(register) for register in registers if register.domain is not None}
    forced = [register.timing.forced for register in registers]
    has_pulses = None not in forced and any(any(edges or ()) for edges in forced)  # between the clock's edges
    ticks: dict[Hashable, int] = {}
    steps = {}
    for tie in states:
        register, is_inverted, _ = max(tie.members, key=lambda member: member.register.domain is not None)
        timing, acts = register.timing, TRUE
        if not timing.is_flip_flop and timing.trigger is not None:
            acts = tied.image(timing.trigger)
        elif len(clocks) > 1 or has_pulses:
            spare = graph.input(tied.product.graph.inputs + len(ticks))
            acts = ticks.setdefault(tied.clock_of(register), spare)
        acts = graph.any_of([acts, *map(tied.image, timing.forced or ())])
        steps[tie] = graph.choose(acts, _next_value(tied, tie), tied.values[register.variable] ^ is_inverted)
    return steps


def _next_value(tied: Tied, tie: Tie) -> int:
    """The implementation's comes first, so that an x of the specification cannot hide what that does."""
    value = tied.graph.input(_x_input(tied))
    for member in sorted(tie.members, key=lambda member: not member.register.is_specified):
        value = filled(tied.graph, tied.span(member.next), value)
    return value


def _reduced(system: System, judge: Judge) -> System:
    """With equal gates merged, and only the states that `bad` depends on at any time."""
    states: list[int] = []
    while True:
        graph, support, roots = system.graph.cone([system.bad, *(system.next[state] for state in states)])
        if not (fresh := sorted(system.next.keys() & set(support) - set(states))):
            break
        states += fresh
    sweeper = Sweeper(graph, roots, SweepMode.MERGING)
    sweeper.advance(QUESTION_STEPS, judge.crew.threads, judge.budget)
    bad, *steps = sweeper.roots
    place = {variable: index for index, variable in enumerate(support)}
    start = {place[state]: system.start[state] for state in states if state in system.start}
    return System(
        sweeper.graph, {place[state]: edge for state, edge in zip(states, steps, strict=True)}, start, bad
    )


def _proves(cubes: Sequence[Cube], system: System, judge: Judge) -> bool:
    """Check the invariant by another solver than the one that found it."""
    graph = system.graph

    def is_excluded(values: Mapping[int, int]) -> int:
        products = ([values[abs(literal) - 1] ^ (literal < 0) for literal in cube] for cube in cubes)
        return graph.any_of(list(map(graph.all_of, products)))

    states = {state: graph.input(state) for state in system.next}
    fails = graph.conjoin(is_excluded(states) ^ 1, graph.disjoin(system.bad, is_excluded(system.next)))
    return is_excluded({**states, **system.start}) == FALSE and judge.witness(graph, fails) is None
