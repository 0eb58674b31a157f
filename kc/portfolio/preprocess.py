"""The order in which a formula is simplified, before it is decomposed. docs/counting.md has the passes."""

from kc import effort
from kc.native._core import Budget, DecomposedCnf, Resumable
from kc.portfolio.question import Question

TIDYING = ("probe", "equivalences", "subsume")
ONCE = (
    "equivalences",
    "gates",  # before anything is strengthened, which would hide them
    "drop unused",
    *TIDYING,
    "sweep",  # before anything is eliminated, which would treat equal gates differently
    "subsume",
    "eliminate",
    *TIDYING,
    "define hidden",  # late, since they need the formula twice
    "define counted",
)
REPEATED = ("vivify", "eliminate", *TIDYING)


def decompose(question: Question, budget: Budget) -> "Resumable[DecomposedCnf]":
    problem = question.problem.as_clauses or question.problem  # which tie fewer variables together
    steps = min(effort.SIMPLIFYING, effort.SIMPLIFYING_PER_GATE * len(problem.graph))
    once = [(name, steps) for name in ONCE]
    repeated = [(name, int(effort.REPEATED_SHARE * steps)) for name in REPEATED]
    decomposing = min(effort.DECOMPOSING, steps)
    return DecomposedCnf.make(problem.circuit, question.pinned(), once, repeated, False, decomposing, budget)
