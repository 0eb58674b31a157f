"""The answer of an equivalence check."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from kc.errors import BudgetExceeded

Waves = Mapping[str, tuple[int | None, ...]]  # each signal's value in each cycle, or None where it is unknown


class Match(NamedTuple):
    """What became of one register. docs/cli.md lists the values of `how`."""

    side: str  # "first" or "second"
    name: str
    how: str
    partner: str | None = None  # the register or wire that it equals
    inverted: bool = False
    value: int | None = None  # of a constant


class Undecided(BudgetExceeded):
    """kc has found neither a proof nor a trace."""

    def __init__(self, cause: str, notes: tuple[str, ...] = (), registers: tuple[Match, ...] = ()) -> None:
        super().__init__(cause)
        self.notes, self.registers = notes, registers


@dataclass(frozen=True)
class Trace:
    """Inputs for each cycle from the initial state. In the last one, the signals `failing` differ.

    `essential` has only the inputs that matter, and `failing` maps each name to its value on the first side.
    """

    inputs: tuple[dict[str, int], ...]
    essential: tuple[dict[str, int], ...]
    failing: dict[str, int]
    clocks: tuple[str, ...]  # each has its edge after every cycle, and is given with its value before that
    waves: tuple[Waves, Waves] = field(repr=False)  # the outputs and registers of each side
    reaches_outputs: bool = True  # false if `failing` are registers

    def vcd(self) -> str:
        """The trace as a value change dump, for a waveform viewer."""
        from kc.proof.vcd import dump

        return dump(self)


@dataclass(frozen=True)
class Verdict:
    """Whether two netlists compute the same outputs. It is true if they do.

    If they do not, `output` differs at `counterexample`. Both use the names of the first netlist.
    `matched_by` is "name", "order", or "name and order" if inputs and outputs were matched differently.
    If a `latch` differs in more than its next state, `cause` says how, and `output` is that next state.
    `top` is the module that the verdict is about, where a side could have several.
    `notes` say what was guessed, ignored or assumed. docs/cli.md has the other fields, as keys of the report.
    """

    equivalent: bool
    output: str | None
    counterexample: dict[str, int] | None
    matched_by: str
    latch: str | None = field(default=None, repr=False)
    cause: str | None = field(default=None, repr=False)
    top: str | None = field(default=None, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False, compare=False)
    failing: tuple[str, ...] = field(default=(), repr=False, compare=False)
    failing_elsewhere: tuple[str, ...] = field(default=(), repr=False, compare=False)
    essential: dict[str, int] | None = field(default=None, repr=False, compare=False)
    registers: tuple[Match, ...] = field(default=(), repr=False, compare=False)
    trace: Trace | None = field(default=None, repr=False, compare=False)
    may_be_unreachable: bool = field(default=False, repr=False, compare=False)
    cycles: int | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.equivalent

    def explain(self) -> str:
        """The verdict in words, as `kc equiv` prints it."""
        from kc.proof.phrases import lines_of

        return "\n".join(lines_of(self))
