"""Reading Verilog: choose the top, have Yosys elaborate it, flatten that, and cut its registers."""

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from kc.errors import InputError
from kc.formats import aliases, tops
from kc.formats.library import Library
from kc.formats.names import unique
from kc.formats.source import Source, suffix_of
from kc.formats.verilog import cutting, nets, outline, parameters, rtlil, yosys
from kc.formats.verilog.circuit import Circuit
from kc.formats.verilog.flattening import Flattening, bit_names, spelled
from kc.formats.verilog.outline import Outline
from kc.formats.verilog.writer import RESERVED
from kc.formats.verilog.yosys import Job, Project, Shape
from kc.logic.design import Design, Port
from kc.logic.netlist import Netlist
from kc.logic.renaming import renamed

# A product of fewer bits is proved by simulating it, whatever its gates are. Asking Yosys takes longer.
MOST_OWN_PRODUCT_BITS = 12
DEEPEST_CALLS = 100_000  # a chain of `else if` nests, and so does reading it

# The directives that leave the modules of a text as they stand.
_HARMLESS = ("timescale", "default_nettype", "resetall", "celldefine", "endcelldefine")


def read(source: Source, project: Project | None = None) -> Netlist:
    project = project or Project(is_system_verilog=suffix_of(source.file) == ".sv")
    # kc marks the signals that it makes up with #.
    job = Job(source, project, re.sub(r"\\\S+", lambda name: name[0].replace("#", "u0023"), source.text))
    is_plain = all(directive in _HARMLESS for directive in re.findall(r"`(\w+)", job.text))
    expanded = job.text if is_plain else yosys.preprocess(job)
    modules = {module.name: module for module in outline.outlines(expanded)}
    if not modules:
        yosys.elaborate(job, "")  # for its error, if a module is there but broken
        raise source.error("there is no module", 1)
    tree = outline.hierarchy(modules)
    choice = tops.choose(source, tree, outline.candidates(modules, tree))
    top = modules[choice.tops[0]]
    if top.is_marked("blackbox"):
        raise source.error(f"module {top.name} is a black box")
    used = {name: modules[name] for name in sorted(tops.below(tree, [top.name]))}
    library = Library(source.hints)
    known = filter(library.__contains__, outline.strangers(modules, used))
    cells = sorted({*known, *outline.unconnected(modules, used) - RESERVED})
    stubs = f"\n{library.stubs(cells, outline.parameters_set(modules, used))}" if cells else ""
    settable = parameters.declared(top.body) if source.hints.parameters else set()
    settings = {name: value for name, value in source.hints.parameters if name in settable}
    job = job._replace(top=top.name, settings=tuple(settings.items()))
    if source.hints.is_through_blif:
        job = job._replace(top=top.name if len(modules) > 1 or cells or settings else None)
    elif not is_plain and (nets.rewritten(expanded) != expanded or nets.with_0_for_z(expanded) != expanded):
        job = job._replace(text=expanded, project=project._replace(is_preprocessed=True))
    notes = list(choice.notes)
    try:
        netlist = _read(job._replace(text=job.text + stubs), used, library)
    except InputError as error:
        if used.keys() == modules.keys():
            raise
        netlist = _read(job._replace(text=outline.only(job.text, used) + stubs), used, library)
        notes.append(f"Yosys cannot read a module that {top.name} does not use ({error})")
    if any(module.has_delays for module in used.values()):
        notes.append("delays are ignored")
    design = replace(netlist.design, is_verilog=True, tops=choice.tops, parameters=tuple(settings))
    netlist = replace(netlist, name=top.name, design=design, notes=(*notes, *netlist.notes))
    real = aliases.real_names(source.text)
    return _with_real_names(netlist, real) if real or source.hints.is_through_blif else netlist


def _read(job: Job, used: Mapping[str, Outline], library: Library) -> Netlist:
    source = job.source
    if source.hints.is_through_blif:
        from kc.formats.verilog import released

        return released.read(job, library, "".join(module.body for module in used.values()))
    for module in used.values():
        if word := nets.unread(module.body):
            raise source.error(f"kc cannot read the strength or switch {word} in module {module.name}")
    with _deep_calls():
        modules, notes = yosys.modules_of(job._replace(text=nets.rewritten(job.text)))
        top = next(module for module in modules.values() if "top" in module.attributes)
        shapes = {
            _shape(cell) for module in modules.values() for cell in module.cells if _is_wide_product(cell)
        }
        multipliers = yosys.multipliers(source, sorted(shapes)) if shapes else {}
        circuit = Circuit(partial(yosys.error_at, source))
        circuit.notes += notes
        flattening = Flattening(
            circuit, modules, library, lambda cell: multipliers.get(_shape(cell)), partial(_is_variable, used)
        )
        net_of = flattening.add_top(top)
    ports = tuple(map(_port, top.ports))
    bits = [
        (name, port.direction, net_of[bit])
        for port, wire in zip(ports, top.ports, strict=True)
        for name, bit in zip(port.bits, wire.bits, strict=True)
    ]
    netlist, has_undefined = cutting.netlist_of(circuit, spelled(top.name), bits, source)
    return replace(netlist, design=Design(ports=ports, has_undefined=has_undefined))


def _port(wire: rtlil.Wire) -> Port:
    name, indices = spelled(wire.name), wire.indices
    return Port(name, wire.direction, indices[-1], indices[0], wire.is_signed, tuple(bit_names(name, wire)))


def _is_wide_product(cell: rtlil.Cell) -> bool:
    return cell.kind == "$mul" and len(cell.pins["Y"]) > MOST_OWN_PRODUCT_BITS


def _shape(cell: rtlil.Cell) -> Shape:
    a, b, y = (len(cell.pins[pin]) for pin in "ABY")
    return a, b, y, bool(cell.number("A_SIGNED") and cell.number("B_SIGNED"))


def _is_variable(outlines: Mapping[str, Outline], module: rtlil.Module, name: str) -> bool:
    """A module with parameters has the name from the source in an attribute."""
    written = rtlil.unquoted(module.attributes["hdlname"]) if "hdlname" in module.attributes else module.name
    found = outlines.get(spelled(written))
    return found is not None and found.declares_variable(name)


@contextmanager
def _deep_calls() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, DEEPEST_CALLS))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


def _with_real_names(netlist: Netlist, real: dict[str, str]) -> Netlist:
    """With the names that kc's own comments give. In BLIF, a name that starts oddly has kept its backslash."""

    def name_of(label: str) -> str:
        plain = re.sub(r"\A\\(?=[0-9$])", "", label)
        return real.get(plain, plain)

    sides = netlist.variables, netlist.outputs
    names = {
        label: name
        for side in sides
        for label, name in zip(side, unique(list(map(name_of, side))), strict=True)
    }
    return renamed(netlist, lambda label: names.get(label) or name_of(label))
