"""From a point where two sides differ to what a person needs: which outputs fail, and which inputs matter."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from kc.logic.netlist import FALSE
from kc.native._core import Graph, SweepMode
from kc.proof.questions import Judge, Survey, Values
from kc.proof.sweep import Simulation
from kc.proof.ternary import Evaluation, level_of
from kc.proof.verdict import Verdict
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
    judge: Judge,
    most_gates: float,
) -> Verdict:
    """The verdict with the outputs whose miters are 1 at the point, and the variables that they need.

    It also looks for outputs that fail elsewhere, if those that are left have at most so many gates.
    """
    judge.announce("explaining the difference")
    values = Graph(0).graft(graph, point, list(miters.values()))
    failing = {name: miter for (name, miter), value in zip(miters.items(), values, strict=True) if value}
    if not failing:
        raise AssertionError("the counterexample does not tell the sides apart")
    essential = _essential(graph, graph.all_of(list(failing.values())), point, judge)
    rest = [name for name, miter in miters.items() if miter != FALSE and name not in failing]
    cone, _, roots = graph.cone([miters[name] for name in rest])
    survey = judge.survey(cone, roots) if len(cone) <= most_gates else _glance(cone, roots)
    note = f"{plural(len(survey.open), 'other output')} may differ too; --output compares the chosen ones"
    return replace(
        verdict,
        output=verdict.output or next(iter(failing)),
        failing=tuple(failing),
        failing_elsewhere=tuple(rest[index] for index in sorted(survey.witnessed)),
        essential={variables[variable]: point[variable] for variable in essential},
        notes=verdict.notes + (note,) * bool(survey.open),
    )


def _glance(graph: Graph, roots: Sequence[int]) -> Survey:
    simulation = Simulation.at_random(graph)
    witnessed = {index for index, root in enumerate(roots) if simulation.value(root)}
    return Survey([], witnessed, set(range(len(roots))) - witnessed)


def holds_whatever(graph: Graph, root: int, point: Values, free: Collection[int], judge: Judge) -> bool:
    """Whether a brief look proves the root 1 at the point, for all values of the `free` inputs."""
    rest = Graph(graph.inputs)
    inputs = [rest.input(variable) if variable in free else value for variable, value in enumerate(point)]
    [image] = rest.graft(graph, inputs, [root])
    survey = judge.survey(rest, [image ^ 1], SweepMode.FIRST_WITNESS)
    return not (survey.witnessed or survey.open)


def _essential(graph: Graph, root: int, point: Values, judge: Judge) -> list[int]:
    """The gates show some inputs to be needless. The prover tries the rest, in ever smaller groups."""
    cone, support, [root] = graph.cone([root])
    gates, point = cone.gates(), [point[variable] for variable in support]
    needed = sorted(Evaluation(gates, list(map(level_of, point))).reasons([root]))
    free = set(range(cone.inputs)).difference(needed)
    trials = MOST_SHRINKING_GATES // (TRIAL_GATES + len(gates))
    groups = [_not_decisive(gates, root, point, needed)] if trials else []
    while groups and trials:
        if group := groups.pop():
            trials -= 1
            if holds_whatever(cone, root, point, free.union(group), judge):
                free.update(group)
            elif half := len(group) // 2:
                groups += group[:half], group[half:]
    return sorted(support[variable] for variable in needed if variable not in free)


def _not_decisive(gates: list[list[int]], root: int, point: Values, variables: list[int]) -> list[int]:
    """Those of the variables whose change alone leaves the root at 1."""
    inputs = [value * ((1 << len(variables)) - 1) for value in point]
    for pattern, variable in enumerate(variables):
        inputs[variable] ^= 1 << pattern
    kept = Simulation(gates, inputs, len(variables)).value(root)
    return [variable for pattern, variable in enumerate(variables) if kept >> pattern & 1]
