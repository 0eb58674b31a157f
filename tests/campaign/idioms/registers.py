"""Idioms with flip-flops and latches."""

from campaign.design import Bus, block, indented
from campaign.idioms.clocking import Clocking, edge
from campaign.idioms.expressions import condition, value
from campaign.idioms.logic import counted


def register(design):
    width, clocking = design.width(), Clocking(design, flushes=True)
    enable, data = condition(design), value(design, width)
    unknown = design.unknown(width)
    q = clocking.register("q", width)
    held = design.either([f"if ({enable}) {q} <= {data};"], [f"{q} <= {enable} ? {data} : {q};"])
    dropped = [f"if ({enable}) {q} <= {data};", f"else {q} <= {unknown};"]
    clocking.always(design.pick([f"{q} <= {design.either('', '', '#1 ')}{data};"], held, held, dropped))


def pipeline(design):
    """Such as a synchronizer with a detector of edges."""
    width, clocking = design.width(1, 4), Clocking(design, flushes=True)
    data = value(design, width)
    first, second = (clocking.register("stage", width, is_result=False) for _ in range(2))
    clocking.always([f"{first} <= {data};", f"{second} <= {first};"])
    design.assign("late", width, design.pick(second, f"{first} & ~{second}", f"{first} ^ {second}"))


def counter(design):
    width, clocking = design.width(2, 5), Clocking(design)
    last, enable = design.rng.randrange(2, 2**width), condition(design)
    count = clocking.register("count", width, f"{width}'d0")
    wraps = f"{count} {design.either('==', '>=')} {width}'d{last}"
    step = design.pick(
        [f"{count} <= {count} + 1;"],
        [f"if ({wraps}) {count} <= {width}'d0;", f"else {count} <= {count} + 1'b1;"],
        [f"{count} <= {wraps} ? {width}'d0 : {count} + {width}'d1;"],
        [f"if ({count} {design.either('!=', '<')} {width}'d{last}) {count} <= {count} + 1'b1;"],
    )
    clocking.always(block(f"if ({enable})", step) if design.chance(0.7) else step)
    if design.chance(0.4):
        design.assign("tick", 1, wraps)


def loadable_counter(design):
    width, clocking = design.width(2), Clocking(design, flushes=True)
    load, up, data = condition(design), condition(design), design.operand(width)
    count = clocking.register("timer", width)
    steps = [
        f"else if ({up}) {count} <= {count} + 1'b1;",
        f"else if ({count} != 0) {count} <= {count} - 1'b1;",
    ]
    clocking.always([f"if ({load}) {count} <= {data};", *steps[design.pick(0, 1) :]])


def accumulator(design):
    width, clocking = design.width(2, 6), Clocking(design)
    clear, data, operator = condition(design), value(design, width), design.pick("+", "-", "^", "|")
    total, temporary = clocking.register("acc", width), design.local("reg", "t", width)
    direct = [f"{total} <= {total} {operator} {data};"]
    staged = [f"{temporary} = {total} {operator} {data};", f"{total} <= {temporary};"]
    clocking.always([*design.either(direct, staged), f"if ({clear}) {total} <= {width}'d0;"])


def shift_register(design):
    width, kind = design.width(3), design.pick("left", "right", "feedback", "ring")
    clocking = Clocking(design, flushes=kind in ("left", "right"))
    serial, enable = design.operand(1), condition(design)
    q = clocking.register("shift", width, f"{width}'d1")
    shifted = {
        "left": f"{{{q.part(width - 2, 0)}, {serial}}}",
        "right": f"{{{serial}, {q.part(width - 1, 1)}}}",
        "feedback": f"{{{q.part(width - 2, 0)}, {q.bit(width - 1)} ^ {q.bit(width - 2)}}}",
        "ring": f"{{{q.part(width - 2, 0)}, {design.pick('', '~')}{q.bit(width - 1)}}}",
    }[kind]
    clocking.always([f"if ({enable}) " * design.chance(0.6) + f"{q} <= {shifted};"])


def set_and_reset(design):
    clock, data = edge(design), value(design, 1)
    clear, preset = design.input(1), design.input(1)
    q = design.result("reg", "flag", 1, design.pick("", "= 1'b0", "= 1'b1"))
    branches = [f"if ({clear}) {q} <= 1'b0;", f"else if ({preset}) {q} <= 1'b1;", f"else {q} <= {data};"]
    events = design.pick(clock, f"{clock} or posedge {clear} or posedge {preset}")
    design.add(*block(f"always @({events})", branches))


def latch(design):
    width = design.width(1, 4)
    gate = design.control(design.pick("gate", "gate", "clk"))
    enable = design.pick(gate, gate, f"!{gate}", f"{gate} && {design.operand(1)}", condition(design))
    data, sign = value(design, width), design.pick("=", "<=")
    clear = design.input(1) if design.chance(0.25) else None
    q = design.result("reg", "held", width, design.pick("", "", f"= {design.constant(width)}"))
    lines = [f"if ({enable}) {q} {sign} {data};"]
    if clear:
        lines = [f"if ({clear}) {q} {sign} {width}'d0;", f"else {lines[0]}"]
    design.add(*block("always @*", lines))


def latch_by_omission(design):
    width, selector = design.width(1, 4), design.operand(2)
    values = [value(design, width) for _ in range(design.pick(2, 3))]
    q = design.result("reg", "kept", width)
    items = [f"2'd{label}: {q} = {chosen};" for label, chosen in enumerate(values)]
    design.add(*block("always @*", [f"case ({selector})", *indented(items), "endcase"]))


def register_module(design):
    """Two instances of it, one after the other."""
    width, name = design.width(1, 4), design.name("dff")
    events = design.pick("posedge c", "posedge c or posedge r")
    design.modules.append(
        f"module {name} #(parameter W = 1, parameter [W-1:0] START = 0) (\n"
        f"  input c, input r, input e, input [W-1:0] d, output reg [W-1:0] q\n);\n"
        + design.pick("", "  initial q = START;\n")
        + f"  always @({events})\n    if (r) q <= START;\n    else if (e) q <= d;\nendmodule\n"
    )
    data, enable = value(design, width), condition(design)
    for q in design.local("wire", "between", width), design.result("wire", "q", width):
        pins = f"{design.control('clk')}, {design.in_reset()}, {enable}, {data}, {q}"
        design.add(f"{name} #({width}, {design.constant(width)}) {design.name('u')} ({pins});")
        data = q


def fields(design):
    """A register that is written a part at a time."""
    clocking, size = Clocking(design, flushes=True), design.pick(1, 2)
    index, enable, data = design.operand(2), condition(design), design.operand(size)
    q = design.declare("reg", Bus(design.name("fields"), design.pick(3, 4) * size, 0, design.chance(0.2)))
    clocking.resets.append(f"{q} <= {design.constant(q.width)};")
    place = index if size == 1 else f"{index} * {size} +: {size}"
    clocking.always([f"if ({enable}) {q}[{place}] <= {data};"])
    design.assign("config", q.width, q)


def stored_inverse(design):
    """A rewrite may store the inverse of the value."""
    width, clocking = design.width(1, 4), Clocking(design, flushes=True)
    data, start, flip = value(design, width), design.constant(width), design.either("", "~")
    q = clocking.register("plain" if not flip else "inverse", width, flip + start, is_result=False)
    clocking.always([f"if ({condition(design)}) {q} <= {flip}{data};"])
    design.assign("value", width, f"{flip}{q}")


def retimed(design):
    """A rewrite may move the register across the gate."""
    width, clocking, operator = design.width(1, 4), Clocking(design, flushes=True), design.pick("&", "^", "+")
    left, right, is_early = design.operand(width), design.operand(width), design.either(False, True)
    first, second = (clocking.register("r", width, f"{width}'d0", is_result=False) for _ in range(2))
    early = [f"{first} <= {left};", f"{second} <= {right};"]
    clocking.always(early if is_early else [f"{first} <= {left} {operator} {right};"])
    design.assign("timed", width, f"{first} {operator} {second}" if is_early else first)


def both_edges(design):
    width, clock = design.width(1, 3), design.control("clk")
    rising, falling = design.local("reg", "rise", width), design.local("reg", "fall", width)
    design.add(f"always @(posedge {clock}) {rising} <= {value(design, width)};")
    design.add(f"always @(negedge {clock}) {falling} <= {design.pick(rising, design.operand(width))};")
    design.assign("ddr", width, design.pick(f"{clock} ? {rising} : {falling}", f"{rising} ^ {falling}"))


def ripple_counter(design):
    clock, stages = design.control("clk"), []
    reset = design.input(1)
    for _ in range(design.pick(2, 3)):
        stages.append(bit := design.local("reg", "clk_ripple", 1, "= 1'b0"))
        design.add(f"always @(negedge {clock} or posedge {reset})")
        design.add(f"  if ({reset}) {bit} <= 1'b0;", f"  else {bit} <= ~{bit};")
        clock = bit
    design.assign("rippled", len(stages), "{" + ", ".join(map(str, reversed(stages))) + "}")


def master_and_slave(design):
    width, clock = design.width(1, 3), design.control("clk")
    data, master = value(design, width), design.local("reg", "master", width)
    slave = design.result("reg", "slave", width)
    design.add(f"always @* if (!{clock}) {master} = {data};", f"always @* if ({clock}) {slave} = {master};")


def port_register(design):
    """The pin of a microcontroller: registers hold its direction and its value, and sample it."""
    width, clocking = design.width(1, 3), Clocking(design, flushes=True)
    data, writes, turns = design.operand(width), condition(design), condition(design)
    pin = design.port("inout", design.bus(design.name("gpio"), width))
    drives, level = (clocking.register(stem, width, is_result=False) for stem in ("drives", "level"))
    sampled = clocking.register("sampled", width)
    loads = [f"if ({writes}) {level} <= {data};", f"if ({turns}) {drives} <= {data};"]
    clocking.always([*loads, f"{sampled} <= {pin};"])
    design.add(*(f"assign {pin.bit(k)} = {drives.bit(k)} ? {level.bit(k)} : 1'bz;" for k in range(width)))


def registered_z(design):
    width, clock = design.width(1, 4), edge(design)
    enable, data = condition(design), value(design, width)
    q = design.result("reg", "dout", width)
    design.add(f"always @({clock}) {q} <= {enable} ? {data} : {width}'bz;")


def asynchronous_load(design):
    width, clock = design.width(1, 3), edge(design)
    load, loaded, data = design.input(1), design.input(width), value(design, width)
    q = design.result("reg", "loaded", width)
    design.add(
        f"always @({clock} or posedge {load})", f"  if ({load}) {q} <= {loaded};", f"  else {q} <= {data};"
    )


def generated_flags(design):
    """Each bit has an `always` block of its own."""
    width, loop, clock = design.width(2, 4), design.name("g"), design.control("clk")
    sets, clears = (design.wire(width, design.operand(width)) for _ in range(2))
    flags = design.declare("wire", Bus(design.name("flags"), width))
    start = design.pick("", " = 1'b0")
    lines = [
        f"reg sticky{start};",
        f"always @(posedge {clock})",
        f"  if ({clears}[{loop}]) sticky <= 1'b0;",
        f"  else if ({sets}[{loop}]) sticky <= 1'b1;",
        f"assign {flags}[{loop}] = sticky;",
    ]
    design.add(f"genvar {loop};", f"generate {counted(loop, width)} begin : {design.name('each')}")
    design.add(*indented(lines), "end endgenerate")
    design.assign("pending", width, flags)


def integer_counter(design):
    """Most of its 32 bits are always 0."""
    clocking, count, last = Clocking(design), design.name("ticks"), design.pick(2, 5, 9)
    design.declarations.append(f"integer {count}{' = 0' * clocking.is_initialized};")
    clocking.resets.append(f"{count} <= 0;")
    wraps = f"{count} {design.either('==', '>=')} {last}"
    clocking.always([f"if ({wraps}) {count} <= 0;", f"else if ({condition(design)}) {count} <= {count} + 1;"])
    design.assign("strobe", 1, wraps)


IDIOMS = [
    asynchronous_load,
    generated_flags,
    integer_counter,
    fields,
    stored_inverse,
    retimed,
    both_edges,
    ripple_counter,
    master_and_slave,
    port_register,
    registered_z,
    register,
    register,
    pipeline,
    counter,
    counter,
    loadable_counter,
    accumulator,
    shift_register,
    set_and_reset,
    latch,
    latch,
    latch_by_omission,
    register_module,
]
