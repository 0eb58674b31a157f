"""A flat design: numbered nets of one bit, each with an operator over other nets or with a register."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, NoReturn

from kc.errors import InputError
from kc.formats.verilog.lowering import values
from kc.formats.verilog.lowering.values import Operator, Value
from kc.formats.verilog.rtlil import CONSTANTS, ONE, ZERO, Attributes, X, Z
from kc.native._core import Graph

Driver = tuple[Operator, Sequence[int]]
Choices = Sequence[tuple[int, int]]  # pairs of a condition and its value; no two conditions hold together

CONSTANT_VALUES = {ZERO: values.LOW, ONE: values.HIGH, X: values.UNKNOWN, Z: values.FLOATING}
PULLED_TO = {"tri0": ZERO, "tri1": ONE}


class Register(NamedTuple):
    """A flip-flop or a level-sensitive latch. All numbers but `initial` are nets."""

    output: int  # whose name it takes
    data: int
    kind: str | None  # BLIF's re, fe, ah or al
    clock: int | None
    overrides: Choices = ()  # the asynchronous sets, resets and loads; the last one that acts wins
    initial: int | None = None


class Circuit:
    """The first nets are RTLIL's constants. The operators here fold those, and so build no needless net."""

    def __init__(self, error: Callable[[str, Attributes], InputError]) -> None:
        self.error = error  # at the place in the source that the attributes give
        self.drivers: list[Driver | None] = [None] * CONSTANTS
        self.shared: dict[int, list[tuple[int, Attributes]]] = {}  # the drivers after a net's first
        self.registers: dict[int, Register] = {}  # by the net of the state
        self.initials: dict[int, int] = {}  # for a variable's net, the net of its initial value
        self.kinds: dict[int, str] = {}  # of the nets that are a wand or a wor
        self.pulls: dict[int, str] = {}  # of those that are a tri0 or a tri1, or that a gate pulls
        self.names: dict[int, str] = {}  # of a net that the source names, the first one
        self.aliases: dict[str, int] = {}  # the net of every name
        self.places: dict[int, Attributes] = {}  # where each of those nets is declared
        self.kept: list[int] = []  # the nets that count even if no port depends on them
        self.notes: list[str] = []

    def wire(self) -> int:
        return self.wires(1)[0]

    def wires(self, count: int) -> range:
        self.drivers += [None] * count
        return range(len(self.drivers) - count, len(self.drivers))

    def node(self, operator: Operator, *operands: int) -> int:
        self.drivers.append((operator, operands))
        return len(self.drivers) - 1

    def error_net(self, cause: str, place: Attributes) -> int:
        """A net that is an error only if something reads it."""

        def refuse(*_: object) -> NoReturn:
            raise self.error(cause, place)

        return self.node(refuse)

    def name(self, net: int, name: str, place: Attributes) -> None:
        self.aliases[name] = net
        self.names.setdefault(net, name)
        self.places.setdefault(net, place)

    def note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def drive(self, net: int, source: int, place: Attributes) -> None:
        if net < CONSTANTS:
            raise self.error("a constant is driven", place)
        if self.drivers[net] is None:
            self.drivers[net] = values.buffer, (source,)
        else:
            self.shared.setdefault(net, []).append((source, place))

    def set_kind(self, net: int, kind: str, place: Attributes) -> None:
        is_pull = kind in PULLED_TO
        other = (self.pulls if is_pull else self.kinds).setdefault(net, kind)
        if other != kind:
            conflict = "pulled both up and down" if is_pull else f"both a {other} and a {kind}"
            raise self.error_on(net, f"is {conflict}", place)

    def error_on(self, net: int, fault: str, place: Attributes | None = None) -> InputError:
        """Without a place, at the net's declaration."""
        return self.error(f"signal {self.name_of(net)} {fault}", place or self.places.get(net, {}))

    def driver_of(self, net: int) -> Driver:
        """A net that nothing drives has no operands."""
        return self.drivers[net] or (values.buffer, ())

    def name_of(self, net: int) -> str:
        """For a message."""
        return self.names.get(net, "of a cell")

    def origin(self, net: int) -> int:
        """Looking through Yosys's own wires, each of which has one driver."""
        while net not in self.names and (driver := self.drivers[net]) and driver[0] is values.buffer:
            net = driver[1][0]
        return net

    def upstream(self, net: int) -> Iterator[int]:
        """The net, and in turn each that it only passes on."""
        seen = set()
        while net not in seen:
            seen.add(net)
            yield net
            if (driver := self.drivers[net]) and driver[0] is values.buffer:
                net = driver[1][0]

    def invert(self, net: int) -> int:
        return net ^ 1 if net in (ZERO, ONE) else self.node(values.inverse, net)

    def all_of(self, nets: Iterable[int]) -> int:
        return self._gate(values.conjunction, ONE, nets)

    def any_of(self, nets: Iterable[int]) -> int:
        return self._gate(values.disjunction, ZERO, nets)

    def _gate(self, operator: Operator, neutral: int, nets: Iterable[int]) -> int:
        operands = [net for net in nets if net != neutral]
        if neutral ^ 1 in operands:
            return neutral ^ 1
        return self.node(operator, *operands) if operands else neutral

    def differ(self, a: int, b: int) -> int:
        return a ^ b if max(a, b) <= ONE else self.node(values.exclusive_or, a, b)

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        return self.select([(condition, then)], otherwise)

    def select(self, choices: Choices, default: int) -> int:
        operands: list[int] = []
        for condition, value in choices:
            if condition == ONE:
                return value
            if condition != ZERO and value != default:
                operands += condition, value
        return self.node(values.selection, *operands, default) if operands else default

    def choices_of(self, net: int) -> tuple[Choices, int] | None:
        """What `select` made this net of, if it did."""
        driver = self.drivers[net]
        if driver is None or driver[0] is not values.selection:
            return None
        operands = driver[1]
        return list(zip(operands[:-1:2], operands[1::2], strict=True)), operands[-1]


class Propagation:
    """Constant propagation from the values of a few nets. All others that nothing drives are x."""

    def __init__(self, circuit: Circuit, given: Mapping[int, int]) -> None:
        self._circuit, self._graph = circuit, Graph(0)
        self._values = CONSTANT_VALUES | {net: Value(bit) for net, bit in given.items()}

    def constant(self, net: int) -> int:
        """ZERO, ONE, Z, or else X."""
        bit, unknown, floats = self._value(net)
        return Z if floats else X if unknown else bit

    def simplified(self, net: int) -> int:
        """Past each selection that those values decide."""
        while found := self._circuit.choices_of(net := self._circuit.origin(net)):
            choices, default = found
            decisions = [self.constant(condition) for condition, _ in choices]
            if ONE in decisions:
                net = choices[decisions.index(ONE)][1]
            elif set(decisions) == {ZERO}:
                net = default
            else:
                break
        return net

    def _value(self, root: int) -> Value:
        known, drivers, pending, entered = self._values, self._circuit.drivers, [root], set()
        while pending:
            net = pending[-1]
            if net in known or (driver := drivers[net]) is None:
                known.setdefault(pending.pop(), values.UNKNOWN)
            elif net not in entered:
                entered.add(net)
                pending += (operand for operand in driver[1] if operand not in entered)
            else:  # an operand with no value yet lies on a loop
                operands = [known.get(operand, values.UNKNOWN) for operand in driver[1]]
                known[pending.pop()] = self._applied(driver[0], operands)
        return known[root]

    def _applied(self, operator: Operator, operands: Sequence[Value]) -> Value:
        """Here an x stands for any value, so `===` cannot tell it from a 0 or a 1."""
        is_open = operator is values.case_equality and any(operand.unknown for operand in operands)
        return operator(self._graph, operands) if operands and not is_open else values.UNKNOWN
