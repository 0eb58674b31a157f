"""The search for a run from a system's start to a bad state: by chance, and by bounded model checking."""

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from kc.native._core import Graph, SweepMode
from kc.proof.questions import BRIEF_STEPS, Judge, Values
from kc.proof.sweep import PATTERNS, Simulation
from kc.proof.systems import System

MOST_UNROLLED_GATES = 400_000  # unless the search is thorough; a few seconds of sweeping
UNROLLED_STEPS = 100_000_000  # likewise; after about a second on one depth, no further round begins
QUIET_HALVINGS = 6  # a quiet input leaves its level once in 2^6 cycles, so most runs see no second reset

Run = list[Values]  # each variable of the system in each step; the states count only in the first


class _Step(NamedTuple):
    """The part of a system that `bad` depends on at any time."""

    graph: Graph
    support: list[int]
    roots: list[int]  # `bad`, and then the next value of each of `states`
    states: list[int]


def simulated(system: System, steps: int, judge: Judge) -> Run | None:
    """The shortest of many random runs that ends in a bad state."""
    for last, simulation in enumerate(random_runs(system, steps, judge)):
        if runs := simulation.value(system.bad):
            run = runs.bit_length() - 1
            again = random_runs(system, last, judge)  # which takes less memory than keeping them
            return [[bits >> run & 1 for bits in simulation.inputs] for simulation in again]
    return None


def random_runs(system: System, steps: int, judge: Judge) -> Iterator[Simulation]:
    """In each run half of the inputs are quiet. Like a reset, they act at first, and then seldom or never."""
    random, gates, ones = Random(0), system.graph.gates(), (1 << PATTERNS) - 1

    def coins(halvings: int = 1) -> int:
        return coins(halvings - 1) & random.getrandbits(PATTERNS) if halvings else ones

    read = {edge // 2 - 1 for gate in gates for edge in gate} | {
        edge // 2 - 1 for edge in (system.bad, *system.watched, *system.next.values())
    }
    habits = {
        k: (coins(), coins(), coins())
        for k in range(system.graph.inputs)
        if k in read and k not in system.next
    }
    values = [0] * system.graph.inputs
    for state in system.next:
        values[state] = ones * system.start[state] if state in system.start else coins()
    for step in range(steps + 1):
        judge.announce("simulating", f"cycle {step:,}")
        for variable, (quiet, level, restless) in habits.items():
            changes = restless & coins(QUIET_HALVINGS) if step else ones
            values[variable] = quiet & (level ^ changes) | ~quiet & coins()
        simulation = Simulation(gates, list(values), PATTERNS)
        yield simulation
        for state, edge in system.next.items():
            values[state] = simulation.value(edge)


def solved(
    system: System, steps: int, judge: Judge, cleared: int = 0, is_thorough: bool = False
) -> tuple[Run | None, int]:
    """Bounded model checking, which stops where the steps become hard unless it `is_thorough`.

    Also returns the number of steps in which no state is bad. The first `cleared` are known to be such.
    """
    states = list(system.next)
    effort = BRIEF_STEPS if judge.is_brief else UNROLLED_STEPS
    most_gates = MOST_UNROLLED_GATES * effort // UNROLLED_STEPS
    step = _Step(*system.graph.cone([system.bad, *system.next.values()]), states)
    while cleared <= steps:
        judge.announce("looking for a trace", f"{cleared:,} cycles ruled out")
        depth = min(max(1, 2 * cleared), steps + 1)
        graph, misses, places = _unrolled(system, step, depth, judge)
        root = graph.any_of(misses[cleared:])
        if is_thorough:
            point = judge.witness(graph, root)
        elif len(graph) > most_gates:
            break
        else:
            survey = judge.survey(graph, [root], SweepMode.FIRST_WITNESS, effort)
            if survey.open and not survey.points:
                break
            point = next(iter(survey.points), None)
        if point is not None:
            variables = range(system.graph.inputs)
            return [[point[place[k]] if k in place else 0 for k in variables] for place in places], cleared
        cleared = depth
    return None, cleared


def _unrolled(
    system: System, step: _Step, depth: int, judge: Judge
) -> tuple[Graph, list[int], list[dict[int, int]]]:
    """A copy of the step for each depth, the edge for a bad state in each, and the inputs that each reads."""
    free = [variable for variable in step.support if variable not in system.next]
    unset = [state for state in step.states if state not in system.start]
    graph = Graph(len(unset) + depth * len(free))
    numbers = iter(range(graph.inputs))
    places = [dict(zip(free if k else unset + free, numbers, strict=False)) for k in range(depth)]
    values, misses = dict(system.start), []
    for place in places:
        judge.budget.check()
        values |= {variable: graph.input(number) for variable, number in place.items()}
        bad, *states = graph.graft(step.graph, [values[variable] for variable in step.support], step.roots)
        values.update(zip(step.states, states, strict=True))
        misses.append(bad)
    return graph, misses, places
