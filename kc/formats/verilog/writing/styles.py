"""The logic of a module: as sums of products, as tables, or as nested expressions."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from kc.formats.common.writing import Literal, Ports, products, wide_gates
from kc.logic.factored import Compiled
from kc.logic.sop import TwoLevel, rows_of

# Parsers recurse on an expression's depth, so a longer one is written in parts.
MOST_OPERANDS = 100
PAGE = 100  # characters that a reader takes in on one line

_CONSTANTS = {"&": "1'b1", "|": "1'b0", "^": "1'b0"}  # of an operator with no operands


class _Expression(NamedTuple):
    operator: str
    operands: list[str]  # each is a literal, or in brackets

    @property
    def bare(self) -> str:
        return f" {self.operator} ".join(self.operands) or _CONSTANTS[self.operator]

    @property
    def bracketed(self) -> str:
        return f"({self.bare})" if self.operands[1:] else self.bare


def rows(dsop: TwoLevel, signals: Ports, prefix: str) -> Iterator[str]:
    """One product a line."""
    fresh = (f"{prefix}{number}" for number in count())
    for output, signal in signals.driven.items():
        cover = dsop[output]
        terms = [_product(literals) for literals in products(cover, signals.columns)]
        total = _Expression("^" if cover.is_exclusive else "|", [term.bracketed for term in terms])
        total = terms[0] if len(terms) == 1 else total
        yield "\n"
        yield from _assignment(signal, total, fresh, cover.is_negated, is_listed=len(terms) > 1)


def tables(dsop: TwoLevel, signals: Ports, name_for: Callable[[str], str]) -> Iterator[str]:
    """A function for each output. An `always` block would not run until an input changes."""
    for output, signal in signals.driven.items():
        cover = dsop[output]
        width, listed, other = len(cover.support), int(not cover.is_negated), int(cover.is_negated)
        if not (width and cover):
            yield f"\n  assign {signal} = 1'b{listed if cover else other};\n"
            continue
        name, operands = name_for(output), ", ".join(signals.columns[column] for column in cover.support)
        yield f"\n  function {name}(input [{width - 1}:0] point);\n    casez (point)\n"
        for row in rows_of(cover.packed, range(width), width):
            yield f"      {width}'b{row.replace('-', '?')}: {name} = 1'b{listed};\n"
        yield f"      default: {name} = 1'b{other};\n    endcase\n  endfunction\n"
        yield f"  assign {signal} = {name}({{{operands}}});\n"


def nested(logic: Compiled, signals: Ports, prefix: str) -> Iterator[str]:
    """A gate gets a wire if several others use it, or if it would not fit on a line."""
    gates = list(wide_gates(logic, signals, (f" {number}" for number in count()), is_nested=True))
    uses = Counter(name for _, _, operands in gates for name, _ in operands)
    fresh, outputs = (f"{prefix}{number}" for number in count()), set(signals.driven.values())
    unwritten: dict[str, _Expression] = {}
    wires: dict[str, str] = {}

    def add_wire(gate: str) -> Iterator[str]:
        wires[gate] = next(fresh)
        yield f"  wire {wires[gate]};\n"
        yield from _assignment(wires[gate], unwritten.pop(gate), fresh)

    yield "\n"
    for gate, operator, operands in gates:
        expression = _Expression(operator, [])
        for name, is_positive in operands:
            if inner := unwritten.get(name):
                if is_positive and (inner.operator == operator or len(operands) == 1):
                    expression = _Expression(
                        inner.operator, expression.operands + unwritten.pop(name).operands
                    )
                    continue
                if len(inner.bare) > PAGE:
                    yield from add_wire(name)
            text = unwritten.pop(name).bracketed if name in unwritten else wires.get(name, name)
            expression.operands.append(text if is_positive else _negation(text))
        if gate in outputs:
            yield from _assignment(gate, expression, fresh)
            continue
        unwritten[gate] = expression
        if uses[gate] > 1:
            yield from add_wire(gate)


def _negation(text: str) -> str:
    return text[1:] if text[0] == "~" else f"~{text}"


def _product(literals: Sequence[Literal]) -> _Expression:
    operands = [name if is_positive else f"~{name}" for name, is_positive in literals]
    while len(operands) > MOST_OPERANDS:
        operands = [_Expression("&", part).bracketed for part in _parts(operands)]
    return _Expression("&", operands)


def _parts(operands: list[str]) -> Iterator[list[str]]:
    return (operands[start : start + MOST_OPERANDS] for start in range(0, len(operands), MOST_OPERANDS))


def _assignment(
    signal: str, value: _Expression, fresh: Iterator[str], is_negated: bool = False, is_listed: bool = False
) -> Iterator[str]:
    """With one operand a line if it `is_listed`, or if a sum is too long for one line."""
    operator, operands = value
    while len(operands) > MOST_OPERANDS:
        wires = []
        for part in _parts(operands):
            wires.append(next(fresh))
            yield f"  wire {wires[-1]};\n"
            yield from _assignment(wires[-1], _Expression(operator, part), fresh, is_listed=is_listed)
        operands = wires
    value = _Expression(operator, operands)
    if operands[1:] and (is_listed or (operator != "&" and len(value.bare) > PAGE)):
        lines = "\n      " + f"\n    {operator} ".join(operands)
        yield f"  assign {signal} = ~({lines}\n  );\n" if is_negated else f"  assign {signal} ={lines};\n"
    else:
        yield f"  assign {signal} = {_negation(value.bracketed) if is_negated else value.bare};\n"
