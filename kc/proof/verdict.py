"""The answer of an equivalence check."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Verdict:
    """Whether two netlists compute the same outputs. It is true if they do.

    If they do not, `output` differs at `counterexample`. Both use the names of the first netlist.
    `matched_by` is "name", "order", or "name and order" if inputs and outputs were matched differently.
    """

    equivalent: bool
    output: str | None
    counterexample: dict[str, int] | None
    matched_by: str

    def __bool__(self) -> bool:
        return self.equivalent
