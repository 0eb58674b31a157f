"""The search for an inductive invariant, by property-directed reachability (Bradley; Eén and others).

Frame k holds every state that k steps can reach. A bad state is blocked in the last frame by blocking its
predecessors in the one before, and so on. Once two frames are equal, that frame is the invariant.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from heapq import heappop, heappush

from kc.equivalence.model_checking.systems import System
from kc.solvers.effort import EffortExceeded
from kc.solvers.sat import CONFLICTS, SatSolver

# Each call of the solver is charged its variables, which it assigns and returns, and a fixed part for Python.
CALL_COST = 1_000
MOST_CONFLICTS = 10 * CONFLICTS  # over all calls, which are nearly all easy

Cube = tuple[int, ...]  # literals of states, as the solver has them: input k is variable k + 1


def find_invariant(system: System, allowance: int) -> tuple[list[Cube] | None, int]:
    """Cubes that hold all bad states and no initial one, and that no step enters from outside.

    They are None if a bad state is reachable, or if the allowance runs out. Last comes what was spent of it.
    """
    frames, cubes = _Frames(system, allowance), None
    with suppress(EffortExceeded):
        cubes = frames.invariant()
    return cubes, allowance - max(frames.allowance, 0)


class _Frames:
    def __init__(self, system: System, allowance: int) -> None:
        self.sat = sat = SatSolver(system.graph, frozenset(), MOST_CONFLICTS)
        self.bad = sat.literal(system.bad)
        self.primed: dict[int, int] = {}  # for each literal of a state, that of its next value
        for state, edge in system.next.items():
            literal = sat.literal(edge)
            self.primed |= {state + 1: literal, -state - 1: -literal}
        self.start = {state + 1 if value else -state - 1 for state, value in system.start.items()}
        self.inputs = system.graph.inputs
        self.blocked: list[list[Cube]] = []  # for each frame, the cubes that it is the last to exclude
        self.activations: list[int] = []  # for each frame, the activation literal of those
        self.allowance = allowance
        self._add_frame()
        sat.block([[-literal] for literal in sorted(self.start)], self.activations[0])

    def invariant(self) -> list[Cube] | None:
        while True:
            last = len(self.blocked) - 1
            while self._solve([*self.activations[last:], self.bad]):
                if not self._block(self._lifted([self.bad]), last):
                    return None
            self._add_frame()
            for frame in range(1, last + 1):
                for cube in list(self.blocked[frame]):
                    if cube in self.blocked[frame] and not self._solve(
                        self.activations[frame:] + self._next(cube)
                    ):
                        self._exclude(cube, frame + 1)
                if not self.blocked[frame]:
                    return [cube for cubes in self.blocked[frame:] for cube in cubes]

    def _block(self, cube: Cube, last: int) -> bool:
        """Exclude the cube from the last frame. False if it is reachable."""
        obligations = [(last, cube)]
        while obligations:
            frame, cube = obligations[0]
            if self._intersects_init(cube):
                return False
            if (core := self._inductive_core(cube, frame)) is None:
                heappush(obligations, (frame - 1, self._lifted(self._next(cube))))
                continue
            heappop(obligations)
            core = self._generalised(core, frame)
            while frame < last and self._inductive_core(core, frame + 1) is not None:
                frame += 1
            self._exclude(core, frame)
            if frame < last:
                heappush(obligations, (frame + 1, cube))
        return True

    def _inductive_core(self, cube: Cube, frame: int) -> Cube | None:
        """If the cube's negation is inductive relative to the frame before: the literals of the core."""
        if self._solve([*self.activations[frame - 1 :], *self._next(cube)], unless=cube):
            return None
        part = tuple(literal for literal in cube if self.primed[literal] in self.core)
        if self._intersects_init(part):
            apart = next(literal for literal in cube if -literal in self.start)
            part = tuple(literal for literal in cube if literal in part or literal == apart)
        return part

    def _generalised(self, cube: Cube, frame: int) -> Cube:
        for literal in cube:
            rest = tuple(other for other in cube if other != literal)
            if literal in cube and not self._intersects_init(rest):
                cube = self._inductive_core(rest, frame) or cube
        return cube

    def _lifted(self, goal: Sequence[int]) -> Cube:
        """The part of the last model's state that, with its free inputs, is enough for the goal."""
        state = [literal for literal in self.model if literal in self.primed]
        free = [literal for literal in self.model if literal not in self.primed]
        if self._solve([*free, *state], unless=goal):
            raise AssertionError("a total assignment must decide every gate")
        return tuple(literal for literal in state if literal in self.core)

    def _exclude(self, cube: Cube, frame: int) -> None:
        literals = set(cube)
        for cubes in self.blocked[1 : frame + 1]:
            cubes[:] = [other for other in cubes if not literals.issubset(other)]
        self.blocked[frame].append(cube)
        self.sat.block([cube], self.activations[frame])

    def _intersects_init(self, cube: Cube) -> bool:
        return self.start.isdisjoint(-literal for literal in cube)

    def _add_frame(self) -> None:
        self.blocked.append([])
        self.activations.append(next(self.sat.fresh))

    def _next(self, cube: Iterable[int]) -> list[int]:
        return [self.primed[literal] for literal in cube]

    def _solve(self, assumptions: list[int], unless: Sequence[int] | None = None) -> bool:
        """Whether the assumptions can hold outside the cube `unless`. It leaves a `model` or a `core`."""
        solver = self.sat.solver
        self.allowance -= CALL_COST + solver.nof_vars()
        if self.allowance < 0:
            raise EffortExceeded
        guard = [] if unless is None else [next(self.sat.fresh)]
        if unless is not None:
            self.sat.block([unless], guard[0])
        is_satisfiable = self.sat.satisfiable(guard + assumptions)
        if is_satisfiable:
            self.model: list[int] = solver.get_model()[: self.inputs]
        else:
            self.core = set(solver.get_core() or ())
        if guard:
            solver.add_clause([-guard[0]])
        return is_satisfiable
