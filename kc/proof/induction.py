"""A proof for machines whose registers do not pair up, as after a state machine is encoded anew.

It looks for an invariant over the loose registers, under which all claims hold. The tied ones count as free
inputs, which keeps a small controller apart from a large data path.
"""

from collections.abc import Hashable, Mapping, Sequence

from kc.isolation import isolated
from kc.logic.netlist import FALSE, TRUE
from kc.native._core import Goal, Sweeper
from kc.proof.miter import differing
from kc.proof.pdr import Cube, System, find_invariant
from kc.proof.product import Product, Register
from kc.proof.questions import Judge
from kc.proof.sweep import QUESTION_STEPS
from kc.proof.ties import Tie, Tied, registers_of


def is_inductive(product: Product, ties: Sequence[Tie], starts: Mapping[Tie, int], judge: Judge) -> bool:
    """Whether kc finds such an invariant. `starts` has a value for each loose tie."""
    judge.announce("looking for an invariant")
    tied = Tied(product, ties, spare_inputs=len(starts))
    claims = [*tied.output_claims(), *tied.step_claims(ties), *tied.control_claims(ties)]
    miters = [differing(tied.graph, claim.pair) for claim in claims]
    survey = judge.survey(tied.graph, miters)
    bad = tied.graph.any_of([miters[index] for index in sorted(survey.witnessed | survey.open)])
    leaders = {tie: tie.members[0] for tie in starts}
    steps = {
        leaders[tie].register.variable: edge ^ leaders[tie].is_inverted for tie, edge in _steps(tied).items()
    }
    start = {
        leaders[tie].register.variable: value ^ leaders[tie].is_inverted for tie, value in starts.items()
    }
    system = _reduced(System(tied.graph, steps, start, bad), judge)
    cubes = isolated(find_invariant, system, budget=judge.budget)
    if cubes is not None and not _proves(cubes, system, judge):
        raise AssertionError("the invariant is not inductive")
    return cubes is not None


def _steps(tied: Tied) -> dict[Tie, int]:
    """The next value of each loose tie. A free input for each clock says whether it acts in this step."""
    graph, registers = tied.graph, registers_of(tied.ties)

    def clock_of(register: Register) -> Hashable:
        trigger = register.timing.trigger
        return register.domain, None if trigger is None else tied.image(trigger)

    clocks = {clock_of(register) for register in registers if register.domain is not None}
    forced = [register.timing.forced for register in registers]
    has_pulses = None not in forced and any(any(edges or ()) for edges in forced)  # between the clock's edges
    ticks: dict[Hashable, int] = {}
    steps = {}
    for tie in filter(lambda tie: tie.is_loose, tied.ties):
        register, is_inverted, _ = tie.members[0]
        acts = TRUE
        if len(clocks) > 1 or has_pulses:
            tick = ticks.setdefault(clock_of(register), graph.input(tied.product.graph.inputs + len(ticks)))
            acts = graph.any_of([tick, *map(tied.image, register.timing.forced or ())])
        steps[tie] = graph.choose(acts, tied.next_value(tie), register.state ^ is_inverted)
    return steps


def _reduced(system: System, judge: Judge) -> System:
    """With equal gates merged, and only the states that `bad` depends on at any time."""
    states: list[int] = []
    while True:
        graph, support, roots = system.graph.cone([system.bad, *(system.next[state] for state in states)])
        if not (fresh := sorted(system.next.keys() & set(support) - set(states))):
            break
        states += fresh
    sweeper = Sweeper(graph, roots, Goal.MERGING)
    sweeper.advance(QUESTION_STEPS, judge.crew.threads, judge.budget)
    bad, *steps = sweeper.roots
    place = {variable: index for index, variable in enumerate(support)}
    start = {place[state]: system.start[state] for state in states}
    return System(sweeper.graph, dict(zip(start, steps, strict=True)), start, bad)


def _proves(cubes: Sequence[Cube], system: System, judge: Judge) -> bool:
    """Check the invariant by another solver than the one that found it."""
    graph = system.graph

    def is_excluded(values: Mapping[int, int]) -> int:
        products = ([values[abs(literal) - 1] ^ (literal < 0) for literal in cube] for cube in cubes)
        return graph.any_of(list(map(graph.all_of, products)))

    holds = is_excluded({state: graph.input(state) for state in system.next}) ^ 1
    fails = graph.conjoin(holds, graph.disjoin(system.bad, is_excluded(system.next)))
    return is_excluded(system.start) == FALSE and judge.witness(graph, fails) is None
