"""Covers and factored forms as Verilog's continuous assignments."""

import re
from collections.abc import Iterator

from kc.formats.common import aliases
from kc.formats.common.names import legal, unique, unused_prefix
from kc.formats.common.writing import Ports, gates, ports_of
from kc.formats.source import PARTIAL
from kc.logic.factored import Compiled
from kc.logic.netlist import Latch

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
_EVENTS = {
    "re": "@(posedge {})",
    "fe": "@(negedge {})",
    "ah": "@* if ({})",
    "al": "@* if (!{})",
    "as": "@*",
}


def write(dsop: Compiled) -> Iterator[bytes]:
    """A wire for each gate. Long sums become trees, since parsers recurse on an expression's depth."""
    ports = _clocked(ports_of(dsop, _NOT_IN_AN_IDENTIFIER, wires_through=False))
    yield "".join(f"{line}\n" for line in _declarations(dsop, ports)).encode()
    declared = set(ports.driven.values())
    spelled = {name: _identifier(name) for name in ports.signals}
    for signal, operator, operands in gates(dsop, ports, unused_prefix("n", ports.signals)):
        terms = [("" if positive else "~") + spelled.get(name, name) for name, positive in operands]
        value = f" {operator} ".join(terms) or ("1'b1" if operator == "&" else "1'b0")
        declaration = "" if signal in declared else f"  wire {signal};\n"
        yield f"{declaration}  assign {spelled.get(signal, signal)} = {value};\n".encode()
    yield "".join(map(_process, ports.latches)).encode() + b"endmodule\n"


def _clocked(ports: Ports) -> Ports:
    """Latches that name no clock share a new input."""
    if all(latch.kind for latch in ports.latches):
        return ports
    [clock] = unique(["clock"], ports.signals)
    latches = [latch if latch.kind else latch._replace(kind="re", clock=clock) for latch in ports.latches]
    return ports._replace(latches=latches, clocks=[*ports.clocks, clock])


def _declarations(dsop: Compiled, ports: Ports) -> Iterator[str]:
    if not dsop.complete:
        yield f"// {PARTIAL}"
    next_states = {latch.next_state for latch in dsop.latches}
    names = [*dsop.inputs, *(name for name in dsop if name not in next_states)]
    yield from aliases.comments("//", ports.columns + ports.outputs, names)
    inputs, outputs = ([*map(_identifier, names)] for names in (ports.inputs + ports.clocks, ports.outputs))
    yield f"module {_identifier(*legal([dsop.name], _NOT_IN_AN_IDENTIFIER))}("
    yield ",\n".join(f"  {name}" for name in inputs + outputs)
    yield ");"
    yield from (f"  input {name};" for name in inputs)
    yield from (f"  output {name};" for name in outputs)
    yield from (f"  reg {_identifier(latch.state)};" for latch in ports.latches)
    yield from (f"  wire {_identifier(latch.next_state)};" for latch in ports.latches)


def _process(latch: Latch) -> str:
    state = _identifier(latch.state)
    event = _EVENTS[latch.kind or "re"].format(_identifier(latch.clock or ""))
    start = "" if latch.initial is None else f"  initial begin\n    {state} <= 1'b{latch.initial};\n  end\n"
    return f"  always {event} begin\n    {state} <= {_identifier(latch.next_state)};\n  end\n{start}"


def _identifier(name: str) -> str:
    return name if _SIMPLE.fullmatch(name) and name not in RESERVED else f"\\{name} "
