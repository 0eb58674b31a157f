"""Clocks, resets and initial values, as the idioms with state share them."""

from campaign.design import block
from campaign.idioms.expressions import condition

# Repeats are weights: most registers are on the rising edge of the one clock, and have a reset.
CLOCKS = ["rising"] * 20 + ["falling", "falling", "second", "gated", "latched gate", "divided"]
RESETS = ["synchronous"] * 4 + ["asynchronous"] * 4 + ["synchronized", "none", "none", "none"]
INITIALIZED = 0.3  # the share of registers with a reset that also have an initial value
NEVER_STARTED = 0.1  # the share of those with feedback and no reset that have none; they stay x in Icarus


class Clocking:
    """Of one `always` block. A register that `flushes` needs no start, since it takes all from its inputs."""

    def __init__(self, design, flushes=False):
        self.design, self.edge = design, edge(design)
        self.reset = design.pick(*RESETS)
        unstarted = 0.5 if flushes else NEVER_STARTED
        self.is_initialized = design.chance(1 - unstarted if self.reset == "none" else INITIALIZED)
        self.resets = []

    def register(self, stem, width, start=None, is_result=True):
        design = self.design
        start = start or design.constant(width)
        is_inline = design.either(True, False)
        declare = design.result if is_result else design.local
        bus = declare("reg", stem, width, f"= {start}" * (self.is_initialized and is_inline))
        if self.is_initialized and not is_inline:
            design.add(f"initial {bus} = {start};")
        self.resets.append(f"{bus} <= {start};")
        return bus

    def always(self, lines):
        events = self.edge
        if self.reset != "none":
            name, is_low = self._reset_signal()
            if self.reset != "synchronous":
                events += f" or {'negedge' if is_low else 'posedge'} {name}"
            lines = [*block(f"if ({'!' * is_low}{name})", self.resets), *block("else", lines)]
        self.design.add(*block(f"always @({events})", lines))

    def _reset_signal(self):
        """Its name, and whether it acts when low."""
        design = self.design
        name = design.control(design.reset_name)
        is_low = name.endswith("_n")
        if self.reset != "synchronized":
            return name, is_low
        released = design.local("reg", "released", 1)
        design.add(f"always @({self.edge} or {'negedge' if is_low else 'posedge'} {name})")
        design.add(f"  if ({'!' * is_low}{name}) {released} <= 1'b0;", f"  else {released} <= 1'b1;")
        return released, True


def edge(design):
    """A gate with no latch takes a plain input, since Icarus would take a glitch of logic for an edge."""
    kind = design.pick(*CLOCKS)
    clock = design.control("clk2" if kind == "second" else "clk")
    if kind == "falling":
        return f"negedge {clock}"
    if kind == "divided":
        half = design.local("reg", "clk_half", 1, "= 1'b0")
        design.add(f"always @(posedge {clock}) {half} <= ~{half};")
        return f"posedge {half}"
    if kind in ("gated", "latched gate"):
        enable, gated = design.input(1), design.local("wire", "clk_gated", 1)
        if kind == "latched gate":
            held = design.local("reg", "clk_enable", 1)
            design.add(f"always @* if (!{clock}) {held} = {enable} | {condition(design)};")
            enable = held
        design.add(f"assign {gated} = {clock} & {enable};")
        return f"posedge {gated}"
    return f"posedge {clock}"
