"""OpenCores designs against their own synthesis, and against netlists in which one gate is changed.

The folder is iwls05/opencores/rtl of github.com/ispras/hdl-benchmarks. Yosys makes each netlist with
`synth -flatten -nofsm`. Icarus Verilog runs the RTL and each mutant on the same random inputs, and a mutant
that shows a difference there must not be called equivalent.
"""

import json
import re
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random

from harness import KC, heads, row, run

# For each design: its top module, and the level at which each reset acts.
DESIGNS = {
    "i2c": ("i2c_master_top", {"wb_rst_i": 1, "arst_i": 0}),
    "spi": ("spi_top", {"wb_rst_i": 1}),
    "sasc": ("sasc_top", {"rst": 0}),
    "usb_phy": ("usb_phy", {"rst": 0}),
    "aes_core": ("aes_cipher_top", {"rst": 0}),
    "usb_funct": ("usbf_top", {"rst_i": 0}),
}
# These are only proved, and only when they are named.
OTHER_TOPS = {
    "ss_pcm": "pcm_slv_top",
    "simple_spi": "simple_spi_top",
    "systemcdes": "des",
    "systemcaes": "aes",
    "tv80": "tv80s",
    "mem_ctrl": "mc_top",
    "ac97_ctrl": "ac97_top",
    "pci": "pci_bridge32",
    "wb_dma": "wb_dma_top",
    "wb_conmax": "wb_conmax_top",
}
CYCLES = 2000  # of each simulation
RESET_CYCLES, RESET_EVERY = 4, 500
HOLDS = (1, 1, 4, 30)  # an input keeps its value for about so many cycles, drawn anew after each reset
# A `full_case` of usb_funct leaves out the addresses with these bits. There a simulator holds the last value,
# and synthesis does not.
UNLISTED = 0b11000
OTHER_GATE = {"&": "|", "|": "^", "^": "&"}
OUTCOMES = ("different", "undecided", "equivalent")


class Design:
    """Its files lie in `work`."""

    def __init__(self, name: str, folder: Path, work: Path, fsm: bool) -> None:
        self.top, self.resets = DESIGNS.get(name) or (OTHER_TOPS[name], {})
        self.work, self.rtl, self.netlist = work, work / "rtl.f", work / "netlist.v"
        files = sorted(map(str, folder.resolve().glob("*.v")))
        self.rtl.write_text("\n".join([f"+incdir+{folder.resolve()}", *files, ""]))
        script = (
            f"synth -flatten {'' if fsm else '-nofsm'} -top {self.top}; write_verilog -noattr {self.netlist}"
        )
        subprocess.run(["yosys", "-q", "-p", script, *files], check=True, capture_output=True)
        self.ports = re.findall(
            r"^ *(input|output) (?:\[(\d+):(\d+)\] )?(\w+);", self.netlist.read_text(), re.M
        )

    def compare(self, netlist: Path, seconds: float) -> tuple[dict, float]:
        command = [KC, "equiv", self.rtl, netlist, "--top", self.top, "--time-limit", seconds, "--json"]
        done = run(command, 2 * seconds, keep_output=True)
        if done.status not in (0, 1, 3):
            sys.exit(f"kc ends with status {done.status} on {self.top}")
        return json.loads(done.output), done.seconds

    def simulate(self, *sources: object) -> str:
        """The outputs just before each rising edge, a line for each cycle."""
        (self.work / "bench.v").write_text(self._bench())
        command = ["iverilog", "-s", "bench", "-o", "bench", "bench.v", *map(str, sources)]
        subprocess.run(command, cwd=self.work, check=True, capture_output=True)
        return subprocess.check_output(["vvp", "-n", "bench"], cwd=self.work, text=True)

    def faulty_mutants(self, count: int) -> Iterator[Path]:
        """Of so many mutants, those that Icarus tells from the RTL."""
        expected = self.simulate("-c", self.rtl)
        if differ(expected, self.simulate(self.netlist)):
            sys.exit(f"Icarus tells {self.top} from its unchanged netlist")
        text, path = self.netlist.read_text(), self.work / "mutant.v"
        gates = [found.start(1) for found in re.finditer(r"^ *assign .* = [^?\n]*? ([&|^]) ", text, re.M)]
        for at in Random(0).sample(gates, count):
            path.write_text(text[:at] + OTHER_GATE[text[at]] + text[at + 1 :])
            if differ(expected, self.simulate(path)):
                yield path

    def _bench(self) -> str:
        rng = Random(0)
        widths = {name: abs(int(high or 0) - int(low or 0)) + 1 for _, high, low, name in self.ports}
        inputs, outputs = (
            [name for kind, *_, name in self.ports if kind == side] for side in ("input", "output")
        )
        clocks = [name for name in inputs if "clk" in name]
        data = [name for name in inputs if name not in clocks and name not in self.resets]
        lines = ["`timescale 1ns/10ps", "module bench;"]
        lines += (f"reg [{widths[name] - 1}:0] {name} = 0;" for name in inputs)
        lines += (f"wire [{widths[name] - 1}:0] {name};" for name in outputs)
        lines += f"{self.top} dut({', '.join(f'.{name}({name})' for name in widths)});", "initial begin"
        for cycle in range(CYCLES):
            if cycle % RESET_EVERY == 0:
                holds = {name: rng.choice(HOLDS) for name in data}
            is_over = cycle % RESET_EVERY >= RESET_CYCLES
            values = {name: level ^ is_over for name, level in self.resets.items()}
            values |= {name: rng.getrandbits(widths[name]) for name in data if not rng.randrange(holds[name])}
            if self.top == "usbf_top" and values.get("wb_addr_i", 0) & UNLISTED == UNLISTED:
                del values["wb_addr_i"]
            lines += (f"{name} = {widths[name]}'h{value:x};" for name, value in values.items())
            lines.append(f'#10 $display("@%b", {{{", ".join(outputs)}}});')
            lines.append(f"{{{', '.join(clocks)}}} = -1; #10 {{{', '.join(clocks)}}} = 0;")
        return "\n".join([*lines, "$finish; end endmodule", ""])


def differ(ours: str, theirs: str) -> bool:
    """Whether some output is 0 in one simulation and 1 in the other."""
    first, second = ("".join(re.findall(r"^@(.*)", text, re.M)) for text in (ours, theirs))
    return any({one, other} == {"0", "1"} for one, other in zip(first, second, strict=True))


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--designs", nargs="+", choices=[*DESIGNS, *OTHER_TOPS], default=list(DESIGNS))
    parser.add_argument("--mutants", type=int, default=20, help="for each design")
    parser.add_argument("--seconds", type=float, default=60, help="for each comparison")
    parser.add_argument("--fsm", action="store_true", help="let Yosys encode state machines anew")
    options = parser.parse_args()
    failures = 0
    heads("design", "registers", "verdict", "seconds", "mutants that Icarus tells apart", *OUTCOMES)
    for name in options.designs:
        with tempfile.TemporaryDirectory() as work:
            design = Design(name, options.folder / name, Path(work), options.fsm)
            report, seconds = design.compare(design.netlist, options.seconds)
            shown = design.faulty_mutants(options.mutants) if options.mutants and design.resets else ()
            answers = Counter(design.compare(mutant, options.seconds)[0]["outcome"] for mutant in shown)
        registers = sum(entry["side"] == "first" for entry in report.get("registers", ()))
        row(name, registers, report["outcome"], seconds, answers.total(), *(answers[one] for one in OUTCOMES))
        failures += answers["equivalent"] + (not report["equivalent"])
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
