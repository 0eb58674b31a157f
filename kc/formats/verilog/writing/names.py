"""An identifier for each signal of a module that kc writes."""

import re
from collections.abc import Iterator

from kc.formats.common import aliases
from kc.formats.common.names import legal, unique, unused_prefix
from kc.formats.common.writing import check_latches, is_input
from kc.logic.design import Port
from kc.logic.factored import Compiled, ports_in

# An escaped identifier holds printable ASCII, but preprocessors look inside it for strings, macros and
# comments, Icarus has its own uses for # and @, and ABC stumbles on commas, semicolons and `wire`.
_NOT_IN_AN_IDENTIFIER = r'[^!-~]|["`\\#@,;]|(?<=\Awire)\Z|/(?=[/*])|(?<=\()\*|\*(?=[)/])'
# Of Verilog and SystemVerilog, and the few that Icarus adds.
_KEYWORDS = """
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin
    bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class
    clocking cmos config const constraint context continue cover covergroup coverpoint cross deassign default
    defparam design disable dist do edge else end endcase endchecker endclass endclocking endconfig
    endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram endproperty
    endsequence endspecify endtable endtask enum event eventually expect export extends extern final
    first_match for force foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff
    ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside
    instance int integer interconnect interface intersect join join_any join_none large let liblist library
    local localparam logic longint macromodule matches medium modport module nand negedge nettype new
    nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge
    primitive priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect
    pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on release
    repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until
    s_until_with scalared sequence shortint shortreal showcancelled signed small soft solve specify specparam
    static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table
    tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior
    trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual
    void wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor
"""
RESERVED = frozenset(_KEYWORDS.split())
_SIMPLE = re.compile(r"[A-Za-z_][A-Za-z0-9_$]*")


class Names:
    """`inputs` and `outputs` say how each is written in an expression. An inout is among both."""

    def __init__(self, logic: Compiled) -> None:
        check_latches(logic)
        self.module = identifier(*legal([logic.name], _NOT_IN_AN_IDENTIFIER))
        self.inputs: dict[str, str] = {}
        self.outputs: dict[str, str] = {}
        self._real: dict[str, str] = {}  # by label
        ports, states = ports_in(logic), [latch.state for latch in logic.latches]
        labels = legal([port.name for port in ports], _NOT_IN_AN_IDENTIFIER)
        buses = (
            port._replace(name=label) for port, label in zip(ports, labels, strict=True) if port.bits[1:]
        )
        self._taken = {*labels, *(label for bus in buses for label, _ in _bits_of(bus))}
        self.ports = list(self._add_ports(ports, labels, logic))
        is_state = {name for name in logic if name in states and is_input(logic, name)}
        self.registers = [
            port for port in self.ports if port.direction == "output" and is_state >= {*port.bits}
        ]
        self.inputs |= {bit: self.outputs.pop(bit) for port in self.registers for bit in port.bits}
        self.inner_states = [state for state in states if state not in self.inputs]
        self.inputs |= {state: self._kept(state) for state in self.inner_states}
        outside = dict.fromkeys(latch.clock for latch in logic.latches if latch.clock not in self.inputs)
        self.clocks = {clock: self._kept(clock) for clock in outside if clock}

    def fresh(self, wanted: str) -> str:
        """For a signal that kc adds."""
        return identifier(self._label(wanted))

    def prefix(self, stem: str) -> str:
        """For any number of those."""
        return unused_prefix(stem, self._taken)

    def comments(self) -> list[str]:
        return aliases.comments("//", self._real, self._real.values())

    def _add_ports(self, ports: list[Port], labels: list[str], logic: Compiled) -> Iterator[Port]:
        """Each under its label. One that kc has added gives way to a bus that has a bit of its name."""
        bus_bits = {bit for port in ports if port.bits[1:] for bit in port.bits}
        declared = set(logic.interface.declared)
        for port, label in zip(ports, labels, strict=True):
            if not port.bits[1:] and label in bus_bits and port not in declared:
                label = self._label(label)
            is_renamed, port = label != port.name or not port.bits[1:], port._replace(name=label)
            for bit, (bit_label, spelling) in zip(port.bits, _bits_of(port), strict=True):
                self._real |= {bit_label: bit} if is_renamed else {}
                self.inputs |= {bit: spelling} if port.direction != "output" else {}
                self.outputs |= {bit: spelling} if port.direction != "input" else {}
            yield port

    def _label(self, wanted: str) -> str:
        [label] = legal([wanted], _NOT_IN_AN_IDENTIFIER)
        if label in self._taken:
            [label] = unique([label], self._taken)
        self._taken.add(label)
        return label

    def _kept(self, name: str) -> str:
        """For a signal of the source, whose name kc restores when it reads the file."""
        self._real[label := self._label(name)] = name
        return identifier(label)


def identifier(label: str) -> str:
    return label if _SIMPLE.fullmatch(label) and label not in RESERVED else f"\\{label} "


def _bits_of(port: Port) -> list[tuple[str, str]]:
    """The label and the spelling of each, from the least significant."""
    if not port.is_vector:
        return [(port.name, identifier(port.name))]
    step = 1 if port.left >= port.right else -1
    indices = range(port.right, port.left + step, step)
    return [(f"{port.name}[{index}]", f"{identifier(port.name)}[{index}]") for index in indices]
