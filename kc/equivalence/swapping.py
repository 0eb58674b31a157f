"""What the verdict would be if the other side were the specification."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from kc.equivalence.questions import Judge
from kc.equivalence.specification import SIDES, Roles
from kc.equivalence.verdict import DIFFERENT, EQUIVALENT, UNDECIDED, Undecided, Verdict
from kc.errors import BudgetExceeded
from kc.logic.netlist import Netlist
from kc.solvers.effort import Outgrown

MOST_GATES = 5_000  # of both sides; a note is not worth more than about a second

_OUTCOMES = {EQUIVALENT: "are equivalent", DIFFERENT: "differ", UNDECIDED: "are not proved equivalent"}


def on_swapping(
    verdict: Verdict,
    sides: tuple[Netlist, Netlist],
    roles: Roles,
    compare: Callable[[Roles, Judge], Verdict],
    judge: Judge,
) -> Iterator[str]:
    """A note, unless the verdict would be the same."""
    if all(roles) or not verdict.rests_on_spec:
        return
    outcome = None
    if sum(len(side.graph) for side in sides) <= MOST_GATES:
        try:
            outcome = compare((roles[1], roles[0]), replace(judge, is_brief=True)).outcome
        except Undecided:
            outcome = UNDECIDED
        except (Outgrown, BudgetExceeded):
            pass
    if outcome != verdict.outcome:
        rule = f"only the {SIDES[roles[1]]} side's x and unstated initial values match anything"
        result = f"the sides {_OUTCOMES[outcome]}" if outcome else "the verdict may be another"
        yield f"{rule}; with --spec {SIDES[roles[0]]} {result}"
