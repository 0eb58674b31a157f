"""Idioms with arrays."""

from campaign.design import block, indented
from campaign.idioms.clocking import Clocking, edge
from campaign.idioms.expressions import condition, value
from campaign.idioms.logic import counted

DEPTHS = [2, 3, 4, 4, 5, 6, 7, 8]  # with one that is no power of two, an address may be out of range


class Memory:
    def __init__(self, design, width, depth, lowest=0):
        self.design, self.width, self.depth, self.lowest = design, width, depth, lowest
        self.name, self.loop = design.name("mem"), design.name("i")
        highest = lowest + depth - 1
        span = design.either(f"[{lowest}:{highest}]", f"[{highest}:{lowest}]")
        design.declarations += f"reg [{width - 1}:0] {self.name} {span};", f"integer {self.loop};"
        self.address_bits = highest.bit_length()

    def word(self):
        """At a new address, which is now and then wider than it need be."""
        return f"{self.name}[{self.design.operand(self.address_bits + self.design.chance(0.1))}]"

    def filled(self, sign, content):
        address = self.loop + " + 1" * self.lowest
        return f"{counted(self.loop, self.depth)} {self.name}[{address}] {sign} {content};"


def ram(design):
    memory = Memory(design, design.width(1, 4), design.pick(*DEPTHS), design.pick(0, 0, 0, 1))
    width, clock = memory.width, edge(design)
    if design.chance(0.4):
        design.add("initial " + memory.filled("=", design.pick(design.constant(width), memory.loop)))
    written = memory.word()
    writes = [f"if ({condition(design)}) {written} <= {value(design, width)};"]
    match design.pick("one port", "one port", "one port", "two ports", "mask", "cleared"):
        case "two ports":
            writes.append(f"if ({condition(design)}) {memory.word()} <= {design.operand(width)};")
        case "mask":
            writes.append(f"else if ({condition(design)}) {written}[0] <= {design.operand(1)};")
        case "cleared":
            writes = [
                f"if ({design.in_reset()}) {memory.filled('<=', design.constant(width))}",
                f"else {writes[0]}",
            ]
    design.add(*block(f"always @({clock})", writes))
    read(design, memory, design.pick(written, memory.word()), clock)


def read(design, memory, word, clock):
    match design.pick("at once", "at once", "registered", "registered address", "guarded"):
        case "guarded":
            enable, rest = condition(design), design.pick("'bz", "'bx", "0")
            design.assign("word", memory.width, f"{enable} ? {word} : {rest}")
        case "at once":
            design.assign("word", memory.width, word)
        case "registered":
            enable = f"if ({condition(design)}) " * design.chance(0.5)
            design.add(f"always @({clock}) {enable}{design.result('reg', 'word', memory.width)} <= {word};")
        case "registered address":
            address = design.local("reg", "address", memory.address_bits)
            design.add(f"always @({clock}) {address} <= {design.operand(memory.address_bits)};")
            design.assign("word", memory.width, f"{memory.name}[{address}]")


def rom(design):
    """Its last word may be left out."""
    memory = Memory(design, design.width(2), design.pick(*DEPTHS))
    places = range(memory.depth - design.chance(0.3))
    design.add(*block("initial", [f"{memory.name}[{k}] = {design.constant(memory.width)};" for k in places]))
    read(design, memory, memory.word(), f"posedge {design.control('clk')}")


def table(design):
    """A ROM as a case."""
    width, address = design.width(2), design.operand(3)
    words = [design.constant(width) for _ in range(design.pick(5, 7, 8, 8))]
    rest = design.pick(design.unknown(width), design.constant(width))
    out = design.result("reg", "entry", width)
    items = [f"3'd{place}: {out} = {word};" for place, word in enumerate(words)]
    items += [f"default: {out} = {rest};"] * (design.chance(0.5) or len(words) < 8)
    design.add(*block("always @*", [f"case ({address})", *indented(items), "endcase"]))


def queue(design):
    memory, clocking = Memory(design, design.width(1, 3), design.pick(2, 3, 4)), Clocking(design)
    push, pop, data = design.input(1), design.input(1), design.operand(memory.width)
    bits, last = memory.address_bits, memory.depth - 1
    head, tail = (clocking.register(stem, bits, f"{bits}'d0", is_result=False) for stem in ("head", "tail"))
    level = clocking.register("level", 3, "3'd0")
    puts = design.wire(1, f"{push} && {level} != 3'd{memory.depth}")
    takes = design.wire(1, f"{pop} && {level} != 3'd0")
    clocking.always(
        [
            f"if ({puts}) {tail} <= {tail} == {last} ? 0 : {tail} + 1;",
            f"if ({takes}) {head} <= {head} == {last} ? 0 : {head} + 1;",
            f"{level} <= {level} + {puts} - {takes};",
        ]
    )
    design.add(f"always @({clocking.edge}) if ({puts}) {memory.name}[{tail}] <= {data};")
    design.assign("front", memory.width, f"{memory.name}[{head}]")


def register_file(design):
    """It has two read ports, a reset, and a word 0 that is always 0."""
    memory, clocking = (
        Memory(design, design.width(1, 3), design.pick(3, 4, 4)),
        Clocking(design, flushes=True),
    )
    target, enable, data = design.operand(2), condition(design), design.operand(memory.width)
    clocking.resets.append(memory.filled("<=", "0"))
    clocking.always([f"if ({enable} && {target} != 2'd0) {memory.name}[{target}] <= {data};"])
    for _ in range(2):
        source = design.operand(2)
        bypass = f"{enable} && {source} == {target} ? {data} : " * design.chance(0.3)
        design.assign("operand", memory.width, f"{source} == 2'd0 ? 0 : {bypass}{memory.name}[{source}]")


def delay_line(design):
    memory, clocking = (
        Memory(design, design.width(1, 3), design.pick(2, 3, 5)),
        Clocking(design, flushes=True),
    )
    name, loop, data = memory.name, memory.loop, value(design, memory.width)
    clocking.resets.append(memory.filled("<=", design.constant(memory.width)))
    moves = [
        f"{name}[0] <= {data};",
        f"{counted(loop, memory.depth - 1)} {name}[{loop} + 1] <= {name}[{loop}];",
    ]
    clocking.always(block(f"if ({condition(design)})", moves) if design.chance(0.5) else moves)
    design.assign("tap", memory.width, design.pick(f"{name}[{memory.depth - 1}]", memory.word()))


def latch_array(design):
    memory = Memory(design, design.width(1, 3), design.pick(2, 3, 4))
    design.add(f"always @* if ({design.control('gate')}) {memory.word()} = {design.input(memory.width)};")
    design.assign("word", memory.width, memory.word())


def array_of_wires(design):
    width, depth, name = design.width(1, 4), design.pick(3, 4), design.name("lane")
    design.declarations.append(f"wire [{width - 1}:0] {name} [0:{depth - 1}];")
    design.add(*(f"assign {name}[{place}] = {value(design, width)};" for place in range(depth)))
    design.assign("routed", width, f"{name}[{design.operand(2)}]")


IDIOMS = [ram, ram, ram, rom, table, queue, register_file, delay_line, latch_array, array_of_wires]
