"""A module under construction: its ports, its signals and its statements."""

import re
from dataclasses import dataclass
from random import Random

WIDTHS = [1, 2, 2, 3, 3, 4, 4, 4, 5, 6, 8]  # narrow, so that random inputs reach the corners
OFFSETS = [0, 0, 0, 0, 0, 0, 0, 1, 1, 4, -2]  # of the lowest index of a bus
ASCENDING = 0.2  # the share of buses that are declared like [0:3]
REWRITTEN = 0.4  # the share of the choices of wording that a rewrite makes anew
SYSTEM_VERILOG = 0.15  # the share of designs
SHOWN = 0.6  # the share of results that are ports themselves
FRESH = 0.25  # the share of operands that are new inputs, so that most come from other idioms


@dataclass(frozen=True)
class Bus:
    """A signal. Its bits are counted by place, from the least significant, whatever its range is."""

    name: str
    width: int
    offset: int = 0
    is_ascending: bool = False
    is_signed: bool = False

    def __str__(self):
        return self.name

    def index(self, place):
        return self.offset + (self.width - 1 - place if self.is_ascending else place)

    def bit(self, place):
        return f"{self.name}[{self.index(place)}]" if self.width > 1 else self.name

    def part(self, high, low):
        return f"{self.name}[{self.index(high)}:{self.index(low)}]" if high > low else self.bit(low)

    @property
    def declared(self):
        sign = "signed " * self.is_signed
        span = f"[{self.index(self.width - 1)}:{self.index(0)}] " * (self.width > 1)
        return f"{sign}{span}{self.name}"


class Design:
    """The same `seed` gives the same circuit. A `rewrite` is a second seed, which words it otherwise."""

    def __init__(self, seed, rewrite=None, is_for_yosys=False):
        self.rng = Random(seed)
        self.rewriter = Random(rewrite) if rewrite else None
        self.is_for_yosys = is_for_yosys
        self.ports = {"input": [], "inout": [], "output": []}
        self.header, self.declarations, self.statements, self.modules = {}, [], [], []
        self.data, self.results, self.unread = [], [], []
        self.names = 0
        self.reset_name = self.rng.choice(["rst", "rst_n"])
        self.has_ports_in_body = self.either(False, False, False, True)
        self.is_system_verilog = self.chance(SYSTEM_VERILOG)

    def chance(self, share):
        return self.rng.random() < share

    def pick(self, *options):
        """A choice that makes another circuit."""
        return self.rng.choice(options)

    def either(self, *wordings):
        """A choice that should leave the circuit as it is."""
        return self.rewritten(self.pick(*wordings), *wordings)

    def rewritten(self, original, *wordings):
        """A choice that only a rewrite has."""
        is_anew = self.rewriter and self.rewriter.random() < REWRITTEN
        return self.rewriter.choice(wordings) if is_anew else original

    def width(self, least=1, most=8):
        return self.pick(*(width for width in WIDTHS if least <= width <= most))

    def constant(self, width):
        value = self.pick(0, 1, 2**width - 1, self.rng.getrandbits(width), self.rng.getrandbits(width))
        return f"{width}'" + self.pick(f"d{value}", f"h{value:x}", f"b{value:0{width}b}")

    def unknown(self, width):
        """An x, which a rewrite may fill."""
        return self.rewritten(f"{width}'bx", self.constant(width))

    def name(self, stem):
        self.names += 1
        return f"{stem}{self.names}"

    def bus(self, name, width, is_signed=False):
        offset = self.rewritten(self.pick(*OFFSETS), *OFFSETS)
        is_ascending = self.rewritten(self.chance(ASCENDING), False, True)
        return Bus(name, width, offset, is_ascending, is_signed)

    def port(self, direction, bus, kind="", start=""):
        self.ports[direction].append(bus)
        self.header[bus.name] = " ".join(filter(None, [direction, kind, bus.declared, start]))
        return bus

    def control(self, name):
        """The one input of that name, such as a clock."""
        if Bus(name, 1) not in self.ports["input"]:
            self.port("input", Bus(name, 1))
        return name

    def in_reset(self):
        return "!" * self.reset_name.endswith("_n") + self.control(self.reset_name)

    def input(self, width, is_signed=False):
        self.data.append(self.port("input", self.bus(self.name("in"), width, is_signed)))
        return self.data[-1]

    def local(self, kind, stem, width, start="", is_signed=False):
        """A signal that is no port, so that a rewrite may rename it."""
        name = self.name(stem)
        return self.declare(kind, self.bus(self.rewritten(name, name, f"my_{name}"), width, is_signed), start)

    def declare(self, kind, bus, start=""):
        self.declarations.append(f"{kind} {bus.declared} {start}".strip() + ";")
        return bus

    def result(self, kind, stem, width, start="", is_signed=False):
        """A signal that later idioms may read. Call it once the operands are chosen, or there is a loop."""
        if self.chance(SHOWN):
            bus = self.port("output", self.bus(self.name(stem), width, is_signed), kind, start)
        else:
            bus = self.local(kind, stem, width, start, is_signed)
            self.unread.append(bus)
        self.results.append(bus)
        return bus

    def signal(self):
        """Any signal that there is so far, or a new input."""
        if self.unread and self.chance(0.5):
            return self.unread.pop()
        if self.chance(FRESH) or not self.data:
            return self.input(self.width(), is_signed=self.chance(0.15))
        return self.pick(*self.data, *self.results)

    def operand(self, width):
        """Exactly that many bits of such signals."""
        bus = self.signal()
        if bus.width < width:
            return f"{{{self.operand(width - bus.width)}, {bus}}}"
        low = self.rng.randint(0, bus.width - width)
        return bus.name if bus.width == width else bus.part(low + width - 1, low)

    def wire(self, width, value, is_signed=False):
        """A named value with the usual range, for what must be indexed."""
        bus = self.declare("wire", Bus(self.name("w"), width, is_signed=is_signed))
        self.add(f"assign {bus} = {value};")
        return bus

    def assign(self, stem, width, value):
        self.add(f"assign {self.result('wire', stem, width, is_signed=self.chance(0.1))} = {value};")

    def add(self, *lines):
        self.statements += lines

    def show_the_unread(self):
        while self.unread:
            bus = self.unread.pop()
            self.add(f"assign {self.port('output', self.bus(self.name('out'), bus.width))} = {bus};")

    @property
    def text(self):
        ports, lines = list(self.header.values()), [*self.declarations, *self.statements]
        if self.has_ports_in_body:
            ports, lines = list(self.header), [f"{port};" for port in ports] + lines
        head, body = ",\n".join(indented(ports)), "\n".join(indented(lines))
        text = f"module top (\n{head}\n);\n{body}\nendmodule\n" + "".join(self.modules)
        return in_system_verilog(text) if self.is_system_verilog else text


def in_system_verilog(text):
    """A latch keeps its `always @*`, since Yosys refuses one in an `always_comb`."""
    text = re.sub(r"always (?=@\((?:pos|neg)edge)", "always_ff ", text)
    text = re.sub(r"always @\*(?= begin\n.*\b(?:mux|first|alu)\d+ = )", "always_comb", text)
    text = text.replace("(* full_case, parallel_case *)", "unique").replace("(* full_case *)", "priority")
    return re.sub(r"(?<= )\d+'b([xz])(?=;)", r"'\1", re.sub(r"\breg\b", "logic", text))


def indented(lines):
    return [f"  {line}" for line in lines]


def block(head, lines):
    return [f"{head} begin", *indented(lines), "end"]
