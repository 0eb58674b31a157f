"""Idioms in which a net has no driver, or several."""

from campaign.design import block, indented
from campaign.idioms.expressions import condition, value


def three_state(design):
    width = design.width()
    enable, data = condition(design), value(design, width)
    if design.chance(0.3):
        out = design.result("reg", "tz", width)
        design.add(*block("always @*", [f"if ({enable}) {out} = {data};", f"else {out} = {width}'bz;"]))
    else:
        design.assign("tz", width, driven(design, width, enable, data))


def three_state_gate(design):
    gate = design.pick("bufif0", "bufif1", "notif0", "notif1")
    data, enable = design.operand(1), design.operand(1)
    out = design.result("wire", "buffered", 1)
    spelled = driven(design, 1, "!" * gate.endswith("0") + enable, "~" * gate.startswith("not") + data)
    design.add(design.rewritten(f"{gate} ({out}, {data}, {enable});", f"assign {out} = {spelled};"))


def shared_bus(design):
    """Its drivers may take turns, leave gaps or fight."""
    width, selector = design.width(), design.operand(2)
    in_turn = [f"({selector} == 2'd{k})" for k in range(design.pick(2, 3, 4))]
    enables = in_turn if design.chance(0.7) else [condition(design), condition(design)]
    drivers = [driven(design, width, enable, design.operand(width)) for enable in enables]
    bus = design.result(design.pick("wire", "wire" if design.is_for_yosys else "tri"), "bus", width)
    design.add(*(f"assign {bus} = {driver};" for driver in drivers))


def wired_logic(design):
    width, (kind, operator) = design.width(1, 4), design.pick(("wand", "&"), ("wor", "|"))
    drivers = [value(design, width) for _ in range(design.pick(2, 3))]
    may_float = design.chance(0.3)
    if may_float:
        drivers[0] = driven(design, width, condition(design), drivers[0])
    net = design.result(kind, "wired", width)
    apart = [f"assign {net} = {driver};" for driver in drivers]
    joined = [f"assign {net} = {f' {operator} '.join(drivers)};"]
    design.add(*design.rewritten(apart, apart if may_float else joined))


def pulled(design):
    """Yosys reads no pulls, so it gets the multiplexer that they amount to."""
    level, is_by_gate = design.pick(0, 1), design.chance(0.5)
    width = 1 if is_by_gate else design.width(1, 4)
    enable, data = condition(design), design.operand(width)
    driver = driven(design, width, enable, data)
    is_spelled_out = design.rewritten(False, True) or design.is_for_yosys
    net = design.result("wire" if is_by_gate or is_spelled_out else f"tri{level}", "pulled", width)
    if is_spelled_out:
        design.add(f"assign {net} = {enable} ? {data} : {width}'b{str(level) * width};")
        return
    design.add(f"assign {net} = {driver};")
    if is_by_gate:
        design.add(f"{'pullup' if level else 'pulldown'} ({net});")


def pad(design):
    """It has no pull: Icarus has no strength for the outside that beats a pull and yields to a driver."""
    width = design.width(1, 4)
    enable, data = condition(design), value(design, width)
    pin = design.port("inout", design.bus(design.name("pad"), width))
    match design.pick("whole", "whole", "open drain", "by bit", "in a cell", "only read"):
        case "whole":
            design.add(f"assign {pin} = {driven(design, width, enable, data)};")
        case "open drain":
            low = f"{width}'d0"
            design.add(f"assign {pin} = {driven(design, width, enable, low)};")
        case "by bit":
            for place in range(width):
                driver = driven(design, 1, design.operand(1), design.operand(1))
                design.add(f"assign {pin.bit(place)} = {driver};")
        case "in a cell":
            name, span = design.name("iobuf"), f"[{width - 1}:0]"
            ports = f"inout {span} io, input oe, input {span} o, output {span} i"
            body = f"  assign io = {driven(design, width, 'oe', 'o')};\n  assign i = io;\n"
            design.modules.append(f"module {name} ({ports});\n{body}endmodule\n")
            read = design.result("wire", "read", width)
            design.add(f"{name} {design.name('u')} ({pin}, {enable}, {data}, {read});")
            return
    design.assign("read", width, design.pick(pin, f"~{pin}", f"{pin} & {design.operand(width)}"))


def undriven(design):
    """An output of which some bits, or all, have no driver."""
    width = design.width(2, 4)
    count = design.rng.randrange(width)
    data = design.operand(max(1, count))
    out = design.port("output", design.bus(design.name("spare"), width))
    if count:
        design.add(f"assign {out.part(count - 1, 0)} = {data};")
    if design.either(False, False, True):
        design.add(f"assign {out.part(width - 1, count)} = {width - count}'bz;")


def driven(design, width, enable, data):
    floating = design.either(f"{width}'bz", f"{{{width}{{1'bz}}}}")
    return design.either(f"{enable} ? {data} : {floating}", f"!({enable}) ? {floating} : {data}")


def transceiver(design):
    """Two inouts, of which one drives the other."""
    width, enable, rightward = design.width(1, 3), design.input(1), design.input(1)
    left, right = (design.port("inout", design.bus(design.name("side"), width)) for _ in range(2))
    design.add(f"assign {right} = {driven(design, width, f'{enable} && {rightward}', left)};")
    design.add(f"assign {left} = {driven(design, width, f'{enable} && !{rightward}', right)};")


def bus_of_modules(design):
    """Each driver is a submodule, and the bus may be read only while it is driven."""
    width, name, selector = design.width(1, 4), design.name("driver"), design.operand(2)
    ports = f"input oe, input [{width - 1}:0] d, output [{width - 1}:0] y"
    design.modules.append(
        f"module {name} ({ports});\n  assign y = {driven(design, width, 'oe', 'd')};\nendmodule\n"
    )
    bus, count = design.local("wire", "shared", width), design.pick(2, 3, 4)
    for k in range(count):
        design.add(f"{name} {design.name('u')} ({selector} == 2'd{k}, {design.operand(width)}, {bus});")
    design.assign("seen", width, design.pick(bus, f"~{bus}", f"{selector} < {count} ? {bus} : 0"))


def floating_choice(design):
    """The z is one of several choices, or only some of the bits."""
    width, selector = design.width(2, 4), design.operand(2)
    choices = [design.operand(width), f"{{{design.operand(width - 1)}, 1'bz}}", design.constant(width)]
    floating = design.either(f"{width}'bz", "'bz", f"{width}'hz")
    out = design.result("reg", "choice", width)
    items = [f"2'd{label}: {out} = {chosen};" for label, chosen in enumerate(choices)]
    by_case = [f"case ({selector})", *indented([*items, f"default: {out} = {floating};"]), "endcase"]
    chain = "".join(f"{selector} == 2'd{label} ? {chosen} : " for label, chosen in enumerate(choices))
    design.add(*block("always @*", design.either(by_case, [f"{out} = {chain}{floating};"])))


def float_detector(design):
    """Only of inputs, like every `===` here."""
    net = design.wire(1, driven(design, 1, design.input(1), design.input(1)))
    design.assign("idle", 1, f"{net} {design.pick('===', '!==')} 1'b{design.pick('z', 'z', '0', '1')}")


def supplies(design):
    net, level = design.name("rail"), design.pick(0, 1)
    design.declarations.append(design.either(f"supply{level} {net};", f"wire {net} = 1'b{level};"))
    design.assign("tied", 2, f"{{{net}, {net} ^ {design.operand(1)}}}")


IDIOMS = [
    transceiver,
    bus_of_modules,
    floating_choice,
    float_detector,
    supplies,
    three_state,
    three_state_gate,
    shared_bus,
    wired_logic,
    pulled,
    pad,
    pad,
    undriven,
]
