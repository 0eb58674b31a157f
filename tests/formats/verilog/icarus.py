"""Runs a Verilog module `m` in Icarus and as kc has read it, and compares all four values of its ports."""

import subprocess
from random import Random

from kc import formats
from kc.logic.design import Hints
from kc.logic.netlist import Drive


def read(path, **hints):
    """With its x and z kept."""
    return formats.read(path, top="m", hints=Hints(**hints).for_comparing())


def stimulus(netlist, count, controls=(), seed=0):
    """Random inputs. Each step changes one of the `controls` or else the data, so that none races."""
    rng = Random(seed)
    data = [port for port in netlist.design.ports if port.direction != "output" and port.name not in controls]
    now = dict.fromkeys(controls, 0)
    for step in range(count):
        if controls and step % 2:
            control = rng.choice(controls)
            now = now | {control: now[control] ^ 1}
        else:
            now = now | {port.name: rng.getrandbits(len(port.bits)) for port in data}
        yield now


def differences(path, netlist, steps):
    """For each port on which the two differ, the first such step: its inputs, Icarus's value and kc's."""
    steps, found = list(steps), {}
    runs = zip(steps, in_icarus(path, netlist.design.ports, steps), in_kc(netlist, steps), strict=True)
    for inputs, theirs, ours in runs:
        for port, value in theirs.items():
            if ours[port] != value:
                found.setdefault(port, (inputs, value, ours[port]))
    return found


def in_icarus(path, ports, steps):
    """For each step, the digits of each output and inout. An inout is driven weakly from outside."""
    shown = [port.name for port in ports if port.direction != "input"]
    lines = ["module bench;"]
    for name, direction, *_, bits in ports:
        size = f"[{len(bits) - 1}:0]"
        lines.append(f"wire {size} {name};")
        if direction != "output":
            strength = "(weak0, weak1)" if direction == "inout" else ""
            lines.append(f"reg {size} {name}$ = {steps[0][name]}; assign {strength} {name} = {name}$;")
    lines.append(f"m under_test({', '.join(port.name for port in ports)});")
    lines.append(f'task show; $display("{"%b " * len(shown)}", {", ".join(shown)}); endtask')
    lines.append("initial begin")
    for inputs in steps:
        lines.append("".join(f"{name}$ = {value}; " for name, value in inputs.items()) + "#10 show;")
    lines.append("end endmodule")
    (path.parent / "bench.v").write_text("\n".join(lines))
    language = "-g2012" if path.suffix == ".sv" else "-g2005"
    subprocess.run(["iverilog", language, "-s", "bench", path, "bench.v"], cwd=path.parent, check=True)
    printed = subprocess.check_output(["vvp", "a.out"], cwd=path.parent, text=True)
    return [dict(zip(shown, line.split(), strict=True)) for line in printed.splitlines()]


def in_kc(netlist, steps):
    """Likewise. A register without an initial value starts at 0."""
    machine = _Machine(netlist)
    for inputs in steps:
        machine.apply(inputs)
        yield {port.name: machine.digits(port) for port in netlist.design.ports if port.direction != "input"}


class _Machine:
    def __init__(self, netlist):
        self.netlist, self.gates = netlist, netlist.graph.gates()
        self.functions = {output.name: output.function for output in netlist.functions}
        self.variables = {latch.state: latch.initial or 0 for latch in netlist.latches}
        self.clocks, self.nodes = None, []

    def apply(self, inputs):
        for port in self.netlist.design.ports:
            if port.name in inputs:
                self.variables |= {bit: inputs[port.name] >> k & 1 for k, bit in enumerate(port.bits)}
        while changes := dict(self._changes()).items() - self.variables.items():
            self.variables.update(changes)

    def digits(self, port):
        def digit(name):
            unknown, floats, _ = self.netlist.drives.get(name, Drive())
            if self._value(floats) and port.direction != "inout":
                return "z"
            return "x" if self._value(unknown) else str(self._value(self.functions[name]))

        return "".join(map(digit, reversed(port.bits)))

    def _changes(self):
        nodes = self.nodes = [0, *(self.variables[name] for name in self.netlist.variables)]
        for a, b in self.gates:
            nodes.append((nodes[a >> 1] ^ a) & (nodes[b >> 1] ^ b) & 1)
        controls = self.netlist.controls
        clocks = [self._value(control.clock) == (control.kind in ("re", "ah")) for control in controls]
        earlier, self.clocks = self.clocks or clocks, clocks
        for latch, control, was_active, is_active in zip(
            self.netlist.latches, controls, earlier, clocks, strict=True
        ):
            if is_active and (control.kind in ("ah", "al") or not was_active):
                yield latch.state, self._value(self.functions[latch.next_state])
            for acts, value in control.overrides:
                if self._value(acts):
                    yield latch.state, self._value(value)

    def _value(self, edge):
        return (self.nodes[edge >> 1] ^ edge) & 1
