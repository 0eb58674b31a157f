"""The search for a run from an initial state to a bad one: random simulation and bounded model checking."""

from collections.abc import Iterator
from itertools import chain
from random import Random

from kc.equivalence.checker import BRIEF_STEPS, Checker, Values
from kc.equivalence.model_checking.systems import System
from kc.native._core import Graph, SweepMode
from kc.solvers.simulation import PATTERNS, Simulation

MOST_UNROLLED_GATES = 400_000  # unless the search is thorough; a few seconds of sweeping
UNROLLED_STEPS = 100_000_000  # likewise; after about a second on one depth, no further round begins
QUIET_RARITY = 6  # a quiet input leaves its level once in 2^6 cycles, so most runs see no second reset

Run = list[Values]  # each variable of the system in each step; the states count only in the first


def simulate(system: System, steps: int, checker: Checker) -> Run | None:
    """The shortest of many random runs that ends in a bad state."""
    for last, simulation in enumerate(random_runs(system, steps, checker)):
        if runs := simulation.value(system.bad):
            run = runs.bit_length() - 1
            again = random_runs(system, last, checker)  # which takes less memory than keeping them
            return [[bits >> run & 1 for bits in simulation.inputs] for simulation in again]
    return None


def random_runs(system: System, steps: int, checker: Checker) -> Iterator[Simulation]:
    """In each run half of the inputs are quiet. Like a reset, they act at first, and then seldom or never."""
    random, gates, ones = Random(0), system.graph.gates(), (1 << PATTERNS) - 1

    def random_bits(rarity: int = 1) -> int:
        """Each bit is 1 with a probability of 2^-`rarity`."""
        return random_bits(rarity - 1) & random.getrandbits(PATTERNS) if rarity else ones

    read = {edge // 2 - 1 for edge in chain(*gates, [system.bad], system.watched, system.next.values())}
    profiles = {
        k: (random_bits(), random_bits(), random_bits())
        for k in range(system.graph.inputs)
        if k in read and k not in system.next
    }
    values = [0] * system.graph.inputs
    for state in system.next:
        values[state] = ones * system.start[state] if state in system.start else random_bits()
    for step in range(steps + 1):
        checker.announce("simulating", f"cycle {step:,}")
        for variable, (quiet, level, toggles) in profiles.items():
            changes = toggles & random_bits(QUIET_RARITY) if step else ones
            values[variable] = quiet & (level ^ changes) | ~quiet & random_bits()
        simulation = Simulation(gates, list(values), PATTERNS)
        yield simulation
        for state, edge in system.next.items():
            values[state] = simulation.value(edge)


def bounded_check(
    system: System, steps: int, checker: Checker, safe_depth: int = 0, is_thorough: bool = False
) -> tuple[Run | None, int]:
    """Bounded model checking, which stops where the steps become hard unless it `is_thorough`.

    Also returns the number of steps in which no state is bad. The first `safe_depth` are known to be such.
    """
    effort = BRIEF_STEPS if checker.is_brief else UNROLLED_STEPS
    most_gates = MOST_UNROLLED_GATES * effort // UNROLLED_STEPS
    while safe_depth <= steps:
        checker.announce("looking for a trace", f"{safe_depth:,} cycles ruled out")
        depth = min(max(1, 2 * safe_depth), steps + 1)
        graph, bads, places = _unrolled(system, depth, checker)
        root = graph.any_of(bads[safe_depth:])
        if is_thorough:
            point = checker.witness(graph, root)
        elif len(graph) > most_gates:
            break
        else:
            sweep = checker.sweep(graph, [root], SweepMode.FIRST_WITNESS, effort)
            if sweep.open and not sweep.points:
                break
            point = next(iter(sweep.points), None)
        if point is not None:
            variables = range(system.graph.inputs)
            return [[point[place[k]] if k in place else 0 for k in variables] for place in places], safe_depth
        safe_depth = depth
    return None, safe_depth


def _unrolled(system: System, depth: int, checker: Checker) -> tuple[Graph, list[int], list[dict[int, int]]]:
    """A time frame for each depth, the edge for a bad state in each, and the inputs that each reads."""
    step, support, roots = system.graph.cone([system.bad, *system.next.values()])
    free = [variable for variable in support if variable not in system.next]
    unset = [state for state in system.next if state not in system.start]
    graph = Graph(len(unset) + depth * len(free))
    numbers = iter(range(graph.inputs))
    places = [dict(zip(free if k else unset + free, numbers, strict=False)) for k in range(depth)]
    values, bads = dict(system.start), []
    for place in places:
        checker.context.budget.check()
        values |= {variable: graph.input(number) for variable, number in place.items()}
        bad, *states = graph.graft(step, [values[variable] for variable in support], roots)
        values.update(zip(system.next, states, strict=True))
        bads.append(bad)
    return graph, bads, places
