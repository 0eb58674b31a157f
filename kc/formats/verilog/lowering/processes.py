"""The `always` and `initial` blocks of a module, as logic, flip-flops and latches.

kc does this itself, since each version of Yosys settles for itself what an x is, which asynchronous control
wins, and what a latch is made of.
"""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import product

from kc.formats.verilog.arrays import INDEX_ATTRIBUTE
from kc.formats.verilog.lowering import values
from kc.formats.verilog.lowering.circuit import Choices, Circuit, Propagation, Register
from kc.formats.verilog.lowering.memories import Memories, WritePort
from kc.formats.verilog.lowering.operators import unless_unknown
from kc.formats.verilog.rtlil import ANY, ONE, ZERO, Bits, Case, Process, Switch, SyncRule, X, Z

MOST_EDGES = 10  # in one list of events; each combination of the asynchronous ones is tried

_KINDS = {"posedge": "re", "negedge": "fe", "global": None}
_ASYNCHRONOUS = "asynchronous sets and resets act on a latch's output at once, and on its next state"
_UNTESTED = "what a block assigns outside the test of its set or reset is loaded for as long as that acts"
_PARALLEL = "where two items of a parallel_case or a unique case match, what it assigns is x"

Nets = Callable[[Bits], Bits]  # from the bits of a module to the nets of one instance of it
Cube = dict[int, int]  # the values that a label asks of some nets


def add_logic(circuit: Circuit, process: Process, nets: Nets) -> None:
    """Drive the wires of Yosys's own in which a process leaves its results."""
    for net, value in _Body(circuit, nets).assigned(process.body, ChainMap()).items():
        circuit.drive(net, value, process.attributes)


def add_storage(circuit: Circuit, process: Process, nets: Nets, memories: Memories) -> None:
    """Drive the variables of the source from those wires."""
    if edges := _edges(process, nets):
        _Clocked(circuit, process, edges, nets).add(memories)
    for event in process.events:
        if event.kind == "init":
            circuit.initials.update(_updates(event, nets))
        elif event.kind == "always":
            if event.writes:
                raise circuit.error("a memory is written without a clock", process.attributes)
            for variable, value in _updates(event, nets):
                circuit.drive(variable, _latched_if_held(circuit, variable, value), process.attributes)


def _edges(process: Process, nets: Nets) -> list[SyncRule]:
    """Those that it waits for. A constant has none, and counts only if nothing else could be the clock."""
    edges = [event for event in process.events if event.kind in _KINDS]
    return [edge for edge in edges if not edge.signal or nets(edge.signal)[0] > Z] or edges[:1]


def _updates(event: SyncRule, nets: Nets) -> Iterator[tuple[int, int]]:
    for variables, new_values in event.updates:
        yield from zip(nets(variables), nets(new_values), strict=True)


class _Body:
    def __init__(self, circuit: Circuit, nets: Nets) -> None:
        self.circuit, self.nets = circuit, nets

    def assigned(self, case: Case, before: ChainMap[int, int]) -> dict[int, int]:
        """What each net is given last in this branch. `before` is what it has been given on the way there."""
        found: dict[int, int] = {}
        for target, source in case.assignments:
            found.update(zip(self.nets(target), self.nets(source), strict=True))
        for switch in case.switches:
            found |= self._switched(switch, before.new_child(found))
        return found

    def _switched(self, switch: Switch, before: ChainMap[int, int]) -> dict[int, int]:
        branches, is_complete, overlap = self._branches(switch)
        by_value: dict[int, dict[int, list[int]]] = {}  # for each net and value, the conditions that give it
        last: dict[int, int] = {}
        for condition, case in branches:
            last |= (given := self.assigned(case, before))
            for net, value in given.items():
                by_value.setdefault(net, {}).setdefault(value, []).append(condition)
        any_of = cache(lambda *conditions: self.circuit.any_of(conditions))
        found = {}
        for net, conditions in by_value.items():
            default = before.get(net)
            is_always_given = is_complete and sum(map(len, conditions.values())) == len(branches)
            if is_always_given or default is None:  # nothing reads a wire of Yosys's where it has no value
                default = last[net]
            choices = [(any_of(*some), value) for value, some in conditions.items() if value != default]
            found[net] = self.circuit.choose(overlap, X, self.circuit.select(choices, default))
        if INDEX_ATTRIBUTE in switch.attributes:
            found |= self._read_at_unknown_index(switch, found)
        return found

    def _read_at_unknown_index(self, switch: Switch, found: Mapping[int, int]) -> dict[int, int]:
        """That gives x, even if all words agree. A switch reads an array if its default assigns x."""
        defaults = (pair for case in switch.cases if not case.labels for pair in case.assignments)
        word = [net for target, source in defaults if set(source) == {X} for net in self.nets(target)]
        word = [net for net in word if net in found]
        read = unless_unknown(self.circuit, [found[net] for net in word], self.nets(switch.signal))
        return dict(zip(word, read, strict=True))

    def _branches(self, switch: Switch) -> tuple[list[tuple[int, Case]], bool, int]:
        """Those that can be taken, each with its condition, and whether one of them always is.

        Last comes a net for where two items of a parallel case match.
        """
        circuit = self.circuit
        signal = list(map(circuit.origin, self.nets(switch.signal)))
        is_parallel = switch.attributes.get("parallel_case", "0") != "0"
        branches: list[tuple[int, Case]] = []
        seen = _Labels()
        matched = overlap = ZERO  # by any item so far, and by two of them
        for case in switch.cases:
            labels = [list(map(circuit.origin, self.nets(label))) for label in case.labels]
            matches = circuit.any_of(self._matches(signal, label) for label in labels) if labels else ONE
            condition = matches
            if not seen.add([_cube(signal, label) for label in labels] or [None]):
                condition = circuit.all_of([matches, circuit.invert(matched)])
                if is_parallel and labels:
                    overlap = circuit.any_of([overlap, circuit.all_of([matches, matched])])
            if condition != ZERO:
                branches.append((condition, case))
            matched = circuit.any_of([matched, matches])
            if not labels or (matched == ONE and not is_parallel):
                break
        if overlap != ZERO:
            circuit.note(_PARALLEL)
        if is_exhaustive := _is_tautology(seen.cubes):
            branches = [(condition, case) for condition, case in branches if case.labels]
        return branches, is_exhaustive or matched == ONE, overlap

    def _matches(self, signal: Bits, label: Bits) -> int:
        circuit = self.circuit

        def equals(net: int, wanted: int) -> int:
            if {net, wanted} & {X, Z}:
                return circuit.node(values.case_equality, net, wanted)
            if wanted in (ZERO, ONE):
                return net if wanted else circuit.invert(net)
            return circuit.invert(circuit.differ(net, wanted))

        return circuit.all_of(equals(*pair) for pair in zip(signal, label, strict=True) if ANY not in pair)


class _Labels:
    """The labels of a switch so far. Most exclude each other, and then no item needs a test of priority."""

    def __init__(self) -> None:
        self.cubes: list[Cube] = []
        self._points: dict[tuple[int, ...], set[tuple[int, ...]]] = {}  # the cubes' values, by their nets
        self._are_constant = True

    def add(self, cubes: Sequence[Cube | None]) -> bool:
        """Whether these plainly match only where none before them does. None is a label that is no cube."""
        self._are_constant &= None not in cubes
        known = [cube for cube in cubes if cube is not None and X not in cube]
        is_apart = self._are_constant and not any(map(self._meets, known))
        self.cubes += known
        for cube in known:
            self._points.setdefault(tuple(cube), set()).add(tuple(cube.values()))
        return is_apart

    def _meets(self, cube: Cube) -> bool:
        def agrees(nets: Sequence[int], point: Sequence[int]) -> bool:
            return all(cube.get(net, bit) == bit for net, bit in zip(nets, point, strict=True))

        own_nets = tuple(cube)
        if tuple(cube.values()) in self._points.get(own_nets, ()):
            return True
        others = ((nets, points) for nets, points in self._points.items() if nets != own_nets)
        return any(agrees(nets, point) for nets, points in others for point in points)


def _cube(signal: Bits, label: Bits) -> Cube | None:
    """None if the label is not all 0, 1 and ?. One that can never match asks for a value of the net X."""
    cube: Cube = {}
    for net, wanted in zip(signal, label, strict=True):
        if ANY in (net, wanted):
            continue
        if wanted not in (ZERO, ONE):
            return None
        if (net if net in (ZERO, ONE) else cube.setdefault(net, wanted)) != wanted:
            return {X: ONE}
    return cube


def _is_tautology(cubes: list[Cube]) -> bool:
    if sum(Fraction(1, 1 << len(cube)) for cube in cubes) < 1:  # too few points, even with no overlap
        return False
    if not all(cubes):
        return True
    net = next(iter(cubes[0]))
    halves = (
        [{k: bit for k, bit in cube.items() if k != net} for cube in cubes if cube.get(net, value) == value]
        for value in (ZERO, ONE)
    )
    return all(map(_is_tautology, halves))


def _latched_if_held(circuit: Circuit, variable: int, value: int) -> int:
    """A variable that keeps its value on some path through a combinational block is a latch."""
    parts: dict[int, tuple[int, int]] = {variable: (ZERO, ZERO)}

    def enable_and_data(net: int) -> tuple[int, int]:
        if net not in parts:
            parts[net] = ONE, net  # unless the variable turns out to lie below it
            driver = circuit.drivers[net]
            if driver and driver[0] is values.buffer and net not in circuit.shared:
                enable, data = enable_and_data(driver[1][0])
                parts[net] = enable, net if enable == ONE else data
            elif found := circuit.choices_of(net):
                parts[net] = of_selection(*found) or parts[net]
        return parts[net]

    def of_selection(choices: Choices, default: int) -> tuple[int, int] | None:
        branches = [(condition, *enable_and_data(value)) for condition, value in choices]
        enable, data = enable_and_data(default)
        if enable == ONE and all(branch[1] == ONE for branch in branches):
            return None
        loads = [(condition, its_data) for condition, its_enable, its_data in branches if its_enable != ZERO]
        if enable == ZERO and loads:  # the data do not matter while it holds
            _, data = loads.pop()
        enable = circuit.select([(condition, its_enable) for condition, its_enable, _ in branches], enable)
        return enable, circuit.select(loads, data)

    enable, data = enable_and_data(value)
    if enable == ONE:
        return data
    state = circuit.wire()
    circuit.registers[state] = Register(variable, data, "ah", enable)
    return state


class _Clocked:
    """A process that waits for edges. Its clock is the one that it does not test, or tests last."""

    def __init__(self, circuit: Circuit, process: Process, edges: list[SyncRule], nets: Nets) -> None:
        self.circuit, self.place, self.nets = circuit, process.attributes, nets
        self.updates = list(_updates(edges[0], nets))
        self.writes = edges[0].writes
        self.tests = [net for switch in process.body.switches for net in nets(switch.signal)]
        levels = {net: int(edge.kind == "posedge") for edge in edges for net in nets(edge.signal[:1])}
        if len(edges) > MOST_EDGES:
            raise circuit.error(f"this block waits for more than {MOST_EDGES} edges", self.place)
        if len(edges) > 1 and len(levels) < len(edges):
            raise self._no_clock()
        self.idle = {net: level ^ 1 for net, level in levels.items()}
        self.at_rest = Propagation(circuit, self.idle)
        clock = edges[0] if len(edges) == 1 else edges[list(levels).index(self._clock(levels))]
        self.kind, self.clock = _KINDS[clock.kind], next(iter(nets(clock.signal)), None)
        self.resets = list(self._resets({net: level for net, level in levels.items() if net != self.clock}))

    def add(self, memories: Memories) -> None:
        circuit = self.circuit
        for variable, data in self.updates:
            state = circuit.wire()
            forced = ((acts, self._forced(variable, data, acting)) for acts, acting in self.resets)
            overrides = [(acts, value) for acts, value in forced if value != variable]
            if overrides:
                circuit.note(_ASYNCHRONOUS)
            circuit.registers[state] = Register(variable, data, self.kind, self.clock, overrides)
            circuit.drive(variable, circuit.select(overrides, state), self.place)
        for memory, *signals in self.writes:
            address, word, enables = map(self.nets, signals)
            port = WritePort(address, word, enables, self.kind, self.clock, self.place)
            if any(acting.constant(net) != ZERO for _, acting in self.resets for net in port.enables):
                raise circuit.error("a memory is written while an asynchronous set or reset acts", self.place)
            memories.add_write_port(memory, port)

    def _clock(self, levels: Mapping[int, int]) -> int:
        def results(*acting: int) -> list[int]:
            propagation = Propagation(self.circuit, self.idle | {net: levels[net] for net in acting})
            return [propagation.simplified(data) for _, data in self.updates]

        def is_overridden(net: int) -> bool:
            return all(results(other, net) == results(other) for other in levels if other != net)

        def decides_a_test(net: int) -> bool:
            acting = Propagation(self.circuit, {net: levels[net]})
            return any(acting.constant(test) != X for test in self.tests)

        usual = results()
        clocks = [net for net in levels if results(net) == usual] or list(filter(is_overridden, levels))
        if clocks and max(usual, default=ZERO) <= Z:  # any of them would do for a constant
            return min(clocks, key=decides_a_test)
        if clocks[1:]:  # as where a load gives what the clock does
            clocks = [net for net in clocks if not decides_a_test(net)]
        if len(clocks) != 1:
            raise self._no_clock()
        return clocks[0]

    def _resets(self, levels: Mapping[int, int]) -> Iterator[tuple[int, Propagation]]:
        """Each combination in which some act: a net for when it holds, and what follows from it."""
        circuit = self.circuit
        for bits in product((0, 1), repeat=len(levels)):
            point = dict(zip(levels, bits, strict=True))
            if any(point[net] == level for net, level in levels.items()):
                literals = (net if bit else circuit.invert(net) for net, bit in point.items())
                yield circuit.all_of(literals), Propagation(circuit, point)

    def _forced(self, variable: int, data: int, acting: Propagation) -> int:
        value = acting.simplified(data)
        is_untested = value > Z and value != variable and value == self.at_rest.simplified(data)
        if is_untested and variable in self.circuit.names:
            self.circuit.note(_UNTESTED)
        return value

    def _no_clock(self) -> Exception:
        advice = "it must test each of its other edges first, as a set or reset"
        return self.circuit.error(f"this block has no single clock; {advice}", self.place)
