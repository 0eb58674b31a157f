"""What the writers share: names for the ports, and covers as rows or as gates."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from kc.errors import InputError
from kc.formats.names import legal
from kc.logic.netlist import Latch
from kc.logic.sop import Sop, TwoLevel, rendered

# What no format of blank-separated words can hold in a name: blanks, controls, a comment, a continuation.
NOT_IN_A_WORD = r"[\s\x00-\x1f\x7f#]|\\\Z|\A\."
NOT_IN_A_SYMBOL = r"[\s\x00-\x1f\x7f]"  # of AIGER, which Yosys reads as one word
FAN_IN = 12  # the widest `.names` that Yosys reads

Literal = tuple[str, bool]  # a signal, and whether it is positive


@dataclass(frozen=True)
class Ports:
    """A name in the file for every signal of a TwoLevel."""

    columns: list[str]  # for each input of the TwoLevel
    covers: list[tuple[str, Sop]]  # the signals that logic must drive
    inputs: list[str]  # without the latches' own, like the outputs
    outputs: list[str]
    latches: list[Latch]
    clocks: list[str]  # those that are not inputs

    @property
    def signals(self) -> list[str]:
        return [*self.columns, *(name for name, _ in self.covers), *self.clocks]


def ports_of(dsop: TwoLevel, forbidden: str, wires_through: bool) -> Ports:
    """Name all signals in one space. With `wires_through`, an output that is an input keeps that name."""
    _check_latches(dsop)
    states = {latch.state for latch in dsop.latches}
    next_states = {latch.next_state for latch in dsop.latches}
    inputs = [("in", name) for name in dsop.inputs if name not in states]
    outputs = [
        ("in" if (wires_through or name in states) and _is_input(cover, name) else "out", name)
        for name, cover in dsop.items()
        if name not in next_states
    ]
    known = set(dsop.inputs)
    clocks = list(
        dict.fromkeys(
            ("in", latch.clock) for latch in dsop.latches if latch.clock and latch.clock not in known
        )
    )
    inner = [key for latch in dsop.latches for key in (("in", latch.state), ("out", latch.next_state))]
    keys = list(dict.fromkeys(inputs + outputs + clocks + inner))  # in the order of their claim to a name
    names = dict(zip(keys, legal([name for _, name in keys], forbidden), strict=True))
    return Ports(
        [names["in", name] for name in dsop.inputs],
        [(names["out", name], cover) for name, cover in dsop.items() if ("out", name) in names],
        [names[key] for key in inputs],
        [names[key] for key in outputs],
        [
            latch._replace(
                state=names["in", latch.state],
                next_state=names["out", latch.next_state],
                clock=latch.clock and names["in", latch.clock],
            )
            for latch in dsop.latches
        ],
        [names[key] for key in clocks],
    )


def _check_latches(dsop: TwoLevel) -> None:
    inputs = set(dsop.inputs)
    for latch in dsop.latches:
        if latch.kind not in (None, "as") and latch.clock is None:
            raise InputError(
                f"cannot put latch {latch.state} back: its clock comes from logic, not from an input"
            )
        if latch.state not in inputs:
            raise InputError(f"cannot put latch {latch.state} back: it is projected away")
        if latch.next_state not in dsop:
            raise InputError(
                f"cannot put latch {latch.state} back: output {latch.next_state} is not compiled"
            )


def products(cover: Sop, columns: Sequence[str]) -> Iterator[list[Literal]]:
    """The literals of each cube."""
    choices = [{"0": (columns[k], False), "1": (columns[k], True)} for k in cover.support]
    for batch in rendered(cover.packed, range(len(choices)), b"-" * len(choices) + b"\n"):
        for row in batch.decode().splitlines():
            yield [choice[value] for choice, value in zip(choices, row, strict=True) if value != "-"]


def gates(ports: Ports, prefix: str) -> Iterator[tuple[str, str, list[Literal]]]:
    """An AND for each row of the PLA and an OR for each output, as (signal, `&` or `|`, operands).

    A gate of more than FAN_IN operands becomes a tree. Inner signals are `prefix` and a number.
    """
    fresh = (f"{prefix}{number}" for number in count())

    def tree(root: str, operator: str, operands: list[Literal]) -> Iterable[tuple[str, str, list[Literal]]]:
        while len(operands) > FAN_IN:
            level = [
                (next(fresh), operator, operands[k : k + FAN_IN]) for k in range(0, len(operands), FAN_IN)
            ]
            yield from level
            operands = [(signal, True) for signal, _, _ in level]
        yield root, operator, operands

    known: dict[str, str] = {}  # the signal of each row that a later output may have too
    for place, (output, cover) in enumerate(ports.covers, 1):
        terms = []
        for row, literals in zip(cover, products(cover, ports.columns), strict=True):
            signal = known.get(row)
            if signal is None:
                signal = next(fresh)
                yield from tree(signal, "&", literals)
                if place < len(ports.covers):
                    known[row] = signal
            terms.append((signal, True))
        yield from tree(output, "|", terms)


def _is_input(cover: Sop, name: str) -> bool:
    return len(cover) == cover.literals == 1 and next(products(cover, cover.inputs)) == [(name, True)]
