"""Idioms with no state."""

from campaign.design import Bus, block, indented
from campaign.idioms.expressions import COMPARISONS, condition, value


def formula(design):
    width = design.width()
    design.assign("f", width, value(design, width, depth=2))


def adder(design):
    width = design.width(2)
    left, right, carry_in = design.operand(width), design.operand(width), design.operand(1)
    total, carry = design.result("wire", "sum", width), design.result("wire", "carry", 1)
    added = design.either(f"{left} + {right} + {carry_in}", f"{carry_in} + {right} + {left}")
    design.add(f"assign {{{carry}, {total}}} = {added};")


def signed_arithmetic(design):
    def number():
        width = design.width(2, 5)
        match design.pick("port", "wire", "cast", "constant", "unsigned"):
            case "port":
                return design.input(width, is_signed=True)
            case "wire":
                return design.wire(width, design.operand(width), is_signed=True)
            case "cast":
                return f"$signed({design.operand(width)})"
            case "constant":
                return design.pick("-4'sd3", "3'sd2", "4'sb1000", "3", "-1")
        return design.operand(width)

    operator = design.pick("+", "-", "*", "*", "/", "%", ">>>", ">>>", "<<<", ">>", *COMPARISONS)
    right = design.operand(design.width(1, 3)) if operator in (">>>", "<<<", ">>") else number()
    design.assign("s", design.width(2), f"{number()} {operator} {right}")


def division(design):
    width = design.width(2, 5)
    divisor = design.operand(design.width(2, 4))
    quotient = f"{design.operand(width)} {design.pick('/', '%')} {divisor}"
    guarded = f"{divisor} == 0 ? {design.constant(width)} : {quotient}"
    design.assign("quot", width, design.pick(guarded, design.rewritten(quotient, guarded)))


def selection(design):
    """The index may be out of range."""
    width = design.width(3)
    table = Bus(design.name("v"), width, design.pick(0, 0, 1, 2), design.chance(0.3))
    design.add(f"assign {design.declare('wire', table)} = {value(design, width)};")
    index, size = design.operand(design.width(2, 3)), design.pick(1, 1, 2, 3)
    span = design.pick(f"{index} +: {size}", f"{index} -: {size}", f"{index} * {size} +: {size}")
    design.assign("pick", size, f"{table}[{span if size > 1 else index}]")


def decoder(design):
    width, index, enable = design.width(3), design.operand(design.width(2, 3)), condition(design)
    lines = design.declare("reg", Bus(design.name("hot"), width))
    indexed = block("always @*", [f"{lines} = {width}'d0;", f"if ({enable}) {lines}[{index}] = 1'b1;"])
    shifted = [f"always @* {lines} = {enable} ? {width}'d1 << {index} : {width}'d0;"]
    design.add(*design.either(indexed, shifted))
    design.assign("dec", width, lines)


def multiplexer(design):
    width, bits = design.width(), design.width(2, 3)
    selector = design.operand(bits)
    labels = design.rng.sample(range(2**bits), design.rng.randint(2, 4))
    items = [(f"{bits}'d{label}", value(design, width)) for label in labels]
    rest = design.pick(design.unknown(width), design.constant(width), design.operand(width))
    out = design.result("reg", "mux", width)
    cases = [f"{label}: {out} = {chosen};" for label, chosen in items]
    chain = [f"if ({selector} == {label}) {out} = {chosen}; else" for label, chosen in items]
    wordings = [
        [f"case ({selector})", *indented([*cases, f"default: {out} = {rest};"]), "endcase"],
        [f"{out} = {rest};", f"case ({selector})", *indented(cases), "endcase"],
        [*chain, f"{out} = {rest};"],
    ]
    design.add(*block("always @*", design.either(*wordings)))


def priority_encoder(design):
    width = design.width(3, 5)
    requests, rest = design.wire(width, design.operand(width)), design.pick(design.unknown(3), "3'd0")
    out, loop = design.result("reg", "first", 3), design.name("i")
    keyword, wild = design.either(("casez", "?"), ("casez", "z"), ("casex", "x"))
    items = [f"{width}'b{'0' * (width - 1 - k)}1{wild * k}: {out} = 3'd{k};" for k in range(width)]
    by_case = [f"{keyword} ({requests})", *indented([*items, f"default: {out} = {rest};"]), "endcase"]
    by_loop = [f"{out} = {rest};", counted(loop, width), f"  if ({requests}[{loop}]) {out} = {loop};"]
    design.declarations.append(f"integer {loop};")
    design.add(*block("always @*", design.either(by_case, by_loop)))


def directed_case(design):
    """A case with a promise to the synthesizer, which the inputs need not keep."""
    width, count = design.width(), design.pick(2, 3)
    promise = design.pick("full_case", "parallel_case", "full_case parallel_case")
    if design.chance(0.5):
        selector, labels = "1'b1", [design.operand(1) for _ in range(count)]
    else:
        selector, labels = (
            design.operand(3),
            design.rng.sample(["3'b1??", "3'b?1?", "3'b001", "3'b0?0"], count),
        )
    values = [value(design, width) for _ in labels]
    rest = design.pick(design.unknown(width), design.constant(width))
    out = design.result("reg", "sel", width)
    items = [f"{label}: {out} = {chosen};" for label, chosen in zip(labels, values, strict=True)]
    items += [f"default: {out} = {rest};"] * ("full_case" not in promise)
    head = f"{'case' if '?' not in labels[0] + labels[1] else 'casez'} ({selector})"
    head = design.either(f"(* {promise.replace(' ', ', ')} *) {head}", f"{head} // synopsys {promise}")
    design.add(*block("always @*", [head, *indented(items), "endcase"]))


def dont_care(design):
    width = design.width(2)
    some_bits = f"{width}'b" + "".join(design.pick("0", "1", "x") for _ in range(width))
    rest = design.pick(design.unknown(width), design.rewritten(some_bits, some_bits.replace("x", "0")))
    design.assign("dc", width, f"{condition(design)} ? {value(design, width)} : {rest}")


def identity(design):
    """Only of inputs: Icarus takes an x for a value of its own, where hardware has a 0 or a 1."""
    width = design.width(1, 3)
    left = design.input(width)
    right = design.pick(design.constant(width), design.constant(width), f"{width}'bx", f"{width}'bz")
    tested = design.pick(f"{left} === {right}", f"{left} !== {right}", f"(^{left}) === 1'bx")
    design.assign("same", width, f"({tested}) ? {design.operand(width)} : {design.constant(width)}")


def function(design):
    width, name = design.width(2, 6), design.name("fn")
    body = design.pick(
        [f"{name} = 0;", counted("k", width), f"  {name} = {name} + a[k];"],
        [counted("k", width), f"  {name}[k] = a[{width - 1} - k] ^ b[k];"],
        [f"if (a > b) {name} = a - b;", f"else {name} = b - a;"],
        [f"{name} = a ^ (b >> 1);"],
        [f"{name} = a + b;", f"if ({name} < a) {name} = {design.constant(width)};"],
    )
    head = f"function [{width - 1}:0] {name}(input [{width - 1}:0] a, input [{width - 1}:0] b);"
    design.add(head, "  integer k;", "  begin", *indented(indented(body)), "  end", "endfunction")
    design.assign("call", width, f"{name}({value(design, width)}, {design.operand(width)})")


def generated_chain(design):
    width, loop = design.width(2, 6), design.name("g")
    left, right = (design.wire(width, design.operand(width)) for _ in range(2))
    chain = design.declare("wire", Bus(design.name("chain"), width + 1))
    stage = (
        f"({left}[{loop}] {design.pick('&', '^')} {chain}[{loop}]) {design.pick('|', '^')} {right}[{loop}]"
    )
    design.add(f"assign {chain}[0] = {design.operand(1)};", f"genvar {loop};")
    design.add(f"generate {counted(loop, width)} begin : {design.name('stage')}")
    design.add(f"  assign {chain}[{loop} + 1] = {stage};", "end endgenerate")
    design.assign("ripple", width, chain.part(width, 1))


def gates(design):
    first, second, third = (design.operand(1) for _ in range(3))
    middle, out = design.local("wire", "n", 1), design.result("wire", "gate", 1)
    design.add(f"{design.pick('and', 'nor', 'xor', 'nand')} ({middle}, {first}, {second});")
    design.add(f"{design.pick('or', 'xnor', 'nand')} {design.name('u')} ({out}, {middle}, {third});")


def submodule(design):
    width, name, mode = design.width(2, 6), design.name("unit"), design.pick(0, 1)
    span = design.either("[W-1:0]", "[0:W-1]", "[W:1]")
    design.modules.append(
        f"module {name} #(parameter W = 2, parameter MODE = 0) (\n"
        f"  input {span} a, input [W-1:0] b, output {span} y, output flag\n);\n"
        f"  generate if (MODE == 0) assign y = a {design.pick('+', '&', '-')} b;\n"
        f"  else assign y = a {design.pick('^', '|', '*')} b; endgenerate\n"
        f"  assign flag = a {design.pick(*COMPARISONS)} b;\nendmodule\n"
    )
    left, right = design.operand(width), design.operand(width)
    right = "" if design.chance(0.05) else right
    out = design.result("wire", "y", width)
    flag = design.result("wire", "flag", 1) if design.chance(0.5) else ""
    parameters = design.either(f".W({width}), .MODE({mode})", f"{width}, {mode}")
    pins = design.either(
        f".a({left}), .b({right}), .y({out}), .flag({flag})", f"{left}, {right}, {out}, {flag}"
    )
    design.add(f"{name} #({parameters}) {design.name('u')} ({pins});")


def alu(design):
    width, code = design.width(2), design.wire(3, design.operand(3))
    is_signed = design.chance(0.3)
    left, right = (design.wire(width, design.operand(width), is_signed) for _ in range(2))
    operators = design.rng.sample(["+", "-", "&", "|", "^", "<<", ">>", ">>>", "<", "==", "*"], 5)
    labels, rest = ["3'd0", "3'd1, 3'd6", "3'd2", "3'd3", "3'd4"], design.pick(design.unknown(width), "0")
    out, carry = design.result("reg", "alu", width), design.result("reg", "over", 1)
    targets = [f"{{{carry}, {out}}}" if operator in "+-" else out for operator in operators]
    items = [f"{a}: {b} = {left} {c} {right};" for a, b, c in zip(labels, targets, operators, strict=True)]
    head = design.either("always @*", "always @(*)", f"always @({code} or {left} or {right})")
    case = [f"case ({code})", *indented([*items, f"default: {out} = {rest};"]), "endcase"]
    design.add(*block(head, [f"{carry} = 1'b0;", *case]))


def rearranged(design):
    width = design.width(3)
    word, amount = design.wire(width, design.operand(width)), design.operand(2)
    forms = [
        f"{{{word}, {word}}} >> {amount}",
        f"({word} << {amount}) | ({word} >> ({width} - {amount}))",
        f"{{{{2{{{word.bit(width - 1)}}}}}, {word}}}",
        f"{word} & -{word}",
        f"{word} & ((1 << {amount}) - 1)",
        f"2 ** {amount}",
        f"{word} ** 2",
        f"({word} + {amount}) >> 1",
        f"{word} - {amount} < 0",
        f"{word} * $clog2({width}) % 3",
        f"$signed({word}) < 0 ? -{word} : {word}",
    ]
    design.assign("moved", width + design.pick(0, 0, 2), design.pick(*forms))


def instance_array(design):
    width, name = design.width(2, 4), design.name("slice")
    body = f"  assign y = s ? a : a {design.pick('&', '^', '|')} b;\n"
    design.modules.append(f"module {name} (input s, input a, input b, output y);\n{body}endmodule\n")
    pins = f"{design.operand(1)}, {design.operand(width)}, {design.operand(width)}"
    design.add(
        f"{name} {design.name('u')} [{width - 1}:0] ({pins}, {design.result('wire', 'sliced', width)});"
    )


def macro(design):
    width, name = design.width(2), design.name("LARGER")
    design.declarations.append(f"`define {name}(a, b) ((a) > (b) ? (a) : (b))")
    design.assign("max", width, f"`{name}({design.operand(width)}, {design.operand(width)})")


def mismatched_ports(design):
    """Its connections are narrower or wider than its ports, which are cut or extended."""
    name, instance, sign = design.name("offset"), design.name("u"), design.pick("", "signed ")
    design.modules.append(
        f"module {name} (input {sign}[3:0] a, output {sign}[3:0] y);\n"
        f"  parameter STEP = 1;\n  assign y = a {design.pick('+', '>>>', '*')} STEP;\nendmodule\n"
    )
    data, step = design.signal(), design.pick("2", "3'd2", "2'sd1")
    pins = f"{instance} ({data}, {design.result('wire', 'moved', design.width(2, 6))});"
    design.add(
        *design.either(
            [f"{name} #({step}) {pins}"], [f"{name} {pins}", f"defparam {instance}.STEP = {step};"]
        )
    )


def wide_word(design):
    width, operator = design.pick(16, 32), design.pick("+", "-", "^", *COMPARISONS)
    left, right = design.input(width, design.chance(0.3)), design.input(width, design.chance(0.3))
    design.assign(
        "wide", width, f"{condition(design)} ? {left} {operator} {right} : {left} >>> {design.operand(3)}"
    )


def labels_with_x(design):
    """In a plain case such a label matches no 0 or 1, although its writer may have meant it to."""
    width, selector = design.width(), design.input(2)
    labels = ["2'b00", design.pick("2'b1x", "2'b1?", "2'bxx"), design.pick("2'b11", "3", "4"), "default"]
    values = [design.operand(width) for _ in labels]
    out = design.result("reg", "matched", width)
    items = [f"{label}: {out} = {chosen};" for label, chosen in zip(labels, values, strict=True)]
    design.add(
        *block(
            "always @*",
            [f"{design.pick('case', 'case', 'casez', 'casex')} ({selector})", *indented(items), "endcase"],
        )
    )


def counted(variable, count):
    return f"for ({variable} = 0; {variable} < {count}; {variable} = {variable} + 1)"


IDIOMS = [
    formula,
    adder,
    signed_arithmetic,
    division,
    selection,
    decoder,
    multiplexer,
    priority_encoder,
    directed_case,
    dont_care,
    identity,
    function,
    generated_chain,
    gates,
    submodule,
    alu,
    rearranged,
    instance_array,
    macro,
    mismatched_ports,
    wide_word,
    labels_with_x,
]
