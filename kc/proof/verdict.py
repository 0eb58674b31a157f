"""The answer of an equivalence check."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Verdict:
    """Whether two netlists compute the same outputs. It is true if they do.

    If they do not, `output` differs at `counterexample`. Both use the names of the first netlist.
    `matched_by` is "name", "order", or "name and order" if inputs and outputs were matched differently.
    If a `latch` differs in more than its next state, `cause` says how, and `output` is that next state.
    `top` is the module that the verdict is about, where a side could have several.
    `notes` say what was guessed, ignored or assumed.
    """

    equivalent: bool
    output: str | None
    counterexample: dict[str, int] | None
    matched_by: str
    latch: str | None = field(default=None, repr=False)
    cause: str | None = field(default=None, repr=False)
    top: str | None = field(default=None, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.equivalent
