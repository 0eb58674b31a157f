"""What the writers share: names for the ports, and covers or factored forms as gates."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from kc.errors import InputError
from kc.formats.common.names import legal
from kc.formats.common.nesting import Gate, nested_gates
from kc.formats.common.nesting import Literal as Literal
from kc.logic.factored import Compiled, Forms
from kc.logic.netlist import Latch
from kc.logic.sop import Sop, TwoLevel, rows_of
from kc.native._core import Budget, Factored

# What no format of blank-separated words can hold in a name: blanks, controls, a comment, a continuation.
NOT_IN_A_WORD = r"[\s\x00-\x1f\x7f#]|\\\Z|\A\."
NOT_IN_A_SYMBOL = r"[\s\x00-\x1f\x7f]"  # of AIGER, which Yosys reads as one word
FAN_IN = 12  # the widest `.names` that Yosys reads


class Ports(NamedTuple):
    """A name in the file for every signal of a compiled netlist."""

    columns: list[str]  # for each of its inputs
    driven: dict[str, str]  # for each output that logic must drive
    inputs: list[str]  # without the latches' own, like the outputs
    outputs: list[str]
    latches: list[Latch]
    clocks: list[str]  # those that are not inputs

    @property
    def signals(self) -> list[str]:
        return [*self.columns, *self.driven.values(), *self.clocks]


def ports_of(dsop: Compiled, forbidden: str, wires_through: bool) -> Ports:
    """Name all signals in one space. With `wires_through`, an output that is an input keeps that name."""
    check_latches(dsop)
    states = {latch.state for latch in dsop.latches}
    next_states = {latch.next_state for latch in dsop.latches}
    inputs = [("in", name) for name in dsop.inputs if name not in states]
    outputs = [
        ("in" if (wires_through or name in states) and is_input(dsop, name) else "out", name)
        for name in dsop
        if name not in next_states
    ]
    known = set(dsop.inputs)
    clocks = list(
        dict.fromkeys(
            ("in", latch.clock) for latch in dsop.latches if latch.clock and latch.clock not in known
        )
    )
    inner = [key for latch in dsop.latches for key in (("in", latch.state), ("out", latch.next_state))]
    keys = list(dict.fromkeys(inputs + outputs + clocks + inner))  # an earlier one takes precedence
    names = dict(zip(keys, legal([name for _, name in keys], forbidden), strict=True))
    return Ports(
        [names["in", name] for name in dsop.inputs],
        {name: names["out", name] for name in dsop if ("out", name) in names},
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


def check_latches(dsop: Compiled) -> None:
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
    for row in rows_of(cover.packed, range(len(choices)), len(choices)):
        yield [choice[value] for choice, value in zip(choices, row, strict=True) if value != "-"]


def gates(dsop: Compiled, ports: Ports, prefix: str, is_nested: bool = False) -> Iterator[Gate]:
    """Each gate after its operands, and none too wide. Inner signals are `prefix` and a number."""
    fresh = (f"{prefix}{number}" for number in count())
    for gate in wide_gates(dsop, ports, fresh, is_nested):
        yield from _tree(gate, fresh)


def wide_gates(dsop: Compiled, ports: Ports, fresh: Iterator[str], is_nested: bool) -> Iterator[Gate]:
    if isinstance(dsop, Forms):
        return _of_forms(dsop, ports, fresh)
    if is_nested:
        return nested_gates(
            {signal: dsop[name] for name, signal in ports.driven.items()}, ports.columns, fresh
        )
    return _of_covers(dsop, ports, fresh)


def _of_covers(dsop: TwoLevel, ports: Ports, fresh: Iterator[str]) -> Iterator[Gate]:
    """An AND for each row of the PLA, and an OR or an XOR for each output."""
    known: dict[str, str] = {}  # the signal of each row that a later output may have too
    for place, (name, output) in enumerate(ports.driven.items(), 1):
        cover, terms = dsop[name], []
        for row, literals in zip(cover, products(cover, ports.columns), strict=True):
            signal = known.get(row)
            if signal is None:
                signal = next(fresh)
                yield signal, "&", literals
                if place < len(ports.driven):
                    known[row] = signal
            terms.append((signal, True))
        total = next(fresh) if cover.is_negated else output
        yield total, "^" if cover.is_exclusive else "|", terms
        if cover.is_negated:
            yield output, "&", [(total, False)]


def _of_forms(forms: Forms, ports: Ports, fresh: Iterator[str]) -> Iterator[Gate]:
    """The sums and products as they stand. Of several outputs that are one gate, the others are buffers."""
    from kc.logic.form_gates import gates_of

    inner, roots = gates_of([forms[name] for name in ports.driven], len(forms.inputs))
    signals = dict(zip(roots, ports.driven.values(), strict=True))
    for number, gate in inner.items():
        signals[number] = signals.get(number) or next(fresh)
        operands = [(ports.columns[literal >> 1], not literal & 1) for literal in gate.literals]
        operands += ((signals[operand], True) for operand in gate.gates)
        yield signals[number], "|" if gate.is_or else "&", operands
    for root, output in zip(roots, ports.driven.values(), strict=True):
        if signals[root] != output:
            yield output, "&", [(signals[root], True)]


def _tree(gate: Gate, fresh: Iterator[str]) -> Iterator[Gate]:
    """The same function from gates of at most FAN_IN operands. An XOR has just two."""
    root, operator, operands = gate
    most = 2 if operator == "^" else FAN_IN
    while len(operands) > most:
        parts = (operands[k : k + most] for k in range(0, len(operands), most))
        level = [(next(fresh), _for_operands(operator, part), part) for part in parts]
        yield from level
        operands = [(signal, True) for signal, _, _ in level]
    yield root, _for_operands(operator, operands), operands


def _for_operands(operator: str, operands: list[Literal]) -> str:
    return "|" if operator == "^" and len(operands) < 2 else operator


def is_input(dsop: Compiled, name: str) -> bool:
    """Whether the output is the input of the same name."""
    logic = dsop[name]
    if isinstance(logic, Factored):
        if logic.nodes != 1:
            return False
        logic = Sop(dsop.inputs, tuple(range(logic.width)), logic.list(0, 1, Budget()))
    return len(logic) == logic.literals == 1 and next(products(logic, logic.inputs)) == [(name, True)]
