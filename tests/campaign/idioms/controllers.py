"""Idioms in which some states are never reached."""

from campaign.design import block, indented
from campaign.idioms.clocking import Clocking
from campaign.idioms.expressions import condition


def state_machine(design):
    count, clocking = design.rng.randint(3, 6), Clocking(design)
    codes = design.either(
        list(range(count)), [1 << k for k in range(count)], [k ^ k >> 1 for k in range(count)]
    )
    width, names = max(codes).bit_length(), [design.name("S") for _ in codes]
    design.declarations += (f"localparam {n} = {width}'d{c};" for n, c in zip(names, codes, strict=True))
    conditions = [condition(design) for _ in range(2)]
    state = clocking.register("state", width, names[0], is_result=False)
    following = design.local("reg", "next", width)
    is_split = design.either(False, True)
    target = f"{following} =" if is_split else f"{state} <="
    items = []
    for name, successor in zip(names, names[1:] + names[:1], strict=True):
        step = f"if ({design.pick(*conditions)}) {target} {successor};"
        branch = f"{step} else {target} {design.pick(*names)};"
        items.append(f"{name}: " + design.pick(step, branch, f"{target} {successor};"))
    items += design.either([], [f"default: {target} {names[0]};"], [f"default: {target} {width}'bx;"])
    case = [f"case ({state})", *indented(items), "endcase"]
    if is_split:
        design.add(*block("always @*", [f"{following} = {state};", *case]))
    clocking.always([f"{state} <= {following};"] if is_split else case)
    busy = f"{state} != {design.pick(*names)}"
    done = f"{state} == {names[-1]}" + design.pick("", f" && {conditions[0]}")
    design.assign("status", 2, f"{{{busy}, {done}}}")


def one_hot_machine(design):
    """Each bit of its state is tested alone."""
    count, clocking = design.pick(3, 4), Clocking(design)
    conditions = [condition(design) for _ in range(count)]
    state = clocking.register("hot", count, f"{count}'d1")
    items = [
        f"{state.bit(k)}: if ({conditions[k]}) {state} <= {count}'d{1 << (k + 1) % count};"
        for k in range(count)
    ]
    promise = design.either("", "(* parallel_case *) ", "(* full_case, parallel_case *) ")
    clocking.always([f"{promise}case (1'b1)", *indented(items), "endcase"])


def transmitter(design):
    """A serial port, with a divider for its rate."""
    width, period, clocking = design.pick(2, 3, 4), design.pick(2, 3, 5), Clocking(design)
    start, data = condition(design), design.operand(width)
    busy, left = clocking.register("busy", 1, "1'b0"), clocking.register("left", 3, "3'd0", is_result=False)
    phase = clocking.register("phase", 3, "3'd0", is_result=False)
    frame = design.local("reg", "frame", width + 1)
    loads = [
        f"{busy} <= 1'b1;",
        f"{left} <= 3'd{width};",
        f"{phase} <= 3'd0;",
        f"{frame} <= {{{data}, 1'b0}};",
    ]
    shifts = [f"{phase} <= 3'd0;", f"{frame} <= {frame} >> 1;", f"{left} <= {left} - 3'd1;"]
    shifts.append(f"if ({left} == 3'd0) {busy} <= 1'b0;")
    clocking.always(
        [
            *block(f"if (!{busy})", block(f"if ({start})", loads)),
            *block(f"else if ({phase} {design.either('==', '>=')} 3'd{period - 1})", shifts),
            f"else {phase} <= {phase} + 3'd1;",
        ]
    )
    design.assign("tx", 1, f"{busy} ? {frame.bit(0)} : 1'b1")


def handshake(design):
    """Its data have no reset, and matter only while they are valid."""
    width, clocking = design.width(1, 4), Clocking(design)
    offered, taken, data = condition(design), condition(design), design.operand(width)
    valid, held = clocking.register("valid", 1, "1'b0"), design.local("reg", "payload", width)
    ready = design.wire(1, f"!{valid} || {taken}")
    clocking.always([f"if ({ready}) {valid} <= {offered};"])
    design.add(
        f"always @({clocking.edge}) if ({design.either(ready, f'{ready} && {offered}')}) {held} <= {data};"
    )
    design.assign("passed", width, f"{valid} ? {held} : {design.pick(design.unknown(width), '0')}")


def digits(design):
    """Two counters, of which the second steps when the first wraps."""
    clocking, carry = Clocking(design), condition(design)
    lines = []
    for last in design.pick((9, 5), (9, 9), (5, 2)):
        digit = clocking.register("digit", 4, "4'd0")
        wraps = f"{digit} {design.either('==', '>=')} 4'd{last}"
        lines.append(f"if ({carry}) {digit} <= {wraps} ? 4'd0 : {digit} + 4'd1;")
        carry = f"{carry} && {wraps}"
    clocking.always(lines)


def pulse_width(design):
    width, clocking = design.pick(3, 4, 6, 8), Clocking(design)
    duty = design.operand(width)
    count = clocking.register("ramp", width, f"{width}'d0", is_result=False)
    pulse = clocking.register("pwm", 1)
    clocking.always([f"{count} <= {count} + 1'b1;", f"{pulse} <= {count} < {duty};"])


def arbiter(design):
    clocking, first, second = Clocking(design), condition(design), condition(design)
    grant, turn = clocking.register("grant", 2, "2'b00"), clocking.register("turn", 1, is_result=False)
    clocking.always(
        [
            f"if ({first} && (!{second} || {turn})) {{{turn}, {grant}}} <= 3'b001;",
            f"else if ({second}) {{{turn}, {grant}}} <= 3'b110;",
            f"else {grant} <= 2'b00;",
        ]
    )
    design.assign("granted", 1, design.either(f"|{grant}", f"^{grant}"))


IDIOMS = [*[state_machine] * 3, one_hot_machine, transmitter, handshake, digits, pulse_width, arbiter]
