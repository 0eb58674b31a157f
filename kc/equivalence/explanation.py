"""From a point where two sides differ to what a person needs: which outputs fail, and which inputs matter."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from random import Random

from kc.equivalence.checker import Checker, Sweep, Values
from kc.equivalence.verdict import Verdict
from kc.logic.netlist import FALSE
from kc.native._core import Graph, SweepMode
from kc.solvers.simulation import PATTERNS, Simulation
from kc.solvers.ternary import Evaluation, level_of
from kc.words import plural

# The verdict is known by now, and its explanation should not keep the user waiting for more than a moment.
MOST_SHRINKING_GATES = 100_000  # over all the trials that drop inputs
TRIAL_GATES = 500  # what starting a trial costs, in gates


def explained(
    verdict: Verdict,
    graph: Graph,
    miters: Mapping[str, int],
    point: Values,
    variables: Sequence[str],
    checker: Checker,
    most_gates: float,
) -> Verdict:
    """The verdict with the outputs whose miters are 1 at the point, and the variables that they need.

    It also looks for outputs that fail elsewhere, if those that are left have at most so many gates.
    """
    checker.announce("explaining the difference")
    values = Graph(0).graft(graph, point, list(miters.values()))
    failing = {name: miter for (name, miter), value in zip(miters.items(), values, strict=True) if value}
    if not failing:
        raise AssertionError("the counterexample does not tell the sides apart")
    essential = _essential(graph, graph.all_of(list(failing.values())), point, checker)
    rest = [name for name, miter in miters.items() if miter != FALSE and name not in failing]
    cone, _, roots = graph.cone([miters[name] for name in rest])
    sweep = checker.sweep(cone, roots) if len(cone) <= most_gates else _simulated(cone, roots)
    note = f"{plural(len(sweep.open), 'other output')} may differ too; --output compares the chosen ones"
    return replace(
        verdict,
        output=verdict.output or next(iter(failing)),
        failing=tuple(failing),
        failing_elsewhere=tuple(rest[index] for index in sorted(sweep.satisfied)),
        essential={variables[variable]: point[variable] for variable in essential},
        notes=verdict.notes + (note,) * bool(sweep.open),
    )


def _simulated(graph: Graph, roots: Sequence[int]) -> Sweep:
    random = Random(0)
    inputs = [random.getrandbits(PATTERNS) for _ in range(graph.inputs)]
    simulation = Simulation(graph.gates(), inputs, PATTERNS)
    satisfied = {index for index, root in enumerate(roots) if simulation.value(root)}
    return Sweep([], satisfied, set(range(len(roots))) - satisfied)


def holds_for_all(graph: Graph, root: int, point: Values, free: Collection[int], checker: Checker) -> bool:
    """Whether one round of sweeping proves the root 1 at the point, for all values of the `free` inputs."""
    rest = Graph(graph.inputs)
    inputs = [rest.input(variable) if variable in free else value for variable, value in enumerate(point)]
    [image] = rest.graft(graph, inputs, [root])
    return not checker.sweep(rest, [image ^ 1], SweepMode.FIRST_WITNESS).unproved


def _essential(graph: Graph, root: int, point: Values, checker: Checker) -> list[int]:
    """Ternary simulation drops some inputs. The sweeper tries the rest, in ever smaller groups."""
    cone, support, [root] = graph.cone([root])
    gates, point = cone.gates(), [point[variable] for variable in support]
    needed = sorted(Evaluation(gates, list(map(level_of, point))).reasons([root]))
    free = set(range(cone.inputs)).difference(needed)
    trials = MOST_SHRINKING_GATES // (TRIAL_GATES + len(gates))
    groups = [_flippable(gates, root, point, needed)] if trials else []
    while groups and trials:
        if group := groups.pop():
            trials -= 1
            if holds_for_all(cone, root, point, free.union(group), checker):
                free.update(group)
            elif half := len(group) // 2:
                groups += group[:half], group[half:]
    return sorted(support[variable] for variable in needed if variable not in free)


def _flippable(gates: list[list[int]], root: int, point: Values, variables: list[int]) -> list[int]:
    """Those of the variables whose change alone leaves the root at 1."""
    inputs = [value * ((1 << len(variables)) - 1) for value in point]
    for pattern, variable in enumerate(variables):
        inputs[variable] ^= 1 << pattern
    kept = Simulation(gates, inputs, len(variables)).value(root)
    return [variable for pattern, variable in enumerate(variables) if kept >> pattern & 1]
