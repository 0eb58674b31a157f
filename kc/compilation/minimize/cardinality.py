"""A SAT solver with the cardinality constraints that the exact searches need."""

from collections.abc import Sequence

from kc import effort


class CardinalitySolver:
    """The variables up to `top` are the caller's. It holds the GIL, and belongs in a child process."""

    def __init__(self, top: int = 0) -> None:
        from pysat.solvers import Cadical153

        self.solver, self.top = Cadical153(), top

    def at_most_one(self, literals: Sequence[int]) -> None:
        from pysat.card import CardEnc

        encoding = CardEnc.atmost(list(literals), 1, top_id=self.top)
        self.solver.append_formula(encoding.clauses)
        self.top = max(self.top, encoding.nv)

    def totalizer(self, literals: list[int], most: int) -> list[int]:
        """For k up to `most`, a literal that holds if more than k of `literals` do (Bailleux, Boufkhad)."""
        from pysat.card import ITotalizer

        if not literals:
            return []
        with ITotalizer(literals, ubound=most, top_id=self.top) as totalizer:
            self.solver.append_formula(totalizer.cnf.clauses)
            self.top = max(self.top, totalizer.top_id)
            return list(totalizer.rhs)

    def conflict_limit(self) -> int:
        clauses: int = max(effort.USUAL_CLAUSES, self.solver.nof_clauses())
        return effort.EXACT_CONFLICTS * effort.USUAL_CLAUSES // clauses

    def solve(self, above: list[int], most: int, limit: int) -> bool | None:
        """Whether a totalizer's count can be `most` or less. None after `limit` conflicts in all."""
        left = limit - self.solver.accum_stats()["conflicts"]
        if left <= 0:
            return None
        self.solver.conf_budget(left)
        answer: bool | None = self.solver.solve_limited([-literal for literal in above[most : most + 1]])
        return answer
