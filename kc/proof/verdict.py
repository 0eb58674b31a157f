"""The answer of an equivalence check."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from kc.errors import BudgetExceeded

EQUIVALENT, DIFFERENT, UNDECIDED = "equivalent", "different", "undecided"

Shown = int | str | None  # 0, 1, "x", "z", "pull0" or "pull1"; None where it does not matter or is not known
Waves = Mapping[str, tuple[Shown, ...]]  # each signal's value in each cycle


class Match(NamedTuple):
    """What became of one register. docs/cli.md lists the values of `how`."""

    side: str  # "first" or "second"
    name: str
    how: str
    partner: str | None = None  # the register or wire that it equals
    inverted: bool = False
    value: int | None = None  # of a constant


class Undecided(BudgetExceeded):
    """Registers have no partner, and kc has found neither a proof nor a trace. `known` is all that it has."""

    def __init__(self, cause: str, known: "Verdict | None" = None) -> None:
        super().__init__(cause)
        self.known = known or Verdict(False, None, None, "name", is_undecided=True)


@dataclass(frozen=True)
class Trace:
    """Inputs for each cycle from the initial state. In the last one, the signals `failing` differ.

    `essential` has only the inputs that matter, and `failing` maps each name to its value on the first side.
    If it `is_by_events`, the clocks are inputs like any other, and the registers settle after each step.
    """

    inputs: tuple[dict[str, int], ...]
    essential: tuple[dict[str, int], ...]
    failing: dict[str, Shown]
    clocks: tuple[str, ...]  # each has its edge after every cycle, and is given with its value before that
    waves: tuple[Waves, Waves] = field(repr=False)  # the outputs and registers of each side
    reaches_outputs: bool = True  # false if `failing` are registers
    values: dict[str, tuple[Shown, Shown]] = field(default_factory=dict, repr=False)  # of those, on each side
    is_by_events: bool = False
    implementation: str = field(default="second", repr=False)  # the side that the next two are about
    start: dict[str, int] = field(default_factory=dict)  # of registers that matter and have no initial value
    choices: tuple[dict[str, int], ...] = ()  # in each cycle, what the x that a register takes becomes

    def vcd(self) -> str:
        """The trace as a value change dump, for a waveform viewer."""
        from kc.proof.vcd import dump

        return dump(self)


@dataclass(frozen=True)
class Verdict:
    """Whether two netlists compute the same outputs. It is true if that is proved; see also `outcome`.

    If it is false, `output` differs at `counterexample`. Both use the names of the first netlist.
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
    values: dict[str, tuple[Shown, Shown]] = field(default_factory=dict, repr=False, compare=False)
    is_undecided: bool = field(default=False, repr=False)
    rests_on_spec: bool = field(default=False, repr=False, compare=False)  # so that a swap may change it

    @property
    def outcome(self) -> str:
        """It is "equivalent" if that is proved, "different" if kc has seen it, and otherwise "undecided"."""
        return EQUIVALENT if self.equivalent else UNDECIDED if self.is_undecided else DIFFERENT

    def __bool__(self) -> bool:
        return self.equivalent

    def explain(self) -> str:
        """The verdict in words, as `kc equiv` prints it."""
        from kc.proof.phrases import lines_of

        return "\n".join(lines_of(self))
