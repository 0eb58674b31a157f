"""Random expressions over the signals of a design."""

BINARY = ["+", "+", "-", "&", "&", "|", "|", "^", "^", "~^"]
COMPARISONS = ["==", "==", "!=", "<", "<=", ">", ">="]
REDUCTIONS = ["&", "|", "^", "~&", "~|"]


def value(design, width, depth=1):
    """About that wide. Verilog extends or cuts what is not."""
    if depth == 0 or design.chance(0.25):
        return design.operand(width) if design.chance(0.8) else design.signal().name

    def inner():
        return value(design, width, depth - 1)

    match design.pick("binary", "binary", "binary", "constant", "unary", "choice", "shift", "joined"):
        case "binary":
            return f"({inner()} {design.pick(*BINARY)} {inner()})"
        case "constant":
            return f"({inner()} {design.pick(*BINARY)} {design.constant(width)})"
        case "unary":
            return f"({design.pick('~', '~', '-')}{inner()})"
        case "choice":
            return f"({condition(design)} ? {inner()} : {inner()})"
        case "shift":
            return f"({inner()} {design.pick('<<', '>>', '>>>')} {design.pick('1', '2', design.operand(2))})"
    return f"{{{design.operand(max(1, width - 1))}, {condition(design)}}}"


def condition(design):
    """One bit."""
    width = design.width(2, 3)
    match design.pick("input", "input", "bit", "bit", "not", "both", "compared", "decoded", "reduced"):
        case "input":
            return design.input(1).name
        case "bit":
            return design.operand(1)
        case "not":
            return f"(!{design.operand(1)})"
        case "both":
            return f"({design.operand(1)} {design.pick('&&', '||')} {design.operand(1)})"
        case "compared":
            return f"({design.operand(width)} {design.pick(*COMPARISONS)} {design.operand(width)})"
        case "decoded":
            return f"({design.operand(width)} {design.pick('==', '!=')} {design.constant(width)})"
    return f"({design.pick(*REDUCTIONS)}{design.operand(width)})"
