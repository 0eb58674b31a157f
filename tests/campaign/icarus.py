"""One side of a pair in Icarus Verilog."""

import re

from campaign.hardware import as_hardware
from campaign.programs import run

KEEP, ZEROS, ONES, RANDOM = range(4)  # what becomes of an x in a register; higher numbers are other seeds
SETTLING = 100  # units of time, enough for 25 registers that trigger each other in a row
# An inout is driven weakly from outside, so a weak value means that the design lets it float.
LEVELS = {"St0": "0", "St1": "1", "We0": "z", "We1": "z"}

BENCH = """
module bench;
  reg is_on = 0, beat = 0, spreads_x;
  reg [{last}:0] inputs, following;
  integer step = 0, fill, seed, file;
  event store;
  {nets}
  top dut({pins});

  function [63:0] stored(input [63:0] word);
    integer k;
    begin
      stored = word;
      if (fill != {KEEP})
        for (k = 0; ^(word >> k) === 1'bx; k = k + 1)
          if (stored[k] === 1'bx) stored[k] = fill == {ZEROS} ? 0 : fill == {ONES} ? 1 : $random(seed) >> 9;
    end
  endfunction

  task settle;
    begin
      #{SETTLING} {choices}
      -> store;
      #{SETTLING};
    end
  endtask

  initial begin
    if (!$value$plusargs("fill=%d", fill) || !$value$plusargs("spreads_x=%d", spreads_x)) $finish;
    seed = fill;
    file = $fopen("stimulus.txt", "r");
    while ($fscanf(file, "%b", following) == 1) begin
      inputs = following;
      if (!is_on) settle;
      is_on = 1;
      step = step + 1;
      #{SETTLING} beat = 1;
      #{SETTLING} beat = 0;
      settle;
      $display("{formats}", {shown});
    end
    $finish;
  end
endmodule

module \\$_TBUF_ (input A, E, output Y);
  assign Y = E ? A : 1'bz;
endmodule
"""


class Simulation:
    """`choices` has, for some steps, the values that registers take in place of an x. Step 0 is the start."""

    def __init__(self, side, order, program, choices=None):
        """`order` has the buses whose bits a step of a stimulus lists."""
        self.program = program
        source = program.with_suffix(".sv")
        source.write_text(_bench(side, order, choices or {}) + as_hardware(side.text))
        run("iverilog", "-g2012", "-s", "bench", "-o", program.name, source.name, folder=program.parent)

    def outputs(self, stimulus, fill, spreads_x):
        """For each step, a string with a 0, 1, x or z for each bit of the outputs and inouts."""
        folder = self.program.parent
        (folder / "stimulus.txt").write_text("".join(f"0{step}\n" for step in stimulus))
        lines = run(
            "vvp", "-n", self.program.name, f"+fill={fill}", f"+spreads_x={spreads_x:d}", folder=folder
        )
        rows = [line.split()[1:] for line in lines.splitlines() if line.startswith("ports ")]
        assert len(rows) == len(stimulus), lines
        return [bits + "".join(LEVELS.get(pad, "x") for pad in pads) for bits, *pads in rows]


def _bench(side, order, choices):
    nets, low = [], sum(bus.width for bus in order)
    inouts = {bus.name for bus in side.ports["inout"]}
    last = low
    for bus in order:
        low -= bus.width
        strength = "(weak0, weak1) " * (bus.name in inouts)
        nets.append(f"wire [{bus.width - 1}:0] {bus}; assign {strength}{bus} = inputs[{low} +: {bus.width}];")
    nets += (f"wire [{bus.width - 1}:0] {bus};" for bus in side.ports["output"])
    outputs = ", ".join(map(str, side.ports["output"])) or "1'b0"
    pads = [f"{bus}[{place}]" for bus in side.ports["inout"] for place in range(bus.width)]
    settings = [
        f"if (step == {step} && {path} === 1'bx) {path} = {value};"
        for step, values in choices.items()
        for name, value in values.items()
        if (path := _path(name, side.text))
    ]
    return BENCH.format(
        last=last,
        nets="\n  ".join(nets),
        pins=", ".join(f".{bus}({bus})" for buses in side.ports.values() for bus in buses),
        choices="\n".join(settings),
        formats="ports %b" + " %v" * len(pads),
        shown=", ".join([f"{{{outputs}}}", *pads]),
        KEEP=KEEP,
        ZEROS=ZEROS,
        ONES=ONES,
        SETTLING=SETTLING,
    )


def _path(register, text):
    """From the bench to a bit that kc names, if a `reg` of that name is found. A netlist escapes names."""
    declared = re.findall(r"\b(?:reg|logic) (?:signed )?(?:\[[^\]]*\] )?(\\\S+|\w+)", text)
    for name in sorted(declared, key=len, reverse=True):
        plain = re.escape(name.removeprefix("\\"))
        if found := re.fullmatch(rf"((?:\w+\.)*?){plain}((?:\[\d+\])*)", register):
            return f"dut.{found[1]}{name} {found[2]}"
    return None
