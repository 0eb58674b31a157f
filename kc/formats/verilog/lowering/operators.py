"""Verilog's operators on words, which RTLIL has as cells, as operators on single nets."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, reduce

from kc.formats.verilog.lowering import values
from kc.formats.verilog.lowering.circuit import Circuit
from kc.formats.verilog.rtlil import ONE, ZERO, Bits, Cell, X

Multiplier = Callable[[Cell, Bits, Bits], Bits | None]


def result_of(circuit: Circuit, cell: Cell, pins: Mapping[str, Bits], multiplier: Multiplier) -> Bits | None:
    """The nets of the cell's output, or None if it is no operator. `multiplier` may build a product."""
    width = len(pins.get("Y", ()))
    a, b = pins.get("A", []), pins.get("B", [])
    is_signed = bool(cell.number("A_SIGNED"))
    is_both_signed = is_signed and bool(cell.number("B_SIGNED"))

    def both(size: int) -> tuple[Bits, Bits]:
        return extended(a, size, is_both_signed), extended(b, size, is_both_signed)

    def pairs(size: int) -> Iterator[tuple[int, int]]:
        return zip(*both(size), strict=True)

    def flag(net: int, is_inverted: bool = False) -> Bits:
        return extended([circuit.invert(net) if is_inverted else net], width)

    match kind := cell.kind:
        case "$mux" | "$_MUX_":
            return [circuit.choose(pins["S"][0], *pair) for pair in zip(b, a, strict=True)]
        case "$pos" | "$buf":
            return extended(a, width, is_signed)
        case "$not" | "$_NOT_":
            return list(map(circuit.invert, extended(a, width, is_signed)))
        case "$and" | "$_AND_":
            return list(map(circuit.all_of, pairs(width)))
        case "$or" | "$_OR_":
            return list(map(circuit.any_of, pairs(width)))
        case "$xor" | "$_XOR_":
            return list(map(circuit.differ, *both(width)))
        case "$xnor":
            return list(map(circuit.invert, map(circuit.differ, *both(width))))
        case "$reduce_and":
            return flag(circuit.all_of(a))
        case "$reduce_or" | "$reduce_bool" | "$logic_not":
            return flag(circuit.any_of(a), kind == "$logic_not")
        case "$reduce_xor" | "$reduce_xnor":
            return flag(reduce(circuit.differ, a, ZERO), kind == "$reduce_xnor")
        case "$logic_and":
            return flag(circuit.all_of([circuit.any_of(a), circuit.any_of(b)]))
        case "$logic_or":
            return flag(circuit.any_of(a + b))
        case "$eq" | "$ne":
            return flag(circuit.any_of(map(circuit.differ, *both(max(len(a), len(b))))), kind == "$eq")
        case "$eqx" | "$nex":
            alike = (circuit.node(values.case_equality, *pair) for pair in pairs(max(len(a), len(b))))
            return flag(circuit.all_of(alike), kind == "$nex")
        case "$shl" | "$sshl" | "$shr" | "$sshr" | "$shift" | "$shiftx":
            return _shifted(circuit, cell, a, b, width)
        case "$lt" | "$le" | "$gt" | "$ge":
            a, b, is_unknown = _known(circuit, a, b)
            left, right = both(max(len(a), len(b)) + 1)  # with room for the sign of their difference
            if kind in ("$gt", "$le"):
                left, right = right, left
            is_less = circuit.node(values.unknown_where, _difference(circuit, left, right)[-1], is_unknown)
            return flag(is_less, kind in ("$le", "$ge"))
        case "$neg" | "$add" | "$sub" | "$mul" | "$div" | "$mod" | "$pow":
            a, b, is_unknown = _known(circuit, a, b)
            bits, is_undefined = _arithmetic(circuit, cell, a, b, width, multiplier)
            is_unknown = circuit.any_of([is_unknown, is_undefined])
            defined = (circuit.choose(is_undefined, ZERO, bit) for bit in bits)
            return [circuit.node(values.unknown_where, bit, is_unknown) for bit in defined]
    return None


def extended(bits: Bits, width: int, is_signed: bool = False) -> Bits:
    return bits[:width] + [bits[-1] if is_signed and bits else ZERO] * (width - len(bits))


def indexed(
    circuit: Circuit, table: Sequence[int], index: Bits, steps: Sequence[int], fill: int
) -> Callable[[int], int]:
    """For a position, the entry that lies further on by the step of each bit of `index` that is 1.

    Beyond the ends of the table lies `fill`. This is a barrel shifter, and the read port of a memory.
    """
    least, most = [0], [0]  # how far the first 0, 1, ... bits can lead
    for step in steps:
        least.append(least[-1] + min(step, 0))
        most.append(most[-1] + max(step, 0))

    @cache
    def entry(position: int, bits: int) -> int:
        if position + most[bits] < 0 or position + least[bits] >= len(table):
            return fill
        if not bits:
            return table[position]
        further, here = entry(position + steps[bits - 1], bits - 1), entry(position, bits - 1)
        return circuit.choose(index[bits - 1], further, here)

    return lambda position: entry(position, len(index))


def _shifted(circuit: Circuit, cell: Cell, a: Bits, b: Bits, width: int) -> Bits:
    steps = [-(1 << k) if cell.kind in ("$shl", "$sshl") else 1 << k for k in range(len(b))]
    if cell.kind in ("$shift", "$shiftx") and cell.number("B_SIGNED"):
        steps[-1] *= -1
    fill = X
    if cell.kind != "$shiftx":
        a = extended(a, max(len(a), width), bool(cell.number("A_SIGNED")))
        fill = a[-1] if cell.kind == "$sshr" and cell.number("A_SIGNED") else ZERO
    bits = list(map(indexed(circuit, a, b, steps, fill), range(width)))
    # Yosys makes the mask for writing to a select with a $shift. An x there must spread to no other bit.
    return bits if cell.kind == "$shift" else unless_unknown(circuit, bits, b)


def unless_unknown(circuit: Circuit, word: Bits, index: Bits) -> Bits:
    """The word, but all x where the index that chose it has an x or a z."""
    if set(index) <= {ZERO, ONE}:
        return word
    is_unknown = circuit.node(values.any_unknown, *index)
    return [circuit.node(values.unknown_where, bit, is_unknown) for bit in word]


def _known(circuit: Circuit, a: Bits, b: Bits) -> tuple[Bits, Bits, int]:
    """The operands with no x or z, and a net for whether they have one. All of a number is then unknown."""

    def bits(word: Bits) -> Bits:
        return [net if net in (ZERO, ONE) else circuit.node(values.bit_alone, net) for net in word]

    return bits(a), bits(b), circuit.node(values.any_unknown, *a, *b)


def _arithmetic(
    circuit: Circuit, cell: Cell, a: Bits, b: Bits, width: int, multiplier: Multiplier
) -> tuple[Bits, int]:
    """The result, and a net for where there is none."""
    is_signed = bool(cell.number("A_SIGNED"))
    if cell.kind == "$neg":
        return _negated_if(circuit, extended(a, width, is_signed), ONE), ZERO
    if cell.kind == "$pow":
        return _power(circuit, a, b, width, is_signed, bool(cell.number("B_SIGNED")))
    if cell.kind == "$mul" and (product := multiplier(cell, a, b)):
        return product, ZERO
    is_signed &= bool(cell.number("B_SIGNED"))
    size = max(len(a), len(b), width) if cell.kind in ("$div", "$mod") else width
    a, b = extended(a, size, is_signed), extended(b, size, is_signed)
    if cell.kind in ("$div", "$mod"):
        quotient, remainder = (_signed_division if is_signed else _division)(circuit, a, b)
        return (quotient if cell.kind == "$div" else remainder)[:width], circuit.invert(circuit.any_of(b))
    return {"$add": _sum, "$sub": _difference, "$mul": _product}[cell.kind](circuit, a, b), ZERO


def _sum(circuit: Circuit, a: Bits, b: Bits, carry: int = ZERO) -> Bits:
    bits: Bits = []
    for one, other in zip(a, b, strict=True):
        propagates = circuit.differ(one, other)
        bits.append(circuit.differ(propagates, carry))
        carry = circuit.any_of([circuit.all_of([one, other]), circuit.all_of([propagates, carry])])
    return bits


def _difference(circuit: Circuit, a: Bits, b: Bits) -> Bits:
    return _sum(circuit, a, list(map(circuit.invert, b)), ONE)


def _negated_if(circuit: Circuit, a: Bits, condition: int) -> Bits:
    return _sum(circuit, [circuit.differ(bit, condition) for bit in a], [ZERO] * len(a), condition)


def _product(circuit: Circuit, a: Bits, b: Bits) -> Bits:
    total = [ZERO] * len(a)
    for shift, factor in enumerate(b):
        if factor != ZERO:
            row = [circuit.all_of([bit, factor]) for bit in a[: len(a) - shift]]
            total[shift:] = _sum(circuit, total[shift:], row)
    return total


def _division(circuit: Circuit, a: Bits, b: Bits) -> tuple[Bits, Bits]:
    """Long division: the quotient and the remainder."""
    quotient: Bits = []
    rest: Bits = []
    for bit in reversed(a):
        rest = [bit, *rest]
        *reduced, borrows = _difference(circuit, [*rest, ZERO], [*b[: len(rest)], ZERO])
        fits = circuit.invert(circuit.any_of([borrows, *b[len(rest) :]]))
        rest = [circuit.choose(fits, new, old) for new, old in zip(reduced, rest, strict=True)]
        quotient.insert(0, fits)
    return quotient, rest


def _signed_division(circuit: Circuit, a: Bits, b: Bits) -> tuple[Bits, Bits]:
    """The quotient is rounded towards 0, so the remainder has the sign of the dividend."""
    quotient, remainder = _division(circuit, _negated_if(circuit, a, a[-1]), _negated_if(circuit, b, b[-1]))
    signs_differ = circuit.differ(a[-1], b[-1])
    return _negated_if(circuit, quotient, signs_differ), _negated_if(circuit, remainder, a[-1])


def _power(
    circuit: Circuit, a: Bits, b: Bits, width: int, is_base_signed: bool, is_exponent_signed: bool
) -> tuple[Bits, int]:
    """By squaring and multiplying. Of a negative power only 1 and -1 leave anything, and 0 leaves x."""

    def choose(condition: int, then: Bits, otherwise: Bits) -> Bits:
        return [circuit.choose(condition, *pair) for pair in zip(then, otherwise, strict=True)]

    one, base = extended([ONE], width), extended(a, width, is_base_signed)
    power, square = one, base
    for place, bit in enumerate(b):
        if bit != ZERO:
            power = choose(bit, _product(circuit, power, square), power)
        if any(higher != ZERO for higher in b[place + 1 :]):
            square = _product(circuit, square, square)
    if not is_exponent_signed:
        return power, ZERO
    is_one = circuit.all_of([a[0], circuit.invert(circuit.any_of(a[1:]))])
    is_unit = circuit.any_of([is_one, circuit.all_of(a) if is_base_signed else ZERO])
    reciprocal = choose(is_unit, choose(b[0], base, one), [ZERO] * width)
    return choose(b[-1], reciprocal, power), circuit.all_of([b[-1], circuit.invert(circuit.any_of(a))])
