"""The look-up tables, carry chains and flip-flops that Yosys maps to for iCE40, Xilinx, ECP5 and Gowin.

Formulas are in Liberty's notation, and the state of a flip-flop is `IQ`.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import product

from kc.errors import InputError
from kc.formats.common.gates import lookup
from kc.formats.library.cell import Cell, Function, Storage, function_of
from kc.formats.source import Source

_BUILT_IN = Source(b"", "kc's FPGA cells")
# A number in a string, as makers' tools write it.
_NUMBER = re.compile(r"(0[xb]|[0-9]*'[hbod])([0-9a-f_]+)", re.IGNORECASE)
_BASES = {"x": 16, "h": 16, "d": 10, "o": 8, "b": 2}


class Parameters:
    """Those of one instance, as BLIF spells them: bits, or a string in quotes."""

    def __init__(self, cell: str, given: Mapping[str, str] | None) -> None:
        self.cell, self._is_real = cell, given is not None  # without an instance, only the pins matter
        self._given = {name: value.strip('"').strip() for name, value in (given or {}).items()}
        self._strings = {name for name, value in (given or {}).items() if value.startswith('"')}

    def word(self, name: str, default: str) -> str:
        value = self._given.get(name, default)
        if re.fullmatch("(?:[01]{8})+", value):  # a string that has been through a vector
            return int(value, 2).to_bytes(len(value) // 8).lstrip(b"\0").decode("latin-1")
        return value

    def bit(self, name: str, default: int = 0) -> int | None:
        """None for an x."""
        if name not in self._given:
            return default
        return None if re.fullmatch("[01x]*x", self._given[name]) else self.number(name) & 1

    def number(self, name: str) -> int:
        """One that the cell cannot do without. An x is 0."""
        self.require(name)
        value = self._given.get(name, "0")
        if name in self._strings and (found := _NUMBER.fullmatch(value)):
            with suppress(ValueError):
                return int(found[2], _BASES[found[1][-1].lower()])
        elif re.fullmatch("[01x]+" if name not in self._strings else "[01]+", value):
            return int(value.replace("x", "0"), 2)
        expected = "bits, or a string such as 0x1F"
        raise InputError(f"parameter {name} of {self.cell} must be {expected}, and not {value}")

    def require(self, name: str) -> None:
        if self._is_real and name not in self._given:
            raise InputError(f"cell {self.cell} lacks its parameter {name}; Yosys needs write_blif -param")

    def pin(self, name: str) -> str:
        """Xilinx's cells can invert their pins."""
        return f"!{name}" if self.bit(f"IS_{name}_INVERTED") else name


Maker = Callable[[Parameters], Cell]


@cache
def families() -> dict[str, dict[str, Maker]]:
    """A name such as LUT4 is in several of them, with other pins."""
    return {
        "iCE40": dict(_ice40()),
        "Xilinx": dict(_xilinx()),
        "ECP5": dict(_ecp5()),
        "Gowin": dict(_gowin()),
    }


def _function(formula: str) -> Function:
    return function_of(_BUILT_IN, formula, 1)


def _choice(select: str, high: str, low: str) -> str:
    return f"(({select}) ({high}) + !({select}) ({low}))"


def _gates(inputs: str, outputs: Mapping[str, str], parameters: Parameters) -> Cell:
    return Cell(parameters.cell, inputs.split(), {pin: _function(text) for pin, text in outputs.items()})


def _lut(inputs: Sequence[str], output: str, table: str, parameters: Parameters) -> Cell:
    """The first input is the lowest bit of an index into the table."""
    function = Function(lookup(parameters.number(table)), tuple(inputs))
    return Cell(parameters.cell, inputs, {output: function}, defaults=dict.fromkeys(inputs, 0))


def _numbered(count: int) -> list[str]:
    return [f"I{k}" for k in range(count)]


def _flip_flop(
    name: str, pins: Sequence[str], clock: str, data: str, initial: int | None, forced: Mapping[int, str]
) -> Cell:
    """`forced` gives, for 0 and for 1, when the cell takes that value at once. A pin E may be left open."""
    clear, preset = (_function(forced[value]) if value in forced else None for value in (0, 1))
    is_latch = name.startswith("LD")
    storage = Storage("IQ", "", _function(data), _function(clock), is_latch, clear, preset, initial=initial)
    return Cell(name, [pin for pin in pins if pin], {"Q": _function("IQ")}, (storage,), {"E": 1})


def _ice40() -> Iterator[tuple[str, Maker]]:
    def flip_flop(edge: str, enable: str, control: str, parameters: Parameters) -> Cell:
        """The controls SR and SS act at the clock, and only while it is enabled. R and S act at once."""
        pin, value = control[-1:], int(control.endswith("S"))
        data = _choice(pin, str(value), "D") if len(control) == 2 else "D"
        data = _choice("E", data, "IQ") if enable else data
        forced = {value: pin} if len(control) == 1 else {}
        return _flip_flop(parameters.cell, ["C", "D", enable, pin], "!C" if edge else "C", data, 0, forced)

    yield "SB_LUT4", partial(_lut, _numbered(4), "O", "LUT_INIT")
    yield "SB_CARRY", partial(_gates, "I0 I1 CI", {"CO": "I0 I1 + (I0 + I1) CI"})
    source = "USER_SIGNAL_TO_GLOBAL_BUFFER"
    yield "SB_GB", partial(_gates, source, {"GLOBAL_BUFFER_OUTPUT": source})
    for letters in product(("", "N"), ("", "E"), ("", "SR", "SS", "R", "S")):
        yield f"SB_DFF{''.join(letters)}", partial(flip_flop, *letters)


def _xilinx() -> Iterator[tuple[str, Maker]]:
    def flip_flop(control: str, value: int, parameters: Parameters) -> Cell:
        name, pin = parameters.cell, parameters.pin
        clock = "!" * name.endswith("_1") + pin("C")
        data, forced = _choice("CE", pin("D"), "IQ"), {value: pin(control)}
        if control in ("R", "S"):  # which act at the clock
            data, forced = _choice(pin(control), str(value), data), {}
        return _flip_flop(name, ["C", "CE", "D", control], clock, data, parameters.bit("INIT", value), forced)

    def latch(control: str, value: int, parameters: Parameters) -> Cell:
        gate, forced = f"GE {parameters.pin('G')}", {value: parameters.pin(control)}
        return _flip_flop(
            parameters.cell, ["G", "GE", "D", control], gate, "D", parameters.bit("INIT", value), forced
        )

    for width in range(1, 7):
        yield f"LUT{width}", partial(_lut, _numbered(width), "O", "INIT")
    for name in "MUXF5", "MUXF6", "MUXF7", "MUXF8", "MUXF9":
        yield name, partial(_gates, "I0 I1 S", {"O": _choice("S", "I1", "I0")})
    for name, formula in {"IBUF": "I", "IBUFG": "I", "OBUF": "I", "BUFG": "I", "INV": "!I"}.items():
        yield name, partial(_gates, "I", {"O": formula})
    yield "VCC", partial(_gates, "", {"P": "1"})
    yield "GND", partial(_gates, "", {"G": "0"})
    yield "MUXCY", partial(_gates, "CI DI S", {"O": _choice("S", "CI", "DI")})
    yield "XORCY", partial(_gates, "CI LI", {"O": "CI ^ LI"})
    carry, outputs = "(CI + CYINIT)", {}
    for k in range(4):
        outputs[f"O[{k}]"] = f"S[{k}] ^ {carry}"
        outputs[f"CO[{k}]"] = carry = _choice(f"S[{k}]", carry, f"DI[{k}]")
    yield "CARRY4", partial(_gates, "CI CYINIT " + " ".join(f"DI[{k}] S[{k}]" for k in range(4)), outputs)
    for name, control, value in ("FDRE", "R", 0), ("FDSE", "S", 1), ("FDCE", "CLR", 0), ("FDPE", "PRE", 1):
        yield name, partial(flip_flop, control, value)
        yield f"{name}_1", partial(flip_flop, control, value)
    yield "LDCE", partial(latch, "CLR", 0)
    yield "LDPE", partial(latch, "PRE", 1)


def _ecp5() -> Iterator[tuple[str, Maker]]:
    def flip_flop(parameters: Parameters) -> Cell:
        parameters.require("REGSET")
        word = parameters.word
        if word("LSRMODE", "LSR") != "LSR":
            raise InputError("kc cannot read a TRELLIS_FF that loads from its pin M")
        enable = {"0": "0", "1": "1", "INV": "!CE"}.get(word("CEMUX", "1"), "CE")
        clock, reset = ("!" * (word(f"{pin}MUX", pin) == "INV") + pin for pin in ("CLK", "LSR"))
        value = int(word("REGSET", "RESET") == "SET")
        data, forced = _choice(enable, "DI", "IQ"), {value: reset}
        if word("SRMODE", "LSR_OVER_CE") != "ASYNC":
            data, forced = _choice(reset, str(value), data), {}
        return _flip_flop(parameters.cell, ["CLK", "LSR", "CE", "DI", "M"], clock, data, value, forced)

    def adder(parameters: Parameters) -> Cell:
        """Each half's table says whether to pass the carry on, and its low bits what to pass if not."""
        carry, outputs = "CIN", {}
        for half in "01":
            table, pins = parameters.number(f"INIT{half}"), [letter + half for letter in "ABCD"]
            passes, is_cut = _minterms(table, pins), parameters.word(f"INJECT1_{half}", "YES") == "YES"
            outputs[f"S{half}"] = passes if is_cut else f"{passes} ^ {carry}"
            carry = _choice(passes, carry, "0" if is_cut else _minterms(table, pins[:2]))
        return _gates("CIN A0 B0 C0 D0 A1 B1 C1 D1", outputs | {"COUT": carry}, parameters)

    yield "LUT4", partial(_lut, ["A", "B", "C", "D"], "Z", "INIT")
    yield "LUT2", partial(_lut, ["A", "B"], "Z", "INIT")
    yield "INV", partial(_gates, "A", {"Z": "!A"})
    yield "PFUMX", partial(_gates, "ALUT BLUT C0", {"Z": _choice("C0", "ALUT", "BLUT")})
    yield "L6MUX21", partial(_gates, "D0 D1 SD", {"Z": _choice("SD", "D1", "D0")})
    yield "CCU2C", adder
    yield "TRELLIS_FF", flip_flop


def _minterms(table: int, pins: Sequence[str]) -> str:
    points = (point for point in range(1 << len(pins)) if table >> point & 1)
    products = (" ".join("!" * (~point >> k & 1) + pin for k, pin in enumerate(pins)) for point in points)
    return f"({' + '.join(products) or 0})"


def _gowin() -> Iterator[tuple[str, Maker]]:
    def flip_flop(edge: str, letter: str, enable: str, parameters: Parameters) -> Cell:
        control = {"": "", "R": "RESET", "S": "SET", "C": "CLEAR", "P": "PRESET"}[letter]
        value, data = int(letter in ("S", "P")), _choice("CE", "D", "IQ") if enable else "D"
        data = _choice(control, str(value), data) if letter in ("R", "S") else data
        forced = {value: control} if letter in ("C", "P") else {}
        pins = ["CLK", "D", enable and "CE", control]
        return _flip_flop(
            parameters.cell, pins, "!CLK" if edge else "CLK", data, parameters.bit("INIT", value), forced
        )

    def adder(parameters: Parameters) -> Cell:
        modes = ["I0 ^ I1", "I0 == I1", "I0 ^ I1 == I3"]  # it adds, subtracts, or does as I3 says
        if (mode := parameters.number("ALU_MODE")) >= len(modes):
            raise InputError(f"kc cannot read an ALU in mode {mode}")
        outputs = {"SUM": f"({modes[mode]}) ^ CIN", "COUT": _choice(modes[mode], "CIN", "I0")}
        return _gates("I0 I1 I3 CIN", outputs, parameters)

    for width in range(1, 5):
        yield f"LUT{width}", partial(_lut, _numbered(width), "F", "INIT")
    for width in range(5, 9):
        yield f"MUX2_LUT{width}", partial(_gates, "I0 I1 S0", {"O": _choice("S0", "I1", "I0")})
    yield "VCC", partial(_gates, "", {"V": "1"})
    yield "ALU", adder
    for letters in product(("", "N"), ("", "R", "S", "C", "P"), ("", "E")):
        yield f"DFF{''.join(letters)}", partial(flip_flop, *letters)
