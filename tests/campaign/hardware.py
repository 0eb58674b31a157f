"""Verilog rewritten so that Icarus runs it as the hardware that it stands for.

Icarus still works out every value. The rewrite only removes what is an accident of simulation:
- the races and false edges of time 0, and the races between latches and flip-flops;
- an asynchronous control that acts only on its edge, and not for as long as it is held;
- an x that is taken for false, for no address or for no edge; if `bench.spreads_x`, its targets become x;
- a `full_case` or a `parallel_case` that is ignored;
- a register that keeps an x, where `bench.stored` has a value for it.
"""

import re
from itertools import count

from campaign.statements import Assignment, Case, If, Sequence, Tokens, always_assigned, assigned

# After a clock's edge, flip-flops sample at time 1, latches follow at 2, and the flip-flops change at 4.
# So values change at even times, and the logic has settled at the odd ones, when they are sampled.
SAMPLING_DELAY, LATCH_DELAY, FLIP_FLOP_DELAY = "#1", "#2", "#3"

_labels = count()


def as_hardware(text):
    tokens, parts = Tokens(text), []
    while tokens:
        parts.append(word := tokens.popleft())
        if word in ("always", "always_ff", "always_comb", "always_latch"):
            parts[-1] = _always(tokens)
        elif word == "function":
            parts.append(tokens.through(";") + ";")
            while tokens[0] in ("input", "reg", "integer"):
                parts.append(tokens.through(";") + ";")
            parts.append(_written(tokens.statement(), ""))
        elif word == ";":
            parts.append("\n")
    return " ".join(parts)


def _always(tokens):
    """One block, from after its keyword, as one or more."""
    events = (tokens.skip("*") or tokens.bracketed()) if tokens.skip("@") else "*"
    body = tokens.statement()
    if "edge" in events:
        return _flip_flops(events, body) + _storing(body)
    if assigned(body) != always_assigned(body):
        return _latches(body) + _storing(body)
    # It reads a signal of the bench, so that it runs once even if its own inputs never change.
    return f"always @* if (bench.is_on !== 1'bx) {_written(body, '')}"


def _flip_flops(events, body):
    """The bench beats once in each step, and a control that is held acts again then."""
    (_, clock), *controls = re.findall(r"(posedge|negedge) (.+?)(?= or | , |$)", events)
    for edge, signal in controls:
        events += f" or posedge (bench.beat & {'~' * (edge == 'negedge')}{signal} )"
    return (
        f"always wait (bench.is_on) @({events} ) {SAMPLING_DELAY} {_written(body, FLIP_FLOP_DELAY)}"
        f"always @(posedge bench.beat) if (bench.spreads_x && {clock} === 1'bx) {_spoiled(body, '')}\n"
    )


def _latches(body):
    return f"always wait (bench.is_on) @* {LATCH_DELAY} if (bench.beat !== 1'bx) {_written(body, '')}"


def _storing(body):
    stored = _to_each_target(body, lambda target, _: f"{target} = bench.stored({target});")
    return f"always @(bench.store) {stored}\n"


def _spoiled(statement, delay):
    return _to_each_target(statement, lambda target, sign: f"{target} {_sign(sign, delay)} 'bx;")


def _written(statement, delay):
    def spoiled_if(test, otherwise):
        return f"begin if ({test}) {_spoiled(statement, delay)} else {otherwise} end\n"

    if isinstance(statement, Assignment):
        name, selects, sign, value = statement
        plain = f"{name}{_bracketed(selects)} {_sign(sign, delay)} {value};\n"
        index = _variable_index(statement)
        return spoiled_if(_has_x(index), plain) if index else plain
    inner = [_written(one, delay) for one in statement.statements]
    match statement:
        case Sequence(head):
            return f"{head} begin {' '.join(inner)} end\n"
        case If(condition):
            return spoiled_if(_has_x(f"|({condition} )"), f"if ({condition} ) {inner[0]} else {inner[1]}")
        case Case(keyword, selector, labels, _, promises):
            items = " ".join(f"{label} : {one}" for label, one in zip(labels, inner, strict=True))
            labels = [label for label in labels if label != "default"]
            tests = [
                _has_x(signal) for signal in (selector, *labels) if signal == selector or "'" not in signal
            ]
            tests += ["hits > 1"] * ("parallel_case" in promises)
            tests += ["hits == 0"] * ("full_case" in promises and labels == statement.labels)
            counts = (f"{keyword} ({selector} ) {label} : hits = hits + 1; endcase" for label in labels)
            counting = f"integer hits; hits = 0; {' '.join(counts)}" if promises else ""
            case = spoiled_if(" || ".join(tests), f"{keyword} ({selector} ) {items} endcase")
            return f"begin : case{next(_labels)} {counting} {case} end\n"


def _to_each_target(statement, action):
    """The action on all that the statement could assign, whatever its conditions and addresses are."""
    if not isinstance(statement, Assignment):
        head = statement.head if isinstance(statement, Sequence) else ""
        actions = dict.fromkeys(_to_each_target(one, action) for one in statement.statements)
        return f"{head} begin {' '.join(actions)} end"
    name, selects, sign, _ = statement
    if not _variable_index(statement):
        return action(name + _bracketed(selects), sign)
    loop = f"for (place = $low({name}); place <= $high({name}); place = place + 1)"
    target = name + _bracketed(["place", *selects[1:]])
    return f"begin : each{next(_labels)} integer place; {loop} {action(target, sign)} end"


def _variable_index(assignment):
    index = assignment.selects[0] if assignment.selects else "0"
    return None if re.fullmatch(r"[\d :-]+", index) else re.split(r"[+-]:", index)[0]


def _has_x(expression):
    return f"(bench.spreads_x && ^({expression} ) === 1'bx)"


def _sign(sign, delay):
    return f"<= {delay}" if sign == "<=" else sign


def _bracketed(selects):
    return "".join(f"[{select} ]" for select in selects)
